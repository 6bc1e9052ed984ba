//! A test on one byte of each value, many columns at a time, that rules out nearly all pairs.
//!
//! Memory is the cost here: records are fetched in loops that do nothing else, so that the
//! processor can wait for many at once.

use rayon::prelude::*;
use wide::u8x32;

use super::{Item, Search};
use crate::candidates::rule::CandidateRule;
use crate::input::records::ValueId;

const LANES: usize = 32;
/// Losses are counted in bytes. This many units are the most slack; 255 pads a block.
const UNITS: f32 = 250.0;
const FIELDS_PER_WORD: usize = 8;

type Word = [u8; FIELDS_PER_WORD];
type Block = [u8; LANES];

/// Every record's bytes, eight fields at a time.
pub(super) struct Sketches {
    /// A row's values, its losses for another value, and its losses for none.
    rows: Vec<Vec<[Word; 3]>>,
    columns: Vec<Vec<Word>>,
    fields: usize,
    /// Units for each nat.
    scale: f32,
}

/// Buffers that one thread reuses.
#[derive(Default)]
pub(super) struct Tile {
    /// For each block of columns: how far each falls short of the best slack, then each field.
    blocks: Vec<Block>,
    columns: Vec<Word>,
    rows: Vec<[Word; 3]>,
    probes: Vec<[u8x32; 3]>,
}

/// Equal values have equal bytes, and only a missing value has 0.
fn byte(value: ValueId) -> u8 {
    (value.0 as u8).max(u8::from(!value.is_missing()))
}

impl Sketches {
    /// `most_slack` is the most that any pair has.
    pub(super) fn new(search: &Search, rule: &CandidateRule, most_slack: f32) -> Sketches {
        let task = search.task;
        let scale = UNITS / most_slack.max(1.0);
        let row_word = |fields: &[usize]| {
            let mut words = vec![[Word::default(); 3]; task.row_count()];
            words.par_iter_mut().with_min_len(4_096).enumerate().for_each(|(row, word)| {
                for (at, &field) in fields.iter().enumerate() {
                    let value = task.records.fields[field].values[task.rows][row];
                    let bound = &rule.bounds[field][value.index()];
                    word[0][at] = byte(value);
                    (word[1][at], word[2][at]) =
                        ((bound.near * scale) as u8, (bound.absent * scale) as u8);
                }
            });
            words
        };
        let column_word = |fields: &[usize]| {
            let mut words = vec![Word::default(); task.column_count()];
            for (at, &field) in fields.iter().enumerate() {
                let values = &task.records.fields[field].values[task.columns];
                words.iter_mut().zip(values).for_each(|(word, &value)| word[at] = byte(value));
            }
            words
        };
        let words = || search.order.chunks(FIELDS_PER_WORD);
        let (rows, columns) =
            rayon::join(|| words().map(row_word).collect(), || words().map(column_word).collect());
        Sketches { rows, columns, fields: search.order.len(), scale }
    }

    /// Lays out some columns' fields from `depth` on. `best` is the most slack that a column has.
    pub(super) fn lay_out(&self, tile: &mut Tile, depth: usize, columns: &[Item], best: f32) {
        let stride = self.fields - depth + 1;
        tile.blocks.clear();
        tile.blocks.resize(columns.len().div_ceil(LANES) * stride, [u8::MAX; LANES]);
        for (block, columns) in tile.blocks.chunks_mut(stride).zip(columns.chunks(LANES)) {
            let shortfall = |column: &Item| ((best - column.slack) * self.scale) as u8;
            block[0].iter_mut().zip(columns).for_each(|(lane, column)| *lane = shortfall(column));
        }
        for field in depth..self.fields {
            if field == depth || field % FIELDS_PER_WORD == 0 {
                let words = &self.columns[field / FIELDS_PER_WORD];
                tile.columns.clear();
                tile.columns.extend(columns.iter().map(|column| words[column.id as usize]));
            }
            for (block, words) in tile.blocks.chunks_mut(stride).zip(tile.columns.chunks(LANES)) {
                let lanes = block[field - depth + 1].iter_mut().zip(words);
                lanes.for_each(|(lane, word)| *lane = word[field % FIELDS_PER_WORD]);
            }
        }
    }

    /// Adds the places of the pairs that may be candidates, row by row.
    pub(super) fn test(
        &self,
        tile: &mut Tile,
        depth: usize,
        rows: &[Item],
        best: f32,
        passed: &mut Vec<(u32, u32)>,
    ) {
        let first_word = depth / FIELDS_PER_WORD;
        tile.rows.clear();
        for words in self.rows.iter().skip(first_word) {
            tile.rows.extend(rows.iter().map(|row| words[row.id as usize]));
        }
        tile.probes.resize(self.fields - depth, [u8x32::splat(0); 3]);
        for (place, row) in rows.iter().enumerate() {
            for (probe, field) in tile.probes.iter_mut().zip(depth..) {
                let [own, differ, absent] =
                    &tile.rows[(field / FIELDS_PER_WORD - first_word) * rows.len() + place];
                let at = field % FIELDS_PER_WORD;
                *probe =
                    [u8x32::splat(own[at]), u8x32::splat(differ[at]), u8x32::splat(absent[at])];
            }
            let limit = u8x32::splat((((row.slack + best) * self.scale) as u8).min(u8::MAX - 1));
            for (block, start) in
                tile.blocks.chunks_exact(tile.probes.len() + 1).zip((0..).step_by(LANES))
            {
                let mut lanes = within(block, &tile.probes, limit);
                while lanes != 0 {
                    passed.push((place as u32, start + lanes.trailing_zeros()));
                    lanes &= lanes - 1;
                }
            }
        }
    }
}

/// A bit for each column of the block that loses at most `limit`.
fn within(block: &[Block], probes: &[[u8x32; 3]], limit: u8x32) -> u32 {
    let mut total = u8x32::from(block[0]);
    let mut lanes = total.min(limit).simd_eq(total).to_bitmask();
    for (block, probes) in block[1..].chunks(8).zip(probes.chunks(8)) {
        for (&bytes, &[own, differ, absent]) in block.iter().zip(probes) {
            let bytes = u8x32::from(bytes);
            let loss = bytes.simd_eq(u8x32::splat(0)).bitselect(absent, differ);
            total = total.saturating_add(loss & !bytes.simd_eq(own));
        }
        lanes = total.min(limit).simd_eq(total).to_bitmask();
        if lanes == 0 {
            break;
        }
    }
    lanes
}
