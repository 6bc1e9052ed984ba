//! What each field says about a pair.

use std::f32::consts::LOG2_E;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::input::records::Records;
use crate::model::Model;
use crate::model::population::Population;
use crate::posterior::pairs::ScoredPair;
use crate::{Side, Sides};

/// How a pair's two values of one field compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Agreement {
    Agree,
    /// One typing error apart.
    Near,
    Differ,
    Missing,
}

/// What one field says about one pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Evidence {
    pub agreement: Agreement,
    /// The base-2 logarithm of the factor by which the field multiplies the odds. Finite.
    pub weight: f32,
}

/// Splits a pair's weight over its fields, on request: most pairs are never looked at.
pub(crate) struct Explainer {
    model: Model,
    population: Population,
}

impl Explainer {
    pub(super) fn new(model: Model, population: Population) -> Explainer {
        Explainer { model, population }
    }

    /// Replaces the content of `evidence` with one entry for each field.
    pub(crate) fn explain(
        &self,
        records: &Records,
        pair: &ScoredPair,
        evidence: &mut Vec<Evidence>,
    ) {
        let pair = Sides { a: pair.a, b: pair.b };
        evidence.clear();
        evidence.extend((0..records.fields.len()).map(|field| {
            let (cell, weight) = self.model.field_weight(records, field, pair);
            let agreement = match cell {
                _ if cell.is_missing() => Agreement::Missing,
                _ if cell.agrees() => Agreement::Agree,
                _ if cell.near.is_some() => Agreement::Near,
                _ => Agreement::Differ,
            };
            let offset = |side: Side| self.population.field_offset(field, side, pair[side]);
            let dependence = (offset(Side::A) + offset(Side::B)) * LOG2_E;
            Evidence { agreement, weight: (weight as f32).max(1e-30).log2() + dependence }
        }));
    }
}
