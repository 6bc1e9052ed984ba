//! Who lives together, and how deaths, births, marriages and leaving home change that.

use rand::RngExt;

use crate::simulate::random::Rng;
use crate::{Side, Sides};

/// The share of births that are of twins.
const TWINS: f64 = 0.016;
/// The yearly chance that a child of 18 or more leaves home.
const LEAVING_HOME: f64 = 0.15;
/// The yearly chance that a single head, or a child who has left, marries between 20 and 50.
const MARRYING: f64 = 0.05;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Head,
    /// The head's partner when the household is first seen.
    Partner,
    Child,
    /// A child who was born with the member before.
    Twin,
    /// A parent of the head.
    Parent,
    /// Someone who marries the given member between the waves.
    Spouse(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub role: Role,
    pub female: bool,
    pub birth_year: i16,
    /// In each wave that has the member, their home: 0, or that of a child who has left.
    pub homes: Sides<Option<u8>>,
}

impl Member {
    pub(super) fn is_child(&self) -> bool {
        matches!(self.role, Role::Child | Role::Twin)
    }
}

/// The head comes first, and then the partner if there is one.
pub(super) struct Family {
    pub members: Vec<Member>,
}

impl Family {
    /// Each wave is taken at the end of its year.
    pub(super) fn draw(
        first_seen: Side,
        years: Sides<i16>,
        head_age: i16,
        rng: &mut Rng,
    ) -> Family {
        let mut family = Family { members: Vec::new() };
        let homes = Sides::from_fn(|side| (side == Side::B || first_seen == Side::A).then_some(0));
        family.found(years[first_seen], head_age, homes, rng);
        if first_seen == Side::A {
            family.age(years, rng);
        }
        family
    }

    pub(super) fn partner(&self) -> Option<&Member> {
        self.members.get(1).filter(|member| member.role == Role::Partner)
    }

    /// Whom a member marries between the waves.
    pub(super) fn spouse_of(&self, member: usize) -> Option<usize> {
        self.members.iter().position(|other| other.role == Role::Spouse(member))
    }

    fn found(&mut self, year: i16, age: i16, homes: Sides<Option<u8>>, rng: &mut Rng) {
        let partnered = rng.random_bool(if (30..75).contains(&age) { 0.68 } else { 0.42 });
        let female = rng.random_bool(match (partnered, age) {
            (true, _) => 0.3,
            (false, ..70) => 0.52,
            (false, _) => 0.7,
        });
        let head = Member { role: Role::Head, female, birth_year: year - age, homes };
        self.members.push(head);
        if partnered {
            self.members.push(partner_for(&head, Role::Partner, year, homes, rng));
        }
        for birth_year in head.birth_year + 18..=year {
            let at_home = (1.0 - LEAVING_HOME).powi((year - birth_year - 17).max(0).into());
            if rng.random_bool(self.fertility(birth_year) * at_home) {
                self.give_birth(birth_year, homes, rng);
            }
        }
        if age < 62 && rng.random_bool(0.03) {
            let birth_year = head.birth_year - rng.random_range(22..36);
            self.members.push(Member {
                role: Role::Parent,
                female: rng.random_bool(0.7),
                birth_year,
                homes,
            });
        }
    }

    fn age(&mut self, years: Sides<i16>, rng: &mut Rng) {
        let gap = years.b - years.a;
        let within = |yearly: f64, years: i16| 1.0 - (1.0 - yearly).powi(years.into());
        let newcomer = |home| Sides { a: None, b: home };
        let single = self.partner().is_none();
        for index in 0..self.members.len() {
            let member = &mut self.members[index];
            let age = years.b - member.birth_year;
            if rng.random_bool(mortality(age - gap, gap)) {
                member.homes.b = None;
                continue;
            }
            let leaves = member.is_child()
                && rng.random_bool(within(LEAVING_HOME, (age - 17).clamp(0, gap)));
            if leaves {
                member.homes.b = Some(index as u8);
            }
            let free = leaves || (index == 0 && single);
            if free && (20..=50).contains(&age) && rng.random_bool(within(MARRYING, gap)) {
                let spouse = partner_for(
                    member,
                    Role::Spouse(index),
                    years.b,
                    newcomer(member.homes.b),
                    rng,
                );
                self.members.push(spouse);
            }
        }
        if self.mother().homes.b.is_some() {
            for year in years.a + 1..=years.b {
                if rng.random_bool(self.fertility(year)) {
                    self.give_birth(year, newcomer(Some(0)), rng);
                }
            }
        }
    }

    /// The parent whose age decides on births: the woman, if there is one.
    fn mother(&self) -> &Member {
        self.partner().filter(|partner| partner.female).unwrap_or(&self.members[0])
    }

    /// The chance of a birth in a year. It peaks at 30, and sums to about two for a couple.
    fn fertility(&self, year: i16) -> f64 {
        let mother = self.mother();
        let peak = match (self.partner(), mother.female) {
            (Some(_), _) => 0.16,
            (None, true) => 0.07,
            (None, false) => 0.01,
        };
        peak * (1.0 - f64::from((year - mother.birth_year - 30).abs()) / 13.0).max(0.0)
    }

    fn give_birth(&mut self, birth_year: i16, homes: Sides<Option<u8>>, rng: &mut Rng) {
        let twin = rng.random_bool(TWINS).then_some(Role::Twin);
        for role in [Role::Child].into_iter().chain(twin) {
            self.members.push(Member { role, female: rng.random_bool(0.49), birth_year, homes });
        }
    }
}

/// The age of a household's head: from 20 to 94, and level from 29 to 60.
pub(super) fn head_age(rng: &mut Rng) -> i16 {
    loop {
        let age = rng.random_range(20..95);
        let density = (f64::from(age - 19) / 10.0).min(f64::from(95 - age) / 35.0);
        if rng.random_bool(density.min(1.0)) {
            return age;
        }
    }
}

/// An adult of about the same age. The man is two years older on average.
fn partner_for(
    member: &Member,
    role: Role,
    year: i16,
    homes: Sides<Option<u8>>,
    rng: &mut Rng,
) -> Member {
    let younger_by = rng.random_range(-2..=4) + rng.random_range(-2..=4);
    let birth_year = member.birth_year + if member.female { -younger_by } else { younger_by };
    let female = member.female != rng.random_bool(0.98);
    Member { role, female, birth_year: birth_year.min(year - 18), homes }
}

/// The chance of dying within `years`, under Gompertz's hazard h(age) = 0.00003 exp(0.095 age).
fn mortality(age: i16, years: i16) -> f64 {
    let cumulative = |age: i16| 0.000_03 / 0.095 * (0.095 * f64::from(age)).exp();
    -(cumulative(age) - cumulative(age + years)).exp_m1()
}
