//! Pairs of values that links hold far more often than mistakes and moves explain: a category
//! that was renumbered, a level of education that rose, a year that is one off.

use super::FieldModel;
use crate::Sides;
use crate::input::records::ValueId;

/// Fewer links than this in a cell are never taken for a pattern.
const MIN_LINKS: f64 = 5.0;
/// On top of the log of the number of cells, the log-likelihood that a pattern must gain.
const MIN_GAIN: f64 = 3.0;
/// Added to a value's links, so that a rare value keeps most of its weight for agreeing.
const SMOOTHING: f64 = 2.0;

/// A correction to one field's weights.
#[derive(Clone)]
pub(crate) struct Confusion {
    /// By `a * stride + b`: the weight of the pattern itself.
    extra: Vec<f64>,
    /// By value: the root of the share of its links that no pattern takes.
    kept: Sides<Vec<f64>>,
    /// The share of all links that is in a pattern.
    pub share: f64,
}

fn gain(observed: f64, expected: f64) -> f64 {
    if observed <= expected.max(MIN_LINKS) {
        return 0.0;
    }
    observed * (observed / expected.max(1e-9)).ln() - (observed - expected)
}

impl Confusion {
    /// Finds the patterns in the number of links in each cell, laid out by `a * stride + b`.
    /// `rank` places each value in the field's natural order, if it has one.
    pub(crate) fn find(model: &FieldModel, links: &[f64], rank: Option<&[u32]>) -> Option<Self> {
        let frequencies = &model.design.frequencies.of;
        let stride = frequencies.len();
        let cells = || (1..stride).flat_map(|a| (1..stride).map(move |b| (a, b)));
        let mut totals = Sides { a: vec![SMOOTHING; stride], b: vec![SMOOTHING; stride] };
        for (a, b) in cells() {
            totals.a[a] += links[a * stride + b];
            totals.b[b] += links[a * stride + b];
        }
        let exposure = |a: usize, b: usize| (totals.a[a] * totals.b[b]).sqrt();
        let links_per_weight = |a, b| exposure(a, b) * f64::sqrt(frequencies[a] * frequencies[b]);
        let expected = |a: usize, b: usize| {
            let cell = model.design.cell(Sides { a: ValueId(a as u32), b: ValueId(b as u32) });
            model.plain_weight(cell).at(model.parameters.survival) * links_per_weight(a, b)
        };

        let mut excess = vec![0.0; stride * stride];
        let needed = MIN_GAIN + ((stride * stride) as f64).ln();
        for (a, b) in cells().filter(|&(a, b)| a != b && links[a * stride + b] > MIN_LINKS) {
            if gain(links[a * stride + b], expected(a, b)) > needed {
                // Less one, or a link would vouch for itself.
                excess[a * stride + b] = (links[a * stride + b] - 1.0 - expected(a, b)).max(0.0);
            }
        }
        for step in [-2, -1, 1, 2].into_iter().filter(|_| rank.is_some()) {
            let apart = |a: usize, b: usize| rank.map(|r| i64::from(r[b]) - i64::from(r[a]));
            let band: Vec<_> = cells()
                .filter(|&(a, b)| apart(a, b) == Some(step) && excess[a * stride + b] == 0.0)
                .collect();
            let sum = |f: &dyn Fn(usize, usize) -> f64| band.iter().map(|&(a, b)| f(a, b)).sum();
            let (seen, due): (f64, f64) = (sum(&|a, b| links[a * stride + b]), sum(&expected));
            if gain(seen, due) > 2.0 * MIN_GAIN + 2.0 {
                let rate = (seen - due) / sum(&exposure);
                band.iter().for_each(|&(a, b)| excess[a * stride + b] = rate * exposure(a, b));
            }
        }

        let mut kept = Sides { a: vec![1.0; stride], b: vec![1.0; stride] };
        let mut extra = vec![0.0; stride * stride];
        for (a, b) in cells() {
            kept.a[a] -= excess[a * stride + b] / totals.a[a];
            kept.b[b] -= excess[a * stride + b] / totals.b[b];
            extra[a * stride + b] = excess[a * stride + b] / links_per_weight(a, b);
        }
        let kept = kept.map(|kept| kept.iter().map(|share| share.max(1e-3).sqrt()).collect());
        let share = excess.iter().sum::<f64>() / links.iter().sum::<f64>();
        (share > 0.0).then_some(Confusion { extra, kept, share })
    }

    /// The factor on a cell's plain weight, and the term to add.
    pub(crate) fn terms(&self, values: Sides<ValueId>) -> (f64, f64) {
        let (a, b) = (values.a.index(), values.b.index());
        (self.kept.a[a] * self.kept.b[b], self.extra[a * self.kept.a.len() + b])
    }
}
