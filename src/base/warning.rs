//! Things that a user should know about a result.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Something about the data or the fit that may weaken the result. It shows no rare value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for the kind of warning.
    pub code: String,
    /// What was seen, and what to do about it.
    pub message: String,
    /// The linking field that it concerns.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
}

impl Warning {
    pub(crate) fn new(code: &str, message: impl Into<String>) -> Self {
        Warning { code: code.to_owned(), message: message.into(), field: None }
    }

    pub(crate) fn about(self, field: &str) -> Self {
        Warning { field: Some(field.to_owned()), ..self }
    }
}
