//! Bytes to rows.

use std::path::Path;

use bytes::Bytes;

use crate::InputError;

/// One input file, in any of the supported formats.
#[derive(Clone)]
pub struct Table {
    bytes: Bytes,
}

impl Table {
    /// Takes a file's content. It is read when a linkage starts.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Table {
        Table { bytes: bytes.into().into() }
    }

    /// Opens a file. The error names the path.
    pub fn open(path: impl AsRef<Path>) -> Result<Table, InputError> {
        let path = path.as_ref();
        std::fs::read(path).map(Table::from_bytes).map_err(|error| {
            InputError::new("unreadable_file", format!("cannot read {}: {error}", path.display()))
        })
    }

    pub(crate) fn columns(self) -> Result<Vec<(String, crate::records::Strings)>, InputError> {
        let bad = |error: csv::Error| InputError::new("unreadable_file", error.to_string());
        let mut reader = csv::Reader::from_reader(&self.bytes[..]);
        let names = reader.headers().map_err(bad)?.iter();
        let mut columns: Vec<(String, crate::records::Strings)> =
            names.map(|name| (name.trim().to_owned(), Default::default())).collect();
        let mut row = csv::StringRecord::new();
        while reader.read_record(&mut row).map_err(bad)? {
            columns.iter_mut().zip(&row).for_each(|(column, cell)| column.1.push(cell.trim()));
        }
        Ok(columns)
    }
}
