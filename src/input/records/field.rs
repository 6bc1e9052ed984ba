//! From a field's columns to its labels and codes.

mod labels;
mod merge;
mod parts;
mod placeholders;
mod weights;

use foldhash::HashMap;
use rayon::prelude::*;

use super::{Cells, Context, Field, Strings, ValueId, checks, covariates, try_both};
use crate::input::table::Contents;
use crate::spec::FieldSpec;
use crate::{Error, InputError, Side, Sides, Warning};

/// The columns of one field.
pub(super) struct FieldSource<'a> {
    spec: &'a FieldSpec,
    columns: Sides<Vec<Cells>>,
    covariates: Sides<Vec<Cells>>,
}

impl<'a> FieldSource<'a> {
    pub(super) fn new(spec: &'a FieldSpec, files: &Sides<Contents>) -> Result<Self, InputError> {
        let take = |side, names: &[String]| -> Result<Vec<Cells>, InputError> {
            names.iter().map(|name| Cells::of(files, side, name)).collect()
        };
        let columns = try_both(|side| take(side, spec.columns(side)))?;
        let covariates = try_both(|side| take(side, spec.covariates(side)))?;
        Ok(FieldSource { spec, columns, covariates })
    }

    pub(super) fn code(self, context: &Context) -> Result<(Field, Vec<Warning>), Error> {
        let FieldSource { spec, columns, covariates: covariate_columns } = self;
        let mut warnings = Vec::new();
        let (cells, form) = labels::read(spec, columns, context, &mut warnings)?;

        let mut tallies = tally(&cells);
        context.observer.check()?;
        placeholders::remove(&mut tallies, spec, form, &mut warnings);
        warnings.extend(checks::of_field(&tallies, cells.as_ref().map(Cells::records)));
        let labels: Strings = tallies.iter().map(|tally| tally.label).collect();
        let ids: HashMap<&str, ValueId> = labels.iter().zip((1..).map(ValueId)).collect();
        let values = cells.map(|cells| {
            let id = |label| ids.get(label).copied().unwrap_or(ValueId::MISSING);
            let entries: Vec<ValueId> = cells.column.values.iter().map(id).collect();
            cells.spread(&entries)
        });
        context.observer.check()?;

        let mut weights =
            |destination, key| weights::resolve(destination, key, spec, form, &ids, &mut warnings);
        let moves_to = spec.changes.as_ref().and_then(|changes| changes.moves_to.as_ref());
        let mistake_weights = weights(spec.mistakes.to.as_ref(), "mistakes.to")?;
        let move_weights = weights(moves_to, "changes.moves_to")?;
        let mut covariates = Vec::new();
        for cells in covariate_columns.a.into_iter().chain(covariate_columns.b) {
            covariates.extend(covariates::read(cells, context, &mut warnings)?);
        }
        let (name, kind) = (spec.title(), form.kind);
        let field = Field { name, kind, labels, values, covariates, mistake_weights, move_weights };
        Ok((field, warnings))
    }
}

/// A label, and how many records of each file have it.
pub(super) struct Tally<'a> {
    pub label: &'a str,
    pub counts: Sides<usize>,
}

impl Tally<'_> {
    pub(super) fn total(&self) -> usize {
        self.counts.a + self.counts.b
    }
}

/// Sorted by label, so that the codes do not depend on how the values were written.
fn tally(cells: &Sides<Cells>) -> Vec<Tally<'_>> {
    let mut tallies = Vec::new();
    for side in Side::BOTH {
        tallies.extend(cells[side].column.present().map(|(label, count)| Tally {
            label,
            counts: Sides::from_fn(|this| if this == side { count } else { 0 }),
        }));
    }
    tallies.par_sort_unstable_by_key(|tally| tally.label);
    tallies.dedup_by(|next, kept| {
        let is_same = next.label == kept.label;
        if is_same {
            kept.counts = Sides::from_fn(|side| kept.counts[side] + next.counts[side]);
        }
        is_same
    });
    tallies
}
