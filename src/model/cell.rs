//! A pair's two values of one field.

use crate::Sides;
use crate::input::records::ValueId;

/// A pair's two registered values of one field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cell {
    pub values: Sides<ValueId>,
    /// The kind of typing error that turns one into the other, if any does.
    pub near: Option<u8>,
}

impl Cell {
    pub(crate) fn is_missing(self) -> bool {
        self.values.a.is_missing() || self.values.b.is_missing()
    }

    pub(crate) fn agrees(self) -> bool {
        self.values.a == self.values.b && !self.is_missing()
    }
}

/// A cell's weight if the true value stayed, and if it changed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CellWeight {
    pub stayed: f64,
    pub moved: f64,
}

impl CellWeight {
    pub(crate) const NEUTRAL: CellWeight = CellWeight { stayed: 1.0, moved: 1.0 };

    pub(crate) fn at(self, survival: f64) -> f64 {
        survival * self.stayed + (1.0 - survival) * self.moved
    }
}
