//! A JSON object to cells.

use std::borrow::Cow;
use std::fmt;

use foldhash::{HashMap, HashSet};
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::base::limits::{MAX_COLUMNS, MAX_NAME_BYTES, exceeded};
use crate::input::table::collector::Collector;
use crate::{Error, InputError};

/// How deep objects within a record are opened into columns such as `address.postcode`.
const MAX_DEPTH: usize = 4;

/// An object's keys and values, in order. A number keeps its digits.
pub(super) struct Entries<'a>(pub Vec<(Cow<'a, str>, &'a RawValue)>);

#[derive(Deserialize)]
struct Borrowed<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::with_capacity(16)))
    }
}

impl<'de> Visitor<'de> for Entries<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((Borrowed(key), value)) = map.next_entry()? {
            self.0.push((key, value));
        }
        Ok(self)
    }
}

impl<'a> Entries<'a> {
    pub(super) fn of(value: &'a RawValue) -> Option<Self> {
        value.get().starts_with('{').then(|| serde_json::from_str(value.get()).ok())?
    }

    fn flattened(self, depth: usize) -> Result<Self, InputError> {
        if depth == MAX_DEPTH || !self.0.iter().any(|(_, value)| value.get().starts_with('{')) {
            return Ok(self);
        }
        let mut flat = Vec::new();
        for (key, value) in self.0 {
            let Some(inner) = Entries::of(value) else {
                flat.push((key, value));
                continue;
            };
            let inner = inner.flattened(depth + 1)?.0;
            if flat.len() + inner.len() > MAX_COLUMNS {
                return Err(exceeded(MAX_COLUMNS, "columns"));
            }
            let key = &key[..key.floor_char_boundary(MAX_NAME_BYTES)];
            flat.extend(
                inner.into_iter().map(|(name, value)| (format!("{key}.{name}").into(), value)),
            );
        }
        Ok(Entries(flat))
    }
}

/// A value as a cell: a string's content, nothing for null, and anything else as written.
pub(super) fn cell(value: &RawValue) -> Cow<'_, str> {
    let text = value.get();
    match text.strip_prefix('"').and_then(|text| text.strip_suffix('"')) {
        Some(inside) if !inside.contains('\\') => inside.into(),
        Some(inside) => serde_json::from_str::<String>(text).map_or(inside.into(), Cow::Owned),
        None if text == "null" => "".into(),
        None => text.into(),
    }
}

/// The column of each key.
#[derive(Default)]
pub(super) struct Keys {
    /// None for a column that is not wanted.
    columns: HashMap<String, Option<usize>>,
    /// The first key seen in each spelling, apart from case and spaces.
    spellings: HashMap<String, String>,
    count: usize,
}

impl Keys {
    pub(super) fn add_record(
        &mut self,
        entries: Entries,
        collector: &mut Collector,
    ) -> Result<(), InputError> {
        let record = collector.add_record(collector.rows() as u64 + 1)?;
        let Entries(entries) = entries.flattened(0)?;
        let mut siblings: Option<HashSet<&str>> = None;
        for (key, value) in &entries {
            let column = match self.columns.get(&**key) {
                Some(&column) => column,
                None => {
                    let all = || entries.iter().map(|(key, _)| &**key).collect();
                    self.add_key(key, siblings.get_or_insert_with(all), collector)?
                }
            };
            if let Some(column) = column {
                collector.put(column, record, &cell(value))?;
            }
        }
        Ok(())
    }

    /// `Sex` in one record and `sex` in another are one column; in one record, they are two.
    fn add_key(
        &mut self,
        key: &str,
        siblings: &HashSet<&str>,
        collector: &mut Collector,
    ) -> Result<Option<usize>, InputError> {
        if self.columns.len() == MAX_COLUMNS {
            return Err(exceeded(MAX_COLUMNS, "columns"));
        }
        if key.len() > MAX_NAME_BYTES {
            return Err(exceeded(MAX_NAME_BYTES, "bytes in a key"));
        }
        let first = self.spellings.entry(key.trim().to_lowercase()).or_insert_with(|| key.into());
        let column = if siblings.contains(first.as_str()) {
            self.count += 1;
            collector.add_column(key)?.then_some(self.count - 1)
        } else {
            self.columns.get(first).copied().flatten()
        };
        self.columns.insert(key.to_owned(), column);
        Ok(column)
    }
}

pub(super) fn invalid(cause: &str, record: u64) -> Error {
    InputError::new("invalid_json", cause).at_row(record).into()
}
