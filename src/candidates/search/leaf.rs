//! Comparing all pairs of a small branch.

use super::split::Branch;
use super::{Item, Run, Worker, keep_best};
use crate::candidates::edge::Edge;
use crate::candidates::rule::{Bound, CandidateRule};
use crate::compare::NearValues;
use crate::input::records::{RecordId, ValueId};
use crate::model::{Cell, FieldModel, Timed};

/// The most columns and rows that are tested at once, to stay in cache.
const TILE_COLUMNS: usize = 2_048;
const TILE_ROWS: usize = 128;
/// Up to this many pairs, the quick test costs more than it saves.
const FEW_PAIRS: usize = 3;
/// With more pairs than this that no field tells apart, they are counted instead of listed.
const CROWD_PAIRS: usize = 20_000_000;

/// What judging a pair needs of the field at one depth.
pub(super) struct Level<'a> {
    bounds: &'a [Bound],
    model: &'a FieldModel,
    near: Option<&'a NearValues>,
}

impl<'a> Level<'a> {
    pub(super) fn new(rule: &'a CandidateRule, field: usize) -> Self {
        let model = &rule.model.fields[field];
        Level { bounds: &rule.bounds[field], model, near: model.design.near.as_ref() }
    }

    #[inline]
    fn near(&self, own: ValueId, other: ValueId) -> Option<u8> {
        self.near?.kind(own, other)
    }
}

impl Run<'_> {
    pub(super) fn leaf(&self, branch: Branch, rows: &[Item], columns: &[Item], best_column: f32) {
        let search = self.search;
        let alike = branch.depth == search.order.len() && search.task.spec.time_gap.is_none();
        self.with_worker(|worker| {
            if alike && columns.len() > self.cap && rows.len() * columns.len() > CROWD_PAIRS {
                let crowd = |&row: &Item| {
                    let edge = self.judge(branch, row, columns[0])?;
                    Some((edge.row, edge.uncapped_weight() * columns.len() as f64))
                };
                return worker.cut.extend(rows.iter().filter_map(crowd));
            }
            let quick = rows.len() * columns.len() > FEW_PAIRS;
            for columns in columns.chunks(TILE_COLUMNS) {
                if quick {
                    self.sketches.lay_out(&mut worker.tile, branch.depth, columns, best_column);
                }
                for rows in rows.chunks(TILE_ROWS) {
                    if rows.len() * columns.len() > 50_000 && search.task.observer.cancelled() {
                        return;
                    }
                    worker.passed.clear();
                    if quick {
                        self.sketches.test(
                            &mut worker.tile,
                            branch.depth,
                            rows,
                            best_column,
                            &mut worker.passed,
                        );
                    } else {
                        let all = |row| (0..columns.len() as u32).map(move |column| (row, column));
                        worker.passed.extend((0..rows.len() as u32).flat_map(all));
                    }
                    self.judge_passed(worker, branch, rows, columns);
                }
            }
        });
    }

    fn judge_passed(&self, worker: &mut Worker, branch: Branch, rows: &[Item], columns: &[Item]) {
        let Worker { edges, cut, passed, .. } = worker;
        let (search, task) = (self.search, self.search.task);
        let items = |&(row, column): &(u32, u32)| (rows[row as usize], columns[column as usize]);
        // Touching all of them first lets their cache misses overlap.
        let touch =
            |side, item: Item| search.values(side, item.id).last().map_or(0, |value| value.0);
        let touched = passed
            .iter()
            .map(items)
            .map(|(row, column)| touch(task.rows, row) ^ touch(task.columns, column));
        std::hint::black_box(touched.fold(0, |all, one| all ^ one));

        for of_row in passed.chunk_by(|x, y| x.0 == y.0) {
            let start = edges.len();
            edges.extend(
                of_row
                    .iter()
                    .map(items)
                    .filter_map(|(row, column)| self.judge(branch, row, column)),
            );
            let kept = keep_best(&mut edges[start..], self.cap, cut);
            edges.truncate(start + kept);
        }
    }

    /// The pair as a candidate, if it is one and belongs to this branch.
    fn judge(&self, branch: Branch, row: Item, column: Item) -> Option<Edge> {
        let (search, task) = (self.search, self.search.task);
        let (own, other) =
            (search.values(task.rows, row.id), search.values(task.columns, column.id));
        let mut differing = branch.differing;
        while differing != 0 {
            let depth = differing.trailing_zeros() as usize;
            let (own, other) = (own[depth], other[depth]);
            if !own.is_missing() && (own == other || self.levels[depth].near(own, other).is_some())
            {
                return None;
            }
            differing &= differing - 1;
        }
        let pair = task.by_file(RecordId(row.id), RecordId(column.id));
        if task.spec.time_gap.is_some() && !task.design.allows(Timed::new(task.records, pair)) {
            return None;
        }

        // A stable field that agrees weighs exactly its bound; the others are left to the model.
        let (mut slack, mut log_weight, mut left) = (row.slack + column.slack, 0.0, 0u128);
        for (depth, ((level, &own), &other)) in self.levels.iter().zip(own).zip(other).enumerate() {
            let bound = &level.bounds[own.index()];
            let agrees = (own == other) & !own.is_missing();
            let known = agrees & level.model.hazard.is_none();
            log_weight += if known { bound.top - bound.agree } else { 0.0 };
            left |= u128::from(!known) << depth;
            if depth >= branch.depth {
                let far = if other.is_missing() { bound.absent } else { bound.differ };
                let loss = if agrees { bound.agree } else { far };
                slack -= if level.near(own, other).is_some() { bound.near } else { loss };
                if slack < 0.0 {
                    return None;
                }
            }
        }
        let pair = Timed::new(task.records, pair);
        let mut weight = task.design.window_factor(pair);
        while left != 0 {
            let depth = left.trailing_zeros() as usize;
            let level = &self.levels[depth];
            let (own, other) = (own[depth], other[depth]);
            let cell = Cell { values: task.by_file(own, other), near: level.near(own, other) };
            weight *= level.model.weight(cell).at(level.model.survival(task.records, pair));
            left &= left - 1;
        }
        log_weight += task.population.pair_offset(pair.pair) + weight.min(f64::MAX).ln() as f32;
        let edge = Edge { row: RecordId(row.id), column: RecordId(column.id), log_weight };
        (log_weight >= self.rule.threshold).then_some(edge)
    }
}
