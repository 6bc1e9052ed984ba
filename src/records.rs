//! Rows and a spec to coded fields, with warnings about the data.

mod coded;

pub(crate) use coded::*;

use crate::{Error, Observer, Sides, Spec, Table};

/// Reads both files and codes the spec's fields.
pub(crate) fn code(
    _tables: Sides<Table>,
    _spec: &Spec,
    _observer: &dyn Observer,
) -> Result<Records, Error> {
    todo!()
}

/// Reads a file of true pairs (`id_a`, `id_b`).
pub(crate) fn known_pairs(
    _truth: Table,
    _records: &Records,
) -> Result<Vec<Sides<RecordId>>, Error> {
    todo!()
}
