//! The StEM's iterations.

use rayon::prelude::*;

use super::expect::{CHAINS, Candidates};
use super::maximise::ExpectedCounts;
use super::prior::{Chances, Prior};
use super::schedule::Schedule;
use super::uncertainty::Uncertainty;
use super::{Convergence, report};
use crate::candidates::missed::{MissRates, SimulatedLink, simulate_links};
use crate::candidates::rule::CandidateRule;
use crate::candidates::search::Search;
use crate::input::records::RecordId;
use crate::model::population::spread_sample;
use crate::model::task::{Stream, Task};
use crate::model::{FieldModel, FieldParameters, Model, Parameters, Timed};
use crate::{Error, Phase, Progress, Side, Sides};

/// The few parameters are well known from a twelfth of the rows, within this range, if enough of
/// them link. Up to twice its lower end, all rows are taken.
const USUAL_ROWS: (usize, usize) = (8_000, 16_000);
const ENOUGH_LINKS: f64 = 4_000.0;
/// Fewer rows are taken when they would have more candidates than this.
const MAX_CANDIDATES: f64 = 200_000.0;
const ROWS: (usize, usize) = (2_000, 200_000);
/// Link tilts and systematic differences are learned once in this many iterations.
const SLOW_STEP: usize = 4;
/// A search assumes at least this mistake rate, so that a low estimate can rise again.
const CAUTIOUS_MISTAKES: f64 = 0.01;
/// Under dependence, simulated are missed more often than real links: they borrow their row's lift,
/// where a real mistake makes a rarer record. Too low a count errs on the safe side.
const DEPENDENT_MISSES: f64 = 0.9;

pub(super) struct Trained {
    pub parameters: Parameters,
    pub prior: Prior,
    /// Pairs whose times and covariates are typical of links.
    pub contexts: Vec<Timed>,
    pub convergence: Convergence,
    pub uncertainty: Uncertainty,
}

struct Training<'a> {
    task: &'a Task<'a>,
    parameters: Parameters,
    prior: Prior,
    candidates: Candidates,
    contexts: Vec<Timed>,
    /// For each field, see [`ExpectedCounts`].
    tables: Vec<Vec<f64>>,
}

pub(super) fn train(task: &Task, search: &Search) -> Result<Trained, Error> {
    let mut training = Training::start(task, search)?;
    let small = training.candidates.graph.len() < 40_000 && task.row_count() < 2_500;
    let coordinates = Parameters::coordinates(task.design);
    let mut schedule = Schedule::new(&task.spec.stem, coordinates, if small { 12 } else { 6 });
    while !schedule.finished() {
        let (iteration, burn_in) = (schedule.done() + 1, schedule.burning());
        if burn_in && iteration % 5 == 0 && (iteration / 5).is_power_of_two() && !task.is_tiny() {
            training.search_again_if_stale(search, iteration)?;
        }
        let (mut next, links) = training.iterate(iteration);
        if burn_in {
            schedule.over_relax(&training.parameters, &mut next);
        }
        training.adopt(next);
        schedule.record(&training.parameters);
        task.observer.trace(&report::trace(task, &training.parameters, iteration, burn_in, links));
        let fraction = 0.25 + 0.45 * schedule.fraction();
        task.observer.progress(&Progress {
            phase: Phase::Fitting,
            iteration: iteration as u32,
            fraction,
        });
        task.observer.check()?;
    }
    let mut average = training.parameters.clone();
    schedule.average(&mut average);
    training.adopt(average);
    let Training { parameters, prior, candidates, contexts, .. } = training;
    let uncertainty = Uncertainty::new(task, &candidates, &parameters, &prior);
    Ok(Trained { parameters, prior, contexts, convergence: schedule.convergence(), uncertainty })
}

fn cautious_rule(task: &Task, parameters: &Parameters, contexts: &[Timed]) -> CandidateRule {
    let mut cautious = parameters.clone();
    for field in &mut cautious.fields {
        field.mistakes = field.mistakes.map(|rate| rate.max(CAUTIOUS_MISTAKES));
    }
    cautious.keep_in_bounds(task.design);
    CandidateRule::new(
        task,
        Model::new(task.design, &cautious),
        cautious.link_rate.max(0.5),
        contexts,
    )
}

