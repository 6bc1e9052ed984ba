//! Splitting a branch on its next field.

use std::borrow::Cow;

use rayon::prelude::*;

use super::groups::Groups;
use super::{Item, Run};
use crate::Side;
use crate::input::records::ValueId;

/// A branch with more records than this shares its work among threads.
const PARALLEL_RECORDS: usize = 1_500;

/// Where a set of pairs stands in the tree.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub depth: usize,
    /// The depths at which these pairs were taken to differ. Those that agree there belong to
    /// another branch, and are only weeded out in the leaf.
    pub differing: u128,
    /// Not yet taken off the rows' slacks.
    loss: f32,
}

impl Branch {
    pub(super) const ROOT: Branch = Branch { depth: 0, differing: 0, loss: 0.0 };

    fn below(self, loss: f32) -> Branch {
        Branch { depth: self.depth + 1, loss, ..self }
    }
}

/// The rows of one value, and the groups of columns that agree with it or are near it.
struct Meeting {
    rows: usize,
    agreeing: Option<usize>,
    near: Vec<usize>,
}

impl Run<'_> {
    pub(super) fn visit(&self, branch: Branch, rows: &[Item], columns: &[Item]) {
        if rows.is_empty() || columns.is_empty() {
            return;
        }
        let best_column = columns.iter().fold(f32::NEG_INFINITY, |best, item| best.max(item.slack));
        let alive = |row: &Item| row.slack - branch.loss + best_column >= 0.0;
        let rows: Cow<[Item]> = if branch.loss == 0.0 && rows.iter().all(alive) {
            rows.into()
        } else {
            let poorer = |row: &Item| Item { slack: row.slack - branch.loss, ..*row };
            rows.iter().filter(|row| alive(row)).map(poorer).collect()
        };
        let records = rows.len() + columns.len();
        if rows.is_empty() || (records > 64 && self.search.task.observer.cancelled()) {
            return;
        }
        let slack =
            rows.iter().map(|row| row.slack).sum::<f32>() / rows.len() as f32 + columns[0].slack;
        if self.plan.splits(branch.depth, slack, rows.len(), columns.len()) {
            self.split(branch, &rows, columns, best_column);
        } else {
            self.leaf(branch, &rows, columns, best_column);
        }
    }

    fn split(&self, branch: Branch, rows: &[Item], columns: &[Item], best_column: f32) {
        let (task, field) = (self.search.task, self.search.order[branch.depth]);
        let keys = |side: Side, items: &[Item]| -> Vec<ValueId> {
            let values = &task.records.fields[field].values[side];
            items.iter().map(|item| values[item.id as usize]).collect()
        };
        let (row_keys, column_keys) = (keys(task.rows, rows), keys(task.columns, columns));
        let parallel = rows.len() + columns.len() > PARALLEL_RECORDS;
        let keyed =
            (Keyed { items: rows, keys: &row_keys }, Keyed { items: columns, keys: &column_keys });
        let matching = || self.visit_matching(branch, keyed.0, keyed.1, parallel);
        let others = || self.visit_others(branch, keyed.0, keyed.1, best_column);
        if parallel {
            rayon::join(matching, others);
        } else {
            matching();
            others();
        }
    }

    /// The pairs that agree on the field, or are near.
    fn visit_matching(&self, branch: Branch, rows: Keyed, columns: Keyed, parallel: bool) {
        let field = self.search.order[branch.depth];
        let bounds = &self.rule.bounds[field];
        let near = self.search.task.design.fields[field].near.as_ref();
        let (rows, columns, meetings) = self.with_worker(|worker| {
            worker.slots.resize(worker.slots.len().max(bounds.len()), 0);
            let rows = Groups::new(rows.items, rows.keys, &mut worker.slots);
            let columns = Groups::new(columns.items, columns.keys, &mut worker.slots);
            let meetings: Vec<Meeting> = columns.with_index(&mut worker.slots, |group_of| {
                let meeting = |(rows, &(value, _)): (usize, &(ValueId, _))| {
                    let neighbours = near.map_or(&[][..], |near| near.of(value));
                    let near = neighbours.iter().filter_map(|other| group_of(other.0)).collect();
                    (!value.is_missing()).then(|| Meeting { rows, agreeing: group_of(value), near })
                };
                rows.spans.iter().enumerate().filter_map(meeting).collect()
            });
            (rows, columns, meetings)
        });
        let meet = |meeting: &Meeting| {
            let bound = bounds[rows.spans[meeting.rows].0.index()];
            let rows = rows.items(meeting.rows);
            if let Some(group) = meeting.agreeing {
                self.visit(branch.below(bound.agree), rows, columns.items(group));
            }
            let near = meeting.near.iter().flat_map(|&group| columns.items(group));
            self.visit(branch.below(bound.near), rows, &near.copied().collect::<Vec<_>>());
        };
        if parallel {
            meetings.par_iter().for_each(meet);
        } else {
            meetings.iter().for_each(meet);
        }
    }

    /// The pairs that differ on the field, or lack it.
    fn visit_others(&self, branch: Branch, rows: Keyed, columns: Keyed, best_column: f32) {
        let bounds = &self.rule.bounds[self.search.order[branch.depth]];
        let rows_after = |loss: &dyn Fn(ValueId) -> f32| -> Vec<Item> {
            let poorer = rows.iter().map(|(row, key)| Item { slack: row.slack - loss(key), ..row });
            poorer.filter(|row| row.slack + best_column >= 0.0).collect()
        };
        let absent = columns.select(|key| key.is_missing());
        if !absent.is_empty() {
            self.visit(branch.below(0.0), &rows_after(&|key| bounds[key.index()].absent), &absent);
        }

        let differing =
            Branch { differing: branch.differing | 1 << branch.depth, ..branch.below(0.0) };
        // Rows with a value that most columns share need not meet those columns again.
        let common = columns.majority();
        for with_common in [false, true].into_iter().take(1 + usize::from(common.is_some())) {
            let loss = |key: ValueId| match (Some(key) == common) == with_common {
                true => bounds[key.index()].differ,
                false => f32::INFINITY,
            };
            let rows = rows_after(&loss);
            if !rows.is_empty() {
                let excluded = common.filter(|_| with_common);
                let columns = columns.select(|key| !key.is_missing() && Some(key) != excluded);
                self.visit(differing, &rows, &columns);
            }
        }
    }
}

/// Items with their values of the field that is being split.
#[derive(Clone, Copy)]
struct Keyed<'a> {
    items: &'a [Item],
    keys: &'a [ValueId],
}

impl Keyed<'_> {
    fn iter(&self) -> impl Iterator<Item = (Item, ValueId)> {
        self.items.iter().copied().zip(self.keys.iter().copied())
    }

    fn select(&self, keep: impl Fn(ValueId) -> bool) -> Vec<Item> {
        self.iter().filter(|&(_, key)| keep(key)).map(|(item, _)| item).collect()
    }

    /// A value that about half of the items hold, or more, judged from a few of them.
    fn majority(&self) -> Option<ValueId> {
        let mut some: Vec<ValueId> =
            self.keys.iter().step_by(self.keys.len().div_ceil(32)).copied().collect();
        some.sort_unstable();
        let run = some.chunk_by(|x, y| x == y).max_by_key(|run| run.len())?;
        (2 * run.len() >= some.len() && !run[0].is_missing()).then_some(run[0])
    }
}
