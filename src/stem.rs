//! The Stochastic EM: candidates, E-step, M-step and posterior.

mod estimates;
mod fit;

pub(crate) use estimates::*;
pub(crate) use fit::*;

use crate::records::Records;
use crate::{Error, Observer, Spec};

/// Fits the model and gives each plausible pair its posterior probability.
pub(crate) fn fit(
    _records: &Records,
    _spec: &Spec,
    _observer: &dyn Observer,
) -> Result<Fit, Error> {
    todo!()
}
