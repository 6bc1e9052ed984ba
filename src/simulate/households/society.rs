//! What a scenario of households has to supply.

use super::field::Field;
use crate::simulate::random::{Rng, Stream, stream};
use crate::{Side, Sides};

/// A member of a household in one wave.
pub(in crate::simulate) struct Resident<R> {
    /// 0 for the household itself, and another number for each home that splits off from it.
    pub home: u8,
    pub record: R,
}

pub(in crate::simulate) struct Household<R> {
    /// Whether a household of wave a is still there in wave b.
    pub stays: bool,
    /// A member is absent from a before birth or marriage, and from b after death.
    pub members: Vec<Sides<Option<Resident<R>>>>,
}

pub(in crate::simulate) trait Society: Sync + 'static {
    /// A person's true values in one wave.
    type Record;

    fn fields(&self) -> Vec<Field<Self::Record>>;

    /// A household that is first seen in the given wave.
    fn draw(&self, first_seen: Side, rng: &mut Rng) -> Household<Self::Record>;

    /// The same household whenever it is asked for. Those of wave a have the even numbers.
    fn household(&self, seed: u64, number: u32) -> Household<Self::Record> {
        let first_seen = Side::BOTH[number as usize % 2];
        self.draw(first_seen, &mut stream(seed, Stream::Household, number.into()))
    }
}
