//! Selecting links, their FDR, diagnostics and export.

mod ranking;
mod summary;

pub use ranking::Selection;
pub(crate) use ranking::{Ranking, Selected};
pub(crate) use summary::*;

use crate::records::Records;
use crate::stem::{Draws, Explainer, Fit, ScoredPair};
use crate::{Error, Observer, Spec, Table};

/// The result of a linkage.
pub struct Outcome {
    pub(crate) records: Records,
    /// Most probable first, with probabilities rounded to five decimals.
    pub(crate) pairs: Vec<ScoredPair>,
    /// The places in `pairs` of a one-to-one subset, rising. Every selection is a prefix of it.
    pub(crate) links: Vec<u32>,
    pub(crate) ranking: Ranking,
    /// Over the places of `pairs`.
    pub(crate) draws: Draws,
    pub(crate) explainer: Explainer,
    pub(crate) summary: Summary,
}

impl Outcome {
    pub(crate) fn new(
        _records: Records,
        _fit: Fit,
        _spec: Spec,
        _observer: &dyn Observer,
    ) -> Result<Outcome, Error> {
        todo!()
    }

    /// Adds the true FDR and sensitivity to the summary, from a file of known pairs.
    pub(crate) fn evaluate(&mut self, _truth: Table) -> Result<(), Error> {
        todo!()
    }
}
