//! Finds the candidates without visiting all pairs.
//!
//! Both files are split field by field, strongest first, into pairs that agree, are near, differ
//! or lack the value. A row leaves a branch once it has lost too much to reach the threshold.

mod groups;
mod leaf;
mod plan;
mod quick;
mod split;
#[cfg(test)]
mod tests;

use std::sync::Mutex;

use rayon::prelude::*;

use super::edge::Edge;
use super::rule::{CandidateRule, hard_budget};
use crate::input::records::{RecordId, ValueId};
use crate::model::task::Task;
use crate::{Error, Side, Sides};

/// The records, laid out for the search.
pub(crate) struct Search<'a> {
    task: &'a Task<'a>,
    /// The fields, in the order they are split on.
    order: Vec<usize>,
    /// Record by record, each with its values in `order`.
    values: Sides<Vec<ValueId>>,
    /// From this depth on, no field has near values.
    plain_from: usize,
}

/// What a search found.
pub(crate) struct Found {
    /// By row, then by column.
    pub edges: Vec<Edge>,
    /// Rising by row: the total weight of the candidates that the cap took from it.
    pub cut: Vec<(RecordId, f64)>,
}

/// A record in a branch. A pair stays while the sum of its two slacks is not negative.
#[derive(Clone, Copy, Default)]
struct Item {
    id: u32,
    slack: f32,
}

/// One search under way.
struct Run<'a> {
    search: &'a Search<'a>,
    rule: &'a CandidateRule,
    levels: Vec<leaf::Level<'a>>,
    plan: plan::Plan,
    sketches: quick::Sketches,
    /// The most candidates of one row.
    cap: usize,
    /// One for each thread.
    workers: Vec<Mutex<Worker>>,
}

#[derive(Default)]
struct Worker {
    edges: Vec<Edge>,
    cut: Vec<(RecordId, f64)>,
    /// By value; all zero between uses.
    slots: Vec<u32>,
    tile: quick::Tile,
    /// The places of the pairs that passed the quick test.
    passed: Vec<(u32, u32)>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(task: &'a Task<'a>) -> Search<'a> {
        let fields = &task.design.fields;
        let collisions = |field: usize| {
            let agree: f64 = fields[field].frequencies.of.iter().map(|share| share * share).sum();
            let missing = fields[field].missing.a.max(fields[field].missing.b);
            // Fields with near values go first: the leaves' quick test cannot judge them.
            let typed = if fields[field].near.is_some() { 0.02 } else { 1.0 };
            (agree + missing.powi(3)) * typed
        };
        let mut order: Vec<usize> =
            (0..fields.len()).filter(|&f| fields[f].is_informative()).collect();
        order.sort_by(|&x, &y| collisions(x).total_cmp(&collisions(y)));
        let values = Sides::from_fn(|side| {
            let mut values = vec![ValueId::MISSING; task.records.len(side) * order.len()];
            let records = values.par_chunks_mut(order.len().max(1)).with_min_len(4096);
            records.enumerate().for_each(|(record, values)| {
                for (value, &field) in values.iter_mut().zip(&order) {
                    *value = task.records.fields[field].values[side][record];
                }
            });
            values
        });
        let plain_from =
            order.iter().rposition(|&f| fields[f].near.is_some()).map_or(0, |at| at + 1);
        Search { task, order, values, plain_from }
    }

    fn values(&self, side: Side, id: u32) -> &[ValueId] {
        &self.values[side][id as usize * self.order.len()..][..self.order.len()]
    }

    /// Finds the candidates of some rows to fit on, or of all rows for the results.
    pub(crate) fn run(
        &self,
        rule: &CandidateRule,
        rows: Option<&[RecordId]>,
    ) -> Result<Found, Error> {
        let task = self.task;
        let affordable = (8.0 * hard_budget(task) / task.row_count() as f64).clamp(48.0, 5_000.0);
        let asked = task.spec.stem.max_candidates.filter(|_| rows.is_none());
        let cap = asked.unwrap_or(affordable as u32) as usize;
        let offset = |side, id| task.population.offset(side, id);
        let row = |&id: &RecordId| {
            let own = offset(task.rows, id);
            Item { id: id.0, slack: rule.slack(rule.potential(task, task.rows, id), own) - own }
        };
        let rows: Vec<Item> = match rows {
            Some(rows) => rows.par_iter().map(row).collect(),
            None => task.all(task.rows).par_iter().map(row).collect(),
        };
        let column = |id| Item { id, slack: offset(task.columns, RecordId(id)) };
        let columns: Vec<Item> = (0..task.column_count() as u32).map(column).collect();

        let workers = (0..=rayon::current_num_threads()).map(|_| Mutex::default()).collect();
        let most = |items: &[Item]| items.iter().fold(f32::MIN, |most, item| most.max(item.slack));
        let most_slack = most(&rows) + most(&columns);
        let (plan, sketches) =
            (plan::Plan::new(self, rule, most_slack), quick::Sketches::new(self, rule, most_slack));
        let levels = self.order.iter().map(|&field| leaf::Level::new(rule, field)).collect();
        let run = Run { search: self, rule, levels, plan, sketches, cap, workers };
        run.visit(split::Branch::ROOT, &rows, &columns);
        task.observer.check()?;

        let (mut edges, mut cut) = (Vec::new(), Vec::new());
        for worker in run.workers {
            let mut worker = worker.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
            edges.append(&mut worker.edges);
            cut.append(&mut worker.cut);
        }
        edges.par_sort_unstable_by_key(|edge| {
            u64::from(edge.row.0) << 32 | u64::from(edge.column.0)
        });
        Ok(Found::capped(edges, cut, cap))
    }
}

impl Found {
    fn capped(mut edges: Vec<Edge>, mut cut: Vec<(RecordId, f64)>, cap: usize) -> Found {
        let (mut start, mut kept) = (0, 0);
        while start < edges.len() {
            let row = edges[start].row;
            let count = edges[start..].iter().take_while(|edge| edge.row == row).count();
            let staying = keep_best(&mut edges[start..start + count], cap, &mut cut);
            edges.copy_within(start..start + staying, kept);
            (start, kept) = (start + count, kept + staying);
        }
        edges.truncate(kept);
        // Sorted before they are summed, or the sum would depend on the threads.
        cut.par_sort_unstable_by(|x, y| x.0.cmp(&y.0).then(x.1.total_cmp(&y.1)));
        let total = |row: &[(RecordId, f64)]| (row[0].0, row.iter().map(|cut| cut.1).sum());
        Found { edges, cut: cut.chunk_by(|x, y| x.0 == y.0).map(total).collect() }
    }
}

/// Moves one row's best `cap` edges to the front, by column, and notes the weight of the rest.
fn keep_best(edges: &mut [Edge], cap: usize, cut: &mut Vec<(RecordId, f64)>) -> usize {
    if edges.len() <= cap {
        return edges.len();
    }
    edges.sort_unstable_by(|x, y| {
        y.log_weight.total_cmp(&x.log_weight).then(x.column.cmp(&y.column))
    });
    cut.push((edges[0].row, edges[cap..].iter().map(Edge::uncapped_weight).sum()));
    edges[..cap].sort_unstable_by_key(|edge| edge.column);
    cap
}

impl Run<'_> {
    /// `work` must not call into rayon, which could hand this thread another branch meanwhile.
    fn with_worker<T>(&self, work: impl FnOnce(&mut Worker) -> T) -> T {
        let worker = &self.workers[rayon::current_thread_index().map_or(0, |thread| thread + 1)];
        work(&mut worker.lock().unwrap_or_else(|poisoned| poisoned.into_inner()))
    }
}
