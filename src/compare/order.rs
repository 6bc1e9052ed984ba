//! Numbered categories that lie close together: a year that is one off, a grade that rose.

use super::level::{Level, Pairs};
use crate::base::strings::Strings;
use crate::base::tuning::TUNING;
use crate::input::records::ValueId;

/// At most this many places apart.
pub(super) struct Steps(pub usize);

impl Level for Steps {
    fn pairs(&self, labels: &Strings) -> Pairs {
        // A level that took in most values would be no level, and long lists of numbers are codes.
        let fits = (4 * self.0..=TUNING.few_values).contains(&labels.len());
        let order = fits.then(|| numeric_order(labels)).flatten().unwrap_or_default();
        let later = |(at, &value): (usize, &ValueId)| {
            order[at + 1..].iter().take(self.0).map(move |&other| (value, other))
        };
        order.iter().enumerate().flat_map(later).collect()
    }
}

/// A field's values by size if all are numbers, and else by their text.
pub(crate) fn natural_order(labels: &Strings) -> Vec<ValueId> {
    numeric_order(labels).unwrap_or_else(|| (1..=labels.len() as u32).map(ValueId).collect())
}

fn numeric_order(labels: &Strings) -> Option<Vec<ValueId>> {
    let numbers: Vec<f64> = labels.iter().map(|label| label.parse().ok()).collect::<Option<_>>()?;
    let mut order: Vec<ValueId> = (1..=numbers.len() as u32).map(ValueId).collect();
    order.sort_by(|x, y| numbers[x.index() - 1].total_cmp(&numbers[y.index() - 1]));
    Some(order)
}
