//! Populations whose fields are independent, as the paper assumes.

use super::column::Column;
use super::random::{tilted, zipf};
use super::{dependent, typing};
use crate::spec::FieldKind;

pub(super) fn paper(cramers_v: Option<f64>) -> Vec<Column> {
    let first = dependent::associated(["v1", "v2"], [6, 7], cramers_v.unwrap_or(0.0));
    let stable =
        first.into_iter().chain([Column::free("v3", tilted(8)), Column::free("v4", tilted(9))]);
    let changing = Column::free("v5", tilted(15)).flawed(0.0, 0.007).changing(0.28);
    stable.map(|column| column.flawed(0.02, 0.007)).chain([changing]).collect()
}

pub(super) fn registry() -> Vec<Column> {
    let living = (0..90).map(|year| f64::from(year + 8).min(50.0)).collect();
    vec![
        Column::free("sex", vec![1.0; 2]).flawed(0.005, 0.005),
        Column::free("birth_year", living).flawed(0.01, 0.005),
        Column::free("birth_month", vec![1.0; 12]).flawed(0.01, 0.005),
        Column::free("birth_day", vec![1.0; 30]).flawed(0.02, 0.01),
        Column::free("initial", zipf(26, 4.0)).flawed(0.02, 0.02),
        Column::free("surname", zipf(3_000, 20.0)).flawed(0.03, 0.01),
        Column::free("postcode", zipf(4_000, 500.0)).flawed(0.0, 0.02).changing(0.1),
    ]
}

pub(super) fn names() -> Vec<Column> {
    let surname = |index| typing::name(1_000 + index);
    [
        Column::free("given_name", zipf(400, 10.0)).labelled(FieldKind::Name, typing::name),
        Column::free("surname", zipf(3_000, 20.0)).labelled(FieldKind::Name, surname),
        Column::free("born", vec![1.0; 29_000]).labelled(FieldKind::Date, typing::day),
        Column::free("postcode", zipf(1_000, 100.0)).labelled(FieldKind::Code, typing::postcode),
    ]
    .map(|column| column.flawed(0.1, 0.02))
    .into()
}

pub(super) fn dominant() -> Vec<Column> {
    numbered(8, dominated)
}

pub(super) fn weak() -> Vec<Column> {
    numbered(3, |k| zipf([2, 12, 80][k], 40.0))
}

pub(super) fn wide() -> Vec<Column> {
    numbered(30, |k| tilted(2 + k % 10))
}

fn numbered(count: usize, weights: impl Fn(usize) -> Vec<f64>) -> Vec<Column> {
    (0..count).map(|k| Column::free(format!("v{}", k + 1), weights(k))).collect()
}

fn dominated(field: usize) -> Vec<f64> {
    let others = 50 * (field + 1);
    std::iter::once(0.92).chain(vec![0.08 / others as f64; others]).collect()
}
