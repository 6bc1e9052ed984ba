//! The OpenAPI document and its viewer.

pub(super) mod document;
mod type_names;
pub(super) mod viewer;
