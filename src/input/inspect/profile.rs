//! What one column holds.

use foldhash::HashMap;
use serde::Serialize;
use utoipa::ToSchema;

use super::topic::Topic;
use crate::input::records::{
    COMMON, Cells, Context, Markers, Number, date_labels, fold, share_of_dates,
};
use crate::spec::{FieldKind, for_file};
use crate::{Error, Side, Spec};

/// What one column holds, and what the suggested spec does with it.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct ColumnProfile {
    pub name: String,
    #[serde(rename = "type")]
    pub content: ColumnContent,
    /// The share of records without a value.
    pub missing: f64,
    /// The number of different values.
    pub distinct: usize,
    /// Up to five values that at least ten records, and one in a hundred, have.
    pub common: Vec<CommonValue>,
    pub role: ColumnRole,
    /// Why the suggested spec leaves the column out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// What most of a column's values are.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ColumnContent {
    Empty,
    Number,
    Date,
    Text,
}

/// A frequent value, in the form in which it is compared.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct CommonValue {
    pub value: String,
    pub count: usize,
}

/// What the suggested spec uses a column for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ColumnRole {
    Id,
    Time,
    Field,
    Unused,
}

/// What is known about a column.
pub(super) struct Profiled {
    pub name: String,
    pub topic: Option<Topic>,
    pub content: ColumnContent,
    pub records: usize,
    pub filled: usize,
    /// How many records have each label.
    pub counts: HashMap<String, usize>,
    /// Every record has a value of its own, as written.
    pub is_unique: bool,
    /// A spec cannot name it.
    pub is_repeated: bool,
    /// Why it is no linking field.
    pub unfit: Option<&'static str>,
}

impl Profiled {
    pub(super) fn new(
        mut cells: Cells,
        is_repeated: bool,
        context: &Context,
    ) -> Result<Self, Error> {
        let records = cells.column.cells.len();
        let written = cells.column.present().filter(|(value, _)| !value.trim().is_empty());
        let is_unique = written.count() == records;
        Markers::default().apply(&mut cells, context, &mut Vec::new())?;
        let filled = cells.column.filled();
        let mut topic = Topic::of(&cells.name);

        let numbers =
            cells.column.present().filter(|(value, _)| Number::parse(value, None).is_some());
        let is_numeric = numbers.map(|(_, count)| count).sum::<usize>() * 10 >= filled * 9;
        // Spreadsheet dates and Unix times are numbers that only the name gives away.
        let is_large = |(value, _): (&str, usize)| {
            Number::value(value, None).is_some_and(|n| n.abs() > 10_000.0)
        };
        let is_dated = topic == Some(Topic::Birth)
            && cells.column.present().filter(|&e| is_large(e)).count() * 2
                > cells.column.present().count();
        let dates =
            (is_dated || share_of_dates(&cells, true) > 0.7).then(|| date_labels(&cells, context));
        let content = match dates.flatten() {
            _ if filled == 0 => ColumnContent::Empty,
            Some(labels) => {
                cells.column.values = labels;
                ColumnContent::Date
            }
            None => {
                let is_code = topic == Some(Topic::Postcode);
                let kind = if is_code { FieldKind::Code } else { FieldKind::Category };
                cells.rewrite(context, |value| fold(value, kind, None))?;
                if is_numeric { ColumnContent::Number } else { ColumnContent::Text }
            }
        };
        let mut counts = HashMap::default();
        cells
            .column
            .present()
            .for_each(|(label, n)| *counts.entry(label.to_owned()).or_default() += n);
        let mut column = Profiled {
            name: cells.name,
            topic,
            content,
            records,
            filled,
            counts,
            is_unique,
            is_repeated,
            unfit: None,
        };
        if topic == Some(Topic::Birth) && content != ColumnContent::Date {
            // As in birth_region, or a column `born` of years.
            topic = column.holds_years().then_some(Topic::BirthYear);
        } else if topic == Some(Topic::BirthDay) && content == ColumnContent::Date {
            topic = Some(Topic::Birth);
        }
        column.topic = topic;
        column.unfit = column.fault();
        Ok(column)
    }

