//! What each field says about a pair.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Sides;
use crate::input::records::Records;
use crate::model::{Kernel, Rarities, Timed};
use crate::posterior::pairs::ScoredPair;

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
    pub(crate) kernel: Kernel,
    /// Of all rows.
    pub(crate) rarities: Rarities,
}

impl Explainer {
    /// Replaces the content of `evidence` with one entry for each field.
    pub(crate) fn explain(
        &self,
        records: &Records,
        pair: &ScoredPair,
        evidence: &mut Vec<Evidence>,
    ) {
        let timed = Timed::new(records, Sides { a: pair.a, b: pair.b });
        evidence.clear();
        evidence.extend(self.kernel.fields.iter().enumerate().map(|(index, field)| {
            let cell = field.design.cell_of(&records.fields[index], timed.pair);
            let rarity = self.rarities.of(index, pair.record(field.design.rows).index());
            let factor = field.factor(cell, field.survival(records, timed), rarity);
            let agreement = match cell {
                _ if cell.is_missing() => Agreement::Missing,
                _ if cell.agrees() => Agreement::Agree,
                _ if cell.level.is_some() && field.design.typed => Agreement::Near,
                _ => Agreement::Differ,
            };
            Evidence { agreement, weight: (factor as f32).max(1e-30).log2() }
        }));
    }
}
