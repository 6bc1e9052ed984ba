//! The whole model as one value.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::design::Design;
use super::kernel::Kernel;
use super::parameters::Parameters;
use super::population::{Newcomers, Population, Rarities, Subjects};
use super::staying::Staying;
use super::task::Task;
use crate::base::random::Stream;
use crate::base::tuning::TUNING;

/// Everything that the odds of a pair depend on. It needs neither file to weigh a record.
///
/// It holds the files' vocabularies and counts of their people, so it is as private as they are.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Model {
    pub design: Arc<Design>,
    /// K and the link rate.
    pub parameters: Parameters,
    /// q, but for how much each row counts in it.
    pub population: Arc<Population>,
    pub newcomers: Newcomers,
    /// pi, but for its mean.
    pub staying: Staying,
}

impl Model {
    /// The model that the first search assumes.
    pub(crate) fn start(task: &Task, population: Population) -> Model {
        let rows = task.sample(task.rows, task.fitted_rows(), Stream::Rows);
        Model {
            design: task.design.clone(),
            parameters: Parameters::start(&task.design, TUNING.first_search),
            staying: Staying::new(&population),
            population: population.into(),
            newcomers: Newcomers::new(task, rows.into(), TUNING.first_search.0),
        }
    }

    pub(crate) fn kernel(&self) -> Kernel {
        Kernel::new(&self.design, &self.parameters)
    }

    /// What [`Kernel::weight`] needs to know of some rows, or of records that are in neither file.
    pub(crate) fn rarities(&self, subjects: Subjects) -> Rarities {
        self.population.rarities(&self.newcomers, subjects)
    }

    /// Moves every estimate a share of the way to that of `next`, which is fitted on the same rows.
    pub(crate) fn blend(&mut self, next: &Model, share: f64) {
        self.parameters.blend(&next.parameters, share);
        self.parameters.keep_in_bounds(&self.design);
        self.newcomers.blend(&next.newcomers, share);
        self.staying.blend(&next.staying, share);
    }
}