fn sample_rows(task: &Task, rule: &CandidateRule, wanted: usize) -> Vec<RecordId> {
    let affordable = MAX_CANDIDATES * task.row_count() as f64 / rule.expected_false.max(1.0);
    spread_sample(task.row_count(), wanted.min(affordable as usize).clamp(ROWS.0, ROWS.1))
}

impl<'a> Training<'a> {
    fn start(task: &'a Task<'a>, search: &Search) -> Result<Self, Error> {
        let parameters = Parameters::start(task.design);
        let stride = |side: Side, step: usize| RecordId((step % task.records.len(side)) as u32);
        let some = (0..2_000).map(|step| {
            Timed::new(
                task.records,
                Sides { a: stride(Side::A, step * 7_919), b: stride(Side::B, step * 104_729) },
            )
        });
        let mut contexts: Vec<Timed> =
            some.clone().filter(|&pair| task.design.allows(pair)).collect();
        if contexts.is_empty() {
            contexts.extend(some);
        }
        let rule = cautious_rule(task, &parameters, &contexts);
        let rows = task.row_count();
        let usual = if rows <= 2 * USUAL_ROWS.0 {
            rows
        } else {
            (rows / 12).clamp(USUAL_ROWS.0, USUAL_ROWS.1)
        };
        let prior = Prior::new(task, sample_rows(task, &rule, usual));
        let candidates = Candidates::find(task, search, rule, &prior, 0)?;
        let tables = vec![Vec::new(); parameters.fields.len()];
        let mut training = Training { task, parameters, prior, candidates, contexts, tables };
        training.learn_misses();
        Ok(training)
    }

    /// Searches again when links have become likelier to disagree than the rule allows for, or when
    /// so few rows link that the sample has to grow.
    fn search_again_if_stale(&mut self, search: &Search, iteration: usize) -> Result<(), Error> {
        let task = self.task;
        let outgrown = |(now, then): (&FieldParameters, &FieldModel)| {
            let then = &then.parameters;
            let confusion =
                |field: &FieldParameters| field.confusion.as_ref().map_or(0.0, |c| c.share);
            Side::BOTH.iter().any(|&side| now.mistakes[side] > 1.5 * then.mistakes[side])
                || 1.0 - now.survival > 2.0 * (1.0 - then.survival)
                || confusion(now) > 1.5 * confusion(then) + 0.005
        };
        let stale =
            self.parameters.fields.iter().zip(&self.candidates.rule.model.fields).any(outgrown);
        let wanted = (ENOUGH_LINKS / self.parameters.link_rate) as usize;
        let rows = sample_rows(task, &self.candidates.rule, wanted);
        let grow = rows.len() > 2 * self.prior.sample[task.rows].len();
        if grow {
            self.prior = Prior::new(task, rows);
        }
        if stale || grow {
            let rule = cautious_rule(task, &self.parameters, &self.contexts);
            self.candidates = Candidates::find(task, search, rule, &self.prior, iteration)?;
            self.learn_misses();
        }
        Ok(())
    }

    fn learn_misses(&mut self) {
        let model = Model::new(self.task.design, &self.parameters);
        self.prior.misses =
            MissRates::under(self.task, &self.candidates.rule, &model, &self.contexts);
    }

    fn adopt(&mut self, mut next: Parameters) {
        next.keep_in_bounds(self.task.design);
        let margin = 0.5 / (self.task.row_count() + 1) as f64;
        next.link_rate = next.link_rate.clamp(margin, 1.0 - margin);
        self.parameters = next;
    }

