//! The chance that a true value survives the gap between two registrations.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::pair::{Pair, Timed};
use crate::base::algebra::Symmetric;
use crate::base::tuning::TUNING;
use crate::input::records::{Covariate, Records};
use crate::spec::{Baseline, ChangeSpec};

/// Keeps survival away from exactly 0 and 1.
const HAZARD_RANGE: (f64, f64) = (1e-11, 30.0);

/// What is fixed about a field's hazard. Gaps are in typical gaps and covariates are standardised,
/// so that all coefficients are of order one.
#[derive(Serialize, Deserialize)]
pub(crate) struct HazardDesign {
    pub baseline: Baseline,
    /// The mean gap, in the unit of the time column.
    pub typical_gap: f64,
    /// Where the pieces of a piecewise hazard start.
    pub pieces: Vec<f64>,
    field: usize,
    /// Each covariate's mean and standard deviation.
    pub scales: Vec<(f64, f64)>,
}

/// A hazard under one set of coefficients: the baseline's, then one for each covariate.
pub(crate) struct Hazard {
    pub design: Arc<HazardDesign>,
    pub coefficients: Vec<f64>,
    /// The exponential of each coefficient.
    factors: Vec<f64>,
}

impl HazardDesign {
    /// `gaps` is a sorted sample of the absolute gaps between the files.
    pub(crate) fn new(records: &Records, field: usize, spec: &ChangeSpec, gaps: &[f64]) -> Self {
        let default = if gaps.is_empty() { Baseline::Constant } else { Baseline::Exponential };
        let baseline = spec.hazard.unwrap_or(default);
        let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
        let typical_gap = if mean > 0.0 && mean.is_finite() { mean } else { 1.0 };
        let thirds = [1, 2].iter().filter_map(|third| gaps.get(gaps.len() * third / 3).copied());
        let cuts = spec.cuts.clone().unwrap_or_else(|| thirds.collect());
        let mut pieces = vec![0.0];
        pieces.extend(cuts.iter().map(|cut| cut / typical_gap));
        pieces.dedup();
        let scales = records.fields[field].covariates.iter().map(mean_and_deviation).collect();
        HazardDesign { baseline, typical_gap, pieces, field, scales }
    }

    pub(crate) fn baseline_len(&self) -> usize {
        match self.baseline {
            Baseline::Exponential | Baseline::Constant => 1,
            Baseline::Weibull | Baseline::Gompertz => 2,
            Baseline::Piecewise => self.pieces.len(),
        }
    }

    /// The number of coefficients.
    pub(crate) fn len(&self) -> usize {
        self.baseline_len() + self.scales.len()
    }

    /// A constant hazard with this chance of a change over a typical gap.
    pub(crate) fn start(&self, change: f64) -> Vec<f64> {
        let mut coefficients = vec![0.0; self.len()];
        let rates = if self.baseline == Baseline::Piecewise { self.pieces.len() } else { 1 };
        coefficients[..rates].fill((-(1.0 - change).ln()).ln());
        coefficients
    }

    /// A pair's gap in typical gaps, which is 1 when a time is missing.
    fn gap(&self, pair: Timed) -> f64 {
        let gap = pair.gap.abs() / self.typical_gap;
        if gap.is_finite() { gap.max(TUNING.min_gap) } else { 1.0 }
    }

    fn covariates(&self, records: &Records, pair: Pair) -> impl Iterator<Item = f64> {
        let covariates = records.fields[self.field].covariates.iter().zip(&self.scales);
        covariates.map(move |(covariate, (mean, deviation))| {
            let value = f64::from(covariate.values[pair[covariate.side].index()]);
            if value.is_finite() { (value - mean) / deviation } else { 0.0 }
        })
    }
}

fn mean_and_deviation(covariate: &Covariate) -> (f64, f64) {
    let known = || covariate.values.iter().map(|&x| f64::from(x)).filter(|x| x.is_finite());
    let count = known().count().max(1) as f64;
    let mean = known().sum::<f64>() / count;
    let deviation = (known().map(|x| (x - mean).powi(2)).sum::<f64>() / count).sqrt();
    (mean, if deviation > 0.0 { deviation } else { 1.0 })
}

impl Hazard {
    pub(crate) fn new(design: &Arc<HazardDesign>, coefficients: &[f64]) -> Hazard {
        let factors = coefficients.iter().map(|coefficient| coefficient.exp()).collect();
        Hazard { design: design.clone(), coefficients: coefficients.to_vec(), factors }
    }

