//! Two waves of a rotating household survey, with six weak fields that depend on each other.

use rand::RngExt;
use rand::distr::weighted::WeightedIndex;

use super::family::{Family, Member, Role, head_age};
use super::field::Field;
use super::society::{Household, Resident, Society};
use crate::simulate::random::{Rng, weighted, zipf};
use crate::spec::FieldKind::Category;
use crate::{Side, Sides};

const YEARS: Sides<i16> = Sides { a: 2017, b: 2020 };
const REGIONS: usize = 12;
/// The age at which each level of education is reached. Younger children are not asked.
const GRADUATION: [i16; 5] = [15, 16, 19, 22, 25];
/// The share of people whose schooling fits no level, so that they have none in any wave.
const SCHOOLED_ABROAD: f64 = 0.05;
/// Larger households are registered as this.
const LARGEST: usize = 6;

/// Between the waves, a status only moves down this list.
#[derive(Clone, Copy, PartialEq)]
enum Marital {
    Single,
    Married,
    Divorced,
    Widowed,
}

const MARITAL_LABELS: [&str; 4] = ["single", "married", "divorced", "widowed"];

pub(in crate::simulate) struct Record {
    female: bool,
    birth_year: i16,
    region: usize,
    education: Option<usize>,
    marital: Marital,
    size: usize,
}

pub(in crate::simulate) struct Panel {
    regions: WeightedIndex<f64>,
}

impl Panel {
    pub(in crate::simulate) fn new() -> Panel {
        Panel { regions: weighted(zipf(REGIONS, 4.0)) }
    }
}

impl Society for Panel {
    type Record = Record;

    fn fields(&self) -> Vec<Field<Record>> {
        let field = |name, text| Field::<Record>::new(name, Category, text);
        vec![
            field("sex", |r| Some(if r.female { "F" } else { "M" }.to_owned()))
                .flawed(0.003, 0.0)
                .mistaken_for(|r, _| if r.female { "M" } else { "F" }.to_owned()),
            field("birth_year", |r| Some(r.birth_year.to_string()))
                .flawed(0.01, 0.0)
                .mistaken_for(|r, rng| misremembered(r.birth_year, rng).to_string()),
            field("region", |r| Some((r.region + 1).to_string()))
                .flawed(0.002, 0.0)
                .mistaken_for(|_, rng| rng.random_range(1..=REGIONS).to_string()),
            field("education", |r| r.education.map(|level| level.to_string()))
                .flawed(0.03, 0.0)
                .mistaken_for(|r, rng| neighbour(r.education.unwrap_or(1), GRADUATION.len(), rng))
                .changing(),
            field("marital_status", |r| Some(MARITAL_LABELS[r.marital as usize].to_owned()))
                .flawed(0.005, 0.0)
                .mistaken_for(|_, rng| {
                    MARITAL_LABELS[rng.random_range(0..MARITAL_LABELS.len())].to_owned()
                })
                .changing(),
            field("household_size", |r| Some(r.size.to_string()))
                .flawed(0.005, 0.0)
                .mistaken_for(|r, rng| neighbour(r.size, LARGEST, rng))
                .changing(),
        ]
    }

