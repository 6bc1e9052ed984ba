//! A first spec, from the profiles of the columns.

use super::pairing::{self, Ground, Pair};
use super::profile::{ColumnContent, Profiled};
use super::recode;
use super::topic::Topic;
use crate::spec::{ChangeSpec, FieldKind, FieldSpec, PerFile, Transform, quoted};
use crate::{Error, Observer, Side, Sides, Spec, Warning};

/// More fields than this are better chosen by someone who knows the data.
const MAX_SUGGESTED: usize = 30;

/// A spec that has not been tried yet. Columns that it leaves out get their reason.
pub(super) fn draft(
    columns: &mut Sides<Vec<Profiled>>,
    warnings: &mut Vec<Warning>,
    observer: &dyn Observer,
) -> Result<Spec, Error> {
    let ids = columns.as_ref().map(|columns| id(columns));
    let times = columns.as_ref().map(|columns| time(columns));
    let times = times.a.zip(times.b).map(|(a, b)| Sides { a, b });
    for side in Side::BOTH {
        for place in ids[side].into_iter().chain(times.map(|times| times[side])) {
            columns[side][place].unfit = Some("it did not pass as the id or the time");
        }
    }

    let mut pairs = pairing::pair(columns, observer)?;
    let is_birth = |pair: &Pair| {
        Side::BOTH.iter().all(|&side| columns[side][pair.places[side]].topic == Some(Topic::Birth))
    };
    let has_birth = pairs.iter().any(is_birth);
    // Those that are known to describe a person come first when there are too many.
    pairs.sort_by_key(|pair| columns.a[pair.places.a].topic.is_none());
    let mut fields = Vec::new();
    for pair in pairs {
        let (a, b) = (&columns.a[pair.places.a], &columns.b[pair.places.b]);
        let field = match a.topic {
            _ if fields.len() == MAX_SUGGESTED => Err("there are enough fields without it"),
            Some(topic) if has_birth && topic.is_part_of_birth() => {
                Err("the date of birth holds it")
            }
            _ => field(a, b, &pair, warnings),
        };
        let reason = field.as_ref().err().copied().unwrap_or("its values could not be read");
        Side::BOTH
            .into_iter()
            .for_each(|side| columns[side][pair.places[side]].unfit = Some(reason));
        fields.extend(field.map(|field| (pair.places.a, field)));
    }
    fields.sort_by_key(|(place, _)| *place);

    let names = |places: Sides<Option<usize>>| {
        let Sides { a, b } = Sides::from_fn(|side| Some(columns[side][places[side]?].name.clone()));
        PerFile::of(a, b)
    };
    let spec = Spec::with_fields(fields.into_iter().map(|(_, field)| field).collect());
    Ok(Spec {
        id: names(ids),
        time: times.and_then(|times| names(times.map(Some))),
        seed: Some(1),
        ..spec
    })
}

/// The first column that tells all records apart. One that only counts them comes last.
fn id(columns: &[Profiled]) -> Option<usize> {
    let can_be = |column: &Profiled| column.is_unique && !column.is_repeated && column.identifies();
    let is_named =
        |column: &Profiled| column.topic == Some(Topic::Id) && !column.name.starts_with("Unnamed");
    let places = (0..columns.len()).filter(|&place| can_be(&columns[place]));
    let places = places.filter(|&place| {
        is_named(&columns[place]) || columns[place].share(|l| l.contains('.')) < 0.5
    });
    places.min_by_key(|&place| {
        let column = &columns[place];
        (!is_named(column), column.counts_rows() && !column.name.to_lowercase().contains("id"))
    })
}

/// The column that says when a record was made.
fn time(columns: &[Profiled]) -> Option<usize> {
    let can_be = |column: &Profiled| {
        let name = column.name.to_lowercase();
        let is_number = column.content == ColumnContent::Number;
        let is_event = ["death", "died", "overlijd", "diagnos", "marri"]
            .iter()
            .any(|word| name.contains(word));
        column.topic == Some(Topic::Time)
            && !column.is_repeated
            && !is_event
            && column.filled * 2 > column.records
            && match column.content {
                ColumnContent::Date => !spans_a_lifetime(column),
                _ => {
                    is_number && ["time", "date", "datum"].iter().any(|word| name.contains(word))
                        || column.holds_years() && column.counts.len() <= 15
                }
            }
    };
    let places = (0..columns.len()).filter(|&place| can_be(&columns[place]));
    places.min_by_key(|&place| columns[place].content != ColumnContent::Date)
}

/// Dates over more than forty years are those of births, whatever the column is called.
fn spans_a_lifetime(column: &Profiled) -> bool {
    let mut years: Vec<u16> =
        column.counts.keys().filter_map(|label| label.get(..4)?.parse().ok()).collect();
    years.sort_unstable();
    !years.is_empty() && years[years.len() * 9 / 10] - years[years.len() / 10] > 40
}

/// The field of two columns, or why they make none.
fn field(
    a: &Profiled,
    b: &Profiled,
    pair: &Pair,
    warnings: &mut Vec<Warning>,
) -> Result<FieldSpec, &'static str> {
    let topic = a.topic.or(b.topic);
    let is_text = a.content == ColumnContent::Text;
    let is_wordy =
        is_text && a.share(|label| label.len() > 2 && !label.contains(char::is_numeric)) > 0.9;
    let kind = match topic {
        _ if a.content == ColumnContent::Date || b.content == ColumnContent::Date => {
            FieldKind::Date
        }
        Some(Topic::Postcode | Topic::Contact) => FieldKind::Code,
        Some(Topic::GivenName | Topic::Surname | Topic::Name | Topic::Town | Topic::Street)
            if is_text =>
        {
            FieldKind::Name
        }
        None if is_wordy && a.counts.len() > 50.min(a.records / 2) => FieldKind::Name,
        _ => FieldKind::Category,
    };
    let year =
        |column: &Profiled| (column.content == ColumnContent::Date).then_some(Transform::Year);
    let has_year = kind == FieldKind::Date && (a.holds_years() || b.holds_years());
    let (recode, guesses) = recode::suggest(a, b).unzip();
    let field = FieldSpec {
        column: PerFile::of(Some(a.name.clone()), Some(b.name.clone())),
        kind,
        transform: PerFile::of(year(a), year(b)).filter(|_| has_year),
        recode,
        changes: topic.is_some_and(Topic::changes).then(ChangeSpec::default),
        ..FieldSpec::default()
    };

    let names = format!("{} of file a and {} of file b", quoted(&a.name), quoted(&b.name));
    let mut warn =
        |code, message: String| warnings.push(Warning::new(code, message).about(&a.name));
    let repeats = |column: &Profiled| column.counts.len() * 2 <= column.filled;
    if pair.overlap == 0.0 && field.recode.is_none() && !has_year && repeats(a) && repeats(b) {
        let advice = "If they mean the same, add the field with a `recode`.";
        warn(
            "no_common_values",
            format!("The columns {names} share no value, so they were left out. {advice}"),
        );
        return Err("it shares no value with its column in the other file");
    }
    if pair.ground == Ground::Values {
        let advice = "Remove the field if they mean different things.";
        warn(
            "matched_by_values",
            format!("The columns {names} were matched by their values. {advice}"),
        );
    }
    if guesses == Some(true) {
        let message =
            "1 was taken for male and 2 for female. Swap them in `recode` if that is wrong.";
        warn("recode_guessed", message.to_owned());
    }
    Ok(field)
}
