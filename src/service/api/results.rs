//! The routes that give what a job has found.

pub(super) mod draws;
pub(super) mod links;
pub(super) mod pairs;
pub(super) mod summary;
mod table;
