//! A made-up country: towns have streets, streets have postcodes, and postcodes have numbers.

use rand::RngExt;
use rand::distr::weighted::WeightedIndex;

use super::names::{Lexicon, Name};
use crate::simulate::random::{Rng, Stream, stream, weighted, zipf};

const PEOPLE_PER_STREET: f64 = 15.0;
/// A district is the digits of a postcode.
const STREETS_PER_DISTRICT: u32 = 40;
const NUMBERS_PER_POSTCODE: u32 = 50;
const POSTCODES_PER_STREET: u32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Address {
    pub number: u32,
    pub street: Name,
    town: usize,
    /// The street's number in the country.
    street_index: u32,
}

impl Address {
    pub(super) fn town(&self) -> Name {
        Name::new(Lexicon::Towns, self.town as u64)
    }

    /// It stands for one stretch of one street.
    pub(super) fn postcode(&self) -> String {
        let district = self.street_index / STREETS_PER_DISTRICT;
        let stretch = self.street_index % STREETS_PER_DISTRICT * POSTCODES_PER_STREET
            + (self.number - 1) / NUMBERS_PER_POSTCODE;
        // A multiplier prime to 26 gives each stretch of a district its own two letters.
        let letters = (stretch + district) * 37;
        let letter = |n: u32| char::from(b'A' + (n % 26) as u8);
        format!("{}{}{}", 1000 + district, letter(letters / 26), letter(letters))
    }
}

struct Town {
    first_street: u32,
    streets: u32,
}

pub(super) struct Country {
    towns: Vec<Town>,
    by_size: WeightedIndex<f64>,
}

impl Country {
    /// More people have more towns and larger ones, so that streets are as crowded in any file.
    pub(super) fn new(people: usize) -> Country {
        let sizes = zipf(2 + people.isqrt() / 3, 2.0);
        let streets_per_size = people as f64 / PEOPLE_PER_STREET / sizes.iter().sum::<f64>();
        let towns = sizes.iter().scan(0, |next, size| {
            let town =
                Town { first_street: *next, streets: ((size * streets_per_size) as u32).max(2) };
            *next += town.streets.next_multiple_of(STREETS_PER_DISTRICT);
            Some(town)
        });
        Country { towns: towns.collect(), by_size: weighted(sizes) }
    }

    pub(super) fn address(&self, rng: &mut Rng) -> Address {
        self.in_town(rng.sample(&self.by_size), rng)
    }

    /// An address on another street, in the same town or else in another.
    pub(super) fn moved(&self, from: &Address, within_town: bool, rng: &mut Rng) -> Address {
        loop {
            let to = if within_town { self.in_town(from.town, rng) } else { self.address(rng) };
            if to.street_index != from.street_index && (to.town == from.town) == within_town {
                return to;
            }
        }
    }

    fn in_town(&self, town: usize, rng: &mut Rng) -> Address {
        let Town { first_street, streets } = self.towns[town];
        let local = rng.random_range(0..streets);
        let street_index = first_street + local;
        let plan = &mut stream(0, Stream::Street, street_index.into());
        // Half of the streets have a name that other towns use too, as every town has a high street.
        let rank = if plan.random() { 2 * local } else { 2 * street_index + 1 };
        let length = plan.random_range(20..=POSTCODES_PER_STREET * NUMBERS_PER_POSTCODE);
        let street = Name::new(Lexicon::Streets, rank.into());
        Address { number: rng.random_range(1..=length), street, town, street_index }
    }
}
