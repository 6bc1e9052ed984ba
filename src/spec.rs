//! What the user asked for, validated.

mod field;
mod model;
mod per_file;
mod reading;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use field::*;
pub(crate) use model::*;
pub(crate) use per_file::PerFile;
pub(crate) use reading::*;

use crate::InputError;

/// Which columns to link on, and how to model them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Spec {
    /// A label for the job.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    /// The column of record ids. Without it, a record's id is its 1-based data row.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) id: Option<PerFile<String>>,
    /// The column of registration times: dates, or plain numbers.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) time: Option<PerFile<String>>,
    /// Limits on a link's time in b minus its time in a.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) time_gap: Option<TimeGap>,
    /// Makes the run repeatable. Without it, one is drawn and reported.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) seed: Option<u64>,
    /// The linking fields.
    pub(crate) fields: Vec<FieldSpec>,
    #[serde(default)]
    pub(crate) population: PopulationKind,
    #[serde(default)]
    pub(crate) stem: StemSpec,
    /// Also estimate the FDR by counting links to made-up records.
    #[serde(default)]
    pub(crate) decoys: bool,
    /// Keep the uploaded files in the service after the job has ended.
    #[serde(default)]
    pub(crate) keep_uploads: bool,
}

impl Spec {
    /// Parses and validates a spec.
    pub fn from_json(json: &[u8]) -> Result<Spec, InputError> {
        serde_json::from_slice(json)
            .map_err(|error| InputError::new("invalid_spec", error.to_string()).in_file("spec"))
    }

    /// The same spec with a seed, drawn if it had none. It fits a JavaScript number.
    pub(crate) fn seeded(&self) -> Spec {
        let seed = self.seed.unwrap_or_else(|| rand::random::<u32>().into());
        Spec { seed: Some(seed), ..self.clone() }
    }
}
