//! Drawing what the other file would hold for a person.

use rand::{Rng, RngExt};

use super::{FieldModel, absence};
use crate::Side;
use crate::input::records::ValueId;

impl FieldModel {
    /// Draws the other file's value for a person registered as `value` in `side`.
    pub(crate) fn draw_partner(
        &self,
        side: Side,
        value: ValueId,
        survival: f64,
        rng: &mut impl Rng,
    ) -> ValueId {
        let (design, parameters) = (&self.design, &self.parameters);
        let lacks = absence::chance_missing(
            design.missing,
            parameters.absence_persists,
            side,
            value.is_missing(),
        );
        if self.values.is_empty() || rng.random::<f64>() < lacks {
            return ValueId::MISSING;
        }
        let population = &design.frequencies;
        let own = self.value(value);
        let right = own.truth * (1.0 - parameters.mistakes[side]);
        let mut truth = value;
        if value.is_missing() || rng.random::<f64>() * own.registered[side] > right {
            truth = self.draw_near(value, rng).unwrap_or_else(|| population.draw(value, rng));
        }
        if rng.random::<f64>() > survival {
            truth = match side == design.origin {
                true => design.moves_to.draw(parameters.moves_follow, population, truth, rng),
                false => population.draw(truth, rng),
            };
        }
        if rng.random::<f64>() >= parameters.mistakes[side.other()] {
            return truth;
        }
        self.draw_near(truth, rng).unwrap_or_else(|| {
            design.mistakes_to.draw(parameters.mistakes_follow, population, truth, rng)
        })
    }

    /// `None` for a far mistake. A typing error with no known value to lead to changes nothing:
    /// in real files it makes a new value that is near this one.
    fn draw_near(&self, value: ValueId, rng: &mut impl Rng) -> Option<ValueId> {
        let near = self.design.near.as_ref().filter(|_| !value.is_missing())?;
        let mut point = rng.random::<f64>();
        if point >= self.parameters.near_share() {
            return None;
        }
        let found = near.of(value).iter().find(|&&(_, kind)| {
            point -= self.parameters.near[usize::from(kind)] / near.degree(value, kind);
            point < 0.0
        });
        Some(found.map_or(value, |&(neighbour, _)| neighbour))
    }
}
