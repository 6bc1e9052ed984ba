//! Writing a scenario's two files, its true pairs and a spec.

use std::io::{self, Write};

use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::json;

use super::change::{Baseline, COVARIATES, Change, PERIOD};
use super::column::{Column, Person, Scope};
use super::flags::name_of;
use super::options::Options;
use super::random::{Stream, stream};
use super::scenario::Scenario;
use crate::base::batches::write_rows;
use crate::{InputError, Side, Sides};

/// Each ten people form households of one, two, three and four: where each one's household starts.
const HOUSEHOLD_STARTS: [usize; 10] = [0, 1, 1, 3, 3, 3, 6, 6, 6, 6];

/// A scenario with a seed. People are numbered: the shared ones, then a's own, then b's own.
pub(crate) struct Task {
    name: String,
    seed: u64,
    scenario: Scenario,
    /// For each row, its person among those of that file.
    people: Sides<Vec<u32>>,
}

impl Task {
    pub(crate) fn new(options: &Options) -> Result<Task, InputError> {
        let (scenario, seed) = (Scenario::new(options)?, options.seed);
        let people = Sides::from_fn(|side| {
            let mut people: Vec<u32> = (0..scenario.records[side] as u32).collect();
            people.shuffle(&mut stream(seed, Stream::Order, side as u64));
            people
        });
        let name = format!("simulated: {}", name_of(&options.scenario));
        Ok(Task { name, seed, scenario, people })
    }

    /// A spec, as JSON, whose model matches the way that the files were made.
    pub(crate) fn spec(&self) -> String {
        let mut spec = json!({"name": self.name, "id": "id", "seed": self.seed});
        if self.timed() {
            spec["time"] = json!("time");
        }
        spec["fields"] = self.shown().map(Column::spec).collect();
        format!("{spec:#}\n")
    }

    pub(crate) fn write_file(&self, side: Side, out: &mut dyn Write) -> io::Result<()> {
        let mut header = vec!["id"];
        header.extend(self.shown().map(|column| column.name.as_str()));
        header.extend(self.timed().then_some("time"));
        header.extend(self.has_covariates().then_some(COVARIATES[side]));
        writeln!(out, "{}", header.join(","))?;
        write_rows(self.people[side].len(), out, |mut rows, bytes| {
            rows.try_for_each(|row| self.write_row(side, row, bytes))
                .expect("memory takes every write");
        })
    }

    pub(crate) fn write_truth(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut rows = vec![Sides::<u32>::default(); self.scenario.shared];
        for side in Side::BOTH {
            for (row, &person) in (1..).zip(&self.people[side]) {
                if let Some(rows) = rows.get_mut(person as usize) {
                    rows[side] = row;
                }
            }
        }
        writeln!(out, "id_a,id_b")?;
        write_rows(rows.len(), out, |range, bytes| {
            for row in &rows[range] {
                writeln!(bytes, "a{},b{}", row.a, row.b).expect("memory takes every write");
            }
        })
    }

    fn write_row(&self, side: Side, row: usize, out: &mut Vec<u8>) -> io::Result<()> {
        let Scenario { columns, records, shared } = &self.scenario;
        let place = self.people[side][row] as usize;
        let only_in = (place >= *shared).then_some(side);
        let number = if only_in == Some(Side::B) { place + records.a - shared } else { place };
        let member = number % 10 - HOUSEHOLD_STARTS[number % 10];
        let household = &mut stream(self.seed, Stream::Household, (number - member) as u64);
        let own = &mut stream(self.seed, Stream::Person, number as u64);
        let registration =
            &mut stream(self.seed, Stream::Registration, 2 * number as u64 + side as u64);

        let mut person = Person { only_in, member, values: Vec::with_capacity(columns.len()) };
        for column in columns {
            let rng = if column.scope == Scope::Person { &mut *own } else { &mut *household };
            person.values.push((column.draw)(&person, rng));
        }
        // Whole thousandths, so that the files hold the very numbers that the hazard used.
        let period = (1000.0 * PERIOD) as u32;
        let times =
            Sides { a: own.random_range(0..period), b: own.random_range(period..2 * period) };
        let gap = f64::from(times.b - times.a) / 1000.0;
        let covariates =
            Sides { a: own.random_range(-2..=2_i8), b: own.random_range(0..=1) }.map(f64::from);

        write!(out, "{side}{}", row + 1)?;
        for (column, &value) in columns.iter().zip(&person.values) {
            let revisited = side == Side::B && only_in.is_none();
            let value = match column.change {
                Some(change) if revisited && !own.random_bool(change.survival(gap, covariates)) => {
                    column.moved(value, change.moves_to, &person, own)
                }
                _ => value,
            };
            if column.scope != Scope::Hidden {
                out.push(b',');
                column.register(value, side, registration, out);
            }
        }
        if self.timed() {
            write!(out, ",{}.{:03}", times[side] / 1000, times[side] % 1000)?;
        }
        if self.has_covariates() {
            write!(out, ",{}", covariates[side])?;
        }
        writeln!(out)
    }

    fn shown(&self) -> impl Iterator<Item = &Column> {
        self.scenario.columns.iter().filter(|column| column.scope != Scope::Hidden)
    }

    fn change(&self) -> Option<&Change> {
        self.scenario.columns.iter().rev().find_map(|column| column.change.as_ref())
    }

    fn timed(&self) -> bool {
        self.change().is_some_and(|change| change.baseline != Baseline::Constant)
    }

    fn has_covariates(&self) -> bool {
        self.change().is_some_and(|change| change.effects.is_some())
    }
}
