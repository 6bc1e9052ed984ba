//! Parameters in the units and names that users see.

use super::training::Trained;
use super::uncertainty::Uncertainty;
use super::{
    ChangeEstimate, Estimates, FieldEstimate, NamedEstimate, PopulationEstimate, SurvivalPoint,
};
use crate::model::task::Task;
use crate::model::{Coordinate, Hazard, Parameters};
use crate::spec::Baseline;
use crate::{FieldTrace, Sides, TracePoint};

/// The survival curve has this many steps, up to this many typical gaps.
const CURVE: (u32, f64) = (25, 2.5);

fn hazard(task: &Task, parameters: &Parameters, field: usize) -> Option<Hazard> {
    let design = task.design.fields[field].hazard.as_ref()?;
    Some(Hazard::new(design, &parameters.fields[field].hazard))
}

fn mean_hazard(hazard: &Hazard) -> f64 {
    let gap = hazard.design.typical_gap;
    (hazard.over(gap) / gap).min(f64::MAX)
}

pub(super) fn trace(
    task: &Task,
    parameters: &Parameters,
    iteration: usize,
    burn_in: bool,
    links: u64,
) -> TracePoint {
    let field = |index: usize| FieldTrace {
        name: task.records.fields[index].name.clone(),
        mistakes: parameters.fields[index].mistakes,
        hazard: hazard(task, parameters, index).as_ref().map(mean_hazard),
    };
    let fields = (0..parameters.fields.len()).map(field).collect();
    TracePoint {
        iteration: iteration as u32,
        burn_in,
        link_rate: parameters.link_rate,
        links,
        fields,
    }
}

pub(super) fn estimates(
    task: &Task,
    trained: &Trained,
    expected_links: f64,
    candidates: usize,
) -> Estimates {
    let Trained { parameters, uncertainty, .. } = trained;
    let rate_error = |rate: f64, coordinate| rate * (1.0 - rate) * uncertainty.error(coordinate);
    let field = |index: usize| {
        let (design, fitted) = (&task.design.fields[index], &parameters.fields[index]);
        let coordinate =
            |side| Coordinate::Mistakes(index, design.mistakes_per_file.then_some(side));
        let hazard = hazard(task, parameters, index);
        FieldEstimate {
            name: task.records.fields[index].name.clone(),
            values: design.frequencies.len() as u64,
            mistakes: fitted.mistakes,
            mistakes_error: Sides::from_fn(|side| {
                rate_error(fitted.mistakes[side], coordinate(side))
            }),
            missing: design.missing,
            near_share: design.near.is_some().then(|| fitted.near_share()),
            hazard: hazard.as_ref().map(mean_hazard),
            change: hazard.map(|hazard| change(task, index, &hazard, uncertainty)),
        }
    };
    let names = |flags: &[bool]| {
        let fields = task.records.fields.iter().zip(flags);
        fields.filter(|field| *field.1).map(|field| field.0.name.clone()).collect()
    };
    // After a fit on a sample, all rows' probabilities give one more step of the link rate.
    let (rows, sampled) = (task.row_count(), trained.prior.sample[task.rows].len());
    let of_all = (expected_links / rows as f64).min(1.0);
    Estimates {
        link_rate: if sampled < rows { of_all } else { parameters.link_rate },
        link_rate_error: rate_error(parameters.link_rate, Coordinate::LinkRate),
        expected_links: expected_links.min(task.row_count() as f64),
        fields: (0..parameters.fields.len()).map(field).collect(),
        population: PopulationEstimate {
            dependent_fields: names(&task.population.dependent),
            shifted_fields: names(&task.population.shifted),
        },
        convergence: trained.convergence.clone(),
        candidates: candidates as u64,
    }
}

fn change(task: &Task, field: usize, hazard: &Hazard, uncertainty: &Uncertainty) -> ChangeEstimate {
    let (design, c) = (&hazard.design, &hazard.coefficients);
    let gap = design.typical_gap;
    // `slope` is the value's derivative in its coefficient.
    let named = |at: usize, name: String, value: f64, slope: f64| NamedEstimate {
        name,
        value,
        error: slope * uncertainty.error(Coordinate::Hazard(field, at)),
    };
    let positive = |at: usize, name: &str, value: f64| named(at, name.to_owned(), value, value);
    let mut parameters = match design.baseline {
        Baseline::Exponential => vec![positive(0, "rate", c[0].exp() / gap)],
        Baseline::Constant => {
            let stays = (-c[0].exp()).exp();
            vec![named(0, "chance".to_owned(), 1.0 - stays, stays * c[0].exp())]
        }
        Baseline::Weibull => {
            let (shape, rate) = (c[1].exp(), (c[0] / c[1].exp()).min(300.0).exp() / gap);
            vec![named(0, "rate".to_owned(), rate, rate / shape), positive(1, "shape", shape)]
        }
        Baseline::Gompertz => {
            vec![
                positive(0, "rate", c[0].exp() / gap),
                named(1, "growth".to_owned(), c[1] / gap, 1.0 / gap),
            ]
        }
        Baseline::Piecewise => {
            let from =
                |at: usize| format!("rate from {}", (design.pieces[at] * gap * 1e3).round() / 1e3);
            (0..design.pieces.len()).map(|at| positive(at, &from(at), c[at].exp() / gap)).collect()
        }
    };
    let covariates = task.records.fields[field].covariates.iter().zip(&design.scales);
    for ((covariate, (_, deviation)), at) in covariates.zip(design.baseline_len()..) {
        let name = format!("{}.{}", covariate.side, covariate.name);
        parameters.push(named(at, name, c[at] / deviation, 1.0 / deviation));
    }
    let point = |step: u32| {
        let gap = gap * CURVE.1 * f64::from(step) / f64::from(CURVE.0);
        let at_start = step == 0 && design.baseline != Baseline::Constant;
        SurvivalPoint { gap, survival: if at_start { 1.0 } else { (-hazard.over(gap)).exp() } }
    };
    ChangeEstimate {
        baseline: design.baseline,
        parameters,
        survival: (0..=CURVE.0).map(point).collect(),
    }
}
