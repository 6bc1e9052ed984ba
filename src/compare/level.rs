//! A level of nearness, and two ways to find its pairs without visiting all pairs of values.

use std::hash::{BuildHasher, Hash};

use foldhash::quality::FixedState;
use hashbrown::HashMap;
use rayon::prelude::*;

use crate::base::strings::Strings;
use crate::input::records::ValueId;

/// More values than this with one key say little about each other, and would cost their square.
const MAX_GROUP: usize = 64;
const MAX_LENGTH: usize = 48;

pub(super) type Pairs = Vec<(ValueId, ValueId)>;

/// One way in which two different values can be near. The relation is symmetric.
pub(super) trait Level {
    /// The pairs of a field's values that are near in this way, in at least one of their orders.
    fn pairs(&self, labels: &Strings) -> Pairs;
}

pub(super) fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

fn spellings(labels: &Strings) -> impl ParallelIterator<Item = (ValueId, Vec<char>)> {
    (0..labels.len())
        .into_par_iter()
        .map(|index| (ValueId(index as u32 + 1), labels.get(index).chars().collect::<Vec<_>>()))
        .filter(|(_, letters)| letters.len() <= MAX_LENGTH)
}

/// Pairs each value with those that `rewrite` makes of it.
pub(super) fn rewritten(
    labels: &Strings,
    rewrite: impl Fn(&mut Vec<char>, &mut dyn FnMut(&[char])) + Sync,
) -> Pairs {
    let known: Vec<_> = spellings(labels).map(|(value, letters)| (hash(letters), value)).collect();
    let known: HashMap<u64, ValueId> = known.into_iter().collect();
    let pairs_of = |(value, mut letters): (ValueId, Vec<char>)| {
        let mut pairs = Vec::new();
        rewrite(&mut letters, &mut |letters| {
            let other = known.get(&hash(letters)).filter(|&&other| other != value);
            pairs.extend(other.map(|&other| (value, other)));
        });
        pairs
    };
    spellings(labels).flat_map_iter(pairs_of).collect()
}

/// Pairs the values that have one of their `keys` in common.
pub(super) fn sharing_a_key(labels: &Strings, keys: fn(&[char]) -> Vec<u64>) -> Pairs {
    let mut keyed: Vec<(u64, ValueId)> = spellings(labels)
        .flat_map_iter(|(value, letters)| keys(&letters).into_iter().map(move |key| (key, value)))
        .collect();
    keyed.par_sort_unstable();
    let mut pairs = Vec::new();
    for group in keyed.chunk_by(|x, y| x.0 == y.0).filter(|group| group.len() <= MAX_GROUP) {
        for &(_, from) in group {
            pairs.extend(group.iter().filter(|to| to.1 > from).map(|to| (from, to.1)));
        }
    }
    pairs
}