    /// One E-step and M-step. Also returns the number of links, scaled to all rows.
    fn iterate(&mut self, iteration: usize) -> (Parameters, u64) {
        let task = self.task;
        let rows = self.prior.sample[task.rows].len();
        let model = Model::new(task.design, &self.parameters);
        let chances =
            self.prior.chances(task, self.parameters.link_rate, &self.candidates.sample, rows);
        let (rule, count) = (self.candidates.rule.clone(), (rows / 16).clamp(250, 1_000));
        let (mut simulated, ()) = rayon::join(
            || {
                simulate_links(
                    task,
                    &rule,
                    &model,
                    &self.contexts,
                    count,
                    (Stream::Missed, iteration),
                )
            },
            || self.candidates.resample(task, &model, &chances),
        );
        self.prior.misses.learn(&simulated);
        simulated.retain(|link| !link.is_candidate);

        let links = self.candidates.links(task);
        if links.len() >= 20 {
            self.contexts = links.iter().map(|&edge| self.candidates.pairs[edge]).collect();
        }
        let (link_rate, missed) = self.link_rate(&chances);
        let fields = self.maximise(&model, (&links, &simulated, missed), link_rate, iteration);
        if iteration.is_multiple_of(SLOW_STEP) {
            for side in Side::BOTH {
                let linked = self.candidates.linked(task, side, &self.prior.sample[side]);
                self.prior.learn(task, &chances, side, &self.candidates.sample[side], &linked);
            }
            self.candidates.refresh_profiles(task, &self.prior);
        }
        (
            Parameters { link_rate, fields },
            (links.len() * task.row_count() / (CHAINS * rows)) as u64,
        )
    }

    /// Also returns the expected number of the sampled rows' links that the rule missed.
    fn link_rate(&self, chances: &Chances) -> (f64, f64) {
        let side = self.task.rows;
        let linked = self.candidates.linked(self.task, side, &self.prior.sample[side]);
        let (mut known, mut missed) = (0.0, 0.0);
        for (profile, &linked) in self.candidates.sample[side].iter().zip(&linked) {
            let (chance, found) = (chances.chance(side, profile), chances.found(side, profile));
            if profile.is_crowded() {
                known += chance;
            } else {
                known += f64::from(linked);
                missed += (1.0 - f64::from(linked)) * (chance - found) / (1.0 - found);
            }
        }
        if self.task.population.dependent.contains(&true) {
            missed *= DEPENDENT_MISSES;
        }
        // Half a link and half a non-link keep a tiny file's rate off 0 and 1.
        let smoothing = if self.task.is_tiny() { 0.5 } else { 0.0 };
        let rate = (known + missed + smoothing) / (linked.len() as f64 + 2.0 * smoothing);
        (rate.clamp(1e-9, 1.0 - 1e-9), missed)
    }

    fn maximise(
        &mut self,
        model: &Model,
        (links, simulated, missed): (&[usize], &[SimulatedLink], f64),
        link_rate: f64,
        iteration: usize,
    ) -> Vec<FieldParameters> {
        let (task, candidates) = (self.task, &self.candidates);
        let field = |(index, table): (usize, &mut Vec<f64>)| {
            let (model, cells) = (&model.fields[index], &candidates.fields[index]);
            let mut tally = ExpectedCounts::new(task, model, table);
            let weight = 1.0 / CHAINS as f64;
            if model.design.hazard.is_some() {
                for &edge in links {
                    tally.add(
                        cells.cells[cells.places[edge] as usize],
                        candidates.pairs[edge],
                        weight,
                    );
                }
            } else {
                let mut weights = vec![0.0; cells.cells.len()];
                links.iter().for_each(|&edge| weights[cells.places[edge] as usize] += weight);
                for (&cell, weight) in cells.cells.iter().zip(weights).filter(|cell| cell.1 > 0.0) {
                    tally.add(cell, candidates.pairs[0], weight);
                }
            }
            for link in simulated {
                tally.add(link.cells[index], link.context, missed / simulated.len() as f64);
            }
            let mut next = tally.maximise(link_rate);
            if iteration.is_multiple_of(SLOW_STEP) {
                next.confusion = tally.confusion(index, SLOW_STEP);
            }
            next
        };
        // Waking another thread costs more than a small task's M-step.
        let together = if links.len() < 4_000 { usize::MAX } else { 1 };
        self.tables.par_iter_mut().with_min_len(together).enumerate().map(field).collect()
    }
}
