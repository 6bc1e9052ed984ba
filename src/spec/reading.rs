//! How to read a file, where its content does not tell.

use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::parse::{parse, require};
use super::{PerFile, nearest, quoted};
use crate::base::limits::MAX_HEADER_ROW;
use crate::{InputError, Side};

/// How to read a file. Whatever is left out is detected.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ReadSpec {
    /// The name of a workbook's sheet.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The character between cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub delimiter: Option<char>,
    /// The text's encoding, such as `utf-8` or `windows-1252`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// The row of column names, as an editor numbers it. With 0 there is none, and the columns
    /// are called `1`, `2` and so on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub header_row: Option<u32>,
    /// Settles the columns of dates whose own values leave the order open.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub date_order: Option<DateOrder>,
    /// Settles the columns of numbers whose own values leave the mark open.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decimal_mark: Option<DecimalMark>,
}

impl ReadSpec {
    /// Parses what stands under a spec's key `read`.
    pub(crate) fn from_json(json: &[u8]) -> Result<PerFile<ReadSpec>, InputError> {
        let read: PerFile<ReadSpec> = parse(json)?;
        Side::BOTH.iter().filter_map(|&side| read.get(side)).try_for_each(ReadSpec::validate)?;
        Ok(read)
    }

    pub(crate) fn encoding(&self) -> Option<&'static Encoding> {
        let label = self.encoding.as_ref()?.to_ascii_lowercase();
        // Python's names for them are as well known as the web's.
        let label = match label.as_str() {
            "latin-1" => "latin1",
            "utf-8-sig" => "utf-8",
            "utf16" | "utf-16-le" => "utf-16le",
            "utf-16-be" => "utf-16be",
            "cp932" => "shift_jis",
            "cp949" => "euc-kr",
            "mac_roman" | "macroman" => "macintosh",
            other => other,
        };
        Encoding::for_label_no_replacement(label.as_bytes())
    }

    pub(super) fn validate(&self) -> Result<(), InputError> {
        if let Some(label) = &self.encoding {
            let usual = ["utf-8", "utf-16le", "utf-16be", "windows-1252", "latin1", "macintosh"];
            let nearest = quoted(nearest(label, usual).unwrap_or_default());
            let rule = format!("unknown encoding {}; did you mean {nearest}?", quoted(label));
            require(self.encoding().is_some(), "read.encoding", &rule)?;
        }
        let separates = |c: char| c.is_ascii() && !c.is_alphanumeric() && !"\"\r\n\0".contains(c);
        let rule = "give one ASCII character that is no letter, digit, quote or line end";
        require(self.delimiter.is_none_or(separates), "read.delimiter", rule)?;
        let rule = format!("give a row up to {MAX_HEADER_ROW}, or 0 for none");
        require(self.header_row.is_none_or(|row| row <= MAX_HEADER_ROW), "read.header_row", &rule)
    }
}

/// How to read a date such as `01/02/03`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub(crate) enum DateOrder {
    #[serde(rename = "day_first")]
    Dmy,
    #[serde(rename = "month_first")]
    Mdy,
    #[serde(rename = "year_first")]
    Ymd,
}

/// The mark before a number's fraction. The other mark groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}
