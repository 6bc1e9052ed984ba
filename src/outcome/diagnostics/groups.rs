//! Few enough groups of a field's values to compare their counts.

use crate::input::records::ValueId;

/// As many groups as a byte can name.
pub(crate) const GROUPS: usize = u8::MAX as usize;

/// A group from 1 for each value, and 0 for a missing one.
pub(crate) struct Groups(Vec<u8>);

impl Groups {
    /// Gives each value its own group when there are at most `most`. Otherwise it joins neighbours
    /// in sorted order into groups of about equal size, which keeps what dates and codes mean.
    pub(crate) fn new(values: &[ValueId], labels: usize, most: usize) -> Groups {
        if labels <= most {
            return Groups((0..=labels as u8).collect());
        }
        let mut counts = vec![0; labels + 1];
        values.iter().for_each(|value| counts[value.index()] += 1);
        let present = values.len() - counts[0];
        let groups = counts[1..].iter().scan(0, |before, count| {
            let group = 1 + *before * most / (present + 1);
            *before += count;
            Some(group as u8)
        });
        Groups([0].into_iter().chain(groups).collect())
    }

    pub(crate) fn of(&self, value: ValueId) -> u8 {
        self.0[value.index()]
    }
}
