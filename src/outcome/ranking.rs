//! Choosing links from their probabilities alone.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A rule for choosing links.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Selection {
    /// The links with a probability above this, which is at least 0.5.
    Threshold(f64),
    /// The most links above 0.5 whose estimated FDR is at most this.
    MaxFdr(f64),
    /// The links with the best expected F1. Some may be below 0.5.
    BestF1,
}

/// The links' probabilities in runs, small enough to store beside the summary.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ranking {}

/// What a selection gives: the first `links` links of the ranking.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Selected {
    /// The number of links.
    pub links: u64,
    /// The threshold asked for, or else the lowest probability among the links.
    pub threshold: f64,
    /// One minus the links' mean probability.
    pub estimated_fdr: f64,
    /// The expected share of all true pairs that is among the links.
    pub estimated_sensitivity: f64,
}

impl Ranking {
    pub(crate) fn select(&self, _selection: Selection) -> Selected {
        todo!()
    }
}
