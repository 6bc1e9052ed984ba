//! The scenarios: their fields, sizes and overlap.

use super::change::Change;
use super::column::Column;
use super::flags::name_of;
use super::options::{ChangeOptions, Kind, Options};
use super::{dependent, independent};
use crate::{InputError, Sides};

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
            Kind::Paper => {
                (independent::paper(options.cramers_v), Sides { a: 800, b: 1_000 }, 0.625)
            }
            Kind::Registry => (independent::registry(), each(100_000), 0.6),
            Kind::Names => (independent::names(), each(5_000), 0.6),
            Kind::Nested => (alike(dependent::nested()), each(3_000), 0.6),
            Kind::Cohorts => (alike(dependent::cohorts()), each(3_000), 0.4),
            Kind::Survey => (dependent::survey(), each(5_000), 0.55),
            Kind::Dominant => (alike(independent::dominant()), each(200_000), 0.6),
            Kind::Weak => (alike(independent::weak()), each(100_000), 0.6),
            Kind::Wide => (alike(independent::wide()), each(100_000), 0.6),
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
