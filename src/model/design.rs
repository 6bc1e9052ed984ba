//! What the spec and the files fix about the model before any parameter is estimated.

use std::sync::Arc;

use rayon::prelude::*;

use super::spread::{Destinations, Shares};
use super::{Cell, HazardDesign, Timed};
use crate::compare::{NEAR_KINDS, NearValues};
use crate::input::records::{Records, ValueId};
use crate::spec::{FieldSpec, PopulationKind, Spec, TimeGap};
use crate::{Side, Sides};

/// Above this rate a wrong value would be likelier than the right one in a field of two.
const DEFAULT_MAX_MISTAKES: f64 = 0.4;
/// The most values for which a table of systematic differences is learned.
const MAX_CONFUSION_VALUES: usize = 256;
const GAP_SAMPLE: usize = 20_000;

/// What is fixed about the model.
pub(crate) struct Design {
    pub fields: Vec<Arc<FieldDesign>>,
    window: Option<TimeGap>,
    /// The share of all pairs whose gap is allowed. Links are that much denser among them.
    pub window_share: f64,
}

/// What is fixed about one field.
pub(crate) struct FieldDesign {
    /// How often each value is registered, over both files.
    pub frequencies: Shares,
    pub missing: Sides<f64>,
    pub near: Option<NearValues>,
    pub near_kinds: [bool; NEAR_KINDS],
    pub fixed_mistakes: Sides<Option<f64>>,
    pub max_mistakes: Sides<f64>,
    pub mistakes_per_file: bool,
    pub mistakes_to: Destinations,
    pub hazard: Option<Arc<HazardDesign>>,
    pub moves_to: Destinations,
    /// The file whose true value a change starts from.
    pub origin: Side,
    /// Whether the files differ in this field by more than changes explain.
    pub shifted: bool,
    pub learns_confusion: bool,
}

impl Design {
    pub(crate) fn new(records: &Records, spec: &Spec, shifted: &[bool]) -> Design {
        let signed = signed_gaps(records);
        let mut design = Design { fields: Vec::new(), window: spec.time_gap, window_share: 1.0 };
        let mut gaps: Vec<f64> = signed.iter().copied().filter(|gap| design.admits(*gap)).collect();
        gaps.retain(|gap| gap.is_finite());
        let known = signed.iter().filter(|gap| gap.is_finite()).count();
        design.window_share = (gaps.len() + 1) as f64 / (known + 1) as f64;

        // The earlier file, or else the smaller: either way the same when the files are swapped.
        let drift: f64 = gaps.iter().sum();
        let a_first = if drift == 0.0 { records.larger() == Side::B } else { drift > 0.0 };
        let origin = if a_first { Side::A } else { Side::B };
        gaps.iter_mut().for_each(|gap| *gap = gap.abs());
        gaps.sort_by(f64::total_cmp);

        let learn = spec.population == PopulationKind::Auto;
        let field = |(index, field): (usize, &FieldSpec)| {
            let changes = field.changes.as_ref();
            let hazard =
                changes.map(|change| HazardDesign::new(records, index, change, &gaps).into());
            let design = FieldDesign::new(records, index, field, learn);
            Arc::new(FieldDesign { hazard, origin, shifted: shifted[index], ..design })
        };
        design.fields = spec.fields.par_iter().enumerate().map(field).collect();
        design
    }

    /// An unknown gap is allowed.
    fn admits(&self, gap: f64) -> bool {
        self.window.is_none_or(|window| {
            !window.min.is_some_and(|min| gap < min) && !window.max.is_some_and(|max| gap > max)
        })
    }

    /// A pair's share in the prior that the window gives: an unknown gap gains nothing from it.
    pub(crate) fn window_factor(&self, pair: Timed) -> f64 {
        if pair.gap.is_finite() { f64::from(self.admits(pair.gap)) } else { self.window_share }
    }

    /// Whether the spec's limits on the time gap let a pair be a link.
    pub(crate) fn allows(&self, pair: Timed) -> bool {
        self.admits(pair.gap)
    }
}

/// Time in b minus time in a, for pairs spread evenly over both files.
fn signed_gaps(records: &Records) -> Vec<f64> {
    let Some(times) = &records.times else { return Vec::new() };
    let golden = (5f64.sqrt() - 1.0) / 2.0;
    let gap = |step: usize| {
        let b = ((step as f64 * golden).fract() * times.b.len() as f64) as usize;
        times.b[b] - times.a[step * times.a.len() / GAP_SAMPLE]
    };
    (0..GAP_SAMPLE).map(gap).collect()
}

impl FieldDesign {
    fn new(records: &Records, index: usize, spec: &FieldSpec, learn: bool) -> FieldDesign {
        let field = &records.fields[index];
        let mut counts = vec![0.0; field.labels.len() + 1];
        let missing = Sides::from_fn(|side| {
            field.values[side].iter().for_each(|value| counts[value.index()] += 1.0);
            std::mem::take(&mut counts[0]) / records.len(side) as f64
        });
        let setting = |setting: &Option<crate::spec::PerFile<f64>>, side| {
            setting.as_ref().and_then(|setting| setting.get(side)).copied()
        };
        let fixed_mistakes = Sides::from_fn(|side| setting(&spec.mistakes.fixed, side));
        let max_mistakes = Sides::from_fn(|side| {
            setting(&spec.mistakes.max, side).unwrap_or(DEFAULT_MAX_MISTAKES)
        });
        let near = NearValues::new(&field.labels, field.kind);
        let mistakes_to =
            Destinations::new(spec.mistakes.to.as_ref(), field.mistake_weights.as_deref(), learn);
        let moves_to = match &spec.changes {
            Some(change) => {
                Destinations::new(change.moves_to.as_ref(), field.move_weights.as_deref(), learn)
            }
            None => Destinations::Uniform,
        };
        let unconstrained = spec.mistakes.fixed.is_none() && spec.mistakes.max.is_none();
        FieldDesign {
            frequencies: Shares::new(&counts[1..]),
            missing,
            near_kinds: std::array::from_fn(|k| near.as_ref().is_some_and(|near| near.has_kind(k))),
            fixed_mistakes,
            max_mistakes,
            mistakes_per_file: spec.mistakes.per_file
                || fixed_mistakes.a.is_some() != fixed_mistakes.b.is_some()
                || max_mistakes.a != max_mistakes.b,
            learns_confusion: field.labels.len() <= MAX_CONFUSION_VALUES
                && (moves_to.is_learned() || (unconstrained && mistakes_to.is_learned())),
            near,
            mistakes_to,
            hazard: None,
            moves_to,
            origin: Side::A,
            shifted: false,
        }
    }

    /// A field with fewer than two values says nothing about any pair.
    pub(crate) fn is_informative(&self) -> bool {
        self.frequencies.len() > 1
    }

    #[inline]
    pub(crate) fn cell(&self, values: Sides<ValueId>) -> Cell {
        let near = self.near.as_ref().filter(|_| values.a != values.b);
        Cell { values, near: near.and_then(|near| near.kind(values.a, values.b)) }
    }
}
