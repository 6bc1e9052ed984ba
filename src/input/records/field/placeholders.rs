//! Values that stand for "not known", such as 1900-01-01 or 99999.
//!
//! Being frequent is not enough: a value must also look like one. An honestly dominant value is
//! weighed as weak evidence by the model, and needs nothing from here.

use super::form::Form;
use crate::input::records::cells::counted;
use crate::input::records::label_counts::{LabelCounts, tally};
use crate::input::records::{COMMON, Cells, Context, dates};
use crate::spec::{FieldKind, FieldSpec, quoted};
use crate::{Error, Side, Sides, Warning};

/// Takes the placeholders out of the tallies.
pub(super) fn remove(
    tallies: &mut Vec<LabelCounts>,
    spec: &FieldSpec,
    form: Form,
    warnings: &mut Vec<Warning>,
) {
    let found = find(tallies, spec, form, warnings);
    tallies
        .retain(|tally| found.binary_search_by(|label| label.as_str().cmp(tally.label)).is_err());
}

/// Empties the placeholders in columns of whole dates, before a part is taken of them.
pub(super) fn blank_dates(
    cells: &mut Sides<Cells>,
    has_dates: Sides<bool>,
    spec: &FieldSpec,
    context: &Context,
    warnings: &mut Vec<Warning>,
) -> Result<(), Error> {
    let mut tallies = tally(cells);
    tallies
        .retain(|tally| Side::BOTH.iter().any(|&side| has_dates[side] && tally.counts[side] > 0));
    let form = Form { kind: FieldKind::Date, folding: FieldKind::Date };
    let found = find(&tallies, spec, form, warnings);
    Side::BOTH.into_iter().filter(|&side| has_dates[side]).try_for_each(|side| {
        let is_found = |label: &str| found.binary_search_by(|f| f.as_str().cmp(label)).is_ok();
        cells[side].rewrite(context, |label| if is_found(label) { "" } else { label }.into())
    })
}

/// The placeholders, sorted.
fn find(
    tallies: &[LabelCounts],
    spec: &FieldSpec,
    form: Form,
    warnings: &mut Vec<Warning>,
) -> Vec<String> {
    // Eight digits are a date whether the spec says so or not.
    let is_compact = |tally: &&LabelCounts| {
        tally.label.len() == 8 && matches!(tally.label.get(..2), Some("19" | "20"))
    };
    let are_dates = form.folding == FieldKind::Date
        || tallies.iter().filter(is_compact).count() * 10 > tallies.len() * 8;
    let looks_like = |label: &str| if are_dates { is_round_date(label) } else { is_filler(label) };
    let ordinary = || tallies.iter().filter(|tally| !looks_like(tally.label));
    let runner_up = ordinary().map(LabelCounts::total).max().unwrap_or(0);
    let filled: usize = tallies.iter().map(LabelCounts::total).sum();
    let has_year_near_1900 = ordinary().any(|tally| ("1895".."1906").contains(&tally.label));
    let mut new_years: Vec<usize> = tallies
        .iter()
        .filter(|t| are_dates && t.label.ends_with("0101"))
        .map(LabelCounts::total)
        .collect();
    new_years.sort_unstable();
    // Where many dates are known only by their year, every 1 January is frequent.
    let usual =
        runner_up.max(if new_years.len() >= 5 { new_years[new_years.len() / 2] } else { 0 });

    let is_placeholder = |tally: &&LabelCounts| {
        let (label, count) = (tally.label, tally.total());
        let towers = |times: usize| count >= 5 && count >= times * usual;
        match label {
            _ if !looks_like(label) => false,
            _ if are_dates && dates::is_sentinel(label) => true,
            "19000101" if are_dates => towers(3) || !has_year_near_1900,
            _ => towers(if are_dates { 8 } else { 3 }) && tallies.len() >= 20 && count * 2 < filled,
        }
    };
    let keep: foldhash::HashSet<String> =
        spec.keep.iter().map(|value| form.label(&value.to_string())).collect();
    let found: Vec<&LabelCounts> =
        tallies.iter().filter(is_placeholder).filter(|t| !keep.contains(t.label)).collect();
    if let Some(top) = found.iter().max_by_key(|tally| tally.total()) {
        let count = |side: Side| found.iter().map(|tally| tally.counts[side]).sum::<usize>();
        let what = match top.total() {
            ..COMMON => "A value".to_owned(),
            _ => format!("The value {}", shown(top.label, are_dates)),
        };
        let message = format!(
            "{what} looks like a placeholder for \"not known\", so {} of file a and {} of file b \
             count as missing. If it is real, list it under the field's `keep`.",
            counted(count(Side::A), "record"),
            count(Side::B)
        );
        warnings.push(Warning::new("placeholder", message));
    }
    let stands_out = |tally: &&LabelCounts| {
        let others = ordinary().filter(|other| other.label != tally.label).map(LabelCounts::total);
        tally.total() >= COMMON.max(20 * others.max().unwrap_or(0)) && tally.total() * 2 < filled
    };
    if let Some(top) = ordinary().max_by_key(|tally| tally.total()).filter(stands_out)
        && tallies.len() >= 20
    {
        let message = format!(
            "The value {} is far more frequent than any other ({}). If it stands for \"not \
             known\", list it under the field's `missing`.",
            shown(top.label, are_dates),
            counted(top.total(), "record")
        );
        warnings.push(Warning::new("frequent_value", message));
    }
    found.into_iter().map(|tally| tally.label.to_owned()).collect()
}

fn is_round_date(label: &str) -> bool {
    label.ends_with("0101") || label == "20991231" || dates::is_sentinel(label)
}

/// Such as 0, -1, 999, 9999zz or xxx.
fn is_filler(label: &str) -> bool {
    let only = |characters: &str| label.chars().all(|c| characters.contains(c));
    let is_code = label.len() > 1
        && (only("09xz") && !(only("09") && label.contains('0') && label.contains('9')));
    is_code
        || ["0", "-1", "-9", "-99", "-999", "1900", "unk", "onbekend", "unbekannt", "inconnu", "nn"]
            .contains(&label)
}

fn shown(label: &str, is_date: bool) -> String {
    match (label.get(..4), label.get(4..6), label.get(6..)) {
        (Some("0100"), ..) if is_date => "with a year before 100".to_owned(),
        (Some(year), Some(month), Some(day)) if is_date => format!("{year}-{month}-{day}"),
        _ => quoted(label),
    }
}
