//! A window on a file's decoded text.

use encoding_rs::{Decoder, UTF_8, WINDOWS_1252};

use super::encoding::Choice;
use super::source::{CHUNK, Stream};
use crate::base::limits::{MAX_ROW_BYTES, exceeded};
use crate::{Error, InputError};

/// The code of the error that ends a trial of UTF-8. No caller of the module sees it.
pub(super) const NOT_UTF8: &str = "not_utf8";

/// A window on a file's decoded text, so that memory does not grow with the file.
pub(super) struct Text<'a> {
    stream: Stream<'a>,
    /// None for UTF-8.
    decoder: Option<Decoder>,
    on_trial: bool,
    stray_bytes: bool,
    undecoded: Vec<u8>,
    window: String,
    start: usize,
    ended: bool,
}

impl<'a> Text<'a> {
    pub(super) fn new(stream: Stream<'a>, choice: Choice) -> Result<Self, Error> {
        let mut text = Text {
            stream,
            decoder: (choice.encoding != UTF_8).then(|| choice.encoding.new_decoder()),
            on_trial: choice.on_trial,
            stray_bytes: false,
            undecoded: Vec::new(),
            window: String::new(),
            start: 0,
            ended: false,
        };
        text.extend()?;
        text.start = text.window.len() - text.window.trim_start_matches('\u{feff}').len();
        Ok(text)
    }

    /// What has been decoded and not yet consumed.
    pub(super) fn rest(&self) -> &str {
        &self.window[self.start..]
    }

    /// Whether the rest reaches the end of the file.
    pub(super) fn ended(&self) -> bool {
        self.ended
    }

    pub(super) fn had_stray_bytes(&self) -> bool {
        self.stray_bytes
    }

    pub(super) fn consume(&mut self, bytes: usize) {
        self.start += bytes;
    }

    pub(super) fn replace_rest(&mut self, rest: String) {
        (self.window, self.start) = (rest, 0);
    }

    /// Makes the rest longer. It doubles, so that a long row is not scanned over and over.
    pub(super) fn extend(&mut self) -> Result<(), Error> {
        self.window.drain(..std::mem::take(&mut self.start));
        let Some(room) = MAX_ROW_BYTES.checked_sub(self.window.len()) else {
            let what = "bytes in a row; look for a quote or bracket that is never closed";
            return Err(exceeded(MAX_ROW_BYTES, what).into());
        };
        let count = self.window.len().min(room).max(CHUNK);
        self.ended = !self.stream.append(&mut self.undecoded, count)?;
        let Some(decoder) = &mut self.decoder else { return self.decode_utf8() };
        self.window.reserve(decoder.max_utf8_buffer_length(self.undecoded.len()).unwrap_or(0));
        let (_, _, replaced) =
            decoder.decode_to_string(&self.undecoded, &mut self.window, self.ended);
        self.stray_bytes |= replaced;
        self.undecoded.clear();
        Ok(())
    }

    /// Bytes that are not UTF-8 are taken as Windows-1252: a file joined from two exports.
    fn decode_utf8(&mut self) -> Result<(), Error> {
        let mut end = self.undecoded.len();
        if !self.ended {
            // The last character may be cut in two.
            end -=
                self.undecoded.iter().rev().take(3).position(|&b| b >= 0xc0).map_or(0, |n| n + 1);
        }
        match str::from_utf8(&self.undecoded[..end]) {
            Ok(text) => self.window.push_str(text),
            Err(_) if self.on_trial => return Err(InputError::new(NOT_UTF8, "not UTF-8").into()),
            Err(_) => {
                self.stray_bytes = true;
                for chunk in self.undecoded[..end].utf8_chunks() {
                    self.window.push_str(chunk.valid());
                    self.window += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
                }
            }
        }
        self.undecoded.drain(..end);
        Ok(())
    }
}
