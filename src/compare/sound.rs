//! Names that sound alike.

use rphonetic::{DoubleMetaphone, Encoder};

use super::level::{Level, Pairs, hash, sharing_a_key};
use crate::base::strings::Strings;

/// The same Double Metaphone code.
pub(super) struct Sound;

impl Level for Sound {
    fn pairs(&self, labels: &Strings) -> Pairs {
        sharing_a_key(labels, |letters| {
            let plain = deunicode::deunicode(&letters.iter().collect::<String>());
            let plain: String = plain.chars().filter(char::is_ascii_alphabetic).collect();
            let sound = DoubleMetaphone::new(Some(8)).encode(&plain);
            if sound.len() > 1 { vec![hash(sound)] } else { Vec::new() }
        })
    }
}