    fn draw(&self, first_seen: Side, rng: &mut Rng) -> Household<Record> {
        let age = head_age(rng);
        let family = Family::draw(first_seen, YEARS, age, rng);
        let region = rng.sample(&self.regions);
        // The larger regions are the more urban: better schooled, and harder to find again.
        let urban = 1.0 - region as f64 / (REGIONS - 1) as f64;
        let background = urban + rng.random_range(0.0..1.5);
        // The survey does not follow children who leave home.
        let present = |member: &Member, side: Side| member.homes[side] == Some(0);
        let sizes = Sides::from_fn(|side| {
            family.members.iter().filter(|member| present(member, side)).count().min(LARGEST)
        });
        let couple = couple_status(age, first_seen, rng);
        let members = family.members.iter().enumerate().map(|(index, member)| {
            let highest = highest_level(member.birth_year, background, rng);
            let marital = marital(&family, index, couple, YEARS[first_seen], rng);
            Sides::from_fn(|side| {
                let age = YEARS[side] - member.birth_year;
                let reached = GRADUATION.iter().filter(|&&at| at <= age).count();
                let record = Record {
                    female: member.female,
                    birth_year: member.birth_year,
                    region,
                    education: highest.filter(|_| reached > 0).map(|level| level.min(reached)),
                    marital: marital[side],
                    size: sizes[side],
                };
                present(member, side).then_some(Resident { home: 0, record })
            })
        });
        let members = members.collect();
        Household { stays: rng.random_bool(staying(age, sizes.a, urban)), members }
    }
}

/// The chance of answering again, before the overlap scales the odds.
fn staying(head_age: i16, size: usize, urban: f64) -> f64 {
    let log_odds = 0.5
        - 0.9 * f64::from(head_age < 35)
        - 0.6 * f64::from(head_age >= 80)
        - 0.5 * f64::from(size == 1)
        - 0.8 * urban;
    1.0 / (1.0 + (-log_odds).exp())
}

/// The level of education that a person ends with, from 1. It is higher in later cohorts.
fn highest_level(birth_year: i16, background: f64, rng: &mut Rng) -> Option<usize> {
    let cohort = f64::from(birth_year.clamp(1930, 1985) - 1930) / 35.0;
    let level = (cohort + background + rng.random_range(0.0..2.0)) as usize;
    (!rng.random_bool(SCHOOLED_ABROAD)).then_some(level.clamp(1, GRADUATION.len()))
}

/// The status of a head and their partner. Young couples often live together before they marry.
fn couple_status(head_age: i16, first_seen: Side, rng: &mut Rng) -> Sides<Marital> {
    let married = rng.random_bool((f64::from(head_age - 18) / 24.0).min(0.93));
    let weds = first_seen == Side::A && rng.random_bool(0.25);
    Sides { a: married, b: married || weds }
        .map(|married| if married { Marital::Married } else { Marital::Single })
}

fn marital(
    family: &Family,
    index: usize,
    couple: Sides<Marital>,
    year: i16,
    rng: &mut Rng,
) -> Sides<Marital> {
    let member = &family.members[index];
    let always = |status| Sides { a: status, b: status };
    match member.role {
        Role::Child | Role::Twin => always(Marital::Single),
        Role::Spouse(_) => always(Marital::Married),
        Role::Head | Role::Partner if family.partner().is_some() => {
            let bereaved = family.members[1 - index].homes.b.is_none();
            if bereaved && couple.b == Marital::Married {
                Sides { b: Marital::Widowed, ..couple }
            } else {
                couple
            }
        }
        _ if family.spouse_of(index).is_some() => Sides { a: Marital::Single, b: Marital::Married },
        _ => {
            let age = f64::from(year - member.birth_year);
            always(if rng.random_bool(((age - 50.0) / 40.0).clamp(0.0, 0.85)) {
                Marital::Widowed
            } else if rng.random_bool(((age - 25.0) / 45.0).clamp(0.0, 0.55)) {
                Marital::Divorced
            } else {
                Marital::Single
            })
        }
    }
}

/// One year off in 60% of mistakes, two in 25%, and else up to ten.
fn misremembered(year: i16, rng: &mut Rng) -> i16 {
    let off = match rng.random_range(0..100) {
        0..60 => 1,
        60..85 => 2,
        _ => rng.random_range(3..=10),
    };
    if rng.random() && year + off <= YEARS.b { year + off } else { year - off }
}

/// A level next to the given one, from 1 to `highest`.
fn neighbour(level: usize, highest: usize, rng: &mut Rng) -> String {
    let up = level == 1 || (level < highest && rng.random());
    (if up { level + 1 } else { level - 1 }).to_string()
}
