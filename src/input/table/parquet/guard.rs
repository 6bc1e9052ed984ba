//! Checks on the counts that the `parquet` crate takes on trust.
//!
//! It allocates and recurses as far as a file says. Running out of memory or of stack ends the
//! process, and no `catch_unwind` helps.

use parquet::basic::Encoding;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};

use crate::Error;
use crate::base::limits::{MAX_COLUMNS, MAX_ROWS, exceeded};
use crate::input::table::source::damaged;

const MAX_DEPTH: usize = 32;

/// Refuses a schema that is too large or too deep.
pub(super) fn schema(file: &[u8]) -> Result<(), Error> {
    let unsound = || damaged("Parquet file", "no sound footer");
    let mut footer = footer(file).ok_or_else(unsound)?;
    let count = footer.schema_length().ok_or_else(unsound)?;
    if count > 4 * MAX_COLUMNS as u64 {
        return Err(exceeded(MAX_COLUMNS, "columns").into());
    }
    // How many children each open group still has to come.
    let mut open: Vec<u64> = Vec::new();
    for _ in 0..count {
        let children = footer.structure(0).filter(|&n| n < count).ok_or_else(unsound)?;
        open.last_mut().into_iter().for_each(|left| *left -= 1);
        open.push(children);
        while open.pop_if(|left| *left == 0).is_some() {}
        if open.len() > MAX_DEPTH {
            return Err(exceeded(MAX_DEPTH, "levels of nested columns").into());
        }
    }
    Ok(())
}

fn footer(file: &[u8]) -> Option<Cursor<'_>> {
    let (rest, length) = file.strip_suffix(b"PAR1")?.split_last_chunk()?;
    Some(Cursor(&rest[rest.len().checked_sub(u32::from_le_bytes(*length) as usize)?..]))
}

/// Walks Thrift's compact protocol, and Parquet's delta encoding.
struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    fn take(&mut self, count: u64) -> Option<&'a [u8]> {
        self.0.split_off(..usize::try_from(count).ok()?)
    }

    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn varint(&mut self) -> Option<u64> {
        let length = self.0.iter().take(10).position(|&byte| byte < 0x80)? + 1;
        let bytes = self.take(length as u64)?;
        Some(bytes.iter().rev().fold(0, |sum, byte| sum << 7 | u64::from(byte & 0x7f)))
    }

    /// The footer starts with a version, and then the list of the schema's elements.
    fn schema_length(&mut self) -> Option<u64> {
        let starts_well = self.byte()? == 0x15 && self.varint().is_some() && self.byte()? == 0x19;
        match self.byte().filter(|_| starts_well)? >> 4 {
            15 => self.varint(),
            short => Some(short.into()),
        }
    }

    /// Skips a schema element, and gives its number of children (its field 5).
    fn structure(&mut self, depth: usize) -> Option<u64> {
        let (mut field, mut children) = (0_u64, 0);
        loop {
            let header = self.byte().filter(|_| depth < MAX_DEPTH)?;
            field = match header {
                0 => return Some(children),
                1..16 => self.varint()? / 2,
                _ => field.checked_add((header >> 4).into())?,
            };
            match header & 15 {
                1 | 2 => {}
                3 => _ = self.byte()?,
                4..=6 if field == 5 => children = self.varint()?.div_ceil(2),
                4..=6 => _ = self.varint()?,
                8 => _ = self.varint().and_then(|length| self.take(length))?,
                12 => _ = self.structure(depth + 1)?,
                _ => return None,
            }
        }
    }

    /// Skips a run of delta-encoded lengths, which may hold no more than `most`.
    fn deltas(&mut self, most: u64) -> Option<()> {
        let (block, parts, count) = (self.varint()?, self.varint()?, self.varint()?);
        self.varint().filter(|_| count <= most)?;
        let part = block.checked_div(parts).filter(|&part| part > 0)?;
        let mut left = count.saturating_sub(1);
        while left > 0 {
            self.varint()?;
            for &bits in self.take(parts)? {
                self.take(if left > 0 { part.checked_mul(bits.into())? / 8 } else { 0 })?;
                left = left.saturating_sub(part);
            }
        }
        Some(())
    }
}

/// A column's pages, with their counts checked.
pub(super) struct Pages {
    pub pages: Box<dyn PageReader>,
    pub has_levels: bool,
}

impl Pages {
    fn check(&self, page: &Page) -> Option<()> {
        let (mut bytes, count) = (Cursor(page.buffer()), u64::from(page.num_values()));
        let levels = match page {
            Page::DictionaryPage { buf, .. } => {
                return (count <= (buf.len() as u64).min(MAX_ROWS as u64) + 1).then_some(());
            }
            _ if count > MAX_ROWS as u64 => return None,
            _ if !is_delta(page.encoding()) => return Some(()),
            Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len, .. } => {
                def_levels_byte_len.checked_add(*rep_levels_byte_len)?
            }
            Page::DataPage { .. } if !self.has_levels => 0,
            Page::DataPage { def_level_encoding: Encoding::RLE, .. } => {
                u32::from_le_bytes(*bytes.take(4)?.first_chunk()?)
            }
            Page::DataPage { .. } => return None,
        };
        bytes.take(levels.into())?;
        bytes.deltas(count)?;
        if page.encoding() == Encoding::DELTA_BYTE_ARRAY { bytes.deltas(count) } else { Some(()) }
    }
}

fn is_delta(encoding: Encoding) -> bool {
    matches!(encoding, Encoding::DELTA_BYTE_ARRAY | Encoding::DELTA_LENGTH_BYTE_ARRAY)
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        match self.pages.get_next_page()? {
            Some(page) if self.check(&page).is_none() => {
                Err(ParquetError::General("a page claims too many values".to_owned()))
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.get_next_page().transpose()
    }
}
