//! Populations that break the paper's assumptions, as real ones do.

use rand::RngExt;

use super::column::{Column, Scope};
use super::random::{tilted, weighted, zipf};
use crate::Side;

/// Two columns with the paper's distributions, but for the second now and then copying the first.
pub(super) fn associated(names: [&str; 2], values: [usize; 2], cramers_v: f64) -> [Column; 2] {
    let [xs, ys] = values.map(|values| {
        let total: f64 = tilted(values).iter().sum();
        tilted(values).into_iter().map(|weight| weight / total).collect::<Vec<_>>()
    });
    // Common values are paired with common ones, which keeps the second's distribution.
    let offset = values[1] - values[0];
    let reached = |copying: f64| {
        let given =
            |x: usize, y: usize| (1.0 - copying) * ys[y] + copying * f64::from(y == x + offset);
        let column = |y: usize| {
            let moment =
                |power| (0..xs.len()).map(|x| xs[x] * given(x, y).powi(power)).sum::<f64>();
            moment(2) / moment(1)
        };
        (((0..ys.len()).map(column).sum::<f64>() - 1.0) / (xs.len() - 1) as f64).sqrt()
    };
    let halve = |low: f64, step| {
        let middle = low + 0.5_f64.powi(step);
        if reached(middle) <= cramers_v { middle } else { low }
    };
    let copying = (1..30).fold(0.0, halve);
    let own = weighted(ys);
    let second = Column::new(names[1], values[1], move |person, rng| {
        if rng.random_bool(copying) { person.values[0] + offset } else { rng.sample(&own) }
    });
    [Column::free(names[0], xs), second]
}

/// Each of 12 states has 4 regions of its own.
pub(super) fn nested() -> Vec<Column> {
    let within_state = weighted(zipf(4, 2.0));
    vec![
        Column::free("state", zipf(12, 3.0)),
        Column::new("region", 48, move |person, rng| {
            4 * person.values[0] + rng.sample(&within_state)
        }),
        Column::free("sex", vec![1.0; 2]),
        Column::free("birth_year", zipf(60, 60.0)),
        Column::free("education", tilted(6)),
    ]
}

/// Two waves of a survey of the old. The oldest die between them, and 12 new birth years come in.
pub(super) fn cohorts() -> Vec<Column> {
    let first_wave = |survives: bool| {
        weighted((0..30).map(|year| {
            let survival = 0.05 + 0.025 * f64::from(year);
            (0.08 * f64::from(year)).exp() * if survives { survival } else { 1.0 - survival }
        }))
    };
    let (survivors, dead) = (first_wave(true), first_wave(false));
    vec![
        Column::new("birth_year", 42, move |person, rng| match person.only_in {
            Some(Side::A) => rng.sample(&dead),
            Some(Side::B) if rng.random_bool(0.8) => rng.random_range(30..42),
            _ => rng.sample(&survivors),
        }),
        Column::free("sex", vec![2.0, 3.0]),
        Column::free("birth_month", vec![1.0; 12]),
        Column::free("state", zipf(30, 5.0)),
    ]
}

/// Households that share a place, with ages, roles and schooling that all go together.
pub(super) fn survey() -> Vec<Column> {
    const HEAD_YEAR: usize = 0;
    const REGION: usize = 1;
    const TOWN_SIZE: usize = 2;
    const ROLE: usize = 3;
    const BIRTH_YEAR: usize = 4;
    let shared = |column| Column { scope: Scope::Household, ..column };
    let regions = weighted(zipf(20, 6.0));
    let head_year =
        Column::new("head_year", 60, |_, rng| rng.random_range(0..30) + rng.random_range(0..31));
    let town_size = Column::new("town_size", 5, |person, rng| {
        if rng.random() { person.values[REGION] % 5 } else { rng.random_range(0..5) }
    });
    let role = Column::new("role", 4, |person, rng| match person.member {
        0 => 0,
        _ if rng.random_bool(0.05) => 3,
        1 if rng.random_bool(0.85) => 1,
        _ => 2,
    });
    let birth_year = Column::new("birth_year", 95, |person, rng| {
        let head = person.values[HEAD_YEAR];
        match person.values[ROLE] {
            0 => head,
            1 => head + rng.random_range(0..7),
            2 => head + rng.random_range(22..36),
            _ => rng.random_range(0..95),
        }
    });
    let sex = Column::new("sex", 2, |person, rng| {
        usize::from(rng.random_bool([0.25, 0.85, 0.5, 0.5][person.values[ROLE]]))
    });
    let education = Column::new("education", 7, |person, rng| match person.values[BIRTH_YEAR] {
        year @ 76.. => (94 - year) / 7,
        year => year / 26 + person.values[TOWN_SIZE] / 3 + rng.random_range(0..4),
    });
    let birth_region = Column::new("birth_region", 20, move |person, rng| {
        let native = if person.values[ROLE] == 2 { 0.95 } else { 0.75 };
        if rng.random_bool(native) { person.values[REGION] } else { rng.sample(&regions) }
    });
    vec![
        Column { scope: Scope::Hidden, ..head_year },
        shared(Column::free("region", zipf(20, 6.0))).flawed(0.002, 0.0),
        shared(town_size).flawed(0.01, 0.0),
        role.flawed(0.03, 0.0),
        Column { ordinal: true, ..birth_year.flawed(0.02, 0.0) },
        sex.flawed(0.003, 0.0),
        Column { ordinal: true, ..education.flawed(0.08, 0.005) },
        birth_region.flawed(0.01, 0.02),
    ]
}
