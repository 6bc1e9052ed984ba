//! An open vocabulary of made-up names: however large a file is, more rows bring new ones.

use rand::RngExt;

use crate::simulate::random::{Rng, Stream, stream};

const ONSETS: [&str; 30] = [
    "b", "c", "d", "f", "g", "h", "j", "k", "l", "m", "n", "p", "r", "s", "t", "v", "w", "z", "br",
    "ch", "dr", "fl", "gr", "kl", "sh", "st", "tr", "l", "m", "r",
];
const VOWELS: [&str; 12] = ["a", "e", "i", "o", "u", "a", "e", "i", "o", "ai", "ou", "ei"];
const CODAS: [&str; 8] = ["", "", "", "", "l", "n", "r", "s"];

/// The years for which a list of given names is in fashion.
const FASHION: i16 = 12;
/// The share of given names that are from the list of no period.
const TIMELESS: f64 = 0.35;
/// Ranks are cut here to fit a stream's index, far beyond what a file can exhaust.
const RANK_BITS: u32 = 40;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lexicon {
    Men,
    Women,
    Surnames,
    Streets,
    Towns,
}

/// A name that has not been spelled out yet, which most that are drawn never are.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Name {
    lexicon: Lexicon,
    list: u8,
    rank: u64,
}

impl Name {
    pub(super) fn new(lexicon: Lexicon, rank: u64) -> Name {
        Name { lexicon, list: 0, rank }
    }

    pub(super) fn surname(rng: &mut Rng) -> Name {
        Name::new(Lexicon::Surnames, rank(60.0, 0.6, rng))
    }

    pub(super) fn given(female: bool, birth_year: i16, rng: &mut Rng) -> Name {
        let lexicon = if female { Lexicon::Women } else { Lexicon::Men };
        if rng.random_bool(TIMELESS) {
            return Name::new(lexicon, rank(12.0, 0.6, rng));
        }
        // The jitter makes a fashion rise and fade instead of ending with a year.
        let list = (birth_year + rng.random_range(-FASHION..=FASHION)) / FASHION;
        Name { lexicon, list: list as u8, rank: rank(14.0, 1.2, rng) }
    }

    /// Rare names are longer, so that spellings do not run out. A few still coincide.
    pub(super) fn spelled(self) -> String {
        let list = (self.lexicon as u64) << 8 | u64::from(self.list);
        let rng = &mut stream(0, Stream::Spelling, list << RANK_BITS | self.rank);
        let (fewest, endings) = match self.lexicon {
            Lexicon::Men => (1, ["do", "k", "mon", "vin", "ter", "mus", "d", "ko"]),
            Lexicon::Women => (1, ["na", "la", "tte", "ra", "ssa", "ny", "ria", "ne"]),
            Lexicon::Surnames => (1, ["son", "man", "ck", "ski", "rd", "z", "ley", "tt"]),
            Lexicon::Streets => {
                (1, [" Road", " Street", " Lane", " Way", "n Road", "k Street", " Close", " Hill"])
            }
            Lexicon::Towns => (2, ["ton", "by", "ford", "ham", "wick", "dal", "burg", "mouth"]),
        };
        let syllables = fewest + (self.rank + 1).ilog(2_000) + u32::from(rng.random_bool(0.6));
        let mut pick = |parts: &[&'static str]| parts[rng.random_range(0..parts.len())];
        let mut name = String::new();
        for _ in 1..syllables {
            name.extend([pick(&ONSETS), pick(&VOWELS), pick(&CODAS)]);
        }
        name.extend([pick(&ONSETS), pick(&VOWELS), pick(&endings)]);
        name[..1].make_ascii_uppercase();
        name
    }
}

/// Lomax's distribution, P(rank >= r) = (1 + r / scale)^-shape. Among n draws, the number of
/// distinct ranks grows as n^(1 / (1 + shape)).
fn rank(scale: f64, shape: f64, rng: &mut Rng) -> u64 {
    let tail = 1.0 - rng.random::<f64>();
    ((scale * (tail.powf(-1.0 / shape) - 1.0)) as u64).min((1 << RANK_BITS) - 1)
}
