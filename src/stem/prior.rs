//! The prior odds of a link.
//!
//! The paper's are gamma / (1 - gamma) / (columns - L). Two things are added. A record whose link
//! the rule would miss looks unlinked, so "unlinked" is likelier than 1 - gamma. And where the data
//! show it, some kinds of record are likelier to link than others.

use rayon::prelude::*;

use crate::candidates::edge::Edge;
use crate::candidates::missed;
use crate::candidates::missed::MissRates;
use crate::candidates::rule::CandidateRule;
use crate::candidates::search::Found;
use crate::input::records::RecordId;
use crate::model::Timed;
use crate::model::population::{Observation, Regression, spread_sample};
use crate::model::task::Task;
use crate::{Side, Sides};

const COLUMN_SAMPLE: usize = 16_000;

pub(super) struct Prior {
    tilts: Sides<Regression>,
    pub misses: MissRates,
    /// The rows that are fitted on, and some columns.
    pub sample: Sides<Vec<RecordId>>,
}

/// What the prior needs to know of a record.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    tilt: f32,
    bin: u8,
    /// The log of the total weight of the candidates that the cap took from it.
    log_cut: f32,
    crowded: bool,
}

impl Profile {
    /// Whether so many candidates were cut that the rest says little about the record.
    pub(super) fn is_crowded(&self) -> bool {
        self.crowded
    }
}

/// The prior under one link rate.
pub(super) struct Chances {
    /// The share of each file's records that has a link.
    rates: Sides<f64>,
    intercepts: Sides<f64>,
    /// By bin: the chance that a record's link is among the candidates.
    seen: Sides<Vec<f64>>,
    /// The factor that all pairs share.
    pub common: f64,
    /// Turns a weight into the posterior of a link, on the scale where no link has its prior.
    per_weight: f64,
}

/// The links that a task is expected to have.
pub(super) struct ExpectedLinks {
    pub found: f64,
    pub missed: f64,
    pub crowded: usize,
}

impl Prior {
    pub(super) fn new(task: &Task, rows: Vec<RecordId>) -> Prior {
        let coverage = rows.len() as f64 / task.row_count() as f64;
        let columns = spread_sample(task.column_count(), COLUMN_SAMPLE);
        let effective = task.by_file(rows.len(), (columns.len() as f64 * coverage) as usize);
        let tilts = effective.map(|sample| task.population.link_tilt(task.spec, sample));
        Prior { tilts, misses: MissRates::none(), sample: task.by_file(rows, columns) }
    }

    pub(super) fn profiles(
        &self,
        task: &Task,
        (rule, cut): (&CandidateRule, &[(RecordId, f64)]),
        side: Side,
        records: &[RecordId],
    ) -> Vec<Profile> {
        let profile = |&id: &RecordId| {
            let slack =
                rule.slack(rule.potential(task, side, id), task.population.offset(side, id));
            let at = cut.binary_search_by_key(&id, |cut| cut.0).ok().filter(|_| side == task.rows);
            Profile {
                tilt: self.tilts[side].odds(task.records, &task.population.variables, side, id)
                    as f32,
                bin: missed::bin(slack),
                log_cut: at.map_or(f32::NEG_INFINITY, |at| cut[at].1.ln() as f32),
                crowded: at.is_some_and(|at| cut[at].1 * rule.prior_odds > 0.5),
            }
        };
        records.par_iter().with_min_len(2_048).map(profile).collect()
    }

    /// `sample` holds the profiles of [`Prior::sample`]; `rows` is the number of rows searched.
    pub(super) fn chances(
        &self,
        task: &Task,
        link_rate: f64,
        sample: &Sides<Vec<Profile>>,
        rows: usize,
    ) -> Chances {
        let column_rate = link_rate * task.row_count() as f64 / task.column_count() as f64;
        let rates = task.by_file(link_rate, column_rate);
        let coverage = task.by_file(1.0, rows as f64 / task.row_count() as f64);
        let seen = Sides::from_fn(|side| {
            self.misses.rates(side).iter().map(|missed| coverage[side] * (1.0 - missed)).collect()
        });
        let intercepts = Sides::from_fn(|side| {
            intercept(rates[side], &sample[side], self.tilts[side].is_flat())
        });
        let free_columns =
            (1.0 - column_rate * coverage[task.columns]) * task.column_count() as f64;
        let per_weight = link_rate / task.design.window_share / free_columns.max(1.0);
        let mut chances = Chances { rates, intercepts, seen, common: 0.0, per_weight };
        // The sampler divides by the real number of free columns, which replaces this mean.
        let columns = &sample[task.columns];
        let free: f64 =
            columns.iter().map(|column| 1.0 - chances.found(task.columns, column)).sum();
        chances.common = link_rate * free / columns.len() as f64 / task.design.window_share;
        chances
    }

