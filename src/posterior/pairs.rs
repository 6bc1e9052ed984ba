//! What the posterior hands on.

use crate::input::records::RecordId;

/// Pairs below this probability are left out, unless a draw holds them.
pub(crate) const MIN_PROBABILITY: f32 = 0.001;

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
