//! How much each row counts as a new person. A linked row is counted by its column.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::input::records::{RecordId, ValueId};
use crate::model::task::Task;

/// Each row's chance of being a new person (u).
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Newcomers {
    /// The rows that are fitted on, rising,
    pub rows: Arc<[RecordId]>,
    /// their values, field by field,
    pub(super) values: Arc<[Vec<ValueId>]>,
    /// and their chances.
    pub chances: Vec<f32>,
    /// The chance of any other row.
    pub others: f32,
}

impl Newcomers {
    pub(crate) fn new(task: &Task, rows: Arc<[RecordId]>, link_rate: f64) -> Newcomers {
        let others = 1.0 - link_rate as f32;
        let values = task.values(task.rows, &rows).into();
        Newcomers { chances: vec![others; rows.len()], rows, values, others }
    }

    pub(crate) fn blend(&mut self, next: &Newcomers, share: f64) {
        let means = self.chances.iter_mut().chain([&mut self.others]);
        for (mean, next) in means.zip(next.chances.iter().chain([&next.others])) {
            *mean += share as f32 * (next - *mean);
        }
    }
}
