//! Learns which variables depend on which, and how strongly.
//!
//! Each variable is predicted from ever finer contexts of earlier variables, each a Dirichlet
//! distribution around the one before. Contexts and concentrations are chosen by how well they
//! predict a record from the *other records of its own file*. No person is in one file twice, so
//! links cannot pass for dependence.

use rayon::prelude::*;

use super::partition::Partition;
use super::{Variables, spread_sample};
use crate::input::records::{RecordId, Records};
use crate::{Error, Observer, Side, Sides};

/// The most records of one file that the structure is learned on.
const SAMPLE: usize = 16_000;
/// A parent with more levels than this is sampled by whole levels, which keeps households whole.
const MANY_LEVELS: usize = 500;
/// The log-likelihood that a context must gain, to be more than chance,
const MIN_GAIN: f64 = 9.0;
/// and on top of that for each record, to be worth its time.
const MIN_GAIN_PER_RECORD: f64 = 3e-4;
const MAX_LEVELS: usize = 6;

/// How one variable depends on earlier ones.
pub(super) struct Chain {
    pub target: usize,
    /// Each level's context is its own parent and those of the levels before it.
    pub levels: Vec<Level>,
}

#[derive(Clone, Copy)]
pub(super) struct Level {
    pub parent: usize,
    /// How many records the coarser prediction is worth.
    pub concentration: f32,
    gain: f64,
}

/// Some records of both files, file a's first.
struct Sample {
    ends: [usize; 2],
    columns: Vec<Vec<u32>>,
}

impl Sample {
    fn new(records: &Records, variables: &Variables, ids: Sides<Vec<RecordId>>) -> Sample {
        let column = |variable| {
            let of = |side| ids[side].iter().map(move |&id| (side, id));
            let all = of(Side::A).chain(of(Side::B));
            all.map(|(side, id)| variables.level(records, variable, side, id)).collect()
        };
        let columns = (0..variables.len()).map(column).collect();
        Sample { ends: [ids.a.len(), ids.a.len() + ids.b.len()], columns }
    }

    /// All records with some of a variable's levels; `None` when the usual sample serves.
    fn of_whole_levels(records: &Records, variables: &Variables, parent: usize) -> Option<Sample> {
        let step = records.len(Side::A).max(records.len(Side::B)).div_ceil(SAMPLE) as u32;
        if step == 1 || variables.counts(parent).len() <= MANY_LEVELS {
            return None;
        }
        let ids = Sides::from_fn(|side| {
            let chosen = |id: &RecordId| variables.level(records, parent, side, *id) % step == 1;
            (0..records.len(side) as u32).map(RecordId).filter(chosen).take(2 * SAMPLE).collect()
        });
        Some(Sample::new(records, variables, ids))
    }
}

/// One variable's prediction for each record of a sample, in the context reached so far.
struct Prediction<'a> {
    variables: &'a Variables,
    sample: &'a Sample,
    target: usize,
    context: Partition,
    probability: Vec<f32>,
}

impl<'a> Prediction<'a> {
    /// Starts from each file's own frequencies, so that a shift is not taken for dependence.
    fn new(variables: &'a Variables, sample: &'a Sample, target: usize) -> Self {
        let column = &sample.columns[target];
        let mut context = Partition::new(&sample.ends, |at| column[at] != 0);
        let coarser = variables.coarser(target);
        if let Some(bands) = coarser {
            context = context.refine(&sample.columns[bands], variables.counts(bands).len());
        }
        let start = |at: usize| {
            let band = coarser.map(|bands| sample.columns[bands][at]);
            super::predictive::pooled_share(variables, target, column[at], band, 0.5)
        };
        let probability = (0..column.len()).map(start).collect();
        let mut prediction = Prediction { variables, sample, target, context, probability };
        let own_file = prediction.counts(&prediction.context);
        prediction.apply(best_concentration(&own_file).0);
        prediction
    }

    fn levels(&self, variable: usize) -> usize {
        self.variables.counts(variable).len()
    }

    fn refined(&self, parent: usize) -> Partition {
        self.context.refine(&self.sample.columns[parent], self.levels(parent))
    }

    /// For each record: the others that share its level over its present probability, and all others.
    fn counts(&self, context: &Partition) -> [Vec<f32>; 2] {
        let mut counts = [Vec::new(), Vec::new()];
        let column = &self.sample.columns[self.target];
        context.count_others(column, self.levels(self.target), |at, same, others| {
            counts[0].push(same / self.probability[at]);
            counts[1].push(others);
        });
        counts
    }

    fn apply(&mut self, concentration: f32) {
        let (column, levels) = (&self.sample.columns[self.target], self.levels(self.target));
        self.context.count_others(column, levels, |at, same, others| {
            let coarser = concentration * self.probability[at];
            self.probability[at] = (same + coarser) / (others + concentration);
        });
    }

