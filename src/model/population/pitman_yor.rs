//! One level of a prediction.

use serde::{Deserialize, Serialize};

/// The people in a context, without the record that is predicted. People may count in part.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    /// Those who have the record's value.
    pub same: f64,
    pub all: f64,
    /// The number of values among them.
    pub distinct: f64,
}

impl Counts {
    /// Without `own` of the people who have the value.
    #[inline]
    pub(super) fn without(self, own: f64) -> Counts {
        let same = (self.same - own).max(0.0);
        let distinct = self.distinct - self.same.min(1.0) + same.min(1.0);
        Counts { same, all: (self.all - own).max(0.0), distinct: distinct.max(0.0) }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct PitmanYor {
    /// How many people the coarser prediction is worth (alpha).
    pub strength: f64,
    /// What each value that is seen gives up to the coarser prediction (d).
    pub discount: f64,
}

impl PitmanYor {
    /// (same − d min(same, 1) + (alpha + d distinct) coarser) / (all + alpha)
    #[inline]
    pub(super) fn chance(self, counts: Counts, coarser: f64) -> f64 {
        let own = counts.same - self.discount * counts.same.min(1.0);
        (own + (self.strength + self.discount * counts.distinct) * coarser)
            / (counts.all + self.strength)
    }
}
