//! Missing values that follow the person: no region of birth for someone born abroad.
//!
//! The paper takes values to be missing at random. Where links show otherwise, a value that one
//! record has and the other lacks counts against the pair.

use super::Cell;
use crate::{Side, Sides};

/// The excess of links that lack a value twice must be this many standard deviations.
const MIN_DEVIATIONS: f64 = 5.0;
const MAX_PERSISTENCE: f64 = 0.98;

/// Links by where they lack a field's value.
#[derive(Default)]
pub(crate) struct AbsenceCounts {
    all: f64,
    lacking: Sides<f64>,
    both: f64,
}

impl AbsenceCounts {
    pub(crate) fn add(&mut self, cell: Cell, weight: f64) {
        let lacks = cell.values.map(|value| f64::from(value.is_missing()));
        self.all += weight;
        self.lacking.a += weight * lacks.a;
        self.lacking.b += weight * lacks.b;
        self.both += weight * lacks.a * lacks.b;
    }

    /// From 0 for chance to 1 for a value that is always missing in both files or neither.
    /// It stays 0 until the links show more than chance.
    pub(crate) fn persistence(&self, before: f64) -> f64 {
        let by_chance = self.lacking.a * self.lacking.b / self.all.max(1.0);
        let excess = self.both - by_chance;
        if before == 0.0 && excess < MIN_DEVIATIONS * (by_chance + 2.0).sqrt() {
            return 0.0;
        }
        let most = self.lacking.a.min(self.lacking.b) - by_chance;
        (excess / (most + 1.0)).clamp(0.0, MAX_PERSISTENCE)
    }
}

/// The chance that the other file lacks a person's value, given whether `side` does.
pub(super) fn chance_missing(
    missing: Sides<f64>,
    persistence: f64,
    side: Side,
    lacks: bool,
) -> f64 {
    let (own, other) = (missing[side], missing[side.other()]);
    let excess = persistence * (own.min(other) - own * other);
    other + excess / if lacks { own.max(1e-12) } else { (own - 1.0).min(-1e-12) }
}

/// The factor on a cell's weight. Lacking a value twice is not counted as evidence: fields that
/// go missing together would count it several times.
pub(super) fn factor(missing: Sides<f64>, persistence: f64, cell: Cell) -> f64 {
    let lacks = cell.values.map(|value| value.is_missing());
    let side = if lacks.b { Side::B } else { Side::A };
    if lacks.a && lacks.b {
        return 1.0;
    }
    let present = 1.0 - chance_missing(missing, persistence, side, lacks[side]);
    present / (1.0 - missing[side.other()]).max(1e-12)
}
