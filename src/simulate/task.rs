//! Writing a scenario's two files, its true pairs and a spec.

use std::io::{self, Write};

use serde_json::json;

use super::flags::name_of;
use super::options::Options;
use super::scenario::Scenario;
use crate::base::batches::write_rows;
use crate::{InputError, Side, Sides};

/// A scenario with its rows in order.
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
        let Scenario { population, sizes, order } = &scenario;
        let people =
            Sides::from_fn(|side| order.places(&**population, side, sizes.records[side], seed));
        let name = format!("simulated: {}", name_of(&options.scenario));
        Ok(Task { name, seed, scenario, people })
    }

    /// A spec, as JSON, whose model matches the way that the files were made as far as it can.
    pub(crate) fn spec(&self) -> String {
        let mut spec = json!({"name": self.name, "id": "id", "seed": self.seed});
        self.scenario.population.describe(&mut spec);
        format!("{spec:#}\n")
    }

    pub(crate) fn write_file(&self, side: Side, out: &mut dyn Write) -> io::Result<()> {
        let population = &self.scenario.population;
        writeln!(out, "id,{}", population.header(side).join(","))?;
        write_rows(self.people[side].len(), out, |rows, bytes| {
            for row in rows {
                write!(bytes, "{side}{}", row + 1).expect("memory takes every write");
                population.write_cells(side, self.people[side][row] as usize, bytes);
                bytes.push(b'\n');
            }
        })
    }

    pub(crate) fn write_truth(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut rows = vec![Sides::<u32>::default(); self.scenario.sizes.shared];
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
}
