//! Links, pairs and draws as tables.

pub(super) mod explain;
pub(super) mod formats;
mod tables;
