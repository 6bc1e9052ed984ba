//! Bytes to rows.

use bytes::Bytes;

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
}
