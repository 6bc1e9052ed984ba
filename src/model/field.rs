//! One field's weight for a pair of registered values.
//!
//! A mistake turns h into g with probability `to[g] * leave[h]`, and a move likewise. Both are a
//! diagonal plus a rank-one matrix, so the sum over all true values takes a few products.

use std::sync::Arc;

use super::{Cell, CellWeight, FieldDesign, FieldParameters, Hazard, Timed, absence};
use crate::input::records::{Records, ValueId};
use crate::{Side, Sides};

/// A registered value is taken to be real at least this often, however well mistakes explain it.
const MIN_REAL_SHARE: f64 = 0.25;

/// One field's formulas under one set of parameters.
pub(crate) struct FieldModel {
    pub design: Arc<FieldDesign>,
    pub parameters: FieldParameters,
    pub hazard: Option<Hazard>,
    pub(super) values: Vec<Value>,
    /// The sum over true values of two far mistakes, and the same for a move back to the value.
    both_wrong: (f64, f64),
}

/// The terms of one value.
#[derive(Clone, Copy, Default)]
pub(super) struct Value {
    /// The share of people whose true value it is (eta).
    pub truth: f64,
    pub mistake_to: f64,
    pub move_to: f64,
    /// Times `mistake_to` of another value, the chance of that far mistake.
    pub leave: Sides<f64>,
    /// The chance of a right registration, less the rank-one term's share of it.
    keep: Sides<f64>,
    /// The chance of being registered, for a person in one file alone.
    pub registered: Sides<f64>,
    /// The two factors of a move's joint probability, were a move to the same value allowed.
    pub departs: f64,
    pub arrives: f64,
    /// The chance of being registered in the later file after a move.
    pub after_move: f64,
}

impl FieldModel {
    pub(crate) fn new(design: &Arc<FieldDesign>, parameters: &FieldParameters) -> FieldModel {
        let frequencies = &design.frequencies.of;
        let mistake_to = design.mistakes_to.shares(parameters.mistakes_follow, frequencies);
        let move_to = design.moves_to.shares(parameters.moves_follow, frequencies);
        let far = (parameters.mistakes.a + parameters.mistakes.b) * (1.0 - parameters.near_share());
        let blurs = [(far / 2.0, &mistake_to[..]), (parameters.moved_records, &move_to[..])];
        let truth = match design.is_informative() {
            true => unblurred(frequencies, blurs),
            false => Vec::new(),
        };
        FieldModel::with_shares(design, parameters, &truth, [&mistake_to, &move_to])
    }

    /// The model for known true shares, and shares of the values that mistakes and moves lead to.
    pub(crate) fn with_shares(
        design: &Arc<FieldDesign>,
        parameters: &FieldParameters,
        truth: &[f64],
        [mistake_to, move_to]: [&[f64]; 2],
    ) -> FieldModel {
        let (origin, later) = (design.origin, design.origin.other());
        let (rates, near) = (parameters.mistakes, parameters.near_share());
        let value = |v: usize| {
            let leave = rates.map(|rate| rate * (1.0 - near) / (1.0 - mistake_to[v]));
            let keep = Sides::from_fn(|side| 1.0 - rates[side] - mistake_to[v] * leave[side]);
            let (truth, mistake_to, move_to) = (truth[v], mistake_to[v], move_to[v]);
            Value { truth, mistake_to, move_to, leave, keep, ..Value::default() }
        };
        let mut values: Vec<Value> = (0..truth.len()).map(value).collect();

        let sum = |term: &dyn Fn(&Value) -> f64| values.iter().map(term).sum::<f64>();
        let wrong = Sides::from_fn(|side| sum(&|v| v.truth * v.leave[side]));
        let leaving = sum(&Value::leaving);
        let landed = |v: &Value| v.move_to * (leaving - v.leaving());
        let departs_wrong = sum(&|v| v.leaving() * v.leave[origin]);
        let arrives_wrong = sum(&|v| v.move_to * v.leave[later]);
        let landed_wrong = sum(&|v| landed(v) * v.leave[later]);
        let both_wrong = (
            sum(&|v| v.truth * v.leave.a * v.leave.b),
            sum(&|v| v.leaving() * v.move_to * v.leave.a * v.leave.b),
        );
        for v in &mut values {
            // Typing errors are taken to leave the distribution of values as it is.
            let keep = Sides::from_fn(|side| v.keep[side] + rates[side] * near);
            v.registered = Sides::from_fn(|s| v.truth * keep[s] + v.mistake_to * wrong[s]);
            v.departs = v.leaving() * keep[origin] + v.mistake_to * departs_wrong;
            v.arrives = v.move_to * keep[later] + v.mistake_to * arrives_wrong;
            v.after_move = landed(v) * keep[later] + v.mistake_to * landed_wrong;
        }
        let hazard = design.hazard.as_ref().map(|design| Hazard::new(design, &parameters.hazard));
        FieldModel {
            design: design.clone(),
            parameters: parameters.clone(),
            hazard,
            values,
            both_wrong,
        }
    }

    /// The chance that a pair's true value is unchanged.
    #[inline]
    pub(crate) fn survival(&self, records: &Records, pair: Timed) -> f64 {
        self.hazard.as_ref().map_or(1.0, |hazard| hazard.survival(records, pair))
    }

    pub(super) fn value(&self, value: ValueId) -> &Value {
        &self.values[value.index()]
    }

