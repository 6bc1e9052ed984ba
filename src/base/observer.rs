//! How a caller follows a linkage and stops it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Error, Sides};

/// Follows a running linkage. `()` follows nothing.
pub trait Observer: Sync {
    /// Called when a phase starts and after each iteration.
    fn progress(&self, _progress: &Progress) {}

    /// Called once for each iteration, in order.
    fn trace(&self, _point: &TracePoint) {}

    /// Polled often and from any thread; `true` ends the linkage with [`Error::Cancelled`].
    fn cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

impl dyn Observer + '_ {
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub(crate) fn enter(&self, phase: Phase, fraction: f64) -> Result<(), Error> {
        self.progress(&Progress { phase, iteration: 0, fraction });
        self.check()
    }
}

/// A stage of a linkage, in the order they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Phase {
    /// Reading and coding the files.
    Reading,
    /// Learning how the fields depend on each other.
    Population,
    /// Finding the pairs that could be links.
    Candidates,
    /// The Stochastic EM.
    Fitting,
    /// Link probabilities under the fitted parameters.
    Posterior,
    /// Linking again with decoy records added.
    Decoys,
    /// Diagnostics.
    Summarising,
}

/// How far a linkage has come.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Progress {
    /// The current stage.
    pub phase: Phase,
    /// The last finished iteration while fitting; 0 in other phases.
    pub iteration: u32,
    /// The estimated share of the whole work that is done. It never falls.
    pub fraction: f64,
}

/// The parameters after one iteration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct TracePoint {
    /// Counts from 1.
    pub iteration: u32,
    /// Whether the iteration is left out of the averaged parameters.
    pub burn_in: bool,
    /// The share of the smaller file that has a link (gamma).
    pub link_rate: f64,
    /// The number of links in this iteration's sampled linkage.
    pub links: u64,
    /// In the order of the spec.
    pub fields: Vec<FieldTrace>,
}

/// One field's parameters after one iteration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct FieldTrace {
    /// The field's name.
    pub name: String,
    /// The chance that a registered value is wrong.
    pub mistakes: Sides<f64>,
    /// For a changing field, the mean hazard of change for each unit of time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hazard: Option<f64>,
}
