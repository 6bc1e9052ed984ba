//! When the burn-in ends, when the fit ends, and the average in between.

use super::Convergence;
use crate::model::{Coordinate, Parameters, logistic};
use crate::spec::StemSpec;

const MAX_BURN_IN: usize = 300;
const MAX_AVERAGED: usize = 100;
/// A drift below this, on the log-odds scale or as a rate, is no drift.
const STILL_LOG_ODDS: f64 = 0.02;
const STILL_RATE: f64 = 3e-4;
const MAX_STRIDE: f64 = 4.0;

pub(super) struct Schedule {
    pub coordinates: Vec<Coordinate>,
    /// The coordinates after each iteration.
    history: Vec<Vec<f64>>,
    /// Drift is the difference between the means of two windows this long.
    window: usize,
    burn_in: Option<usize>,
    iterations: Option<usize>,
    /// For each coordinate, its last step and the factor on the next.
    strides: Vec<(f64, f64)>,
}

impl Schedule {
    /// Small tasks are noisier, and their iterations cheaper, so they get a longer `window`.
    pub(super) fn new(spec: &StemSpec, coordinates: Vec<Coordinate>, window: usize) -> Schedule {
        let iterations = spec.iterations.map(|count| count as usize);
        let burn_in =
            spec.burn_in.map(|count| count as usize).or(iterations.map(|all| all * 3 / 4));
        let strides = vec![(0.0, 1.0); coordinates.len()];
        Schedule { coordinates, history: Vec::new(), window, burn_in, iterations, strides }
    }

    pub(super) fn done(&self) -> usize {
        self.history.len()
    }

    /// Whether the next iteration is part of the burn-in.
    pub(super) fn burning(&self) -> bool {
        self.burn_in.is_none_or(|burn_in| self.done() < burn_in)
    }

    /// Left to itself, the fit goes on for as long as it drifts.
    pub(super) fn finished(&self) -> bool {
        match (self.iterations, self.burn_in) {
            (Some(all), _) => self.done() >= all,
            (None, Some(burn_in)) => {
                let averaged = self.done().saturating_sub(burn_in);
                averaged >= 2 * self.window && (self.has_settled() || averaged >= MAX_AVERAGED)
            }
            (None, None) => false,
        }
    }

    /// A slow chain wanders without drifting, so a longer look back may also clear it.
    fn has_settled(&self) -> bool {
        let windows = [self.window.min(self.done() / 2), self.done() / 3, self.done() / 4];
        self.done() >= 12 && windows.iter().any(|&window| self.is_still(window, 3.0))
    }

    pub(super) fn fraction(&self) -> f64 {
        match self.iterations {
            Some(all) => self.done() as f64 / all as f64,
            None => self.done() as f64 / (self.done() + 2 * self.window) as f64,
        }
    }

    /// Lengthens the steps of a coordinate that keeps moving one way. EM crawls where most links
    /// are uncertain; the iterations that are averaged take plain steps.
    pub(super) fn over_relax(&mut self, from: &Parameters, to: &mut Parameters) {
        for (&coordinate, (last, stride)) in self.coordinates.iter().zip(&mut self.strides) {
            let start = from.get(coordinate);
            let step = to.get(coordinate) - start;
            *stride = if step * *last > 0.0 { (*stride * 1.4).min(MAX_STRIDE) } else { 1.0 };
            *last = step;
            to.set(coordinate, start + step + (step * (*stride - 1.0)).clamp(-0.3, 0.3));
        }
    }

    pub(super) fn record(&mut self, parameters: &Parameters) {
        self.history.push(self.coordinates.iter().map(|&at| parameters.get(at)).collect());
        if self.burn_in.is_none() && (self.done() >= MAX_BURN_IN || self.is_still(self.window, 2.0))
        {
            self.burn_in = Some(self.done());
        }
    }

    /// Whether no coordinate's last two windows differ by more than `deviations` of its noise.
    fn is_still(&self, window: usize, deviations: f64) -> bool {
        let Some(start) = self.done().checked_sub(2 * window).filter(|_| window > 1) else {
            return false;
        };
        let (before, after) = self.history[start..].split_at(window);
        self.coordinates.iter().enumerate().all(|(at, coordinate)| {
            let ((first, x), (second, y)) =
                (mean_and_variance(before, at), mean_and_variance(after, at));
            let is_rate = !matches!(coordinate, Coordinate::Hazard(..));
            (second - first).abs() < STILL_LOG_ODDS.max(deviations * ((x + y) / 2.0).sqrt())
                || (is_rate && (logistic(second) - logistic(first)).abs() < STILL_RATE)
        })
    }

    /// Sets each coordinate to its mean after the burn-in.
    pub(super) fn average(&self, parameters: &mut Parameters) {
        let kept = &self.history[self.burn_in.unwrap_or(0).min(self.done() - 1)..];
        for (at, &coordinate) in self.coordinates.iter().enumerate() {
            parameters.set(coordinate, mean_and_variance(kept, at).0);
        }
    }

    pub(super) fn convergence(&self) -> Convergence {
        Convergence {
            converged: self.has_settled(),
            iterations: self.done() as u32,
            burn_in: self.burn_in.unwrap_or(0) as u32,
        }
    }
}

fn mean_and_variance(history: &[Vec<f64>], at: usize) -> (f64, f64) {
    let count = history.len() as f64;
    let mean = history.iter().map(|point| point[at]).sum::<f64>() / count;
    (mean, history.iter().map(|point| (point[at] - mean).powi(2)).sum::<f64>() / count)
}
