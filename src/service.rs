//! The HTTP service: its store, its workers and its API.

pub(crate) mod api;
pub(crate) mod store;
pub(crate) mod worker;
