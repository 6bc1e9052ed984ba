//! The steps from a field's cells to its labels: markers, merge, folding, transform.

use super::form::Form;
use super::merge::merge;
use super::parts::{padded_width, part_of_date, part_of_text};
use crate::input::records::dates;
use crate::input::records::dates::Ymd;
use crate::input::records::numbers;
use crate::input::records::{Cells, Context, Markers, fold, share_of_dates, try_both};
use crate::spec::{FieldKind, FieldSpec, Transform, for_file};
use crate::{Error, Side, Sides, Warning};

/// Each file's column, with labels for values.
pub(super) fn read(
    spec: &FieldSpec,
    mut columns: Sides<Vec<Cells>>,
    context: &Context,
    warnings: &mut Vec<Warning>,
) -> Result<(Sides<Cells>, Form), Error> {
    let transforms = Sides::from_fn(|side| spec.transform(side));
    let either = |test: fn(Transform) -> bool| {
        transforms.a.is_some_and(test) || transforms.b.is_some_and(test)
    };
    let is_merged = columns.a.len().max(columns.b.len()) > 1;
    let mut cells = try_both(|side| {
        let markers = Markers::new(spec, side)?;
        columns[side].iter_mut().try_for_each(|cells| markers.apply(cells, context, warnings))?;
        merge(std::mem::take(&mut columns[side]), spec.kind, context)
    })?;

    let folding = match spec.kind {
        _ if either(Transform::takes_date) => FieldKind::Date,
        FieldKind::Category if either(Transform::takes_name) => FieldKind::Name,
        FieldKind::Code if is_merged => FieldKind::Category,
        // Dates are dates without being told, or two ways to write them would never agree.
        FieldKind::Category if !is_merged && !either(|_| true) && hold_dates(&cells) => {
            FieldKind::Date
        }
        kind => kind,
    };
    let width = padded_width(
        &cells,
        either(|part| matches!(part, Transform::Prefix(_) | Transform::Suffix(_))),
    );
    // A file without the transform has the part already: a year of birth against a date of birth.
    let has_dates = |side: Side| match (transforms[side], transforms[side.other()]) {
        (None, Some(Transform::Month | Transform::Day | Transform::Year)) => {
            spec.kind == FieldKind::Date && share_of_dates(&cells[side], true) > 0.5
        }
        _ => folding == FieldKind::Date,
    };
    let has_dates = Sides::from_fn(has_dates);
    label_dates(spec, &mut cells, has_dates, context, warnings)?;
    let groupings = try_both(|side| {
        numbers::grouping(&cells[side], Some(&cells[side.other()]), false, context)
    })?;
    for side in Side::BOTH.into_iter().filter(|&side| !has_dates[side]) {
        cells[side].rewrite(context, |value| {
            let label = fold(value, folding, groupings[side]);
            match transforms[side] {
                Some(transform) => part_of_text(&label, transform, width).into(),
                None => label,
            }
        })?;
    }

    let is_part = either(|part| part.takes_name() || part.takes_date());
    let kind = if is_part || (is_merged && spec.kind == FieldKind::Code) {
        FieldKind::Category
    } else {
        spec.kind
    };
    let folding = if either(Transform::takes_date) { FieldKind::Category } else { folding };
    Ok((cells, Form { kind, folding }))
}

/// Whether one file has dates with separators, and the other can be read as dates too.
fn hold_dates(cells: &Sides<Cells>) -> bool {
    Side::BOTH.into_iter().any(|side| {
        share_of_dates(&cells[side], false) > 0.8 && dates::may_be_dates(&cells[side.other()])
    })
}

fn label_dates(
    spec: &FieldSpec,
    cells: &mut Sides<Cells>,
    has_dates: Sides<bool>,
    context: &Context,
    warnings: &mut Vec<Warning>,
) -> Result<(), Error> {
    let sides: Vec<Side> = Side::BOTH.into_iter().filter(|&side| has_dates[side]).collect();
    let mut read = dates::read_together(sides.iter().map(|&side| &cells[side]), context, warnings)?;
    read.iter_mut().for_each(|dates| dates.undo_utc(warnings));
    let stamps: Vec<_> = read.into_iter().map(|dates| dates.stamps).collect();
    for (side, stamps) in sides.into_iter().zip(stamps) {
        // The spec's markers count however the file writes that date.
        let markers = for_file(&spec.missing, side).into_iter().flatten();
        let markers: foldhash::HashSet<String> =
            markers.filter_map(|value| Ymd::alone(&value.to_string())).map(Ymd::label).collect();
        let labels = stamps.iter().map(|stamp| stamp.map(|stamp| stamp.date.label()));
        let labels = labels.map(|label| label.filter(|label| !markers.contains(label)));
        cells[side].column.values = labels.map(Option::unwrap_or_default).collect();
        context.observer.check()?;
    }
    let part = spec.transform(Side::A).or(spec.transform(Side::B));
    if part.is_some() {
        // A placeholder shows only in the whole date.
        super::placeholders::blank_dates(cells, has_dates, spec, context, warnings)?;
    }
    for side in Side::BOTH.into_iter().filter(|&side| has_dates[side]) {
        let Some(part) = spec.transform(side).or(part) else { continue };
        cells[side].rewrite(context, |label| part_of_date(label, part).into())?;
    }
    Ok(())
}
