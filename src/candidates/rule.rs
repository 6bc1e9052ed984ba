//! Which pairs count as candidates.
//!
//! A row's values bound the weight of any pair it is in. Each field on which a pair does not
//! agree *loses* a known part of that bound, and a pair is a candidate while both the bound and
//! its real weight reach the threshold.

use rayon::prelude::*;

use super::missed::{SimulatedLink, simulate_links};
use crate::Side;
use crate::input::records::{RecordId, ValueId};
use crate::model::task::{Stream, Task};
use crate::model::{Cell, FieldModel, Model, Timed};

/// Pairs with lower odds than this are never candidates,
const LOWEST_ODDS: f64 = 2e-3;
/// and pairs with higher odds than this are, unless the hard budget is spent.
const USUAL_ODDS: f64 = 0.01;
/// The same for more rows than this, where such pairs far outnumber the links.
const LARGE_TASK: (usize, f64) = (300_000, 0.03);
/// Between the two, the threshold falls until this share of the links is missed: a link rate that
/// rests mostly on made-up links can run away.
const FEW_MISSED: f64 = 0.03;
/// It stops at this many false candidates, in all or for each row.
const SOFT_BUDGET: (f64, f64) = (1e4, 10.0);
/// A field with at most this many values gets its bounds from all pairs of values.
const FEW_VALUES: usize = 300;
/// From this many pairs, the search gives up on the unluckiest links, which cost the most to find.
const MANY_PAIRS: f64 = 2e7;
const UNLUCKY_SHARE: f64 = 2e-4;

/// A row value's highest log weight, and what each other outcome loses of it.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    pub top: f32,
    pub agree: f32,
    pub near: f32,
    pub differ: f32,
    /// When the column's value is missing.
    pub absent: f32,
}

pub(crate) struct CandidateRule {
    pub model: Model,
    /// By field, then by the row's value.
    pub bounds: Vec<Vec<Bound>>,
    /// The lowest log weight of a candidate.
    pub threshold: f32,
    max_loss: f32,
    /// Turns a weight into odds, roughly.
    pub prior_odds: f64,
    /// The expected number of candidates that are not links.
    pub expected_false: f64,
}

pub(crate) fn usual_odds(task: &Task) -> f64 {
    if task.row_count() > LARGE_TASK.0 { LARGE_TASK.1 } else { USUAL_ODDS }
}

/// The most false candidates that a task may have.
pub(crate) fn hard_budget(task: &Task) -> f64 {
    1.5e6 + 2.0 * task.row_count() as f64
}

impl Bound {
    pub(crate) fn loss(&self, cell: Cell, columns: Side) -> f32 {
        match cell {
            _ if cell.values[columns].is_missing() => self.absent,
            _ if cell.agrees() => self.agree,
            _ if cell.near.is_some() => self.near,
            _ => self.differ,
        }
    }
}

impl CandidateRule {
    /// `contexts` are pairs whose times and covariates are typical of links.
    pub(crate) fn new(
        task: &Task,
        model: Model,
        link_rate: f64,
        contexts: &[Timed],
    ) -> CandidateRule {
        let rate = link_rate.clamp(0.02, 0.95);
        let free_columns = task.column_count() as f64 - rate * task.row_count() as f64;
        let mut rule = CandidateRule {
            bounds: model.fields.par_iter().map(|field| bounds(task, field)).collect(),
            model,
            threshold: f32::NEG_INFINITY,
            max_loss: f32::INFINITY,
            prior_odds: rate / (1.0 - rate) / free_columns / task.design.window_share,
            expected_false: task.pair_count(),
        };
        if !task.is_tiny() {
            let count = (task.row_count() / 40).clamp(2_000, 30_000);
            let simulated =
                simulate_links(task, &rule, &rule.model, contexts, count, (Stream::Threshold, 0));
            rule.fit_to_budget(task, simulated);
        }
        rule
    }

