//! The scenarios: their fields, sizes and overlap.

use clap::ValueEnum;

use super::change::Change;
use super::column::{Column, tilted, zipf};
use super::options::{ChangeOptions, Options, name_of};
use super::{populations, typing};
use crate::spec::FieldKind;
use crate::{InputError, Sides};

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum Kind {
    /// The paper's study: 800 x 1,000 records; five weak fields, of which the last changes
    #[default]
    Paper,
    /// 100,000 a file: sex, birth date, initial, surname code and a postcode that changes
    Registry,
    /// 5,000 a file: names, a birth date and a postcode, with typing errors
    Names,
    /// 3,000 a file: a region that is nested in a state
    Nested,
    /// 3,000 a file: the later one has birth years that the earlier one lacks
    Cohorts,
    /// 5,000 a file: households, with seven fields that depend on each other
    Survey,
    /// 200,000 a file: in each of eight fields, 92% of the records share one value
    Dominant,
    /// 100,000 a file: only three weak fields
    Weak,
    /// 100,000 a file: thirty fields
    Wide,
}

pub(super) struct Scenario {
    pub columns: Vec<Column>,
    pub records: Sides<usize>,
    /// The number of people in both files.
    pub shared: usize,
}

impl Scenario {
    pub(super) fn new(options: &Options) -> Result<Scenario, InputError> {
        let kind = options.scenario;
        let unfit = |what: &str| {
            InputError::new("invalid_option", format!("scenario {} {what}", name_of(&kind)))
        };
        if options.cramers_v.is_some() && kind != Kind::Paper {
            return Err(unfit("does not take --cramers-v: use paper"));
        }
        let alike =
            |columns: Vec<Column>| columns.into_iter().map(|c| c.flawed(0.02, 0.007)).collect();
        let each = |records| Sides { a: records, b: records };
        let (mut columns, records, overlap): (Vec<_>, _, _) = match kind {
            Kind::Paper => (paper(options.cramers_v), Sides { a: 800, b: 1_000 }, 0.625),
            Kind::Registry => (registry(), each(100_000), 0.6),
            Kind::Names => (names(), each(5_000), 0.6),
            Kind::Nested => (alike(populations::nested()), each(3_000), 0.6),
            Kind::Cohorts => (alike(populations::cohorts()), each(3_000), 0.4),
            Kind::Survey => (populations::survey(), each(5_000), 0.55),
            Kind::Dominant => (alike(numbered(8, dominated)), each(200_000), 0.6),
            Kind::Weak => (alike(numbered(3, |k| zipf([2, 12, 80][k], 40.0))), each(100_000), 0.6),
            Kind::Wide => (alike(numbered(30, |k| tilted(2 + k % 10))), each(100_000), 0.6),
        };
        let departures = &options.change;
        if *departures != ChangeOptions::default() && columns.iter().all(|c| c.change.is_none()) {
            return Err(unfit("has no changing field: use paper or registry"));
        }
        for column in &mut columns {
            if let Some(change) = &mut column.change {
                *change = Change {
                    hazard: departures.hazard.unwrap_or(change.hazard),
                    baseline: departures.baseline.unwrap_or_default(),
                    moves_to: departures.moves_to.unwrap_or_default(),
                    effects: departures.covariates,
                };
                column.mistakes = Sides::from_fn(|_| departures.change_mistakes.unwrap_or(0.0));
            } else {
                column.mistakes = options.mistakes.unwrap_or(column.mistakes);
            }
        }
        let records = options.records.unwrap_or(records);
        let shared = options.overlap.unwrap_or(overlap) * records.a.min(records.b) as f64;
        Ok(Scenario { columns, records, shared: shared.round() as usize })
    }
}

fn paper(cramers_v: Option<f64>) -> Vec<Column> {
    let first = populations::associated(["v1", "v2"], [6, 7], cramers_v.unwrap_or(0.0));
    let stable =
        first.into_iter().chain([Column::free("v3", tilted(8)), Column::free("v4", tilted(9))]);
    let changing = Column::free("v5", tilted(15)).flawed(0.0, 0.007).changing(0.28);
    stable.map(|column| column.flawed(0.02, 0.007)).chain([changing]).collect()
}

fn registry() -> Vec<Column> {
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

fn names() -> Vec<Column> {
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

fn numbered(count: usize, weights: impl Fn(usize) -> Vec<f64>) -> Vec<Column> {
    (0..count).map(|k| Column::free(format!("v{}", k + 1), weights(k))).collect()
}

fn dominated(field: usize) -> Vec<f64> {
    let others = 50 * (field + 1);
    std::iter::once(0.92).chain(vec![0.08 / others as f64; others]).collect()
}
