//! Rows and a spec to coded fields, with warnings about the data.

mod coded;

use foldhash::{HashMap, HashSet};

pub(crate) use coded::*;

use crate::spec::PerFile;
use crate::{Error, InputError, Observer, Side, Sides, Spec, Table};

/// Reads both files and codes the spec's fields.
pub(crate) fn code(
    tables: Sides<Table>,
    spec: &Spec,
    observer: &dyn Observer,
) -> Result<Records, Error> {
    let (a, b) = rayon::join(|| tables.a.columns(), || tables.b.columns());
    let files = Sides { a: a?, b: b? };
    observer.check()?;
    let find = |side: Side, name: Option<&String>| {
        let found = files[side].iter().find(|column| Some(&column.0) == name);
        let unknown = || InputError::new("unknown_column", format!("no column {name:?}"));
        found.map(|column| &column.1).ok_or_else(|| unknown().in_file(side))
    };
    let both = |name: &PerFile<String>| -> Result<Sides<&Strings>, InputError> {
        Ok(Sides { a: find(Side::A, name.get(Side::A))?, b: find(Side::B, name.get(Side::B))? })
    };
    let mut fields = Vec::new();
    for field in &spec.fields {
        let column = field.column.clone().unwrap_or(PerFile::Both(String::new()));
        let cells = both(&column)?;
        let distinct: HashSet<&str> = cells.a.iter().chain(cells.b.iter()).collect();
        let mut labels: Vec<&str> = distinct.into_iter().filter(|v| !v.is_empty()).collect();
        labels.sort_unstable();
        let ids: HashMap<&str, u32> = labels.iter().copied().zip(1..).collect();
        let id = |cell: &str| ValueId(ids.get(cell).copied().unwrap_or(0));
        let mut covariates = Vec::new();
        for side in Side::BOTH {
            let names = field.changes.as_ref().and_then(|c| c.covariates.as_ref()?.get(side));
            for name in names.into_iter().flatten() {
                let cells = find(side, Some(name))?.iter();
                let values = cells.map(|cell| cell.parse().unwrap_or(f32::NAN)).collect();
                covariates.push(Covariate { name: name.clone(), side, values });
            }
        }
        fields.push(Field {
            name: field.name.as_ref().or(column.get(Side::A)).cloned().unwrap_or_default(),
            kind: field.kind,
            labels: labels.iter().collect(),
            values: cells.map(|cells| cells.iter().map(id).collect()),
            covariates,
            mistake_weights: None,
            move_weights: None,
        });
    }
    let rows = files.as_ref().map(|file| file.first().map_or(0, |column| column.1.len()));
    if let Some(side) = Side::BOTH.into_iter().find(|&side| rows[side] == 0) {
        return Err(InputError::new("no_rows", "the file has no records").in_file(side).into());
    }
    let ids = match &spec.id {
        Some(id) => both(id)?.map(Strings::clone),
        None => rows.map(|rows| (1..=rows).map(|row| row.to_string()).collect()),
    };
    let numbers = |cells: &Strings| cells.iter().map(|c| c.parse().unwrap_or(f64::NAN)).collect();
    let times = spec.time.as_ref().map(both).transpose()?.map(|cells| cells.map(numbers));
    Ok(Records { ids, fields, times, warnings: Vec::new() })
}

/// Reads a file of true pairs (`id_a`, `id_b`).
pub(crate) fn known_pairs(truth: Table, records: &Records) -> Result<Vec<Sides<RecordId>>, Error> {
    let bad = |message: &str| InputError::new("invalid_truth", message).in_file("truth");
    let columns = truth.columns()?;
    let [(_, a), (_, b), ..] = &columns[..] else { return Err(bad("needs id_a, id_b").into()) };
    let places = records.ids.as_ref().map(|ids| ids.iter().zip(0..).collect::<HashMap<_, _>>());
    let pair = |(a, b)| Some(Sides { a: *places.a.get(a)?, b: *places.b.get(b)? }.map(RecordId));
    let pairs: Option<_> = a.iter().zip(b.iter()).map(pair).collect();
    Ok(pairs.ok_or_else(|| bad("an id is not in its file"))?)
}
