//! A logistic regression on the variables, which stays flat until the data show an effect.

use super::Variables;
use crate::Side;
use crate::input::records::{RecordId, Records};

/// A feature is taken in when its chi-square is this many standard deviations above chance,
const MIN_DEVIATIONS: f64 = 4.5;
/// and this far above it, which matters for a feature with few cells.
const MIN_EXCESS: f64 = 18.0;
const MAX_STEP: f64 = 1.5;
const MAX_EFFECT: f64 = 8.0;

/// A factor on some odds for each record: the product of one effect for each feature.
#[derive(Clone)]
pub(crate) struct Regression {
    features: Vec<Feature>,
    scale: f64,
}

#[derive(Clone)]
struct Feature {
    variables: Vec<usize>,
    cells: usize,
    /// Effects that vary less than this are ignored.
    min_variance: f64,
    /// Factors on the odds, by cell; empty until the feature is taken in.
    effects: Vec<f64>,
}

/// The slope and curvature of one record's log-likelihood in its log odds.
pub(crate) struct Observation {
    pub side: Side,
    pub record: RecordId,
    pub score: f64,
    pub information: f64,
}

impl Feature {
    fn cell(&self, records: &Records, variables: &Variables, side: Side, id: RecordId) -> usize {
        self.variables.iter().fold(0, |cell, &variable| {
            cell * variables.cells(&[variable])
                + variables.level(records, variable, side, id) as usize
        })
    }

    /// Moves the effects to their estimates under a normal prior whose variance is estimated too,
    /// and returns the steps on the log scale. `sums` holds each cell's score and information.
    fn improve(&mut self, sums: &[(f64, f64)]) -> Option<Vec<f64>> {
        let effect = |cell: usize| self.effects.get(cell).map_or(0.0, |factor| factor.ln());
        let seen: Vec<usize> = (0..self.cells).filter(|&cell| sums[cell].1 > 1e-9).collect();
        let unshrunk = |cell: usize| sums[cell].1 * effect(cell) + sums[cell].0;
        // The added information keeps a cell with one surprising record from deciding the test.
        let chi_square: f64 = seen.iter().map(|&c| unshrunk(c).powi(2) / (sums[c].1 + 1.0)).sum();
        let freedom: f64 = seen.iter().map(|&cell| sums[cell].1 / (sums[cell].1 + 1.0)).sum();
        let excess = chi_square - freedom;
        let information: f64 = seen.iter().map(|&c| sums[c].1.powi(2) / (sums[c].1 + 1.0)).sum();
        let spread =
            seen.iter().map(|&c| effect(c).powi(2)).sum::<f64>() / seen.len().max(1) as f64;
        let variance = (excess / information.max(1e-9)).max(spread).clamp(1e-4, 9.0);
        let shown = excess > MIN_EXCESS.max(MIN_DEVIATIONS * (2.0 * freedom).sqrt());
        if self.effects.is_empty() && !(shown && variance > self.min_variance) {
            return None;
        }
        let step = |cell: usize| {
            let target = unshrunk(cell) / (sums[cell].1 + 1.0 / variance);
            (target.clamp(-MAX_EFFECT, MAX_EFFECT) - effect(cell)).clamp(-MAX_STEP, MAX_STEP)
        };
        let steps: Vec<f64> = (0..self.cells).map(step).collect();
        self.effects = (0..self.cells).map(|cell| (effect(cell) + steps[cell]).exp()).collect();
        Some(steps)
    }
}

impl Regression {
    /// Each feature is some variables, and the least variance of its effects that counts.
    pub(crate) fn new(
        all: &Variables,
        features: impl Iterator<Item = (Vec<usize>, f64)>,
    ) -> Regression {
        let feature = |(variables, min_variance): (Vec<usize>, f64)| Feature {
            cells: all.cells(&variables),
            variables,
            min_variance,
            effects: Vec::new(),
        };
        Regression { features: features.map(feature).collect(), scale: 1.0 }
    }

    fn active(&self) -> impl Iterator<Item = &Feature> {
        self.features.iter().filter(|feature| !feature.effects.is_empty())
    }

    pub(crate) fn is_flat(&self) -> bool {
        self.active().next().is_none()
    }

    pub(crate) fn can_learn(&self) -> bool {
        !self.features.is_empty()
    }

    /// The variables that have an effect.
    pub(crate) fn variables(&self) -> impl Iterator<Item = usize> {
        self.active().flat_map(|feature| feature.variables.iter().copied())
    }

    pub(crate) fn odds(&self, records: &Records, all: &Variables, side: Side, id: RecordId) -> f64 {
        let effect = |feature: &Feature| feature.effects[feature.cell(records, all, side, id)];
        self.scale * self.active().map(effect).product::<f64>()
    }

    /// One Newton step for each feature in turn.
    pub(crate) fn improve(
        &mut self,
        records: &Records,
        all: &Variables,
        mut seen: Vec<Observation>,
    ) {
        let mut intercept = 0.0;
        for feature in &mut self.features {
            let cells: Vec<usize> =
                seen.iter().map(|o| feature.cell(records, all, o.side, o.record)).collect();
            let mut sums = vec![(0.0, 0.0); feature.cells];
            for (observation, &cell) in seen.iter().zip(&cells) {
                sums[cell].0 += observation.score;
                sums[cell].1 += observation.information;
            }
            // What all cells have in common is the intercept's, not an effect.
            let (score, information) = sums.iter().fold((0.0, 1e-9), |t, s| (t.0 + s.0, t.1 + s.1));
            let common = score / information;
            sums.iter_mut().for_each(|sum| sum.0 -= common * sum.1);
            let Some(steps) = feature.improve(&sums) else { continue };
            intercept += common;
            for (observation, &cell) in seen.iter_mut().zip(&cells) {
                observation.score -= (steps[cell] + common) * observation.information;
            }
        }
        self.scale *= intercept.clamp(-MAX_STEP, MAX_STEP).exp();
    }
}
