//! A setting given once, or for each file.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Side;

/// One value for both files, or `{"a": …, "b": …}`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
pub(crate) enum PerFile<T> {
    Both(T),
    Each { a: Option<T>, b: Option<T> },
}

impl<T> PerFile<T> {
    pub(crate) fn get(&self, side: Side) -> Option<&T> {
        match (self, side) {
            (PerFile::Both(value), _) => Some(value),
            (PerFile::Each { a, .. }, Side::A) => a.as_ref(),
            (PerFile::Each { b, .. }, Side::B) => b.as_ref(),
        }
    }
}
