//! A whole table in one JSON object, as APIs, pandas and R write it.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::entries::{Entries, Keys, cell, invalid};
use crate::Error;
use crate::input::table::collector::Collector;

/// Reads the table, or tells that the object is none: then it is a single record.
pub(super) fn read(
    object: &Entries,
    keys: &mut Keys,
    collector: &mut Collector,
) -> Result<bool, Error> {
    let Some(records) = split(object)
        .or_else(|| wrapped(object))
        .or_else(|| by_index(object))
        .or_else(|| by_column(object))
    else {
        return Ok(false);
    };
    for record in records {
        collector.request.observer.check()?;
        let Some(record) = record else {
            let number = collector.rows() as u64 + 1;
            return Err(invalid("the record is not shaped like the others", number));
        };
        keys.add_record(record, collector)?;
    }
    Ok(true)
}

type Records<'a> = Box<dyn Iterator<Item = Option<Entries<'a>>> + 'a>;

fn list(value: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(value.get()).ok()
}

/// `{"columns": [names], "data": [[cells]]}`
fn split<'a>(object: &Entries<'a>) -> Option<Records<'a>> {
    let get = |key: &str| list(object.0.iter().find(|entry| entry.0 == key)?.1);
    let names: Vec<Cow<str>> = get("columns")?.into_iter().map(cell).collect();
    Some(Box::new(get("data")?.into_iter().map(move |row| {
        let cells = list(row).filter(|cells| cells.len() == names.len())?;
        Some(Entries(names.iter().cloned().zip(cells).collect()))
    })))
}

/// `{"records": [records]}`, with any other keys that hold no such list.
fn wrapped<'a>(object: &Entries<'a>) -> Option<Records<'a>> {
    let holds_objects = |value: &&RawValue| {
        value.get().strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with('{'))
    };
    let mut lists = object.0.iter().map(|entry| entry.1).filter(holds_objects);
    let only = lists.next().filter(|_| lists.next().is_none())?;
    Some(Box::new(list(only)?.into_iter().map(Entries::of)))
}

/// `{"0": record, "1": record}`
fn by_index<'a>(object: &Entries<'a>) -> Option<Records<'a>> {
    let is_row = |(key, value): &(Cow<str>, &RawValue)| {
        key.parse::<u64>().is_ok() && value.get().starts_with('{')
    };
    let records: Vec<&RawValue> = object.0.iter().map(|entry| entry.1).collect();
    let is_table = !records.is_empty() && object.0.iter().all(is_row);
    is_table.then(|| Box::new(records.into_iter().map(Entries::of)) as Records)
}

/// `{"sex": [cells]}` or `{"sex": {"0": cell}}`, with the same records in every column.
fn by_column<'a>(object: &Entries<'a>) -> Option<Records<'a>> {
    let (mut columns, mut index) = (Vec::new(), None);
    for (name, value) in &object.0 {
        let (labels, cells): (Vec<Cow<str>>, Vec<&RawValue>) = match Entries::of(value) {
            Some(entries) => entries.0.into_iter().unzip(),
            None => (Vec::new(), list(value)?),
        };
        let shape = (cells.len(), labels);
        if index.as_ref().is_some_and(|first| *first != shape) {
            return None;
        }
        index = Some(shape);
        columns.push((name.clone(), cells));
    }
    Some(Box::new((0..index?.0).map(move |row| {
        Some(Entries(columns.iter().map(|(name, cells)| (name.clone(), cells[row])).collect()))
    })))
}