    fn try_parent(&self, parent: usize) -> Option<Level> {
        let (concentration, gain) = best_concentration(&self.counts(&self.refined(parent)));
        let needed = MIN_GAIN + MIN_GAIN_PER_RECORD * self.probability.len() as f64;
        (gain > needed).then_some(Level { parent, concentration, gain })
    }

    fn descend(&mut self, level: Level) {
        self.context = self.refined(level.parent);
        self.apply(level.concentration);
    }
}

/// The concentration that gains the most log-likelihood, and that gain.
fn best_concentration([same, others]: &[Vec<f32>; 2]) -> (f32, f64) {
    let gain = |log: f32| -> f64 {
        let concentration = f64::from(log.exp2());
        let chunk = |(same, others): (&[f32], &[f32])| {
            let product =
                |x: &[f32]| x.iter().map(|&x| f64::from(x) + concentration).product::<f64>();
            (product(same) / product(others)).ln()
        };
        same.chunks(16).zip(others.chunks(16)).map(chunk).sum()
    };
    let mut best = (30.0, 0.0);
    for log in [18.0, 14.0, 10.0, 6.0, 2.0, -2.0] {
        let found = gain(log);
        if found > best.1 {
            best = (log, found);
        } else if found < best.1 - 2.0 * MIN_GAIN {
            break;
        }
    }
    for step in [2.0, 1.0, 0.5].into_iter().filter(|_| best.1 > 1.0).collect::<Vec<f32>>() {
        let tries = [best.0 - step, best.0 + step].map(|log| (log, gain(log)));
        best = tries.into_iter().fold(best, |best, next| if next.1 > best.1 { next } else { best });
    }
    (f32::exp2(best.0), best.1)
}

fn strongest(levels: impl IntoIterator<Item = Level>) -> Option<Level> {
    levels.into_iter().max_by(|x, y| x.gain.total_cmp(&y.gain))
}

/// The chains of the variables that depend on others; none when the fields are independent.
pub(super) fn learn(
    records: &Records,
    variables: &Variables,
    observer: &dyn Observer,
) -> Result<Vec<Chain>, Error> {
    let count = variables.len();
    let spread = Sides::from_fn(|side| spread_sample(records.len(side), SAMPLE));
    let usual = Sample::new(records, variables, spread);
    let by_parent: Vec<Option<Sample>> = (0..count)
        .into_par_iter()
        .map(|parent| Sample::of_whole_levels(records, variables, parent))
        .collect();
    let unrelated = |x: usize, y: usize| variables.field(x) != variables.field(y);

    let single_parents = |target: usize| {
        let prediction = Prediction::new(variables, &usual, target);
        let level = |parent: usize| match &by_parent[parent] {
            _ if !unrelated(target, parent) || observer.cancelled() => None,
            Some(sample) => Prediction::new(variables, sample, target).try_parent(parent),
            None => prediction.try_parent(parent),
        };
        (0..count).map(level).collect()
    };
    let singles: Vec<Vec<Option<Level>>> = (0..count).into_par_iter().map(single_parents).collect();
    observer.check()?;

    let order = order_by_strength(variables, &singles);
    let chain = |(place, &target): (usize, &usize)| {
        let earlier = &order[..place];
        let first = strongest(earlier.iter().filter_map(|&parent| singles[target][parent]))?;
        let sample = by_parent[first.parent].as_ref().unwrap_or(&usual);
        let mut prediction = Prediction::new(variables, sample, target);
        let (mut levels, mut next) = (Vec::new(), Some(first));
        while let Some(level) = next.filter(|_| levels.len() < MAX_LEVELS && !observer.cancelled())
        {
            prediction.descend(level);
            levels.push(level);
            let implied = |parent: usize| {
                let parents = levels.iter().map(|level| level.parent);
                parents.into_iter().any(|p| p == parent || variables.coarser(p) == Some(parent))
            };
            let open = earlier.iter().filter(|&&p| unrelated(target, p) && !implied(p));
            next = strongest(open.filter_map(|&parent| prediction.try_parent(parent)));
        }
        Some(Chain { target, levels })
    };
    let chains = order.par_iter().enumerate().filter_map(chain).collect();
    observer.check()?;
    Ok(chains)
}

/// Grows a maximum spanning tree, so that each variable comes after its strongest parent.
fn order_by_strength(variables: &Variables, singles: &[Vec<Option<Level>>]) -> Vec<usize> {
    let mut order: Vec<usize> = Vec::new();
    loop {
        let ready = |v: &usize| {
            !order.contains(v) && variables.coarser(*v).is_none_or(|bands| order.contains(&bands))
        };
        let pull = |v: &usize| {
            let best = strongest(order.iter().filter_map(|&parent| singles[*v][parent]));
            // Ties go to the variable with more levels: it is the better parent.
            (best.map_or(0, |level| level.gain as u64), variables.counts(*v).len())
        };
        match (0..variables.len()).filter(ready).max_by_key(pull) {
            Some(next) => order.push(next),
            None => return order,
        }
    }
}
