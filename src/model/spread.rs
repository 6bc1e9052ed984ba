//! Where mistakes and moves lead.

use rand::{Rng, RngExt};

use crate::input::records::ValueId;
use crate::spec::Destination;

/// A distribution over a field's values. Entry 0 stands for a missing value and is 0.
pub(crate) struct Shares {
    pub of: Vec<f64>,
    cumulative: Vec<f64>,
}

impl Shares {
    /// Takes one weight for each value. None ends up at exactly 0 or 1, which formulas divide by.
    pub(crate) fn new(weights: &[f64]) -> Shares {
        let floor = 1e-9 * weights.iter().copied().fold(f64::MIN_POSITIVE.sqrt(), f64::max);
        let total: f64 = weights.iter().map(|weight| weight.max(floor)).sum();
        let shares = weights.iter().map(|weight| weight.max(floor) / total);
        let of: Vec<f64> = std::iter::once(0.0).chain(shares).collect();
        let running = |sum: &mut f64, share: &f64| {
            *sum += share;
            Some(*sum)
        };
        Shares { cumulative: of.iter().scan(0.0, running).collect(), of }
    }

    /// The number of values.
    pub(crate) fn len(&self) -> usize {
        self.of.len() - 1
    }

    /// Draws any value but `avoid`. There must be two values or more.
    pub(crate) fn draw(&self, avoid: ValueId, rng: &mut impl Rng) -> ValueId {
        let gap = self.of[avoid.index()];
        let mut point = rng.random::<f64>() * (1.0 - gap);
        if point >= self.cumulative[avoid.index()] - gap {
            point += gap;
        }
        ValueId(self.cumulative.partition_point(|&sum| sum <= point).min(self.len()) as u32)
    }
}

/// The distribution of the value that a mistake or a move gives, before the old value is excluded.
pub(crate) enum Destinations {
    Uniform,
    Population,
    /// A blend of the two, whose population share is a parameter.
    Learned,
    Given(Shares),
}

impl Destinations {
    pub(crate) fn new(
        asked: Option<&Destination>,
        weights: Option<&[f64]>,
        learn: bool,
    ) -> Destinations {
        match (asked, weights) {
            (_, Some(weights)) => Destinations::Given(Shares::new(weights)),
            (Some(Destination::Population), _) => Destinations::Population,
            (None, _) if learn => Destinations::Learned,
            _ => Destinations::Uniform,
        }
    }

    pub(crate) fn is_learned(&self) -> bool {
        matches!(self, Destinations::Learned)
    }

    fn population_share(&self, learned: f64) -> f64 {
        match self {
            Destinations::Population => 1.0,
            Destinations::Learned => learned,
            Destinations::Uniform | Destinations::Given(_) => 0.0,
        }
    }

    pub(crate) fn shares(&self, learned: f64, population: &[f64]) -> Vec<f64> {
        if let Destinations::Given(shares) = self {
            return shares.of.clone();
        }
        let share = self.population_share(learned);
        let uniform = (1.0 - share) / (population.len() - 1) as f64;
        let values = population[1..].iter().map(|frequency| uniform + share * frequency);
        std::iter::once(0.0).chain(values).collect()
    }

    pub(crate) fn draw(
        &self,
        learned: f64,
        population: &Shares,
        from: ValueId,
        rng: &mut impl Rng,
    ) -> ValueId {
        if let Destinations::Given(shares) = self {
            return shares.draw(from, rng);
        }
        let (share, count) = (self.population_share(learned), population.len() as u32);
        let common = share * (1.0 - population.of[from.index()]);
        let uniform = (1.0 - share) * (1.0 - 1.0 / f64::from(count));
        if rng.random::<f64>() * (common + uniform) < common {
            population.draw(from, rng)
        } else {
            ValueId((from.0 - 1 + rng.random_range(1..count)) % count + 1)
        }
    }
}
