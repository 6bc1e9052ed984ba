//! Standard errors of the parameters, with the doubt about the links in them.
//!
//! A row's score is the mean slope of its candidates' log weights, by their probabilities. The
//! sum of the rows' outer products estimates the observed information.

use rayon::prelude::*;

use super::expect::Candidates;
use super::maximise::PRIOR_OBSERVATIONS;
use super::task::Task;
use crate::model::{Coordinate, FieldModel, Parameters, Symmetric, logistic};

const NUDGE: f64 = 0.01;
/// The information about a coordinate of which the data say nothing.
const VAGUE: f64 = 0.25;

pub(super) struct Uncertainty {
    coordinates: Vec<Coordinate>,
    covariance: Vec<Vec<f64>>,
}

impl Uncertainty {
    /// `rows` counts the sampled rows, with candidates or without.
    pub(super) fn new(
        task: &Task,
        candidates: &Candidates,
        parameters: &Parameters,
        rows: usize,
    ) -> Self {
        let coordinates = Parameters::coordinates(task.design);
        let scores: Vec<Vec<f64>> = coordinates
            .par_iter()
            .map(|&at| row_scores(task, candidates, parameters, at))
            .collect();
        let prior = |&coordinate: &Coordinate| match coordinate {
            Coordinate::Mistakes(..) => {
                let rate = logistic(parameters.get(coordinate));
                VAGUE
                    + task.spec.stem.mistake_prior.unwrap_or(PRIOR_OBSERVATIONS)
                        * rate
                        * (1.0 - rate)
            }
            _ => VAGUE,
        };
        let mut information =
            Symmetric::diagonal(&coordinates.iter().map(prior).collect::<Vec<_>>());
        let means: Vec<f64> =
            scores.iter().map(|all| all.iter().sum::<f64>() / rows as f64).collect();
        let mut centred = means.clone();
        for row in 0..candidates.graph.rows.len() {
            centred
                .iter_mut()
                .enumerate()
                .for_each(|(at, score)| *score = scores[at][row] - means[at]);
            information.add_outer(&centred, 1.0);
        }
        information.add_outer(&means, (rows - candidates.graph.rows.len()) as f64);
        Uncertainty { coordinates, covariance: information.inverse() }
    }

    fn covariance(&self, x: Coordinate, y: Coordinate) -> f64 {
        let place = |wanted| self.coordinates.iter().position(|&coordinate| coordinate == wanted);
        place(x).zip(place(y)).map_or(0.0, |(x, y)| self.covariance[x][y])
    }

    /// On the coordinate's own scale; 0 for one that is fixed.
    pub(super) fn error(&self, coordinate: Coordinate) -> f64 {
        self.covariance(coordinate, coordinate).max(0.0).sqrt()
    }

    pub(super) fn correlation(&self, x: Coordinate, y: Coordinate) -> f64 {
        self.covariance(x, y) / (self.error(x) * self.error(y)).max(f64::MIN_POSITIVE)
    }
}

fn row_scores(
    task: &Task,
    candidates: &Candidates,
    parameters: &Parameters,
    at: Coordinate,
) -> Vec<f64> {
    let graph = &candidates.graph;
    let mut slopes = vec![1.0; graph.len()];
    if let Coordinate::Mistakes(field, _)
    | Coordinate::Near(field, _)
    | Coordinate::Hazard(field, _) = at
    {
        let weights = |nudge: f64| {
            let mut nudged = parameters.clone();
            nudged.set(at, parameters.get(at) + nudge);
            let model = FieldModel::new(&task.design.fields[field], &nudged.fields[field]);
            let (cells, mut weights) = (&candidates.fields[field], vec![1.0; graph.len()]);
            cells.apply(task, (&model, &cells.weights(&model)), &candidates.pairs, 0, &mut weights);
            weights
        };
        let slope =
            |(from, to): (f64, f64)| if from > 0.0 { (to / from - 1.0) / NUDGE } else { 0.0 };
        slopes = weights(0.0).into_iter().zip(weights(NUDGE)).map(slope).collect();
    }
    let score = |row| {
        graph.edges_of_row(row).map(|e| f64::from(candidates.probabilities[e]) * slopes[e]).sum()
    };
    (0..graph.rows.len()).map(score).collect()
}
