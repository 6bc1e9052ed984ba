//! A column, with each distinct value stored once.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::strings::Strings;

/// A column, with each distinct value stored once so that it is worked on once.
#[derive(Clone)]
pub(crate) struct Column {
    pub values: Strings,
    /// How many records have each value. It can be 0.
    pub counts: Vec<u32>,
    /// Each record's place in `values`.
    pub cells: Arc<Vec<u32>>,
}

impl Column {
    /// The values that occur and are not empty, with their counts.
    pub(crate) fn present(&self) -> impl Iterator<Item = (&str, usize)> {
        let counted = self.values.iter().zip(&self.counts);
        counted.map(|(value, &n)| (value, n as usize)).filter(|&(v, n)| n > 0 && !v.is_empty())
    }

    /// The number of records whose value is not empty.
    pub(crate) fn filled(&self) -> usize {
        self.present().map(|(_, count)| count).sum()
    }

    /// The first record whose value's place passes the test, and that value.
    pub(crate) fn first(&self, test: impl Fn(usize) -> bool) -> Option<(usize, &str)> {
        let record = self.cells.iter().position(|&place| test(place as usize))?;
        Some((record, self.values.get(self.cells[record] as usize)))
    }
}

/// Builds a column, cell by cell.
#[derive(Default)]
pub(crate) struct Dictionary {
    values: Strings,
    /// Each value's tag and place.
    places: HashTable<(u64, u32)>,
    hasher: RandomState,
    cells: Vec<u32>,
}

impl Dictionary {
    /// Adds a cell, and tells how many bytes of text that took.
    #[inline]
    pub(crate) fn push(&mut self, cell: &str) -> usize {
        // A short cell is its own tag, which spares a look at the text. Others get a hash.
        let is_short = cell.len() < 8;
        let tag = if is_short {
            cell.bytes().fold(1, |tag, byte| tag << 8 | u64::from(byte))
        } else {
            self.hasher.hash_one(cell) | 1 << 63
        };
        let hash = self.hasher.hash_one(tag);
        let same = |&(other, place): &(u64, u32)| {
            other == tag && (is_short || self.values.get(place as usize) == cell)
        };
        if let Some(&(_, place)) = self.places.find(hash, same) {
            self.cells.push(place);
            return 0;
        }
        let place = self.values.len() as u32;
        self.places.insert_unique(hash, (tag, place), |entry| self.hasher.hash_one(entry.0));
        self.values.push(cell);
        self.cells.push(place);
        cell.len()
    }

    /// The first `records` cells.
    pub(crate) fn finish(mut self, records: usize) -> Column {
        self.cells.truncate(records);
        self.cells.shrink_to_fit();
        let mut counts = vec![0; self.values.len()];
        self.cells.iter().for_each(|&place| counts[place as usize] += 1);
        Column { values: self.values, counts, cells: Arc::new(self.cells) }
    }
}