    /// The cumulative baseline hazard. The gradient of its log goes to `gradient`, by coefficient.
    fn baseline(&self, gap: f64, mut gradient: impl FnMut(usize, f64)) -> f64 {
        let rate = self.factors[0];
        gradient(0, 1.0);
        match self.design.baseline {
            Baseline::Constant => rate,
            Baseline::Exponential => rate * gap,
            Baseline::Weibull => {
                let power = (self.factors[1] * gap.ln()).clamp(-200.0, 200.0);
                gradient(1, power);
                rate * power.exp()
            }
            Baseline::Gompertz => {
                let x = (self.coefficients[1] * gap).clamp(-200.0, 200.0);
                let flat = x.abs() < 1e-6;
                gradient(1, gap * if flat { 0.5 } else { -1.0 / (-x).exp_m1() - 1.0 / x });
                rate * gap * if flat { 1.0 } else { x.exp_m1() / x }
            }
            Baseline::Piecewise => {
                let pieces = &self.design.pieces;
                let part = |piece: usize| {
                    let end = pieces.get(piece + 1).map_or(gap, |end| end.min(gap));
                    self.factors[piece] * (end - pieces[piece]).max(0.0)
                };
                let total: f64 = (0..pieces.len()).map(part).sum();
                (0..pieces.len()).for_each(|piece| gradient(piece, part(piece) / total));
                total
            }
        }
    }

    fn cumulative(&self, records: &Records, pair: Timed, gradient: impl FnMut(usize, f64)) -> f64 {
        let mut hazard = self.baseline(self.design.gap(pair), gradient);
        if !self.design.scales.is_empty() {
            let effects = &self.coefficients[self.design.baseline_len()..];
            let terms = self.design.covariates(records, pair.pair).zip(effects);
            hazard *= terms.map(|(x, beta)| x * beta).sum::<f64>().min(200.0).exp();
        }
        hazard.clamp(HAZARD_RANGE.0, HAZARD_RANGE.1)
    }

    /// The chance that a pair's true value is unchanged (S).
    pub(crate) fn survival(&self, records: &Records, pair: Timed) -> f64 {
        (-self.cumulative(records, pair, |_, _| {})).exp()
    }

    /// The survival of every pair, if neither the gap nor a covariate matters.
    pub(crate) fn same_survival(&self) -> Option<f64> {
        let same = self.design.baseline == Baseline::Constant && self.design.scales.is_empty();
        same.then(|| (-self.factors[0].clamp(HAZARD_RANGE.0, HAZARD_RANGE.1)).exp())
    }

    /// The cumulative hazard over a gap in the time column's unit, at mean covariates.
    pub(crate) fn over(&self, gap: f64) -> f64 {
        self.baseline((gap / self.design.typical_gap).max(1e-12), |_, _| {})
    }

    /// The hazard for each unit of time, over the mean gap.
    pub(crate) fn mean(&self) -> f64 {
        (self.over(self.design.typical_gap) / self.design.typical_gap).min(f64::MAX)
    }

    /// One step of Fisher scoring. An entry is a pair, the links like it, and how many changed.
    ///
    /// The step is cut short when it is long, where the quadratic approximation fails.
    pub(crate) fn improved(&self, records: &Records, links: &[(Timed, f64, f64)]) -> Vec<f64> {
        let start = self.design.start(TUNING.first_search.2);
        let mut information = Symmetric::diagonal(&vec![TUNING.hazard_ridge; start.len()]);
        let mut score: Vec<f64> = start
            .iter()
            .zip(&self.coefficients)
            .map(|(start, now)| TUNING.hazard_ridge * (start - now))
            .collect();
        let mut gradient = vec![0.0; start.len()];
        for &(pair, weight, moved) in links {
            let hazard = self.cumulative(records, pair, |index, slope| gradient[index] = slope);
            let effects = &mut gradient[self.design.baseline_len()..];
            effects
                .iter_mut()
                .zip(self.design.covariates(records, pair.pair))
                .for_each(|(g, x)| *g = x);
            let change = (1.0 - (-hazard).exp()).max(HAZARD_RANGE.0);
            let residual = hazard * (moved - weight * change) / change;
            score.iter_mut().zip(&gradient).for_each(|(sum, slope)| *sum += residual * slope);
            information.add_outer(&gradient, weight * hazard * hazard * (1.0 - change) / change);
        }
        let along = |row: &Vec<f64>| row.iter().zip(&score).map(|(x, y)| x * y).sum::<f64>();
        let step: Vec<f64> = information.inverse().iter().map(along).collect();
        let length = step.iter().fold(1.0, |longest: f64, x| longest.max(x.abs()));
        self.coefficients.iter().zip(step).map(|(now, step)| now + step / length).collect()
    }
}
