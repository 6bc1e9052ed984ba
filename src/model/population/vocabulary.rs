//! How often each value occurs, and how many more there are that neither file shows.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::pitman_yor::{Counts, PitmanYor};
use super::variables::Variable;
use crate::Side;
use crate::base::algebra::maximise_on_log_scale;
use crate::base::tuning::TUNING;
use crate::model::task::Task;

// The grid that the fit searches.
const DISCOUNTS: [f64; 7] = [0.0, 0.25, 0.5, 0.7, 0.82, 0.9, 0.96];
/// As powers of two.
const SPREADS: [i32; 8] = [0, 1, 2, 4, 7, 10, 13, 16];
/// As powers of two: the least for each value seen, and the most for each that is possible.
const STRENGTHS: (i32, i32) = (-10, 6);

/// The coarsest level of one variable. Below it, all possible values are as likely.
#[derive(Serialize, Deserialize)]
pub(super) struct Vocabulary {
    /// By code: the records of each file.
    pub rows: Vec<f32>,
    pub columns: Vec<f32>,
    /// By group: the values that are seen.
    seen: Vec<f64>,
    /// Its strength is for each value that is seen.
    level: PitmanYor,
    /// The possible values for each that is seen: 1 for a closed list, far more for an identifier.
    spread: f64,
}

/// Counts by code, with each group's totals.
pub(super) struct Margin {
    pub by_code: Vec<f64>,
    by_group: Vec<Counts>,
}

impl Margin {
    pub(super) fn new(variable: &Variable, by_code: Vec<f64>) -> Margin {
        let mut by_group = vec![Counts::default(); variable.groups()];
        for (code, &count) in (0..).zip(&by_code).skip(1) {
            let group = &mut by_group[variable.group(code)];
            (group.all, group.distinct) = (group.all + count, group.distinct + count.min(1.0));
        }
        Margin { by_code, by_group }
    }

    pub(super) fn of_file(variable: &Variable, counts: &[f32]) -> Margin {
        Margin::new(variable, counts.iter().map(|&count| count.into()).collect())
    }

    #[inline]
    pub(super) fn counts(&self, variable: &Variable, code: u32) -> Counts {
        Counts { same: self.by_code[code as usize], ..self.by_group[variable.group(code)] }
    }
}

impl Vocabulary {
    /// Fits the level by how well the rest of a record's file predicts its value, or that it is new.
    pub(super) fn fit(task: &Task, variable: &Variable) -> Vocabulary {
        let [rows, columns] = [task.rows, task.columns].map(|side: Side| {
            let mut counts = vec![0u32; variable.codes()];
            let values = &task.records.fields[variable.field].values[side];
            values.iter().for_each(|&value| counts[variable.code(value) as usize] += 1);
            counts.into_iter().map(|count| count as f32).collect::<Vec<_>>()
        });
        let mut seen = vec![0.0; variable.groups()];
        // The likelihood needs only how many values have each count.
        let mut kinds = BTreeMap::new();
        let margins = [&rows, &columns].map(|counts| Margin::of_file(variable, counts));
        for code in 1..variable.codes() as u32 {
            let (group, counts) =
                (variable.group(code), [&rows, &columns].map(|c| c[code as usize]));
            seen[group] += f64::from(counts != [0.0; 2]);
            for file in (0..2).filter(|&file| counts[file] > 0.0) {
                kinds.entry((file, group, counts[file] as u32)).or_insert((code, 0.0)).1 += 1.0;
            }
        }
        let kind = |((file, group, count), (code, values)): ((usize, usize, u32), (u32, f64))| {
            (
                margins[file].counts(variable, code).without(1.0),
                seen[group],
                values * f64::from(count),
            )
        };
        let kinds: Vec<(Counts, f64, f64)> = kinds.into_iter().map(kind).collect();

        let fit = |(discount, power): (f64, i32)| {
            let spread = f64::from(power).exp2();
            let log_likelihood = |strength: f64| {
                let term = |&(counts, seen, records): &(Counts, f64, f64)| {
                    let unseen =
                        if counts.same > 0.0 { 1.0 } else { spread * seen - counts.distinct };
                    let chance = chance(PitmanYor { strength, discount }, spread, counts, seen);
                    records * (chance * unseen).ln()
                };
                kinds.iter().map(term).sum::<f64>() - TUNING.vocabulary_prior * spread.ln()
            };
            let powers = (STRENGTHS.0, STRENGTHS.1 + power);
            let (strength, height) = maximise_on_log_scale(powers, log_likelihood);
            (height, PitmanYor { strength, discount }, spread)
        };
        let (_, level, spread) = DISCOUNTS
            .into_iter()
            .flat_map(|discount| SPREADS.map(|power| (discount, power)))
            .map(fit)
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .expect("the grid is not empty");
        Vocabulary { rows, columns, seen, level, spread }
    }

    /// The chance of a code within its group, from a margin less `own` people who have it.
    #[inline]
    pub(super) fn chance(&self, variable: &Variable, margin: &Margin, code: u32, own: f64) -> f64 {
        let counts = margin.counts(variable, code).without(own);
        chance(self.level, self.spread, counts, self.seen[variable.group(code)].max(1.0))
    }
}

#[inline]
fn chance(level: PitmanYor, spread: f64, counts: Counts, seen: f64) -> f64 {
    PitmanYor { strength: level.strength * seen, ..level }.chance(counts, (spread * seen).recip())
}