    /// The chance that `side` has a typing error of the cell's kind, when the other side is right.
    pub(super) fn typed(&self, cell: Cell, side: Side) -> f64 {
        let (Some(kind), Some(near)) = (cell.near, &self.design.near) else { return 0.0 };
        let share = self.parameters.near[usize::from(kind)];
        self.parameters.mistakes[side] * share / near.degree(cell.values[side.other()], kind)
    }

    /// The joint probability of two registered values, neither of them missing.
    pub(super) fn joint(&self, cell: Cell) -> CellWeight {
        let (a, b) = (self.value(cell.values.a), self.value(cell.values.b));
        let same = if cell.values.a == cell.values.b { a.keep.a * a.keep.b } else { 0.0 };
        let from_a = a.truth * (same + a.keep.a * a.leave.b * b.mistake_to);
        let from_b = b.truth * b.keep.b * b.leave.a * a.mistake_to;
        let neither = a.mistake_to * b.mistake_to;
        let mut stayed = from_a + from_b + neither * self.both_wrong.0;
        if cell.near.is_some() {
            let right = self.parameters.mistakes.map(|rate| 1.0 - rate);
            stayed += a.truth * right.a * self.typed(cell, Side::B);
            stayed += b.truth * right.b * self.typed(cell, Side::A);
        }
        if self.design.hazard.is_none() {
            return CellWeight { stayed: stayed.max(0.0), moved: 0.0 };
        }
        let (origin, later) = if self.design.origin == Side::A { (a, b) } else { (b, a) };
        let back = from_a * a.back() + from_b * b.back() + neither * self.both_wrong.1;
        let moved = origin.departs * later.arrives - back;
        CellWeight { stayed: stayed.max(0.0), moved: moved.max(0.0) }
    }

    /// The weight without systematic differences between the files.
    pub(super) fn plain_weight(&self, cell: Cell) -> CellWeight {
        let later = self.design.origin.other();
        let changes = self.design.hazard.is_some();
        if self.values.is_empty() || cell.values[later].is_missing() {
            return CellWeight::NEUTRAL;
        }
        let value = self.value(cell.values[later]);
        let moved = if changes { value.after_move / value.registered[later] } else { 1.0 };
        let alone = CellWeight { stayed: 1.0, moved };
        // A shift's share in the value's frequency is the population model's to weigh.
        let shifted = changes && self.design.shifted;
        let mut scale = if shifted { alone.at(self.parameters.survival).powf(-0.5) } else { 1.0 };
        if cell.is_missing() {
            return if shifted { CellWeight::NEUTRAL } else { alone };
        }
        scale /= self.value(cell.values.a).registered.a * self.value(cell.values.b).registered.b;
        let joint = self.joint(cell);
        CellWeight { stayed: joint.stayed * scale, moved: joint.moved * scale }
    }

    /// The factor by which the cell multiplies a pair's odds.
    pub(crate) fn weight(&self, cell: Cell) -> CellWeight {
        let mut plain = self.plain_weight(cell);
        if self.parameters.absence_persists > 0.0 {
            let factor =
                absence::factor(self.design.missing, self.parameters.absence_persists, cell);
            plain = CellWeight { stayed: plain.stayed * factor, moved: plain.moved * factor };
        }
        match &self.parameters.confusion {
            Some(confusion) if !cell.is_missing() => {
                let (kept, extra) = confusion.terms(cell.values);
                CellWeight {
                    stayed: plain.stayed * kept + extra,
                    moved: plain.moved * kept + extra,
                }
            }
            _ => plain,
        }
    }
}

impl Value {
    /// Times `move_to` of another value, the share of movers who go there from here.
    pub(super) fn leaving(&self) -> f64 {
        self.truth / (1.0 - self.move_to)
    }

    fn back(&self) -> f64 {
        self.move_to / (1.0 - self.move_to)
    }
}

/// The true shares that mistakes and moves, each a rate and a destination, blur into `observed`.
///
/// A few EM steps from the observed shares: unlike the exact inverse, they stay positive.
fn unblurred(observed: &[f64], blurs: [(f64, &[f64]); 2]) -> Vec<f64> {
    let steps = (10_000 / observed.len()).clamp(3, 30);
    let total_rate = (blurs[0].0 + blurs[1].0).max(1.0);
    let leave = blurs.map(|(rate, to)| -> Vec<f64> {
        to.iter().map(|to| rate / total_rate / (1.0 - to)).collect()
    });
    let to = blurs.map(|(_, to)| to);
    let keep: Vec<f64> = (0..observed.len()).map(|v| 1.0 - leave[0][v] - leave[1][v]).collect();
    let dot = |x: &[f64], y: &[f64]| x.iter().zip(y).map(|(x, y)| x * y).sum::<f64>();
    let mut truth = observed.to_vec();
    let mut ratio = vec![0.0; observed.len()];
    for _ in 0..steps {
        let left = [dot(&truth, &leave[0]), dot(&truth, &leave[1])];
        for v in 1..observed.len() {
            let expected = truth[v] * keep[v] + to[0][v] * left[0] + to[1][v] * left[1];
            ratio[v] = observed[v] / expected.max(1e-6 * observed[v]);
        }
        let arrived = [dot(&ratio, to[0]), dot(&ratio, to[1])];
        for v in 1..observed.len() {
            let step = keep[v] * ratio[v] + leave[0][v] * arrived[0] + leave[1][v] * arrived[1];
            truth[v] = (truth[v] * step).max(MIN_REAL_SHARE * observed[v]);
        }
    }
    let total: f64 = truth.iter().sum();
    truth.iter().map(|share| share / total).collect()
}
