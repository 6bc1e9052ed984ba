//! What a fit hands on.

use super::{Estimates, Explainer};
use crate::Warning;
use crate::input::records::RecordId;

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
