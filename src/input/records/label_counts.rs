//! How often each label of a field occurs.

use rayon::prelude::*;

use super::Cells;
use crate::{Side, Sides};

/// A label, and how many records of each file have it.
pub(super) struct LabelCounts<'a> {
    pub label: &'a str,
    pub counts: Sides<usize>,
}

impl LabelCounts<'_> {
    pub(super) fn total(&self) -> usize {
        self.counts.a + self.counts.b
    }
}

/// Sorted by label, so that the codes do not depend on how the values were written.
pub(super) fn tally(cells: &Sides<Cells>) -> Vec<LabelCounts<'_>> {
    let mut tallies = Vec::new();
    for side in Side::BOTH {
        tallies.extend(cells[side].column.present().map(|(label, count)| LabelCounts {
            label,
            counts: Sides::from_fn(|this| if this == side { count } else { 0 }),
        }));
    }
    tallies.par_sort_unstable_by_key(|tally| tally.label);
    tallies.dedup_by(|next, kept| {
        let is_same = next.label == kept.label;
        if is_same {
            kept.counts = Sides::from_fn(|side| kept.counts[side] + next.counts[side]);
        }
        is_same
    });
    tallies
}
