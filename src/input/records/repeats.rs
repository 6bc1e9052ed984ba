//! Finding the few repeats among many hashes.

use rayon::prelude::*;

/// Every hash that occurs more than once, as often as it occurs, sorted.
///
/// Two tables of bits rule out nine in ten first, which is much quicker than sorting all.
pub(super) fn repeats(mut hashes: Vec<u64>) -> Vec<u64> {
    let words = (hashes.len() / 4).next_power_of_two();
    let bit = |hash: u64| ((hash >> 32) as usize & (words - 1), 1_u64 << (hash >> 26 & 63));
    let mut bits = vec![(0, 0); words];
    for (word, bit) in hashes.iter().copied().map(bit) {
        let (once, twice) = &mut bits[word];
        *twice |= *once & bit;
        *once |= bit;
    }
    hashes.retain(|&hash| bits[bit(hash).0].1 & bit(hash).1 != 0);
    hashes.par_sort_unstable();
    hashes.chunk_by(u64::eq).filter(|group| group.len() > 1).flatten().copied().collect()
}
