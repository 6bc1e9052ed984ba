//! Each record's probability given the records of both files.
//!
//! The question put to a pair is whether b is a's person or *another* person, and another person
//! is likelier to be like a once a has been seen. A record that differs from its possible partner
//! in one field falls in other contexts than that partner, so it counts itself in its place. For a
//! pair that agrees throughout, that is one count too many, on the side of caution.

use super::Variables;
use super::dependence::Chain;
use super::partition::Partition;
use crate::input::records::{RecordId, Records};
use crate::{Side, Sides};

/// A level's share among the records of its band, or of all that have a value, less `own` records.
pub(super) fn pooled_share(
    variables: &Variables,
    variable: usize,
    level: u32,
    band: Option<u32>,
    own: f32,
) -> f32 {
    let total = match variables.coarser(variable).zip(band) {
        Some((bands, band)) => variables.counts(bands)[band as usize],
        None => variables.known(variable),
    };
    (variables.counts(variable)[level as usize] as f32 - own).max(0.5) / total.max(1) as f32
}

pub(super) fn log_lifts(
    records: &Records,
    variables: &Variables,
    chain: &Chain,
) -> Sides<Vec<f32>> {
    let column = |variable: usize| -> Vec<u32> {
        let of = |side| (0..records.len(side) as u32).map(move |id| (side, RecordId(id)));
        let all = of(Side::A).chain(of(Side::B));
        all.map(|(side, id)| variables.level(records, variable, side, id)).collect()
    };
    let levels = |variable: usize| variables.counts(variable).len();
    let target = column(chain.target);
    let mut context = Partition::new(&[target.len()], |at| target[at] != 0);
    let bands = variables.coarser(chain.target).map(|bands| (column(bands), levels(bands)));
    if let Some((bands, count)) = &bands {
        context = context.refine(bands, *count);
    }
    let base = |at: usize| {
        let band = bands.as_ref().map(|(bands, _)| bands[at]);
        pooled_share(variables, chain.target, target[at], band, 0.0)
    };
    let mut lifts = vec![1.0f32; target.len()];
    for level in &chain.levels {
        context = context.refine(&column(level.parent), levels(level.parent));
        context.count_others(&target, levels(chain.target), |at, same, others| {
            let coarser = level.concentration * lifts[at];
            lifts[at] = ((same + 1.0) / base(at) + coarser) / (others + 1.0 + level.concentration);
        });
    }
    lifts.iter_mut().for_each(|lift| *lift = lift.max(1e-6).ln());
    let b = lifts.split_off(records.len(Side::A));
    Sides { a: lifts, b }
}
