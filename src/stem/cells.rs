//! The training candidates by field, so that each distinct pair of values is weighed once.

use hashbrown::HashMap;
use rayon::prelude::*;

use crate::Sides;
use crate::model::task::Task;
use crate::model::{Cell, CellWeight, FieldModel, Timed};

pub(super) struct FieldCells {
    pub cells: Vec<Cell>,
    /// Each candidate's place in `cells`.
    pub places: Vec<u32>,
}

impl FieldCells {
    pub(super) fn new(task: &Task, field: usize, pairs: &[Timed]) -> FieldCells {
        let values = &task.records.fields[field].values;
        let (mut cells, mut known) = (Vec::new(), HashMap::new());
        let place = |pair: &Timed| {
            let values = Sides::from_fn(|side| values[side][pair.pair[side].index()]);
            *known.entry((values.a, values.b)).or_insert_with(|| {
                cells.push(task.design.fields[field].cell(values));
                cells.len() as u32 - 1
            })
        };
        let places = pairs.iter().map(place).collect();
        FieldCells { cells, places }
    }

    pub(super) fn weights(&self, model: &FieldModel) -> Vec<CellWeight> {
        self.cells.par_iter().with_min_len(4_096).map(|&cell| model.weight(cell)).collect()
    }

    /// Multiplies `odds` by the field's weights, for the candidates from `start` on.
    pub(super) fn apply(
        &self,
        task: &Task,
        (model, weights): (&FieldModel, &[CellWeight]),
        pairs: &[Timed],
        start: usize,
        odds: &mut [f64],
    ) {
        let candidates = odds.iter_mut().zip(&self.places[start..]);
        match &model.hazard {
            None => candidates.for_each(|(odds, &place)| *odds *= weights[place as usize].stayed),
            Some(hazard) => candidates.zip(&pairs[start..]).for_each(|((odds, &place), &pair)| {
                *odds *= weights[place as usize].at(hazard.survival(task.records, pair));
            }),
        }
    }
}
