//! Two censuses, with names, dates of birth and addresses.

use jiff::ToSpan;
use jiff::civil::{Date, date};
use rand::RngExt;

use super::addresses::{Address, Country};
use super::family::{Family, Role, head_age};
use super::field::Field;
use super::names::Name;
use super::society::{Household, Resident, Society};
use crate::simulate::population::Sizes;
use crate::simulate::random::Rng;
use crate::spec::FieldKind::{self, Category, Code};
use crate::{Side, Sides};

const YEARS: Sides<i16> = Sides { a: 2015, b: 2020 };
/// The share of moves that stay within the town.
const WITHIN_TOWN: f64 = 0.55;
/// The chance that a wife takes her husband's surname on a marriage between the waves.
const RENAMED: f64 = 0.7;

#[derive(Clone, Copy)]
pub(in crate::simulate) struct Record {
    given_name: Name,
    surname: Name,
    female: bool,
    born: Date,
    address: Address,
}

pub(in crate::simulate) struct Census {
    country: Country,
}

impl Census {
    pub(in crate::simulate) fn new(sizes: Sizes) -> Census {
        Census { country: Country::new(sizes.records.a.max(sizes.records.b)) }
    }

    /// The records of wave b, after moves and marriages.
    fn later(
        &self,
        family: &Family,
        earlier: &[Record],
        moves: bool,
        rng: &mut Rng,
    ) -> Vec<Record> {
        let old = earlier[0].address;
        let moved = |rng: &mut Rng| self.country.moved(&old, rng.random_bool(WITHIN_TOWN), rng);
        let address = if moves { moved(rng) } else { old };
        let mut records = earlier.to_vec();
        for (index, member) in family.members.iter().enumerate() {
            records[index].address = match (member.role, member.homes.b) {
                (Role::Spouse(of), _) => records[of].address,
                (_, Some(1..)) => moved(rng),
                _ => address,
            };
            if let Role::Spouse(of) = member.role
                && rng.random_bool(RENAMED)
            {
                let (wife, husband) = if member.female { (index, of) } else { (of, index) };
                records[wife].surname = records[husband].surname;
            }
        }
        records
    }
}

impl Society for Census {
    type Record = Record;

    fn fields(&self) -> Vec<Field<Record>> {
        let field = Field::<Record>::new;
        vec![
            field("given_name", FieldKind::Name, |r| Some(r.given_name.spelled()))
                .flawed(0.05, 0.01)
                .mistaken_for(|r, rng| Name::given(r.female, r.born.year(), rng).spelled()),
            field("surname", FieldKind::Name, |r| Some(r.surname.spelled()))
                .flawed(0.04, 0.005)
                .mistaken_for(|_, rng| Name::surname(rng).spelled()),
            field("sex", Category, |r| Some(if r.female { "F" } else { "M" }.to_owned()))
                .flawed(0.005, 0.005)
                .mistaken_for(|r, _| if r.female { "M" } else { "F" }.to_owned()),
            field("born", FieldKind::Date, |r| Some(r.born.to_string()))
                .flawed(0.03, 0.02)
                .mistaken_for(|r, rng| birthday(r.born.year(), rng).to_string()),
            field("street_number", Category, |r| Some(r.address.number.to_string()))
                .flawed(0.02, 0.02)
                .changing(),
            field("street", FieldKind::Name, |r| Some(r.address.street.spelled()))
                .flawed(0.04, 0.01)
                .changing(),
            field("town", FieldKind::Name, |r| Some(r.address.town().spelled()))
                .flawed(0.02, 0.005)
                .changing(),
            field("postcode", Code, |r| Some(r.address.postcode())).flawed(0.02, 0.03).changing(),
        ]
    }

    fn draw(&self, first_seen: Side, rng: &mut Rng) -> Household<Record> {
        // Those who arrive are of the ages at which households leave.
        let age = loop {
            let age = head_age(rng);
            if first_seen == Side::A || rng.random_bool(mobility(age)) {
                break age;
            }
        };
        let family = Family::draw(first_seen, YEARS, age, rng);
        let earlier = first_records(&family, self.country.address(rng), rng);
        let moves = first_seen == Side::A && rng.random_bool(mobility(age));
        let records = Sides { b: self.later(&family, &earlier, moves, rng), a: earlier };
        let members = family.members.iter().enumerate().map(|(index, member)| {
            Sides::from_fn(|side| {
                member.homes[side].map(|home| Resident { home, record: records[side][index] })
            })
        });
        Household { stays: !rng.random_bool(mobility(age)), members: members.collect() }
    }
}

/// The chance that a household with a head of this age moves, and also that it leaves the country
/// before the overlap scales the odds.
fn mobility(age: i16) -> f64 {
    match age {
        ..35 => 0.45,
        35..60 => 0.22,
        _ => 0.1,
    }
}

fn first_records(family: &Family, address: Address, rng: &mut Rng) -> Vec<Record> {
    let family_name = Name::surname(rng);
    let mut records: Vec<Record> = Vec::with_capacity(family.members.len());
    for member in &family.members {
        let has_family_name = match member.role {
            Role::Head => 1.0,
            Role::Partner => 0.8,
            Role::Child | Role::Twin => 0.95,
            Role::Parent => 0.6,
            Role::Spouse(_) => 0.0,
        };
        let (surname, born) = match records.last() {
            Some(twin) if member.role == Role::Twin => (twin.surname, twin.born),
            _ if rng.random_bool(has_family_name) => {
                (family_name, birthday(member.birth_year, rng))
            }
            _ => (Name::surname(rng), birthday(member.birth_year, rng)),
        };
        let given_name = loop {
            let name = Name::given(member.female, member.birth_year, rng);
            if records.iter().all(|other| other.given_name != name) {
                break name;
            }
        };
        records.push(Record { given_name, surname, female: member.female, born, address });
    }
    records
}

fn birthday(year: i16, rng: &mut Rng) -> Date {
    let first = date(year, 1, 1);
    first + rng.random_range(0..first.days_in_year()).days()
}
