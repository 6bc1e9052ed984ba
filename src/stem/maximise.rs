//! The M-step for one field: expected counts given the sampled links, and their maximum.

use crate::compare::NEAR_KINDS;
use crate::model::task::Task;
use crate::model::{
    AbsenceCounts, Cell, Confusion, FieldModel, FieldParameters, ShareScore, Timed,
};
use crate::spec::PopulationKind;
use crate::{Side, Sides};

/// A weak prior on mistake rates: without one, pairs that disagree lose weight, which lowers the
/// rate, which makes them lose more.
const PRIOR_MISTAKE_RATE: f64 = 0.02;
pub(super) const PRIOR_OBSERVATIONS: f64 = 200.0;
/// Mistakes and moves are uniform until the links are this many standard errors from that.
const FOLLOW_DEVIATIONS: f64 = 4.0;

/// One field's expected counts.
pub(super) struct ExpectedCounts<'a> {
    task: &'a Task<'a>,
    model: &'a FieldModel,
    links: f64,
    absence: AbsenceCounts,
    wrong: Sides<f64>,
    typed: [f64; NEAR_KINDS],
    mistakes_follow: ShareScore,
    moves_follow: ShareScore,
    survival: f64,
    /// Each link of a changing field, with its weight and the chance that it moved.
    moves: Vec<(Timed, f64, f64)>,
    /// Links by pair of values, since the last look for systematic differences.
    table: &'a mut Vec<f64>,
}

impl<'a> ExpectedCounts<'a> {
    pub(super) fn new(task: &'a Task<'a>, model: &'a FieldModel, table: &'a mut Vec<f64>) -> Self {
        if model.design.learns_confusion {
            table.resize(model.design.frequencies.of.len().pow(2), 0.0);
        }
        ExpectedCounts {
            task,
            model,
            links: 0.0,
            absence: AbsenceCounts::default(),
            wrong: Sides::default(),
            typed: [0.0; NEAR_KINDS],
            mistakes_follow: ShareScore::default(),
            moves_follow: ShareScore::default(),
            survival: 0.0,
            moves: Vec::new(),
            table,
        }
    }

    /// Counts `weight` links with these values. Only a changing field looks at `pair`.
    pub(super) fn add(&mut self, cell: Cell, pair: Timed, weight: f64) {
        self.absence.add(cell, weight);
        let survival = self.model.survival(self.task.records, pair);
        let Some(expected) = self.model.expected(cell, survival) else { return };
        let stride = self.model.design.frequencies.of.len();
        if self.model.design.learns_confusion {
            self.table[cell.values.a.index() * stride + cell.values.b.index()] += weight;
        }
        let weight = weight * expected.plain;
        self.links += weight;
        self.survival += weight * survival;
        Side::BOTH.iter().for_each(|&side| self.wrong[side] += weight * expected.wrong[side]);
        if let Some(kind) = cell.near {
            self.typed[usize::from(kind)] += weight * expected.typed;
        }
        self.mistakes_follow.add(expected.mistakes_follow, weight);
        self.moves_follow.add(expected.moves_follow, weight);
        if self.model.design.hazard.is_some() {
            self.moves.push((pair, weight, expected.moved));
        }
    }

    pub(super) fn maximise(&self, link_rate: f64) -> FieldParameters {
        let (task, design) = (self.task, &self.model.design);
        let mut next = self.model.parameters.clone();
        if self.links <= 0.0 {
            return next;
        }
        let prior = task.spec.stem.mistake_prior.unwrap_or(PRIOR_OBSERVATIONS);
        let rate = |wrong: f64, seen: f64| (wrong + prior * PRIOR_MISTAKE_RATE) / (seen + prior);
        let wrong = self.wrong.a + self.wrong.b;
        next.mistakes = Sides::from_fn(|side| match design.mistakes_per_file {
            true => rate(self.wrong[side], self.links),
            false => rate(wrong, 2.0 * self.links),
        });
        let kinds = design.near_kinds.iter().filter(|&&kind| kind).count() as f64;
        for kind in (0..NEAR_KINDS).filter(|&kind| design.near_kinds[kind]) {
            next.near[kind] = (self.typed[kind] + 1.0 / kinds) / (wrong + 2.0);
        }
        if task.spec.population == PopulationKind::Auto {
            next.absence_persists = self.absence.persistence(next.absence_persists);
        }
        if design.mistakes_to.is_learned() {
            next.mistakes_follow = follow(next.mistakes_follow, self.mistakes_follow);
        }
        if design.moves_to.is_learned() {
            next.moves_follow = follow(next.moves_follow, self.moves_follow);
        }
        if let Some(hazard) = &self.model.hazard {
            next.hazard = hazard.improved(task.records, &self.moves);
            next.survival = self.survival / self.links;
            let linked = link_rate * task.row_count() as f64
                / (task.row_count() + task.column_count()) as f64;
            // A shifted field's frequencies are taken as they are.
            next.moved_records = if design.shifted { 0.0 } else { linked * (1.0 - next.survival) };
        }
        next
    }

    /// The systematic differences in the links of the last `iterations`, whose table it empties.
    pub(super) fn confusion(self, field: usize, iterations: usize) -> Option<Confusion> {
        if !self.model.design.learns_confusion {
            return None;
        }
        let mut table = std::mem::take(self.table);
        table.iter_mut().for_each(|links| *links /= iterations as f64);
        Confusion::find(self.model, &table, self.task.population.variables.ranks[field].as_deref())
    }
}

fn follow(share: f64, slope: ShareScore) -> f64 {
    if share == 0.0 && slope.score <= FOLLOW_DEVIATIONS * (slope.information + 1.0).sqrt() {
        return 0.0;
    }
    (share + (slope.score / (slope.information + 10.0)).clamp(-0.15, 0.15)).clamp(0.01, 0.97)
}
