//! The engine's posterior under parameters that a test gives.

use super::prior::Prior;
use crate::candidates::rule::CandidateRule;
use crate::candidates::search::Search;
use crate::input::records::{RecordId, Records};
use crate::model::population::Population;
use crate::model::task::Task;
use crate::model::{Design, FieldModel, Model, Parameters, Timed};
use crate::posterior;
use crate::posterior::pairs::ScoredPair;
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
    let population = Population::independent(records);
    let mut design = Design::new(records, spec, &population.shifted);
    design.window_share = 1.0;
    for field in &mut design.fields {
        let field = std::sync::Arc::get_mut(field).unwrap();
        field.origin = origin;
        if let Some(hazard) = &mut field.hazard {
            let hazard = std::sync::Arc::get_mut(hazard).unwrap();
            hazard.pieces.iter_mut().for_each(|start| *start *= hazard.typical_gap);
            hazard.typical_gap = 1.0;
            hazard.scales.fill((0.0, 1.0));
        }
    }
    let mut parameters = Parameters::start(&design);
    let model = |(index, given): (usize, &GivenField)| {
        let fitted = &mut parameters.fields[index];
        (fitted.mistakes, fitted.hazard) = (given.mistakes, given.hazard.clone());
        let [truth, mistakes_to, moves_to] = [&given.shares, &given.mistakes_to, &given.moves_to]
            .map(|of| [&[0.0], &of[..]].concat());
        FieldModel::with_shares(&design.fields[index], fitted, &truth, [&mistakes_to, &moves_to])
    };
    let model = Model { fields: fields.iter().enumerate().map(model).collect() };

    let task = Task::new(records, spec, &design, &population, &());
    let contexts = [Timed::new(records, Sides { a: RecordId(0), b: RecordId(0) })];
    let rule = CandidateRule::new(&task, model, link_rate, &contexts);
    let mut searched = Search::new(&task).run(&rule, None).unwrap();
    let mut prior = Prior::new(&task, task.all(task.rows));
    let expected = prior.weigh_all(&task, &rule, link_rate, &contexts, &mut searched);
    posterior::sum(&task, searched.edges, expected.found).unwrap().pairs
}
