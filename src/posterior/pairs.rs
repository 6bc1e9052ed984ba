//! What the posterior hands on.

use crate::Side;
use crate::input::records::RecordId;

/// Two records and the posterior probability that they are one person.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ScoredPair {
    pub a: RecordId,
    pub b: RecordId,
    pub probability: f32,
}

impl ScoredPair {
    /// The pair's record in one file.
    pub(crate) fn record(&self, side: Side) -> RecordId {
        if side == Side::A { self.a } else { self.b }
    }
}

/// Whole linkages from the posterior, each a set of places in a list of pairs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draws {
    /// For each draw, bit `i % 64` of word `i / 64` says whether pair `i` is linked.
    pub bits: Vec<Vec<u64>>,
}
