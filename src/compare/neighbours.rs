//! For each value, the values that are near it.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::level::Pairs;
use crate::input::records::ValueId;

/// Levels are numbered from 0, without those that no pair of values has.
#[derive(Serialize, Deserialize)]
pub(crate) struct Neighbours {
    pub levels: usize,
    starts: Vec<usize>,
    /// Sorted within each value.
    neighbours: Vec<(ValueId, u8)>,
    /// A Bloom filter of each value's neighbours: most pairs that are asked about are not near.
    filters: Vec<[u64; 4]>,
}

impl Neighbours {
    pub(super) fn new(values: usize, levels: impl Iterator<Item = Pairs>) -> Option<Neighbours> {
        let mut edges = Vec::new();
        for (pairs, level) in levels.zip(0u8..) {
            edges.extend(pairs.into_iter().flat_map(|(x, y)| [(x, y, level), (y, x, level)]));
        }
        edges.par_sort_unstable();
        edges.dedup_by_key(|&mut (from, to, _)| (from, to));
        let used = edges.iter().fold(0u64, |used, edge| used | 1 << edge.2);

        let mut starts = vec![0; values + 2];
        let mut filters = vec![[0; 4]; values + 1];
        for &(from, to, _) in &edges {
            let (word, bit) = filter_place(to);
            filters[from.index()][word] |= bit;
            starts[from.index() + 1] += 1;
        }
        (1..starts.len()).for_each(|value| starts[value] += starts[value - 1]);
        let renumbered = |level: u8| (used & ((1 << level) - 1)).count_ones() as u8;
        let neighbours = edges.into_iter().map(|(_, to, level)| (to, renumbered(level))).collect();
        let levels = used.count_ones() as usize;
        (levels > 0).then_some(Neighbours { levels, starts, neighbours, filters })
    }

    /// Each neighbour with its level. A value that the field does not have has none.
    pub(crate) fn of(&self, value: ValueId) -> &[(ValueId, u8)] {
        let span = self.starts.get(value.index()..value.index() + 2);
        span.map_or(&[], |span| &self.neighbours[span[0]..span[1]])
    }

    #[inline]
    pub(crate) fn level(&self, from: ValueId, to: ValueId) -> Option<u8> {
        let (word, bit) = filter_place(to);
        if self.filters.get(from.index())?[word] & bit == 0 {
            return None;
        }
        let neighbours = self.of(from);
        neighbours.binary_search_by_key(&to, |entry| entry.0).ok().map(|at| neighbours[at].1)
    }
}

fn filter_place(value: ValueId) -> (usize, u64) {
    let place = value.0.wrapping_mul(0x9e37_79b1) >> 24;
    (place as usize / 64, 1 << (place % 64))
}
