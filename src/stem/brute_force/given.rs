//! The engine's posterior under the paper's model, with parameters that a test gives.

use std::sync::Arc;

use crate::candidates::Search;
use crate::input::records::Records;
use crate::model::{Design, GivenShares, Model, Parameters, Population, Task};
use crate::posterior::pairs::ScoredPair;
use crate::stem::fit::link_all;
use crate::{Side, Sides, Spec};

/// One field's parameters. Shares have one entry for each label, and sum to 1.
pub(super) struct GivenField {
    pub shares: Vec<f64>,
    pub mistakes: Sides<f64>,
    /// A mistake on h gives g with chance `mistakes_to[g] / (1 - mistakes_to[h])`; moves likewise.
    pub mistakes_to: Vec<f64>,
    pub moves_to: Vec<f64>,
    /// The baseline's coefficients, then the covariates', with t the absolute gap and x a
    /// covariate as it stands. The cumulative hazard is `exp(beta x)` times: `exp(c0)` (constant),
    /// `exp(c0) t` (exponential), `exp(c0) t^exp(c1)` (Weibull), `exp(c0) (exp(c1 t) - 1) / c1`
    /// (Gompertz), or the sum of `exp(c_j)` times the time in piece j. Gaps below 0.001 count as
    /// that, and a missing gap as 1.
    pub hazard: Vec<f64>,
}

/// The pairs of probability 0.001 or more. Changes start from the true value in `origin`.
/// The spec gives each field's baseline and cuts, and the limits on the time gap.
pub(super) fn posterior_given(
    records: &Records,
    spec: &Spec,
    origin: Side,
    link_rate: f64,
    fields: &[GivenField],
) -> Vec<ScoredPair> {
    let mut design = Design::new(records, spec);
    design.window_share = 1.0;
    for field in &mut design.fields {
        if let Some(change) = &mut Arc::get_mut(field).unwrap().change {
            let hazard = Arc::get_mut(&mut change.hazard).unwrap();
            hazard.pieces.iter_mut().for_each(|start| *start *= hazard.typical_gap);
            hazard.typical_gap = 1.0;
            hazard.scales.fill((0.0, 1.0));
        }
    }
    let task = Task::new(records, spec, design.into(), &());
    let mut model = Model::start(&task, Population::learn(&task).unwrap());
    model.parameters = Parameters::start(&task.design, (link_rate, 0.1, 0.1));
    for (fitted, given) in model.parameters.fields.iter_mut().zip(fields) {
        (fitted.mistakes, fitted.hazard) = (given.mistakes, given.hazard.clone());
    }
    let mut kernel = model.kernel();
    for ((field, fitted), given) in
        kernel.fields.iter_mut().zip(&model.parameters.fields).zip(fields)
    {
        let [truth, mistake_to, move_to] = [&given.shares, &given.mistakes_to, &given.moves_to]
            .map(|of| [&[0.0], &of[..]].concat());
        field.set_shares(fitted, GivenShares { truth, mistake_to, move_to, origin });
    }
    link_all(&task, Search::new(&task), &model, kernel, &[]).unwrap().posterior.pairs
}
