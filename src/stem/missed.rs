//! The links that are not among the candidates.
//!
//! They cannot be found, but they exist: ignoring them would bias the link rate and the mistake
//! rates down. Links made up from the model (*phantoms*) show how many the net lets through, and
//! what they look like.

use rand::RngExt;
use rayon::prelude::*;

use super::net::Net;
use super::task::{Random, Stream, Task};
use crate::input::records::RecordId;
use crate::model::{Cell, Model, Timed};
use crate::{Side, Sides};

const BINS: usize = 48;
const BINS_PER_NAT: f32 = 2.0;
const CHUNK: usize = 250;

/// A real row with a made-up partner.
pub(super) struct Phantom {
    pub cells: Vec<Cell>,
    /// The pair that lends it times and covariates.
    pub context: Timed,
    pub log_weight: f32,
    pub loss: f32,
    pub caught: bool,
    rooms: Sides<f32>,
}

/// Draws links from `model` and holds them against `net`.
pub(super) fn draw_phantoms(
    task: &Task,
    net: &Net,
    model: &Model,
    contexts: &[Timed],
    count: usize,
    (stream, round): (Stream, usize),
) -> Vec<Phantom> {
    let count = if task.is_tiny() { 0 } else { count };
    let chunk = |chunk: usize| {
        let mut random = task.random(stream, round << 16 | chunk);
        (0..CHUNK).map(move |_| draw_phantom(task, net, model, contexts, &mut random))
    };
    (0..count.div_ceil(CHUNK)).into_par_iter().flat_map_iter(chunk).collect()
}

fn draw_phantom(
    task: &Task,
    net: &Net,
    model: &Model,
    contexts: &[Timed],
    random: &mut Random,
) -> Phantom {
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
        let (judge, bounds) = (&net.model.fields[index], &net.bounds[index]);
        weight *= judge.weight(cell).at(judge.survival(task.records, context));
        loss += bounds[own.index()].loss(cell, task.columns);
        Side::BOTH
            .iter()
            .for_each(|&side| potentials[side] += bounds[cell.values[side].index()].top);
        cell
    };
    let cells = model.fields.iter().enumerate().map(cell).collect();
    let log_weight = weight.clamp(1e-300, 1e300).ln() as f32 + 2.0 * offset;
    let rooms = potentials.map(|potential| net.room(potential, offset));
    let caught = log_weight >= net.threshold && loss <= rooms[task.rows];
    Phantom { cells, context, log_weight, loss, caught, rooms }
}

/// The chance that a record's link is not a candidate, by how much room the record has.
pub(super) struct MissRates {
    /// Phantoms missed and drawn.
    counts: Sides<[(f64, f64); BINS]>,
}

/// Bin 0 holds the records that reach the threshold with no partner.
pub(super) fn bin(room: f32) -> u8 {
    (room * BINS_PER_NAT + 1.0).clamp(0.0, (BINS - 1) as f32) as u8
}

impl MissRates {
    pub(super) fn none() -> MissRates {
        MissRates { counts: Sides { a: [(0.0, 0.0); BINS], b: [(0.0, 0.0); BINS] } }
    }

    /// For links from `model`.
    pub(super) fn under(task: &Task, net: &Net, model: &Model, contexts: &[Timed]) -> MissRates {
        let mut rates = MissRates::none();
        let count = (task.row_count() / 40).clamp(3_000, 30_000);
        rates.learn(&draw_phantoms(task, net, model, contexts, count, (Stream::Missed, 0)));
        rates
    }

    /// Earlier phantoms fade, as the parameters that drew them move on.
    pub(super) fn learn(&mut self, phantoms: &[Phantom]) {
        for side in Side::BOTH {
            let counts = &mut self.counts[side];
            counts.iter_mut().for_each(|count| *count = (0.7 * count.0, 0.7 * count.1));
            for phantom in phantoms {
                let count = &mut counts[usize::from(bin(phantom.rooms[side]))];
                *count = (count.0 + f64::from(!phantom.caught), count.1 + 1.0);
            }
        }
    }

    /// By bin. A bin with few phantoms leans on the one with less room.
    pub(super) fn rates(&self, side: Side) -> [f64; BINS] {
        let drawn = self.counts[side].iter().any(|count| count.1 > 0.0);
        let mut before = f64::from(drawn);
        self.counts[side].map(|(missed, all)| {
            before = (missed + 0.5 * before) / (all + 0.5);
            before
        })
    }
}
