//! One linking field.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{ChangeSpec, MistakeSpec, PerFile};

/// One linking field.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct FieldSpec {
    /// The name in results; by default the column's name in file a.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub column: Option<PerFile<String>>,
    #[serde(default, rename = "type")]
    pub kind: FieldKind,
    #[serde(default)]
    pub mistakes: MistakeSpec,
    /// Present when the true value can change between the two registrations.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changes: Option<ChangeSpec>,
}

/// What a field holds, which decides how values are read and which are near each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FieldKind {
    #[default]
    Category,
    Name,
    Code,
    Date,
}
