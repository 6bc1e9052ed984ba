//! The links that are not among the candidates.
//!
//! They cannot be found, but they exist: ignoring them would bias the link rate and the mistake
//! rates down. Links made up from the model (*simulated*) show how many the rule lets through, and
//! what they look like.

use rand::RngExt;
use rayon::prelude::*;

use super::rule::CandidateRule;
use crate::input::records::RecordId;
use crate::model::task::{Random, Stream, Task};
use crate::model::{Cell, Model, Timed};
use crate::{Side, Sides};

const BINS: usize = 48;
const BINS_PER_NAT: f32 = 2.0;
const CHUNK: usize = 250;

/// A real row with a made-up partner.
pub(crate) struct SimulatedLink {
    pub cells: Vec<Cell>,
    /// The pair that lends it times and covariates.
    pub context: Timed,
    pub log_weight: f32,
    pub loss: f32,
    pub is_candidate: bool,
    slacks: Sides<f32>,
}

/// Draws links from `model` and holds them against `rule`.
pub(crate) fn simulate_links(
    task: &Task,
    rule: &CandidateRule,
    model: &Model,
    contexts: &[Timed],
    count: usize,
    (stream, round): (Stream, usize),
) -> Vec<SimulatedLink> {
    let count = if task.is_tiny() { 0 } else { count };
    let chunk = |chunk: usize| {
        let mut random = task.random(stream, round << 16 | chunk);
        (0..CHUNK).map(move |_| simulate_link(task, rule, model, contexts, &mut random))
    };
    (0..count.div_ceil(CHUNK)).into_par_iter().flat_map_iter(chunk).collect()
}

fn simulate_link(
    task: &Task,
    rule: &CandidateRule,
    model: &Model,
    contexts: &[Timed],
    random: &mut Random,
) -> SimulatedLink {
    let row = RecordId(random.random_range(0..task.row_count() as u32));
    let context = contexts[random.random_range(0..contexts.len())];
    let offset = task.population.offset(task.rows, row);
    let mut weight = if context.gap.is_finite() { 1.0 } else { task.design.window_share };
    let (mut loss, mut potentials) = (0.0, Sides { a: 0.0, b: 0.0 });
    let cell = |(index, field): (usize, &crate::model::FieldModel)| {
        let own = task.records.fields[index].values[task.rows][row.index()];
        let other =
            field.draw_partner(task.rows, own, field.survival(task.records, context), random);
        let cell = field.design.cell(task.by_file(own, other));
        let (judge, bounds) = (&rule.model.fields[index], &rule.bounds[index]);
        weight *= judge.weight(cell).at(judge.survival(task.records, context));
        loss += bounds[own.index()].loss(cell, task.columns);
        Side::BOTH
            .iter()
            .for_each(|&side| potentials[side] += bounds[cell.values[side].index()].top);
        cell
    };
    let cells = model.fields.iter().enumerate().map(cell).collect();
    let log_weight = weight.clamp(1e-300, 1e300).ln() as f32 + 2.0 * offset;
    let slacks = potentials.map(|potential| rule.slack(potential, offset));
    let is_candidate = log_weight >= rule.threshold && loss <= slacks[task.rows];
    SimulatedLink { cells, context, log_weight, loss, is_candidate, slacks }
}

/// The chance that a record's link is not a candidate, by how much slack the record has.
pub(crate) struct MissRates {
    /// Simulated links missed and drawn.
    counts: Sides<[(f64, f64); BINS]>,
}

/// Bin 0 holds the records that reach the threshold with no partner.
pub(crate) fn bin(slack: f32) -> u8 {
    (slack * BINS_PER_NAT + 1.0).clamp(0.0, (BINS - 1) as f32) as u8
}

impl MissRates {
    pub(crate) fn none() -> MissRates {
        MissRates { counts: Sides { a: [(0.0, 0.0); BINS], b: [(0.0, 0.0); BINS] } }
    }

    /// For links from `model`.
    pub(crate) fn under(
        task: &Task,
        rule: &CandidateRule,
        model: &Model,
        contexts: &[Timed],
    ) -> MissRates {
        let mut rates = MissRates::none();
        let count = (task.row_count() / 40).clamp(3_000, 30_000);
        rates.learn(&simulate_links(task, rule, model, contexts, count, (Stream::Missed, 0)));
        rates
    }

    /// Earlier simulated fade, as the parameters that drew them move on.
    pub(crate) fn learn(&mut self, simulated: &[SimulatedLink]) {
        for side in Side::BOTH {
            let counts = &mut self.counts[side];
            counts.iter_mut().for_each(|count| *count = (0.7 * count.0, 0.7 * count.1));
            for link in simulated {
                let count = &mut counts[usize::from(bin(link.slacks[side]))];
                *count = (count.0 + f64::from(!link.is_candidate), count.1 + 1.0);
            }
        }
    }

    /// By bin. A bin with few simulated leans on the one with less slack.
    pub(crate) fn rates(&self, side: Side) -> [f64; BINS] {
        let drawn = self.counts[side].iter().any(|count| count.1 > 0.0);
        let mut before = f64::from(drawn);
        self.counts[side].map(|(missed, all)| {
            before = (missed + 0.5 * before) / (all + 0.5);
            before
        })
    }
}
