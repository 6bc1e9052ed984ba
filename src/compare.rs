//! Which values are one typing error apart.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use hashbrown::HashMap;
use rayon::prelude::*;
use rphonetic::{DoubleMetaphone, Encoder};

use crate::input::records::{Strings, ValueId};
use crate::spec::FieldKind;

/// The kinds of typing error, each with a rate of its own. A pair of values has the first that fits.
pub(crate) const NEAR_KINDS: usize = 4;
const DAY_MONTH: u8 = 0;
const TRANSPOSITION: u8 = 1;
const EDIT: u8 = 2;
const SOUND: u8 = 3;

/// More values than this with one key say little about each other, and would cost their square.
const MAX_GROUP: usize = 64;
const MAX_LENGTH: usize = 48;

/// For each value, the values one typing error away.
pub(crate) struct NearValues {
    starts: Vec<usize>,
    /// Sorted within each value.
    neighbours: Vec<(ValueId, u8)>,
    degrees: Vec<[u16; NEAR_KINDS]>,
    /// A Bloom filter of each value's neighbours: most pairs that are asked about are not near.
    filters: Vec<[u64; 4]>,
}

type Edge = (ValueId, ValueId, u8);

impl NearValues {
    /// `None` for categories, and when no two values are near.
    pub(crate) fn new(labels: &Strings, kind: FieldKind) -> Option<NearValues> {
        if kind == FieldKind::Category {
            return None;
        }
        let mut edges = rewritten(labels, kind);
        edges.extend(sharing_a_key(labels, EDIT, substitution_keys));
        if kind == FieldKind::Name {
            edges.extend(sharing_a_key(labels, SOUND, sound_key));
        }
        edges.par_sort_unstable();
        edges.dedup_by_key(|&mut (from, to, _)| (from, to));

        let mut degrees = vec![[0u16; NEAR_KINDS]; labels.len() + 1];
        let mut starts = vec![0; labels.len() + 2];
        let mut filters = vec![[0; 4]; labels.len() + 1];
        for &(from, to, kind) in &edges {
            let (word, bit) = filter_place(to);
            filters[from.index()][word] |= bit;
            let degree = &mut degrees[from.index()][usize::from(kind)];
            *degree = degree.saturating_add(1);
            starts[from.index() + 1] += 1;
        }
        (1..starts.len()).for_each(|value| starts[value] += starts[value - 1]);
        let neighbours: Vec<_> = edges.into_iter().map(|(_, to, kind)| (to, kind)).collect();
        (!neighbours.is_empty()).then_some(NearValues { starts, neighbours, degrees, filters })
    }

    pub(crate) fn of(&self, value: ValueId) -> &[(ValueId, u8)] {
        &self.neighbours[self.starts[value.index()]..self.starts[value.index() + 1]]
    }

    #[inline]
    pub(crate) fn kind(&self, from: ValueId, to: ValueId) -> Option<u8> {
        let (word, bit) = filter_place(to);
        if self.filters[from.index()][word] & bit == 0 {
            return None;
        }
        let neighbours = self.of(from);
        neighbours.binary_search_by_key(&to, |entry| entry.0).ok().map(|at| neighbours[at].1)
    }

    /// The number of values that one kind of error can lead to.
    pub(crate) fn degree(&self, from: ValueId, kind: u8) -> f64 {
        self.degrees[from.index()][usize::from(kind)].into()
    }

    pub(crate) fn has_kind(&self, kind: usize) -> bool {
        self.degrees.iter().any(|degrees| degrees[kind] > 0)
    }
}

fn filter_place(value: ValueId) -> (usize, u64) {
    let place = value.0.wrapping_mul(0x9e37_79b1) >> 24;
    (place as usize / 64, 1 << (place % 64))
}

fn hash(value: impl std::hash::Hash) -> u64 {
    FixedState::default().hash_one(value)
}

