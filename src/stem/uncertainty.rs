//! Standard errors of the parameters, with the doubt about the links in them.
//!
//! A row's score is the mean slope of its candidates' log weights, by their probabilities. The
//! sum of the rows' outer products estimates the observed information.

use rayon::prelude::*;

use super::expect::Candidates;
use super::maximise::PRIOR_OBSERVATIONS;
use super::prior::Prior;
use crate::model::task::Task;
use crate::model::{Coordinate, FieldModel, Parameters, Symmetric, logistic};

const NUDGE: f64 = 0.01;
/// The information about a coordinate of which the data say nothing.
const VAGUE: f64 = 0.25;

pub(super) struct Uncertainty {
    coordinates: Vec<Coordinate>,
    covariance: Vec<Vec<f64>>,
}

impl Uncertainty {
    pub(super) fn new(
        task: &Task,
        candidates: &Candidates,
        parameters: &Parameters,
        prior: &Prior,
    ) -> Self {
        let rows = &prior.sample[task.rows];
        let chances = prior.chances(task, parameters.link_rate, &candidates.sample, rows.len());
        let coordinates = Parameters::coordinates(task.design);
        let scores_of = |&at: &Coordinate| match at {
            Coordinate::LinkRate => {
                let linked = candidates.linked(task, task.rows, rows);
                let score = |(profile, linked)| chances.score(task.rows, profile, linked).0;
                candidates.sample[task.rows].iter().zip(linked).map(score).collect()
            }
            Coordinate::Mistakes(field, _)
            | Coordinate::Near(field, _)
            | Coordinate::Hazard(field, _) => {
                let scores = field_scores(task, candidates, parameters, (field, at));
                let score =
                    |row| candidates.graph.rows.binary_search(row).map_or(0.0, |row| scores[row]);
                rows.iter().map(score).collect()
            }
        };
        let scores: Vec<Vec<f64>> = coordinates.par_iter().map(scores_of).collect();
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
            scores.iter().map(|all| all.iter().sum::<f64>() / rows.len() as f64).collect();
        for row in 0..rows.len() {
            let centred = scores.iter().zip(&means).map(|(scores, mean)| scores[row] - mean);
            information.add_outer(&centred.collect::<Vec<_>>(), 1.0);
        }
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

/// For each row of the graph.
fn field_scores(
    task: &Task,
    candidates: &Candidates,
    parameters: &Parameters,
    (field, at): (usize, Coordinate),
) -> Vec<f64> {
    let graph = &candidates.graph;
    let weights = |nudge: f64| {
        let mut nudged = parameters.clone();
        nudged.set(at, parameters.get(at) + nudge);
        let model = FieldModel::new(&task.design.fields[field], &nudged.fields[field]);
        let (cells, mut weights) = (&candidates.fields[field], vec![1.0; graph.len()]);
        cells.apply(task, (&model, &cells.weights(&model)), &candidates.pairs, 0, &mut weights);
        weights
    };
    let slope = |(from, to): (f64, f64)| if from > 0.0 { (to / from - 1.0) / NUDGE } else { 0.0 };
    let slopes: Vec<f64> = weights(0.0).into_iter().zip(weights(NUDGE)).map(slope).collect();
    let score = |row| {
        graph.edges_of_row(row).map(|e| f64::from(candidates.probabilities[e]) * slopes[e]).sum()
    };
    (0..graph.rows.len()).map(score).collect()
}