    /// Learns which records are likelier to link. `linked` is each sampled record's posterior
    /// chance of a link among the candidates.
    pub(super) fn learn(
        &mut self,
        task: &Task,
        chances: &Chances,
        side: Side,
        profiles: &[Profile],
        linked: &[f32],
    ) {
        if !self.tilts[side].can_learn() {
            return;
        }
        let observe = |((&record, profile), &linked): ((&RecordId, &Profile), &f32)| {
            let (score, information) = chances.score(side, profile, linked);
            (!profile.is_crowded()).then_some(Observation { side, record, score, information })
        };
        let all = self.sample[side].iter().zip(profiles).zip(linked);
        let mut seen: Vec<Observation> = all.filter_map(observe).collect();
        // Uncertain links say less than known ones would.
        let sum = |term: fn(&Observation) -> f64| seen.iter().map(term).sum::<f64>();
        let reliability =
            (sum(|o| o.score * o.score) / sum(|o| o.information).max(1e-9)).clamp(0.3, 1.0);
        seen.iter_mut().for_each(|observation| observation.information *= reliability);
        self.tilts[side].improve(task.records, &task.population.variables, seen);
    }

    /// Adds the log prior to the log weight of every edge of a search over all rows.
    pub(super) fn weigh_all(
        &mut self,
        task: &Task,
        rule: &CandidateRule,
        link_rate: f64,
        contexts: &[Timed],
        searched: &mut Found,
    ) -> ExpectedLinks {
        self.misses = MissRates::under(task, rule, &rule.model, contexts);
        let profiles =
            |side, records: &[RecordId]| self.profiles(task, (rule, &searched.cut), side, records);
        let sample = Sides::from_fn(|side| profiles(side, &self.sample[side]));
        let chances = self.chances(task, link_rate, &sample, task.row_count());
        let all = Sides::from_fn(|side| profiles(side, &task.all(side)));
        let logs = Sides::from_fn(|side| -> Vec<f32> {
            all[side].par_iter().map(|profile| chances.factor(side, profile).ln() as f32).collect()
        });
        let common = chances.common.ln() as f32;
        searched.edges.par_iter_mut().for_each(|edge: &mut Edge| {
            edge.log_weight += common
                + logs[task.rows][edge.row.index()]
                + logs[task.columns][edge.column.index()];
        });
        let rows = &all[task.rows];
        let open = rows.iter().filter(|row| !row.is_crowded());
        let found: f64 = open.map(|row| chances.found(task.rows, row)).sum();
        let crowded = rows.iter().filter(|row| row.is_crowded()).count();
        ExpectedLinks { found, missed: (link_rate * rows.len() as f64 - found).max(0.0), crowded }
    }
}

/// The odds that, times each record's tilt, make the mean chance `rate`.
fn intercept(rate: f64, sample: &[Profile], flat: bool) -> f64 {
    let mut odds = rate / (1.0 - rate);
    for _ in 0..if flat { 0 } else { 30 } {
        let (mut total, mut slope) = (0.0, 1e-12);
        for profile in sample {
            let chance = 1.0 - 1.0 / (1.0 + odds * f64::from(profile.tilt));
            (total, slope) = (total + chance, slope + chance * (1.0 - chance));
        }
        let step = ((rate * sample.len() as f64 - total) / slope).clamp(-2.0, 2.0);
        odds *= step.exp();
        if step.abs() < 0.02 {
            break;
        }
    }
    odds
}

impl Chances {
    /// That a record has a link.
    pub(super) fn chance(&self, side: Side, profile: &Profile) -> f64 {
        let odds = self.intercepts[side] * f64::from(profile.tilt);
        (odds / (1.0 + odds)).min(1.0 - 1e-9)
    }

    /// That it has one among the candidates.
    pub(super) fn found(&self, side: Side, profile: &Profile) -> f64 {
        self.chance(side, profile) * self.seen[side][usize::from(profile.bin)]
    }

    /// The slope of a record's log-likelihood in the log odds of its chance, and the information
    /// that a known link or its absence would give. `linked` is the posterior of `found`.
    pub(super) fn score(&self, side: Side, profile: &Profile, linked: f32) -> (f64, f64) {
        let (chance, found) = (self.chance(side, profile), self.found(side, profile));
        let slope = (1.0 - chance) / (1.0 - found);
        (slope * (f64::from(linked) - found), slope * slope * found * (1.0 - found))
    }

    /// A record's factor in the odds of each of its pairs.
    pub(super) fn factor(&self, side: Side, profile: &Profile) -> f64 {
        let is_cut = profile.log_cut.is_finite();
        let cut = if is_cut { f64::from(profile.log_cut).exp() * self.per_weight } else { 0.0 };
        let unlinked = 1.0 - self.found(side, profile) + cut;
        (self.chance(side, profile) / self.rates[side]).sqrt() / unlinked
    }
}