fn spellings(labels: &Strings) -> impl ParallelIterator<Item = (ValueId, Vec<char>)> {
    (0..labels.len())
        .into_par_iter()
        .map(|index| (ValueId(index as u32 + 1), labels.get(index).chars().collect::<Vec<_>>()))
        .filter(|(_, letters)| letters.len() <= MAX_LENGTH)
}

/// Errors whose result can be written down and looked up: deletions and swaps.
fn rewritten(labels: &Strings, kind: FieldKind) -> Vec<Edge> {
    let known: Vec<_> = spellings(labels).map(|(value, letters)| (hash(letters), value)).collect();
    let known: HashMap<u64, ValueId> = known.into_iter().collect();
    let edges_of = |(value, mut letters): (ValueId, Vec<char>)| {
        let mut edges = Vec::new();
        let mut look_up = |letters: &Vec<char>, kind| match known.get(&hash(letters)) {
            Some(&other) if other != value => {
                edges.extend([(value, other, kind), (other, value, kind)]);
            }
            _ => {}
        };
        for at in 0..letters.len() {
            let letter = letters.remove(at);
            look_up(&letters, EDIT);
            letters.insert(at, letter);
            if at > 0 {
                letters.swap(at - 1, at);
                look_up(&letters, TRANSPOSITION);
                letters.swap(at - 1, at);
            }
        }
        if kind == FieldKind::Date && letters.len() == 8 {
            letters[4..].rotate_left(2);
            look_up(&letters, DAY_MONTH);
        }
        edges
    };
    spellings(labels).flat_map_iter(edges_of).collect()
}

fn substitution_keys(letters: &[char]) -> Vec<u64> {
    let positions = if letters.len() > 1 { letters.len() } else { 0 };
    (0..positions).map(|at| hash((&letters[..at], &letters[at + 1..]))).collect()
}

fn sound_key(letters: &[char]) -> Vec<u64> {
    let plain = deunicode::deunicode(&letters.iter().collect::<String>());
    let plain: String = plain.chars().filter(char::is_ascii_alphabetic).collect();
    let sound = DoubleMetaphone::new(Some(8)).encode(&plain);
    if sound.len() > 1 { vec![hash(sound)] } else { Vec::new() }
}

fn sharing_a_key(labels: &Strings, kind: u8, keys: fn(&[char]) -> Vec<u64>) -> Vec<Edge> {
    let mut keyed: Vec<(u64, ValueId)> = spellings(labels)
        .flat_map_iter(|(value, letters)| keys(&letters).into_iter().map(move |key| (key, value)))
        .collect();
    keyed.par_sort_unstable();
    let mut edges = Vec::new();
    for group in keyed.chunk_by(|x, y| x.0 == y.0).filter(|group| group.len() <= MAX_GROUP) {
        for &(_, from) in group {
            edges.extend(group.iter().filter(|to| to.1 != from).map(|to| (from, to.1, kind)));
        }
    }
    edges
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kind_between(kind: FieldKind, first: &str, second: &str) -> Option<u8> {
        let near = NearValues::new(&[first, second].into_iter().collect(), kind)?;
        let found = near.kind(ValueId(1), ValueId(2));
        assert_eq!(found, near.kind(ValueId(2), ValueId(1)));
        found
    }

    #[test]
    fn each_kind_of_typing_error_is_told_apart() {
        assert_eq!(kind_between(FieldKind::Name, "jansen", "janssen"), Some(EDIT));
        assert_eq!(kind_between(FieldKind::Name, "иванов", "иваков"), Some(EDIT));
        assert_eq!(kind_between(FieldKind::Name, "philips", "fillips"), Some(SOUND));
        assert_eq!(kind_between(FieldKind::Code, "1234", "1324"), Some(TRANSPOSITION));
        assert_eq!(kind_between(FieldKind::Date, "19800311", "19801103"), Some(DAY_MONTH));
        assert_eq!(kind_between(FieldKind::Code, "1234", "1256"), None);
        assert_eq!(kind_between(FieldKind::Category, "1234", "1235"), None);
    }
}
