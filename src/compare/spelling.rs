//! Slips of the hand.

use super::level::{Level, Pairs, hash, rewritten, sharing_a_key};
use crate::base::strings::Strings;

/// One character changed, added or dropped.
pub(super) struct Edit;

impl Level for Edit {
    fn pairs(&self, labels: &Strings) -> Pairs {
        let mut pairs = rewritten(labels, |letters, look_up| {
            for at in 0..letters.len() {
                let letter = letters.remove(at);
                look_up(letters);
                letters.insert(at, letter);
            }
        });
        pairs.extend(sharing_a_key(labels, |letters| {
            let positions = if letters.len() > 1 { letters.len() } else { 0 };
            (0..positions).map(|at| hash((&letters[..at], &letters[at + 1..]))).collect()
        }));
        pairs
    }
}

/// Two neighbouring characters swapped.
pub(super) struct Transposition;

impl Level for Transposition {
    fn pairs(&self, labels: &Strings) -> Pairs {
        rewritten(labels, |letters, look_up| {
            for at in 1..letters.len() {
                letters.swap(at - 1, at);
                look_up(letters);
                letters.swap(at - 1, at);
            }
        })
    }
}
