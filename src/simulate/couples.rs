//! Rows that alternate between men, who mostly link, and women, who mostly do not.
//! A sample of every second, fourth or tenth row sees only one of the two.

use super::column::{Column, Scope};
use super::independent;
use super::population::{Membership, Sizes};
use crate::Side;
use crate::spec::FieldKind;

/// At an overlap of 0.6, 92% of the men and 28% of the women are in both files.
const MEN_AMONG_SHARED: f64 = 0.92 / (0.92 + 0.28);

/// The fields of `registry`, with one postcode for each couple.
pub(super) fn columns() -> Vec<Column> {
    let adapted = |column: Column| match column.name.as_str() {
        "sex" => Column::new("sex", 2, |person, _| person.member)
            .labelled(FieldKind::Category, |sex| ["M", "F"][sex].to_owned()),
        "postcode" => Column { scope: Scope::Household, ..column },
        _ => column,
    };
    independent::registry().into_iter().map(adapted).collect()
}

/// A file's k-th man lives with its k-th woman, so many a shared man has a new partner in b.
pub(super) fn numbering(sizes: &Sizes, side: Side, place: usize) -> Membership {
    let Sizes { records, shared } = *sizes;
    let wanted = (MEN_AMONG_SHARED * shared as f64).round() as usize;
    let shared_men = wanted.min(records.a.min(records.b).div_ceil(2));
    let shared_women = shared - shared_men;
    let men = records[side].div_ceil(2);
    // The places hold the shared men, the shared women, the other men and the other women.
    let (member, couple) = if place < shared_men {
        (0, place)
    } else if place < shared {
        (1, place - shared_men)
    } else if place < men + shared_women {
        (0, place - shared_women)
    } else {
        (1, place - men)
    };
    let first_seen = if couple < shared_men { Side::A } else { side };
    let single = couple == records[side] / 2;
    Membership { household: 2 * couple as u64 + first_seen as u64, member, last: single }
}
