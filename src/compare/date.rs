//! Mistakes in dates.

use super::level::{Level, Pairs, rewritten};
use crate::base::strings::Strings;

/// Day and month swapped, in labels of the form `YYYYMMDD`.
pub(super) struct DayAndMonth;

impl Level for DayAndMonth {
    fn pairs(&self, labels: &Strings) -> Pairs {
        rewritten(labels, |letters, look_up| {
            if letters.len() == 8 {
                letters[4..].rotate_left(2);
                look_up(letters);
            }
        })
    }
}
