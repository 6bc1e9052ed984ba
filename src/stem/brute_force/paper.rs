//! `independent` against the paper's likelihood.

use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::given::{GivenField, posterior_given};
use super::likelihood::{self, Variable};
use crate::base::tuning::TUNING;
use crate::input::records;
use crate::{Side, Sides, Spec, Table};

const SEEDS: u64 = 12;
const TOLERANCE: f64 = 1e-4;
/// Field 0 is the one that can change.
const VALUES: [usize; 3] = [3, 3, 2];
const MISTAKES: f64 = 0.1;

/// A way to make tiny tasks at random.
#[derive(Clone)]
struct Case {
    sizes: Sides<usize>,
    missing: f64,
    mistakes: Sides<f64>,
    twins: bool,
    uniform: bool,
    hazard: Option<Hazard>,
    /// The log hazard ratios of a covariate in each file.
    effects: Option<Sides<f64>>,
    /// The least and the most that a link's time in b can exceed its time in a.
    window: Option<(f64, f64)>,
}

#[derive(Clone)]
struct Hazard {
    spec: Value,
    coefficients: Vec<f64>,
    /// The hazard at each moment, which the test integrates itself.
    rate: fn(f64) -> f64,
}

fn plain() -> Case {
    Case {
        sizes: Sides { a: 3, b: 4 },
        missing: 0.0,
        mistakes: Sides { a: MISTAKES, b: MISTAKES },
        twins: false,
        uniform: true,
        hazard: None,
        effects: None,
        window: None,
    }
}

fn changing(spec: Value, coefficients: &[f64], rate: fn(f64) -> f64) -> Case {
    Case { hazard: Some(Hazard { spec, coefficients: coefficients.to_vec(), rate }), ..plain() }
}

fn exponential() -> Case {
    changing(json!({"hazard": "exponential"}), &[0.28_f64.ln()], |_| 0.28)
}

impl Case {
    #[track_caller]
    fn check(&self) {
        for seed in 0..SEEDS {
            let rng = &mut Rng::seed_from_u64(seed);
            let link_rate = rng.random_range(0.3..0.9);
            let mut numbers = |step: f64| {
                self.sizes.map(|size| {
                    Vec::from_iter((0..size).map(|_| step * f64::from(rng.random_range(0..8))))
                })
            };
            let (mut times, covariates) = (numbers(0.5), numbers(0.25));
            // No gap is zero, and some are negative.
            times.b.iter_mut().for_each(|time| *time += 0.75);
            let variables: Vec<_> = (0..VALUES.len())
                .map(|field| self.variable(field, &times, &covariates, rng))
                .collect();
            let has_a_value =
                |side, at: usize| variables.iter().any(|v| v.cells[side][at].is_some());
            let allowed = |i: usize, j: usize| {
                has_a_value(Side::A, i)
                    && has_a_value(Side::B, j)
                    && self.window.is_none_or(|(least, most)| {
                        (least..=most).contains(&(times.b[j] - times.a[i]))
                    })
            };
            let expected = likelihood::posterior(&variables, link_rate, allowed);

            let spec = self.spec();
            let tables =
                Sides::from_fn(|side| table(side, &variables, &times[side], &covariates[side]));
            let records = records::code(tables, &spec, &()).unwrap();
            let given: Vec<_> =
                variables.iter().enumerate().map(|(k, v)| self.given(k, v)).collect();
            let pairs = posterior_given(&records, &spec, Side::A, link_rate, &given);

            for (i, row) in expected.iter().enumerate() {
                for (j, &expected) in row.iter().enumerate() {
                    let pair = pairs.iter().find(|pair| (pair.a.index(), pair.b.index()) == (i, j));
                    let (found, slack) =
                        pair.map_or((0.0, TUNING.min_probability), |pair| (pair.probability, 0.0));
                    assert!(
                        (f64::from(found) - expected).abs() < TOLERANCE + f64::from(slack),
                        "seed {seed}, pair ({i}, {j}): {found} instead of {expected}"
                    );
                }
            }
        }
    }

    fn variable(
        &self,
        field: usize,
        times: &Sides<Vec<f64>>,
        covariates: &Sides<Vec<f64>>,
        rng: &mut Rng,
    ) -> Variable {
        let values = VALUES[field];
        // The engine knows only the values that occur, so all must.
        let cells = loop {
            let mut cell =
                |_| (!rng.random_bool(self.missing)).then(|| rng.random_range(0..values));
            let mut cells = self.sizes.map(|size| Vec::from_iter((0..size).map(&mut cell)));
            if self.twins {
                (cells.a[1], cells.b[0], cells.b[1]) = (cells.a[0], cells.a[0], cells.a[0]);
            }
            let occurs = |value| cells.a.contains(&Some(value)) || cells.b.contains(&Some(value));
            if (0..values).all(occurs) {
                break cells;
            }
        };
        let mut shares = |uniform: bool| {
            let weights = Vec::from_iter(
                (0..values).map(|_| if uniform { 1.0 } else { rng.random_range(1.0..6.0) }),
            );
            weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
        };
        let hazard = self.hazard.clone().filter(|_| field == 0);
        let (times, covariates, effects) =
            (times.clone(), covariates.clone(), self.effects.unwrap_or_default());
        Variable {
            cells,
            shares: shares(false),
            mistakes: self.mistakes,
            mistake_weights: shares(self.uniform),
            move_weights: shares(self.uniform),
            survival: Vec::from_iter((0..self.sizes.a).map(|i| {
                Vec::from_iter((0..self.sizes.b).map(|j| {
                    let ratio = (effects.a * covariates.a[i] + effects.b * covariates.b[j]).exp();
                    let gap = (times.b[j] - times.a[i]).abs();
                    hazard.as_ref().map_or(1.0, |hazard| (-ratio * hazard.cumulative(gap)).exp())
                }))
            })),
        }
    }

