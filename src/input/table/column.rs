//! A column, with each distinct value stored once.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::base::strings::Strings;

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
    /// Each value's tag and place. A short value is its own tag; a longer one has a hash.
    places: HashTable<(u64, u32)>,
    hasher: RandomState,
    cells: Vec<u32>,
    /// The tags of short cells. Looked up together, their waits for memory overlap.
    pending: Vec<u64>,
}

const BATCH: usize = 1024;

/// A cell of up to seven bytes, with its length in the eighth. No branch depends on each byte.
#[inline]
fn pack(cell: &[u8]) -> u64 {
    let length = cell.len();
    let byte = |at: usize| u64::from(cell[at]) << (8 * at);
    let word = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
    let bytes = match (cell.first_chunk(), cell.last_chunk()) {
        (Some(first), Some(last)) => word(first) | word(last) << (8 * (length - 4)),
        _ if length > 0 => byte(0) | byte(length / 2) | byte(length - 1),
        _ => 0,
    };
    bytes | (length as u64) << 56
}

impl Dictionary {
    /// Adds a cell, and tells how many bytes it took if it is long and new.
    #[inline]
    pub(crate) fn push(&mut self, cell: &str) -> usize {
        if cell.len() >= 8 {
            return self.push_long(cell);
        }
        self.pending.push(pack(cell.as_bytes()));
        if self.pending.len() == BATCH {
            self.flush();
        }
        0
    }

    fn push_long(&mut self, cell: &str) -> usize {
        self.flush();
        let tag = self.hasher.hash_one(cell) | 1 << 63;
        let same =
            |&(other, place): &(u64, u32)| other == tag && self.values.get(place as usize) == cell;
        let found = self.places.find(self.hasher.hash_one(tag), same).map(|entry| entry.1);
        let place = found.unwrap_or_else(|| self.insert(tag, cell));
        self.cells.push(place);
        if found.is_some() { 0 } else { cell.len() }
    }

    fn flush(&mut self) {
        let mut pending = std::mem::take(&mut self.pending);
        for tag in pending.drain(..) {
            let place = match self.places.find(self.hasher.hash_one(tag), |entry| entry.0 == tag) {
                Some(entry) => entry.1,
                None => {
                    let bytes = tag.to_le_bytes();
                    self.insert(tag, &String::from_utf8_lossy(&bytes[..bytes[7].into()]))
                }
            };
            self.cells.push(place);
        }
        self.pending = pending;
    }

    #[cold]
    fn insert(&mut self, tag: u64, value: &str) -> u32 {
        let (place, hash) = (self.values.len() as u32, |tag| self.hasher.hash_one(tag));
        self.places.insert_unique(hash(tag), (tag, place), |entry| hash(entry.0));
        self.values.push(value);
        place
    }

    /// The first `records` cells.
    pub(crate) fn finish(mut self, records: usize) -> Column {
        self.flush();
        self.cells.truncate(records);
        self.cells.shrink_to_fit();
        let mut counts = vec![0; self.values.len()];
        self.cells.iter().for_each(|&place| counts[place as usize] += 1);
        Column { values: self.values, counts, cells: Arc::new(self.cells) }
    }
}
