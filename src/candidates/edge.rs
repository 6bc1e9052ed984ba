//! A candidate pair.

use crate::input::records::RecordId;
use crate::model::MAX_WEIGHT;

/// A candidate pair.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub row: RecordId,
    pub column: RecordId,
    pub log_weight: f32,
}

impl Edge {
    pub(crate) fn weight(&self) -> f64 {
        self.uncapped_weight().min(MAX_WEIGHT)
    }

    /// For sums: it is finite, but a product of two may not be.
    pub(crate) fn uncapped_weight(&self) -> f64 {
        f64::from(self.log_weight).min(600.0).exp()
    }
}
