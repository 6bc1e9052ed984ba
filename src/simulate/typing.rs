//! Made-up names, dates and codes, and the errors of typing them.

use jiff::ToSpan;
use jiff::civil::date;
use rand::RngExt;

use super::random::Rng;
use crate::spec::FieldKind;

/// In a `name`, `code` or `date`, the share of mistakes that are typing errors.
pub(super) const NEAR_SHARE: f64 = 0.8;

const ONSETS: [&str; 20] = [
    "b", "d", "f", "g", "h", "j", "k", "l", "m", "n", "p", "r", "s", "t", "v", "w", "br", "ch",
    "st", "tr",
];
const VOWELS: [&str; 5] = ["a", "e", "i", "o", "u"];
const ENDINGS: [&str; 10] = ["n", "ra", "son", "l", "ni", "ck", "ssen", "tt", "ma", "rd"];

/// A different name for each index below 100,000.
pub(super) fn name(index: usize) -> String {
    // A multiplier prime to 100,000 spreads neighbouring indexes over all spellings.
    let n = (index + 1) * 38_197 % 100_000;
    let syllable = |n: usize| [ONSETS[n % 20], VOWELS[n / 20 % 5]].concat();
    syllable(n) + &syllable(n / 100) + ENDINGS[n / 10_000]
}

/// The day that many days after the start of 1930.
pub(super) fn day(index: usize) -> String {
    (date(1930, 1, 1) + (index as i64).days()).to_string()
}

/// A different postcode for each index below 9,000.
pub(super) fn postcode(index: usize) -> String {
    let letter = |n: usize| char::from(b'A' + (n % 26) as u8);
    format!("{}{}{}", 1000 + index * 4_099 % 9_000, letter(index), letter(index / 26 * 7))
}

/// The text with one slip of the hand. A date may become an impossible one, as in real files.
pub(super) fn mistyped(text: &str, kind: FieldKind, rng: &mut Rng) -> Vec<u8> {
    loop {
        let mut typed = text.as_bytes().to_vec();
        // The century of a date is left alone.
        let at = rng.random_range(if kind == FieldKind::Date { 2 } else { 0 }..typed.len());
        let key = match typed[at] {
            b'-' => continue,
            b'0'..=b'9' => rng.random_range(b'0'..=b'9'),
            b'A'..=b'Z' => rng.random_range(b'A'..=b'Z'),
            _ => rng.random_range(b'a'..=b'z'),
        };
        match (kind, rng.random_range(0..4)) {
            (_, 0) if typed.get(at + 1).is_some_and(|&next| next != b'-') => typed.swap(at, at + 1),
            (FieldKind::Name, 1) => typed.insert(at, key),
            (FieldKind::Name, 2) => drop(typed.remove(at)),
            (FieldKind::Date, 1) if &text[8..] <= "12" => {
                typed.swap(5, 8);
                typed.swap(6, 9);
            }
            _ => typed[at] = key,
        }
        if typed != text.as_bytes() {
            return typed;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn labels_are_distinct() {
        assert_eq!((0..20_000).map(name).collect::<HashSet<_>>().len(), 20_000);
        assert_eq!((0..9_000).map(postcode).collect::<HashSet<_>>().len(), 9_000);
    }
}
