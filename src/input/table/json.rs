//! JSON: a list of records, or one record after another.

mod entries;
mod shapes;

use serde_json::value::RawValue;

use self::entries::{Entries, Keys, invalid};
use super::collector::Collector;
use super::dialect::at_row;
use super::text::Text;
use super::{Detected, Format};
use crate::Error;

/// The text from its first line that is no comment and no Markdown fence.
fn past_comments(mut text: &str) -> &str {
    while ["//", "#", "```"].iter().any(|mark| text.trim_start().starts_with(mark)) {
        text = text.trim_start().split_once(['\n', '\r']).map_or("", |(_, rest)| rest);
    }
    text
}

/// Whether a text is JSON, and not a header such as `[id],[name]`.
pub(super) fn starts(text: &str) -> bool {
    let mut marks = past_comments(text).chars().filter(|c| !c.is_whitespace());
    match (marks.next(), marks.next()) {
        (Some('{'), Some('"' | '}' | '\'') | None) => true,
        (Some('['), next) => next.is_none_or(|next| !next.is_alphabetic()),
        _ => false,
    }
}

pub(super) fn read(text: &mut Text, collector: &mut Collector) -> Result<Detected, Error> {
    let mut keys = Keys::default();
    text.consume(text.rest().len() - past_comments(text.rest()).len());
    let in_list = peek(text)? == Some(b'[');
    text.consume(usize::from(in_list));
    let mut format = if in_list { Format::Json } else { Format::Ndjson };
    loop {
        let number = collector.rows() as u64 + 1;
        match peek(text)? {
            Some(b'{') => {}
            Some(b']') if in_list => break text.consume(1),
            Some(0x1a) | None if !in_list => return Ok(Detected::new(format)),
            None => return Err(invalid("the list of records is cut short", number)),
            Some(_) => return Err(invalid(r#"a record must be an object: {"sex": "f"}"#, number)),
        }
        let length = with_object(text, number, |entries, is_last| {
            if !in_list && number == 1 && is_last && shapes::read(&entries, &mut keys, collector)? {
                format = Format::Json;
                return Ok(());
            }
            Ok(keys.add_record(entries, collector)?)
        })?;
        text.consume(length);
        if peek(text)? == Some(b',') {
            text.consume(1);
        }
    }
    match peek(text)? {
        None => Ok(Detected::new(format)),
        Some(_) => Err(invalid("text follows the list of records", collector.rows() as u64 + 1)),
    }
}

/// The next byte that is no space.
fn peek(text: &mut Text) -> Result<Option<u8>, Error> {
    loop {
        let is_space = |c: char| c.is_ascii_whitespace() || c == '\u{feff}';
        text.consume(text.rest().len() - text.rest().trim_start_matches(is_space).len());
        if text.ended() && text.rest().trim_end() == "```" {
            return Ok(None);
        }
        if !text.rest().is_empty() || text.ended() {
            return Ok(text.rest().bytes().next());
        }
        text.extend()?;
    }
}

/// Hands over the object at the start of the text, and whether it ends the file. Gives its length.
fn with_object(
    text: &mut Text,
    number: u64,
    take: impl FnOnce(Entries, bool) -> Result<(), Error>,
) -> Result<usize, Error> {
    loop {
        let mut objects = serde_json::Deserializer::from_str(text.rest()).into_iter::<Entries>();
        let fault = match objects.next() {
            Some(Ok(entries)) => {
                let length = objects.byte_offset();
                take(entries, text.ended() && text.rest()[length..].trim_start().is_empty())?;
                return Ok(length);
            }
            Some(Err(fault)) if !fault.is_eof() => Some(fault.to_string()),
            _ => None,
        };
        if let Some(patched) = fault.as_ref().and_then(|_| without_nan(text.rest())) {
            text.replace_rest(patched);
            continue;
        }
        let cause = fault.as_deref().map_or("it is cut short", |fault| {
            fault.rsplit_once(" at line ").map_or(fault, |(cause, _)| cause)
        });
        // Even a fault can be the window's edge, in the middle of `NaN`.
        match (!text.ended()).then(|| text.extend()) {
            Some(Ok(())) => {}
            Some(Err(error)) if fault.is_none() => return Err(at_row(error, number)),
            _ => return Err(invalid(&format!("the record is not valid JSON: {cause}"), number)),
        }
    }
}

/// The text with null for Python's `NaN` and `Infinity`, if it has any.
fn without_nan(text: &str) -> Option<String> {
    let (mut patched, mut copied) = (String::new(), 0);
    let (mut in_string, mut escaped) = (false, false);
    for (at, byte) in text.bytes().enumerate() {
        if !in_string && at >= copied && matches!(byte, b'N' | b'I' | b'-') {
            let words = ["NaN", "Infinity", "-Infinity"];
            if let Some(word) = words.iter().find(|word| text[at..].starts_with(**word)) {
                patched.extend([&text[copied..at], RawValue::NULL.get()]);
                copied = at + word.len();
            }
        }
        in_string ^= byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
    }
    (copied > 0).then(|| patched + &text[copied..])
}
