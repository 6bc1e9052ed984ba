//! The paper's complete-data likelihood, summed the slow way. It shares no code with the engine.

use crate::{Side, Sides};

/// A registered value, counted from 0.
pub(super) type Cell = Option<usize>;

/// The partner in file b of each record of file a: the paper's Delta.
type Linkage = Vec<Option<usize>>;

pub(super) struct Variable {
    pub cells: Sides<Vec<Cell>>,
    /// The distribution of true values (eta).
    pub shares: Vec<f64>,
    pub mistakes: Sides<f64>,
    /// A weight for each value that a mistake can give, and that a change can.
    pub mistake_weights: Vec<f64>,
    pub move_weights: Vec<f64>,
    /// The chance that a linked pair's true value is unchanged, by row in a and in b.
    pub survival: Vec<Vec<f64>>,
}

/// Any rate will do: values are missing completely at random, so it cancels.
const MISSING: Sides<f64> = Sides { a: 0.1, b: 0.3 };

/// The chance of each pair being linked, by row in a and in b. Only `allowed` pairs can be.
pub(super) fn posterior(
    variables: &[Variable],
    link_rate: f64,
    allowed: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<f64>> {
    let sizes = variables[0].cells.as_ref().map(Vec::len);
    let (mut sums, mut total) = (vec![vec![0.0; sizes.b]; sizes.a], 0.0);
    for linkage in
        linkages(sizes).iter().filter(|linkage| links(linkage).all(|(i, j)| allowed(i, j)))
    {
        // Given the linkage, the likelihood is a product over variables, and so is its sum.
        let data: f64 = variables.iter().map(|variable| variable.summed(linkage)).product();
        let joint = data * prior(links(linkage).count(), sizes, link_rate);
        total += joint;
        links(linkage).for_each(|(i, j)| sums[i][j] += joint);
    }
    sums.iter_mut().flatten().for_each(|sum| *sum /= total);
    sums
}

pub(super) fn links(linkage: &Linkage) -> impl Iterator<Item = (usize, usize)> {
    linkage.iter().enumerate().filter_map(|(i, &j)| Some((i, j?)))
}

/// Every one-to-one linkage.
pub(super) fn linkages(sizes: Sides<usize>) -> Vec<Linkage> {
    (0..sizes.a).fold(vec![Vec::new()], |starts, _| {
        let extended = |start: &Linkage| -> Vec<Linkage> {
            let free = (0..sizes.b).map(Some).filter(|j| !start.contains(j));
            free.chain([None]).map(|j| [&start[..], &[j]].concat()).collect()
        };
        starts.iter().flat_map(extended).collect()
    })
}

/// Each record of the smaller file has a link by a Bernoulli draw, with any free partner.
pub(super) fn prior(links: usize, sizes: Sides<usize>, link_rate: f64) -> f64 {
    let (smaller, larger) = (sizes.a.min(sizes.b), sizes.a.max(sizes.b));
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    factorial(larger - links) / factorial(larger)
        * link_rate.powi(links as i32)
        * (1.0 - link_rate).powi((smaller - links) as i32)
}

/// Keeps `from` with the chance `kept`, or else leads to another value by its weight.
fn transition(from: usize, to: usize, kept: f64, weights: &[f64]) -> f64 {
    let others = weights.iter().sum::<f64>() - weights[from];
    if from == to { kept } else { (1.0 - kept) * weights[to] / others }
}

impl Variable {
    /// Sums over every way to give each record of both files a true value.
    fn summed(&self, linkage: &Linkage) -> f64 {
        let mut truth = vec![0; self.cells.a.len() + self.cells.b.len()];
        let mut sum = 0.0;
        loop {
            let (a, b) = truth.split_at(self.cells.a.len());
            sum += self.true_values(a, b, linkage)
                * self.registered(Side::A, a)
                * self.registered(Side::B, b);
            let Some(place) = truth.iter().position(|&value| value + 1 < self.shares.len()) else {
                return sum;
            };
            truth[..place].fill(0);
            truth[place] += 1;
        }
    }

    fn true_values(&self, a: &[usize], b: &[usize], linkage: &Linkage) -> f64 {
        let in_b = |(j, &value): (usize, &usize)| match linkage.iter().position(|&to| to == Some(j))
        {
            Some(i) => transition(a[i], value, self.survival[i][j], &self.move_weights),
            None => self.shares[value],
        };
        a.iter().map(|&value| self.shares[value]).chain(b.iter().enumerate().map(in_b)).product()
    }

    fn registered(&self, side: Side, truth: &[usize]) -> f64 {
        let right = 1.0 - self.mistakes[side];
        let chance = |(cell, &value): (&Cell, &usize)| match *cell {
            None => MISSING[side],
            Some(cell) => {
                (1.0 - MISSING[side]) * transition(value, cell, right, &self.mistake_weights)
            }
        };
        self.cells[side].iter().zip(truth).map(chance).product()
    }
}
