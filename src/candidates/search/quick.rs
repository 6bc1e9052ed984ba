//! A test on one byte of each value, many columns at a time, that rules out nearly all pairs.
//!
//! Memory is the cost here: records are fetched in loops that do nothing else, so that the
//! processor can wait for many at once.

use wide::u8x32;

use super::layout::{Columns, FIELDS_PER_WORD, Item, RowField, Rows, Word, byte};
use crate::candidates::bounds::Outcome;

const LANES: usize = 32;

type Block = [u8; LANES];

/// Some columns' bytes from one depth on, and buffers that one thread reuses.
#[derive(Default)]
pub(super) struct Tile {
    depth: usize,
    fields: usize,
    columns: usize,
    /// For each 32 columns, a block for each field.
    blocks: Vec<Block>,
    words: Vec<Word>,
    rows: Vec<RowField>,
    /// For each field of one row: its byte, its least loss for another value, and that for none.
    probes: Vec<[u8x32; 3]>,
}

impl Tile {
    /// There must be a field at `depth`.
    pub(super) fn lay_out(&mut self, all: &Columns, depth: usize, columns: &[Item]) {
        (self.depth, self.fields, self.columns) = (depth, all.depths.len() - depth, columns.len());
        self.blocks.resize(columns.len().div_ceil(LANES) * self.fields, [0; LANES]);
        for field in depth..all.depths.len() {
            if field == depth || field % FIELDS_PER_WORD == 0 {
                let words = &all.words[field / FIELDS_PER_WORD];
                self.words.clear();
                self.words.extend(columns.iter().map(|column| words[column.id as usize]));
            }
            for (block, words) in self.blocks.chunks_mut(self.fields).zip(self.words.chunks(LANES))
            {
                let lanes = block[field - depth].iter_mut().zip(words);
                lanes.for_each(|(lane, word)| *lane = word[field % FIELDS_PER_WORD]);
            }
        }
    }

    /// Adds the places of the pairs that may be candidates, row by row.
    pub(super) fn test(&mut self, all: &Rows, rows: &[Item], passed: &mut Vec<(u32, u32)>) {
        self.rows.clear();
        rows.iter().for_each(|&row| self.rows.extend_from_slice(&all.fields(row)[self.depth..]));
        for ((row, fields), place) in rows.iter().zip(self.rows.chunks(self.fields)).zip(0..) {
            let probe = |&RowField { value, losses }: &RowField| {
                [byte(value), losses[Outcome::Near as usize], losses[Outcome::Absent as usize]]
                    .map(u8x32::splat)
            };
            self.probes.clear();
            self.probes.extend(fields.iter().map(probe));
            let limit = u8x32::splat(row.slack as u8);
            for (block, start) in self.blocks.chunks_exact(self.fields).zip((0..).step_by(LANES)) {
                let mut lanes = within(block, &self.probes, limit);
                while lanes != 0 && ((start + lanes.trailing_zeros()) as usize) < self.columns {
                    passed.push((place, start + lanes.trailing_zeros()));
                    lanes &= lanes - 1;
                }
            }
        }
    }
}

/// A bit for each column of the block that loses at most `limit`.
fn within(block: &[Block], probes: &[[u8x32; 3]], limit: u8x32) -> u32 {
    let (mut total, mut lanes) = (u8x32::splat(0), u32::MAX);
    for (block, probes) in block.chunks(8).zip(probes.chunks(8)) {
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
