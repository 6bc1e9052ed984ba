//! Delimited text to rows.
//!
//! The `csv` crate never fails: a quote that is not closed swallows the rows after it, and one
//! after a space does not count. Both would be silent misreads.

use memchr::{memchr, memchr2_iter, memchr3};
use wide::u8x32;

use super::row::Row;
use crate::InputError;
use crate::base::limits::{MAX_COLUMNS, exceeded};

/// Splits rows off a text.
#[derive(Clone, Copy)]
pub(super) struct Splitter {
    pub delimiter: u8,
    /// The spaces after a delimiter are layout, and no part of an id.
    pub padded: bool,
}

impl Splitter {
    /// Puts the first row of `text` in `row`, and gives its length with its line end.
    /// None if the row may go on beyond the text, or if nothing is left.
    pub(super) fn split(
        self,
        text: &str,
        ended: bool,
        row: &mut Row,
    ) -> Result<Option<usize>, InputError> {
        let bytes = text.as_bytes();
        let end = match self.split_plain(text, row) {
            Some(end) => end,
            None => {
                row.spans.clear();
                let Some(end) = self.split_cell_by_cell(text, ended, row)? else { return Ok(None) };
                end
            }
        };
        Ok(match &bytes[end..] {
            [] | [b'\r'] if !ended => None,
            [] => (end > 0).then_some(end),
            [b'\r', b'\n', ..] => Some(end + 2),
            _ => Some(end + 1),
        })
    }

    /// Splits a row without quotes or padding, 32 bytes at a time, and gives its end.
    fn split_plain(self, text: &str, row: &mut Row) -> Option<usize> {
        let blocks = text.as_bytes().as_chunks::<32>().0;
        let mut start = 0;
        for (index, block) in blocks.iter().take(MAX_COLUMNS / 32).enumerate() {
            let places =
                |byte: u8| u8x32::from_array(*block).simd_eq(u8x32::splat(byte)).to_bitmask();
            let stop = (places(b'\n') | places(b'\r') | places(b'"')).trailing_zeros() as usize;
            let mut delimiters = u64::from(places(self.delimiter)) & ((1 << stop) - 1);
            while delimiters != 0 {
                let at = index * 32 + delimiters.trailing_zeros() as usize;
                row.spans.push((start, at));
                (start, delimiters) = (at + 1, delimiters & (delimiters - 1));
            }
            if let Some(&last) = block.get(stop) {
                let end = (last != b'"' && !self.padded).then_some(index * 32 + stop)?;
                row.spans.push((start, end));
                row.text.push_str(&text[..end]);
                return Some(end);
            }
        }
        None
    }

    fn split_cell_by_cell(
        self,
        text: &str,
        ended: bool,
        row: &mut Row,
    ) -> Result<Option<usize>, InputError> {
        let bytes = text.as_bytes();
        let is_space = |byte: &&u8| **byte == b' ' && self.delimiter != b' ';
        let past_spaces = |at: usize| at + bytes[at..].iter().take_while(is_space).count();
        let cell_end = |at: usize| {
            memchr3(self.delimiter, b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |n| at + n)
        };
        let mut at = 0;
        loop {
            let (first, mut quoted_end) = (past_spaces(at), None);
            if bytes.get(first) == Some(&b'"') {
                let Some(close) = closing_quote(bytes, first + 1) else {
                    return if ended { Err(unclosed(row)) } else { Ok(None) };
                };
                let (inside, after) = (&text[first + 1..close], past_spaces(close + 1));
                let breaks = line_breaks(inside.as_bytes());
                if cell_end(after) == after {
                    if inside.contains('"') {
                        row.push(&inside.replace("\"\"", "\""));
                    } else {
                        row.push(inside);
                    }
                    row.next += breaks;
                    quoted_end = Some(after);
                } else if breaks > 0 {
                    return Err(unclosed(row));
                }
            }
            // Quotes that do not span the cell are part of it: "Bud" Smith.
            let end = quoted_end.unwrap_or_else(|| {
                let end = cell_end(at);
                row.push(&text[if self.padded { first } else { at }..end]);
                end
            });
            if row.len() > MAX_COLUMNS {
                return Err(exceeded(MAX_COLUMNS, "columns").at_row(row.number));
            }
            if bytes.get(end) != Some(&self.delimiter) {
                return Ok(Some(end));
            }
            at = end + 1;
        }
    }
}

fn closing_quote(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr(b'"', &bytes[at..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

fn line_breaks(bytes: &[u8]) -> u64 {
    memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n")).count() as u64
}

fn unclosed(row: &Row) -> InputError {
    let message = "a cell starts with a quote that is never closed; close it or remove it";
    InputError::new("unclosed_quote", message).at_row(row.next - 1)
}