    /// A weight w is w times likelier among links than among other pairs, so made-up links tell
    /// how many other pairs lie above any threshold.
    fn fit_to_budget(&mut self, task: &Task, mut simulated: Vec<SimulatedLink>) {
        simulated.sort_by(|x, y| y.log_weight.total_cmp(&x.log_weight));
        let pairs = task.pair_count() * task.design.window_share / simulated.len() as f64;
        let stands_for = |link: &SimulatedLink| pairs * f64::from(-link.log_weight).exp();
        let within = |budget: f64| {
            let mut left = budget;
            let over = simulated.iter().find(|link| {
                left -= stands_for(link);
                left < 0.0
            });
            over.map_or(f32::NEG_INFINITY, |link| link.log_weight + 1e-3)
        };
        let at_odds = |odds: f64| (odds / self.prior_odds).ln() as f32;
        let enough = simulated[((1.0 - FEW_MISSED) * simulated.len() as f64) as usize].log_weight;
        let affordable = within(SOFT_BUDGET.0.max(SOFT_BUDGET.1 * task.row_count() as f64));
        let soft = enough.max(affordable).min(at_odds(usual_odds(task)));
        self.threshold = soft.max(at_odds(LOWEST_ODDS)).max(within(hard_budget(task)));
        let above = simulated.iter().take_while(|link| link.log_weight >= self.threshold);
        self.expected_false = above.map(stands_for).sum();
        if task.pair_count() > MANY_PAIRS {
            simulated.sort_by(|x, y| y.loss.total_cmp(&x.loss));
            self.max_loss = simulated[(UNLUCKY_SHARE * simulated.len() as f64) as usize].loss + 3.0;
        }
    }

    pub(crate) fn lowest_odds(&self) -> f64 {
        f64::from(self.threshold).exp() * self.prior_odds
    }

    /// The sum of a record's highest log weights.
    pub(crate) fn potential(&self, task: &Task, side: Side, record: RecordId) -> f32 {
        let fields = task.records.fields.iter().zip(&self.bounds);
        fields.map(|(field, bounds)| bounds[field.values[side][record.index()].index()].top).sum()
    }

    /// How much a record may lose, with a partner whose population offset is like its own.
    pub(crate) fn slack(&self, potential: f32, offset: f32) -> f32 {
        (potential + 2.0 * offset - self.threshold).min(self.max_loss)
    }
}

fn bounds(task: &Task, model: &FieldModel) -> Vec<Bound> {
    let design = &model.design;
    let frequencies = &design.frequencies.of;
    let mut others: Vec<ValueId> = (1..frequencies.len() as u32).map(ValueId).collect();
    if others.len() > FEW_VALUES {
        // A far weight is monotone in the other value's frequency, so a few values span it.
        // The very rarest are passed over: they would loosen the bound for all the rest.
        others.sort_by(|x, y| frequencies[x.index()].total_cmp(&frequencies[y.index()]));
        let mut share = 0.0;
        let rare = others.iter().take_while(|value| {
            share += frequencies[value.index()];
            share < 0.02
        });
        let rare = rare.count().min(others.len() - 3);
        others = vec![others[rare], others[rare + 1], others[others.len() - 1]];
    }
    let survival = model.parameters.survival;
    let bound = |row: ValueId| {
        let weight = |column: ValueId, near: Option<u8>| {
            model.weight(Cell { values: task.by_file(row, column), near }).at(survival)
        };
        let log = |weight: f64| weight.max(1e-30).ln() as f32;
        let far = others.iter().filter(|&&other| other != row).map(|&other| weight(other, None));
        let differ = log(far.fold(0.0, f64::max));
        let absent = log(weight(ValueId::MISSING, None));
        let agree = if row.is_missing() { differ } else { log(weight(row, None)) };
        let neighbours = design.near.as_ref().map_or(&[][..], |near| near.of(row));
        let near = neighbours.iter().map(|&(other, kind)| weight(other, Some(kind)));
        let near = log(near.fold(0.0, f64::max)).max(differ);
        let top = agree.max(near).max(absent);
        Bound {
            top,
            agree: top - agree,
            near: top - near,
            differ: top - differ,
            absent: top - absent,
        }
    };
    (0..frequencies.len() as u32)
        .into_par_iter()
        .with_min_len(512)
        .map(|v| bound(ValueId(v)))
        .collect()
}