    fn given(&self, field: usize, variable: &Variable) -> GivenField {
        let effects = self.effects.iter().flat_map(|effects| [effects.a, effects.b]);
        let baseline = self.hazard.iter().flat_map(|hazard| hazard.coefficients.clone());
        GivenField {
            shares: variable.shares.clone(),
            mistakes: variable.mistakes,
            mistakes_to: variable.mistake_weights.clone(),
            moves_to: variable.move_weights.clone(),
            hazard: baseline.chain(effects).filter(|_| field == 0).collect(),
        }
    }

    fn spec(&self) -> Spec {
        let fields = Vec::from_iter((0..VALUES.len()).map(|k| json!({"column": format!("v{k}")})));
        let mut spec =
            json!({"time": "time", "seed": 1, "population": "independent", "fields": fields});
        if let Some(hazard) = &self.hazard {
            spec["fields"][0]["changes"] = hazard.spec.clone();
        }
        if self.effects.is_some() {
            spec["fields"][0]["changes"]["covariates"] = json!({"a": ["x"], "b": ["x"]});
        }
        if let Some((least, most)) = self.window {
            spec["time_gap"] = json!({"min": least, "max": most});
        }
        Spec::from_json(spec.to_string().as_bytes()).unwrap()
    }
}

impl Hazard {
    /// By the midpoint rule, in steps that end on every gap and cut.
    fn cumulative(&self, gap: f64) -> f64 {
        const STEP: f64 = 1.0 / 4096.0;
        let gap = if self.spec["hazard"] == "constant" { 1.0 } else { gap };
        (0..(gap / STEP) as u32)
            .map(|step| (self.rate)((f64::from(step) + 0.5) * STEP) * STEP)
            .sum()
    }
}

fn table(side: Side, variables: &[Variable], times: &[f64], covariates: &[f64]) -> Table {
    let mut csv = "v0,v1,v2,time,x\n".to_owned();
    for (row, (time, covariate)) in times.iter().zip(covariates).enumerate() {
        for variable in variables {
            csv.extend(variable.cells[side][row].map(|value| char::from(b'p' + value as u8)));
            csv.push(',');
        }
        csv += &format!("{time},{covariate}\n");
    }
    Table::from_bytes(csv)
}

#[test]
fn stable_fields() {
    plain().check();
}

#[test]
fn missing_values() {
    Case { missing: 0.3, ..plain() }.check();
}

#[test]
fn a_mistake_rate_for_each_file() {
    Case { mistakes: Sides { a: 0.02, b: 0.25 }, ..plain() }.check();
    Case { mistakes: Sides { a: 0.2, b: 0.0 }, ..exponential() }.check();
}

#[test]
fn twins() {
    Case { twins: true, ..plain() }.check();
}

#[test]
fn a_changing_field_with_and_without_mistakes_and_missing_values() {
    exponential().check();
    Case { missing: 0.3, ..exponential() }.check();
    Case { missing: 0.2, mistakes: Sides::default(), ..exponential() }.check();
}

#[test]
fn either_file_the_larger() {
    for (a, b) in [(4, 3), (5, 2), (3, 3), (1, 5), (5, 1)] {
        Case {
            sizes: Sides { a, b },
            mistakes: Sides { a: 0.05, b: 0.2 },
            missing: 0.15,
            ..exponential()
        }
        .check();
    }
}

#[test]
fn mistakes_and_moves_that_are_not_uniform() {
    Case { uniform: false, ..plain() }.check();
    Case { uniform: false, missing: 0.2, mistakes: Sides { a: 0.2, b: 0.05 }, ..exponential() }
        .check();
}

#[test]
fn covariates_from_both_files() {
    Case { effects: Some(Sides { a: 0.8, b: -1.1 }), ..exponential() }.check();
}

#[test]
fn each_baseline() {
    let ln = f64::ln;
    changing(json!({"hazard": "constant"}), &[ln(0.5)], |_| 0.5).check();
    changing(json!({"hazard": "weibull"}), &[ln(0.2), ln(1.7)], |t| 0.2 * 1.7 * t.powf(0.7))
        .check();
    changing(json!({"hazard": "gompertz"}), &[ln(0.2), 0.4], |t| 0.2 * (0.4 * t).exp()).check();
    changing(json!({"hazard": "gompertz"}), &[ln(0.6), -0.5], |t| 0.6 * (-0.5 * t).exp()).check();
    let steps = |t: f64| [0.1, 0.9, 0.3][usize::from(t > 1.0) + usize::from(t > 2.5)];
    changing(json!({"hazard": "piecewise", "cuts": [1, 2.5]}), &[0.1, 0.9, 0.3].map(ln), steps)
        .check();
}

#[test]
fn a_window_on_the_times() {
    Case { window: Some((0.0, 2.25)), ..plain() }.check();
    Case { window: Some((-0.25, 1.5)), sizes: Sides { a: 4, b: 3 }, ..exponential() }.check();
}
