//! Households that follow from people's numbers alone.

use super::population::{Membership, Sizes};
use crate::Side;

/// Each ten people form households of one, two, three and four: where each one's household starts.
const HOUSEHOLD_STARTS: [usize; 10] = [0, 1, 1, 3, 3, 3, 6, 6, 6, 6];

/// The household of the person at a place in a file.
pub(super) type Numbering = fn(&Sizes, Side, usize) -> Membership;

pub(super) fn in_tens(sizes: &Sizes, side: Side, place: usize) -> Membership {
    let number = sizes.number(side, place);
    let member = number % 10 - HOUSEHOLD_STARTS[number % 10];
    Membership { household: (number - member) as u64, member, last: false }
}
