//! The transforms: a part of a label, or its sound.

use rphonetic::{Encoder, Soundex};

use crate::Sides;
use crate::input::records::fold::letters;
use crate::input::records::numbers::is_digits;
use crate::input::records::{Cells, fold};
use crate::spec::{FieldKind, Transform};

pub(super) fn part_of_date(label: &str, part: Transform) -> &str {
    let range = match part {
        Transform::Year => 0..4,
        Transform::YearMonth => 0..6,
        Transform::Month => 4..6,
        _ => 6..8,
    };
    // A month or day of 00 is how registries write that it is not known.
    label.get(range).unwrap_or_default().trim_start_matches('0')
}

pub(super) fn part_of_text(label: &str, transform: Transform, width: usize) -> String {
    let padded = if is_digits(label) { format!("{label:0>width$}") } else { label.to_owned() };
    let part: String = match transform {
        Transform::Soundex => return soundex(label),
        Transform::Prefix(length) => padded.chars().take(length.into()).collect(),
        Transform::Suffix(length) => {
            padded.chars().skip(padded.chars().count().saturating_sub(length.into())).collect()
        }
        _ => label.chars().take(1).collect(),
    };
    // Folded again, to meet a file that holds the part already.
    fold(part.trim(), FieldKind::Category, None).into_owned()
}

fn soundex(name: &str) -> String {
    let is_code = name.len() == 4 && name.get(1..).is_some_and(is_digits);
    let latin: String =
        deunicode::deunicode(name).chars().filter(char::is_ascii_alphabetic).collect();
    if is_code || latin.is_empty() {
        return name.to_owned();
    }
    Soundex::default().encode(&latin).to_ascii_lowercase()
}

/// How many digits numeric codes have, so that `2139` has the prefix of `02139`.
pub(super) fn padded_width(cells: &Sides<Cells>, is_needed: bool) -> usize {
    let mut counts = [0_usize; 32];
    let values = cells.a.column.present().chain(cells.b.column.present());
    for (value, count) in values.take_while(|_| is_needed) {
        let digits = letters(value.strip_suffix(".0").unwrap_or(value));
        if let Some(total) = counts.get_mut(digits.len()).filter(|_| is_digits(&digits)) {
            *total += count;
        }
    }
    // A few longer codes are typing errors, or ZIP+4 among ZIP codes.
    let usual = (0..counts.len()).max_by_key(|&width| counts[width]).unwrap_or(0);
    let wider =
        (usual..counts.len().min(usual + 3)).rfind(|&width| counts[width] * 20 > counts[usual]);
    wider.unwrap_or(0)
}