    /// The share of the values that pass a test.
    pub(super) fn share(&self, test: impl Fn(&str) -> bool) -> f64 {
        let passing = self.counts.iter().filter(|(label, _)| test(label));
        passing.map(|(_, count)| count).sum::<usize>() as f64 / self.filled.max(1) as f64
    }

    pub(super) fn holds_years(&self) -> bool {
        self.share(|label| label.len() == 4 && ("1850".."2100").contains(&label)) > 0.9
    }

    pub(super) fn has_digits(&self) -> bool {
        self.share(|label| label.contains(|c: char| c.is_ascii_digit())) > 0.9
    }

    /// Whether it counts the rows: 1, 2, 3 and so on, in any order.
    pub(super) fn counts_rows(&self) -> bool {
        let is_place = |label: &str| label.parse().is_ok_and(|place: usize| place <= self.records);
        self.is_unique && self.share(is_place) == 1.0
    }

    /// Whether it tells records apart instead of describing people.
    pub(super) fn identifies(&self) -> bool {
        let variety = self.counts.len() as f64 / self.filled.max(1) as f64;
        match self.topic {
            _ if self.content == ColumnContent::Date => false,
            Some(Topic::Id) => variety > 0.2 && self.counts.len() > 20.min(self.records / 2),
            None => {
                self.counts_rows()
                    || (variety > 0.95
                        && self.has_digits()
                        && (self.records >= 50 || self.content == ColumnContent::Text))
            }
            Some(_) => false,
        }
    }

    fn fault(&self) -> Option<&'static str> {
        let is_measured = self.content == ColumnContent::Number && self.counts.len() > 20;
        Some(match self.topic {
            _ if self.is_repeated => "two columns have this name",
            _ if self.filled == 0 => "it is empty",
            _ if self.identifies() => "it looks like an identifier or a row number",
            _ if self.counts.len() == 1 && self.filled >= COMMON => "it has one value only",
            Some(Topic::Age) => "an age changes with time; link on the year of birth",
            Some(Topic::Notes) => "it holds free text",
            _ if self.share(|label| label.len() > 60) > 0.3 => "it holds free text",
            _ if is_measured && self.share(|label| label.contains('.')) > 0.5 => {
                "it holds measurements, which seldom agree exactly"
            }
            _ => return None,
        })
    }

    pub(super) fn report(&self, side: Side, spec: Option<&Spec>) -> ColumnProfile {
        let is_it = |name: &String| *name == self.name;
        let role = match spec {
            Some(spec) if for_file(&spec.id, side).is_some_and(is_it) => ColumnRole::Id,
            Some(spec) if for_file(&spec.time, side).is_some_and(is_it) => ColumnRole::Time,
            Some(spec) if spec.fields.iter().flat_map(|f| f.columns(side)).any(is_it) => {
                ColumnRole::Field
            }
            _ => ColumnRole::Unused,
        };
        let is_common = |count: usize| count >= COMMON && count * 100 >= self.records;
        let mut common: Vec<_> =
            self.counts.iter().filter(|(_, count)| is_common(**count)).collect();
        common.sort_unstable_by_key(|&(label, count)| (std::cmp::Reverse(count), label));
        let common = common.into_iter().take(5);
        let reason = self.unfit.unwrap_or("no column of the other file matches it");
        ColumnProfile {
            name: self.name.clone(),
            content: self.content,
            missing: (self.records - self.filled) as f64 / self.records as f64,
            distinct: self.counts.len(),
            common: common
                .map(|(value, &count)| CommonValue { value: value.clone(), count })
                .collect(),
            role,
            reason: (role == ColumnRole::Unused).then(|| reason.to_owned()),
        }
    }
}
