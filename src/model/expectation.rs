//! What a linked pair's registered values say about its true values.

use super::{Cell, FieldModel};
use crate::input::records::ValueId;
use crate::{Side, Sides};

/// The posterior chances of what happened to one field of one link.
#[derive(Clone, Copy, Default)]
pub(crate) struct Expected {
    /// That the paper's kinds of event explain the cell, and not a systematic difference.
    /// The other chances are given that they do.
    pub plain: f64,
    pub wrong: Sides<f64>,
    /// That either side has a typing error of the cell's kind.
    pub typed: f64,
    pub moved: f64,
    pub mistakes_follow: ShareScore,
    pub moves_follow: ShareScore,
}

/// The slope of the log-likelihood in a blend's population share, and its square.
#[derive(Clone, Copy, Default)]
pub(crate) struct ShareScore {
    pub score: f64,
    pub information: f64,
}

impl ShareScore {
    pub(crate) fn add(&mut self, other: ShareScore, weight: f64) {
        self.score += weight * other.score;
        self.information += weight * other.information;
    }
}

impl FieldModel {
    /// `None` when a value is missing or the model rules the cell out.
    pub(crate) fn expected(&self, cell: Cell, survival: f64) -> Option<Expected> {
        if cell.is_missing() || self.values.is_empty() {
            return None;
        }
        let joint = self.joint(cell);
        let total = joint.at(survival);
        if total <= 0.0 {
            return None;
        }
        let rates = self.parameters.mistakes;
        let mut expected = Expected {
            plain: self.plain_share(cell, survival),
            moved: (1.0 - survival) * joint.moved / total,
            ..Expected::default()
        };
        for side in Side::BOTH {
            let other = side.other();
            let (own, seen) = (self.value(cell.values[side]), self.value(cell.values[other]));
            let far = own.leave[other] * seen.mistake_to;
            let typed = self.typed(cell, other);
            let registers = if cell.agrees() { 1.0 - rates[other] } else { far + typed };
            let moved = match side == self.design.origin {
                true => own.leaving() * (seen.arrives - own.move_to * registers),
                false => own.move_to * (seen.departs - own.leaving() * registers),
            };
            let right = (1.0 - rates[side]) / total;
            let stayed = right * survival * own.truth;
            let is_right = stayed * registers + right * (1.0 - survival) * moved;
            expected.wrong[side] = (1.0 - is_right).clamp(0.0, 1.0);
            expected.typed += stayed * typed;
            if !cell.agrees() {
                let (from, to) = (cell.values[side], cell.values[other]);
                let slope = self.share_score(from, to, own.mistake_to, seen.mistake_to);
                expected.mistakes_follow.add(slope, stayed * far);
                if side == self.design.origin {
                    let slope = self.share_score(from, to, own.move_to, seen.move_to);
                    expected.moves_follow.add(slope, expected.moved);
                }
            }
        }
        Some(expected)
    }

    fn plain_share(&self, cell: Cell, survival: f64) -> f64 {
        self.parameters.confusion.as_ref().map_or(1.0, |confusion| {
            let (_, extra) = confusion.terms(cell.values);
            1.0 - extra / self.weight(cell).at(survival).max(f64::MIN_POSITIVE)
        })
    }

    /// For a step between two values, whose chance is `to_share / (1 - from_share)`.
    fn share_score(
        &self,
        from: ValueId,
        to: ValueId,
        from_share: f64,
        to_share: f64,
    ) -> ShareScore {
        let frequencies = &self.design.frequencies;
        let excess = |v: ValueId| frequencies.of[v.index()] - 1.0 / frequencies.len() as f64;
        let score = excess(to) / to_share + excess(from) / (1.0 - from_share);
        ShareScore { score, information: score * score }
    }
}
