//! What every step of a fit shares.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use crate::input::records::{RecordId, Records};
use crate::model::Design;
use crate::model::population::Population;
use crate::{Observer, Side, Sides, Spec};

/// A portable generator: one seed gives the same numbers on every machine.
pub(crate) type Random = Xoshiro256PlusPlus;

/// What a stream of random numbers is for. No stream depends on the number of threads.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Threshold,
    Missed,
    Training,
    Exact,
    Posterior,
}

pub(crate) struct Task<'a> {
    pub records: &'a Records,
    pub spec: &'a Spec,
    pub design: &'a Design,
    pub population: &'a Population,
    pub observer: &'a dyn Observer,
    /// The smaller file.
    pub rows: Side,
    pub columns: Side,
}

impl<'a> Task<'a> {
    pub(crate) fn new(
        records: &'a Records,
        spec: &'a Spec,
        design: &'a Design,
        population: &'a Population,
        observer: &'a dyn Observer,
    ) -> Self {
        let rows = records.larger().other();
        Task { records, spec, design, population, observer, rows, columns: rows.other() }
    }

    pub(crate) fn row_count(&self) -> usize {
        self.records.len(self.rows)
    }

    pub(crate) fn column_count(&self) -> usize {
        self.records.len(self.columns)
    }

    pub(crate) fn pair_count(&self) -> f64 {
        self.row_count() as f64 * self.column_count() as f64
    }

    /// Whether the files are so small that every pair is a candidate.
    pub(crate) fn is_tiny(&self) -> bool {
        self.pair_count() <= 10_000.0
    }

    /// A row's and a column's value, by file.
    pub(crate) fn by_file<T>(&self, row: T, column: T) -> Sides<T> {
        if self.rows == Side::A { Sides { a: row, b: column } } else { Sides { a: column, b: row } }
    }

    pub(crate) fn all(&self, side: Side) -> Vec<RecordId> {
        (0..self.records.len(side) as u32).map(RecordId).collect()
    }

    pub(crate) fn random(&self, stream: Stream, index: usize) -> Random {
        let place = (stream as u64) << 56 | index as u64;
        let seed = self.spec.seed.unwrap_or_default().wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Random::seed_from_u64(seed ^ place.wrapping_mul(0xd134_2543_de82_ef95))
    }
}
