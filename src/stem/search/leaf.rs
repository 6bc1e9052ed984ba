//! Comparing all pairs of a small branch.
//!
//! A quick test on one byte of each value, many columns at a time, rules out nearly all of them.

use wide::u8x32;

use super::split::Branch;
use super::{Item, Run, Worker, keep_best};
use crate::model::{Cell, Timed};
use crate::records::{RecordId, ValueId};
use crate::stem::graph::Edge;

const LANES: usize = 32;
/// The most columns that are laid out at once, to stay in cache.
const TILE: usize = 4_096;
/// Losses are counted in bytes. This many units are the most room; 255 pads a block.
const UNITS: f32 = 250.0;
/// With more pairs than this that no field tells apart, they are counted instead of listed.
const CROWD_PAIRS: usize = 20_000_000;

type Block = [u8; LANES];

/// Buffers that one thread reuses.
#[derive(Default)]
pub(super) struct Tile {
    /// For each block of columns: how far each falls short of the best room, then each field.
    blocks: Vec<Block>,
    /// For each field of a row: its byte, and its losses for another value and for none.
    probes: Vec<[u8x32; 3]>,
}

/// Equal values have equal bytes, and only a missing value has 0.
fn byte(value: ValueId) -> u8 {
    (value.0 as u8).max(u8::from(!value.is_missing()))
}

/// A bit for each column of the block that loses at most `limit`.
fn within(block: &[Block], probes: &[[u8x32; 3]], limit: u8x32) -> u32 {
    let mut total = u8x32::from(block[0]);
    for (field, (&bytes, &[own, differ, absent])) in block[1..].iter().zip(probes).enumerate() {
        let bytes = u8x32::from(bytes);
        let loss = bytes.simd_eq(u8x32::splat(0)).bitselect(absent, differ);
        total = total.saturating_add(loss & !bytes.simd_eq(own));
        if field % 8 == 7 && total.min(limit).simd_eq(total).to_bitmask() == 0 {
            return 0;
        }
    }
    total.min(limit).simd_eq(total).to_bitmask()
}

impl Run<'_> {
    pub(super) fn leaf(&self, branch: Branch, rows: &[Item], columns: &[Item], best_column: f32) {
        let search = self.search;
        let alike = branch.depth == search.order.len() && search.task.spec.time_gap.is_none();
        self.with_worker(|worker| {
            if alike && columns.len() > search.cap && rows.len() * columns.len() > CROWD_PAIRS {
                let crowd = |&row: &Item| {
                    let edge = self.judge(branch, row, columns[0])?;
                    Some((edge.row, edge.weight() * columns.len() as f64))
                };
                return worker.cut.extend(rows.iter().filter_map(crowd));
            }
            for columns in columns.chunks(TILE) {
                if columns.len() == TILE && search.task.observer.cancelled() {
                    return;
                }
                self.compare(worker, branch, rows, columns, best_column);
            }
        });
    }

    fn compare(
        &self,
        worker: &mut Worker,
        branch: Branch,
        rows: &[Item],
        columns: &[Item],
        best: f32,
    ) {
        let Worker { edges, cut, tile, .. } = worker;
        let (search, task) = (self.search, self.search.task);
        let fields = &search.order[branch.depth..];
        let most_room = rows.iter().fold(0.0, |most: f32, row| most.max(row.room + best));
        let scale = UNITS / most_room.max(1.0);
        let quick = rows.len() * columns.len() > 8 && most_room.is_finite();
        if quick {
            tile.blocks.clear();
            tile.blocks
                .resize(columns.len().div_ceil(LANES) * (fields.len() + 1), [u8::MAX; LANES]);
            for (at, column) in columns.iter().enumerate() {
                let block = &mut tile.blocks[at / LANES * (fields.len() + 1)..];
                block[0][at % LANES] = ((best - column.room) * scale) as u8;
                let values = &search.values(task.columns, column.id)[branch.depth..];
                block[1..]
                    .iter_mut()
                    .zip(values)
                    .for_each(|(bytes, &v)| bytes[at % LANES] = byte(v));
            }
        }
        for &row in rows {
            let start = edges.len();
            if quick {
                let values = &search.values(task.rows, row.id)[branch.depth..];
                tile.probes.clear();
                tile.probes.extend(fields.iter().zip(values).map(|(&field, &value)| {
                    let bound = &self.net.bounds[field][value.index()];
                    let units = |loss: f32| (loss * scale) as u8;
                    [byte(value), units(bound.near), units(bound.absent)].map(u8x32::splat)
                }));
                let limit = u8x32::splat(((row.room + best) * scale) as u8);
                for (block, columns) in
                    tile.blocks.chunks_exact(fields.len() + 1).zip(columns.chunks(LANES))
                {
                    let mut passing = within(block, &tile.probes, limit);
                    while passing != 0 {
                        edges.extend(self.judge(
                            branch,
                            row,
                            columns[passing.trailing_zeros() as usize],
                        ));
                        passing &= passing - 1;
                    }
                }
            } else {
                edges.extend(columns.iter().filter_map(|&column| self.judge(branch, row, column)));
            }
            let kept = keep_best(&mut edges[start..], search.cap, cut);
            edges.truncate(start + kept);
        }
    }

    /// The pair as a candidate, if it is one and belongs to this branch.
    fn judge(&self, branch: Branch, row: Item, column: Item) -> Option<Edge> {
        let (search, task, net) = (self.search, self.search.task, self.net);
        let (own, other) =
            (search.values(task.rows, row.id), search.values(task.columns, column.id));
        let cell = |depth: usize| -> Cell {
            task.design.fields[search.order[depth]].cell(task.by_file(own[depth], other[depth]))
        };
        let bound = |depth: usize| &net.bounds[search.order[depth]][own[depth].index()];
        let mut differing = branch.differing;
        while differing != 0 {
            let cell = cell(differing.trailing_zeros() as usize);
            if cell.agrees() || cell.near.is_some() {
                return None;
            }
            differing &= differing - 1;
        }
        let mut room = row.room + column.room;
        for depth in branch.depth..own.len() {
            room -= bound(depth).loss(cell(depth), task.columns);
            if room < 0.0 {
                return None;
            }
        }

        let (row, column) = (RecordId(row.id), RecordId(column.id));
        let pair = task.by_file(row, column);
        let mut log_weight = task.offset(pair);
        let pair = Timed::new(task.records, pair);
        let mut weight = f64::from(task.design.allows(pair));
        for depth in 0..own.len() {
            let model = &net.model.fields[search.order[depth]];
            if own[depth] == other[depth]
                && !own[depth].is_missing()
                && model.design.hazard.is_none()
            {
                log_weight += bound(depth).top - bound(depth).agree;
            } else {
                weight *= model.weight(cell(depth)).at(model.survival(task.records, pair));
            }
        }
        log_weight += weight.min(f64::MAX).ln() as f32;
        (log_weight >= net.threshold).then_some(Edge { row, column, log_weight })
    }
}
