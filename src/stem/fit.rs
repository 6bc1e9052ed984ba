//! What a fit hands on.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Estimates;
use crate::Warning;
use crate::records::{RecordId, Records};

/// Pairs below this probability are left out, unless a draw holds them.
pub(crate) const MIN_PROBABILITY: f32 = 0.001;

/// A fitted model and its posterior, in terms of the caller's files a and b.
pub(crate) struct Fit {
    /// In no set order, but the same for one seed. A record's probabilities sum to at most 1.
    pub pairs: Vec<ScoredPair>,
    pub draws: Draws,
    pub estimates: Estimates,
    pub warnings: Vec<Warning>,
    pub explainer: Explainer,
}

/// Two records and the posterior probability that they are one person.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ScoredPair {
    pub a: RecordId,
    pub b: RecordId,
    pub probability: f32,
}

/// Whole linkages from the posterior, each a set of places in [`Fit::pairs`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Draws {
    /// For each draw, bit `i % 64` of word `i / 64` says whether pair `i` is linked.
    pub bits: Vec<Vec<u64>>,
}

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
pub(crate) struct Explainer {}

impl Explainer {
    /// Replaces the content of `evidence` with one entry for each field.
    pub(crate) fn explain(
        &self,
        _records: &Records,
        _pair: &ScoredPair,
        _evidence: &mut Vec<Evidence>,
    ) {
        todo!()
    }
}
