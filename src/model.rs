//! The paper's formulas: registration, change and the weight of a pair.
//!
//! True values are summed out, so a pair's weight is the joint probability of what was registered
//! for one person over the probability of the same for two people.

mod absence;
mod cell;
mod confusion;
mod design;
mod expectation;
mod field;
mod hazard;
mod linear;
mod parameters;
mod partner;
pub(crate) mod population;
mod spread;
pub(crate) mod task;

pub(crate) use absence::AbsenceCounts;
pub(crate) use cell::{Cell, CellWeight};
pub(crate) use confusion::Confusion;
pub(crate) use design::{Design, FieldDesign};
pub(crate) use expectation::ShareScore;
pub(crate) use field::FieldModel;
pub(crate) use hazard::{Hazard, HazardDesign};
pub(crate) use linear::{Symmetric, logistic, logit};
pub(crate) use parameters::{Coordinate, FieldParameters, Parameters};

use rayon::prelude::*;

use crate::Sides;
use crate::input::records::{RecordId, Records};

/// A record of file a and a record of file b.
pub(crate) type Pair = Sides<RecordId>;

/// A pair with its time in b minus its time in a, which is NaN when unknown.
#[derive(Clone, Copy)]
pub(crate) struct Timed {
    pub pair: Pair,
    pub gap: f64,
}

impl Timed {
    pub(crate) fn new(records: &Records, pair: Pair) -> Timed {
        let gap = |times: &Sides<Vec<f64>>| times.b[pair.b.index()] - times.a[pair.a.index()];
        Timed { pair, gap: records.times.as_ref().map_or(f64::NAN, gap) }
    }
}

/// Keeps the product of many strong fields, and of two such products, inside an `f64`.
pub(crate) const MAX_WEIGHT: f64 = 1e120;

/// Every field's formulas under one set of parameters.
pub(crate) struct Model {
    pub fields: Vec<FieldModel>,
}

impl Model {
    pub(crate) fn new(design: &Design, parameters: &Parameters) -> Model {
        // Waking another thread costs more than a few small fields.
        let values: usize = design.fields.iter().map(|field| field.frequencies.len()).sum();
        let together = if values < 2_000 { usize::MAX } else { 1 };
        let fields = design.fields.par_iter().with_min_len(together).zip(&parameters.fields);
        Model { fields: fields.map(|(design, field)| FieldModel::new(design, field)).collect() }
    }

    /// The factor by which one field multiplies a pair's odds.
    pub(crate) fn field_weight(&self, records: &Records, field: usize, pair: Pair) -> (Cell, f64) {
        let model = &self.fields[field];
        let values = &records.fields[field].values;
        let cell = model.design.cell(Sides::from_fn(|side| values[side][pair[side].index()]));
        let survival =
            model.hazard.as_ref().map_or(1.0, |h| h.survival(records, Timed::new(records, pair)));
        (cell, model.weight(cell).at(survival))
    }
}
