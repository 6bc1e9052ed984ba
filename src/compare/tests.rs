use super::*;
use crate::input::records::ValueId;

/// The level between the first label and each of the others.
fn levels(kind: FieldKind, labels: &[&str]) -> Vec<Option<u8>> {
    let near = neighbours(&labels.iter().collect(), kind);
    let level = |from, to| near.as_ref().and_then(|near| near.level(ValueId(from), ValueId(to)));
    (2..=labels.len() as u32)
        .inspect(|&other| assert_eq!(level(1, other), level(other, 1)))
        .map(|other| level(1, other))
        .collect()
}

#[test]
fn each_kind_of_typing_error_is_told_apart() {
    let names = ["philips", "pihlips", "phillips", "philaps", "fillips", "jansen"];
    assert_eq!(levels(FieldKind::Name, &names), [Some(0), Some(1), Some(1), Some(2), None]);
    assert_eq!(levels(FieldKind::Name, &["иванов", "иваков"]), [Some(0)]);
    let codes = ["1234", "1324", "1235", "1256"];
    assert_eq!(levels(FieldKind::Code, &codes), [Some(0), Some(1), None]);
    let dates = ["19800311", "19801103", "19803011", "19800312"];
    assert_eq!(levels(FieldKind::Date, &dates), [Some(0), Some(1), Some(2)]);
}

#[test]
fn numbered_categories_are_near_by_their_order_and_others_never() {
    assert_eq!(levels(FieldKind::Category, &["10", "11", "8", "9"]), [Some(0), None, Some(0)]);
    assert_eq!(levels(FieldKind::Category, &["a1", "a2", "a3", "a4"]), [None; 3]);
}
