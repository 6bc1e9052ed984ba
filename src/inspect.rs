//! What two files hold, and a spec to link them with.

use serde::Serialize;
use utoipa::ToSchema;

use crate::spec::{PerFile, ReadSpec};
use crate::{Error, Observer, Sides, Spec, Table, Warning};

/// What two files hold, and a spec to link them with.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Inspection {
    pub warnings: Vec<Warning>,
    /// A spec that runs as it is; null when the files share no column to link on.
    pub spec: Option<Spec>,
}

/// Profiles both files and suggests a spec. `read` is the spec's setting of that name.
pub(crate) fn inspect(
    tables: Sides<Table>,
    _read: Option<&PerFile<ReadSpec>>,
    observer: &dyn Observer,
) -> Result<Inspection, Error> {
    let (a, b) = (tables.a.columns()?, tables.b.columns()?);
    observer.check()?;
    let shared = a.iter().filter(|column| b.iter().any(|other| other.0 == column.0));
    let fields: Vec<_> = shared.map(|column| serde_json::json!({"column": column.0})).collect();
    let spec = Spec::from_json(serde_json::json!({"fields": fields}).to_string().as_bytes()).ok();
    Ok(Inspection { warnings: Vec::new(), spec })
}

/// Parses reading settings given without a spec: what would stand under its key `read`.
pub(crate) fn read_settings(json: &[u8]) -> Result<PerFile<ReadSpec>, crate::InputError> {
    serde_json::from_slice(json)
        .map_err(|error| crate::InputError::new("invalid_spec", error.to_string()).in_file("spec"))
}
