//! What two files hold, and a spec to link them with.

mod pairing;
mod profile;
mod recode;
mod suggest;
mod topic;
mod trial;

use rayon::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use self::profile::{ColumnProfile, Profiled};
use super::records::{Cells, Context, in_parallel};
use super::table::{Contents, Detected, Wanted};
use crate::spec::{DateOrder, PerFile, ReadSpec};
use crate::{Error, Observer, Side, Sides, Spec, Table, Warning};

/// What two files hold, and a spec to link them with. It shows no rare value.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Inspection {
    pub a: FileProfile,
    pub b: FileProfile,
    /// About the files, and about linking them with the suggested spec.
    pub warnings: Vec<Warning>,
    /// A spec that runs as it is; null when the files share no column to link on.
    #[schema(required)]
    pub spec: Option<Spec>,
}

/// How one file was read, and what its columns hold.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct FileProfile {
    #[serde(flatten)]
    pub detected: Detected,
    /// The number of records.
    pub rows: usize,
    /// How many of the first records the columns' figures describe.
    pub profiled_rows: usize,
    pub columns: Vec<ColumnProfile>,
}

/// Profiles both files and suggests a spec. `read` is the spec's setting of that name.
pub(crate) fn inspect(
    tables: Sides<Table>,
    read: Option<&PerFile<ReadSpec>>,
    observer: &dyn Observer,
) -> Result<Inspection, Error> {
    let mut settings =
        Sides::from_fn(|side| read.and_then(|read| read.get(side)).cloned().unwrap_or_default());
    let mut files = in_parallel(tables.clone(), |side, table| {
        table.read(&side.to_string(), &settings[side], &Wanted::Profile, observer)
    })?;
    // Any order will do to tell that a column holds dates.
    let lenient = settings.clone().map(|settings| ReadSpec {
        date_order: settings.date_order.or(Some(DateOrder::Dmy)),
        ..settings
    });
    let context = Context::new(&mut files, lenient, observer);
    let mut columns = Sides {
        a: profile(&mut files.a, Side::A, &context)?,
        b: profile(&mut files.b, Side::B, &context)?,
    };

    let mut warnings = Vec::new();
    for side in Side::BOTH {
        if files[side].warnings.iter().any(|warning| warning.code == "several_sheets") {
            settings[side].sheet = files[side].detected.sheet.clone();
        }
        warnings.append(&mut files[side].warnings);
    }
    let draft = suggest::draft(&mut columns, &mut warnings, observer)?;
    let spec = trial::run(draft, settings, &tables, &mut warnings, observer)?;
    if spec.is_none() {
        let message = "The files share no column to link on. Check how they were read, or name \
                       each file's columns in a spec: {\"column\": {\"a\": …, \"b\": …}}.";
        warnings.push(Warning::new("no_fields", message));
    }

    let Sides { a, b } = Sides::from_fn(|side| FileProfile {
        detected: files[side].detected.clone(),
        rows: files[side].rows,
        profiled_rows: columns[side].first().map_or(0, |column| column.records),
        columns: columns[side].iter().map(|column| column.report(side, spec.as_ref())).collect(),
    });
    Ok(Inspection { a, b, warnings, spec })
}

fn profile(file: &mut Contents, side: Side, context: &Context) -> Result<Vec<Profiled>, Error> {
    let columns =
        std::mem::take(&mut file.columns).into_par_iter().flatten_iter().collect::<Vec<_>>();
    let named = columns.into_par_iter().zip(&file.names).map(|(column, name)| {
        let is_repeated = file.names.iter().filter(|other| *other == name).nth(1).is_some();
        Profiled::new(Cells { side, name: name.clone(), column }, is_repeated, context)
    });
    named.collect()
}

#[cfg(test)]
mod tests;
