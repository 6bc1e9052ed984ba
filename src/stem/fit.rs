//! What a fit hands on.

use super::{Estimates, Explainer};
use crate::Warning;
use crate::posterior::pairs::{Draws, ScoredPair};

/// A fitted model and its posterior, in terms of the caller's files a and b.
pub(crate) struct Fit {
    /// In no set order, but the same for one seed. A record's probabilities sum to at most 1.
    pub pairs: Vec<ScoredPair>,
    pub draws: Draws,
    pub estimates: Estimates,
    pub warnings: Vec<Warning>,
    pub explainer: Explainer,
}
