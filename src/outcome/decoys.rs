//! A second estimate of the FDR, which does not rest on the model.
//!
//! Made-up records join the larger file and the files are linked again. Every link to such a decoy
//! is false, so the share of decoys that get linked tells how often a real record is linked falsely.

mod synthesis;
mod tally;
mod tree;

use rand::SeedableRng;

pub(crate) use tally::DecoyLinks;

use crate::base::random::Random;
use crate::input::records::Records;
use crate::{Error, Observer, Phase, Progress, Spec, TracePoint, stem};

/// Records for each decoy. More decoys would make the second task unlike the first.
const RECORDS_PER_DECOY: usize = 10;
/// A small file is linked up to [`MAX_ROUNDS`] times with new decoys, until this many were tried.
const ENOUGH_DECOYS: usize = 2_000;
const MAX_ROUNDS: usize = 10;

/// The share of the progress that the real linkage gets when decoys follow it.
const REAL_SHARE: f64 = 0.5;
const END: f64 = 0.98;

/// Links the files again with decoys.
pub(crate) fn count(
    records: &Records,
    spec: &Spec,
    observer: &dyn Observer,
) -> Result<DecoyLinks, Error> {
    let side = records.larger();
    let decoys = records.len(side).div_ceil(RECORDS_PER_DECOY);
    let rounds = ENOUGH_DECOYS.div_ceil(decoys).min(MAX_ROUNDS);
    let mut spec = spec.clone();
    spec.stem.draws = Some(0);
    let rng = &mut Random::seed_from_u64(!spec.seed.unwrap_or_default());
    let mut tally = DecoyLinks::new(side, records.len(side), decoys);
    let share = (END - REAL_SHARE) / rounds as f64;
    for round in 0..rounds {
        let stage =
            Stage { observer, start: REAL_SHARE + share * round as f64, share, decoys: true };
        observer.enter(Phase::Decoys, stage.start)?;
        let extended = synthesis::with_decoys(records, side, decoys, rng, observer)?;
        tally.add(&stem::fit(&extended, &spec, &stage)?.linkage.posterior.pairs);
    }
    Ok(tally)
}

/// Shows one linkage to an observer as a part of the whole work.
pub(crate) struct Stage<'a> {
    observer: &'a dyn Observer,
    start: f64,
    share: f64,
    decoys: bool,
}

impl<'a> Stage<'a> {
    /// The real linkage, which leaves room for the decoys if the spec asks for them.
    pub(crate) fn real(observer: &'a dyn Observer, spec: &Spec) -> Stage<'a> {
        Stage {
            observer,
            start: 0.0,
            share: if spec.decoys { REAL_SHARE } else { 1.0 },
            decoys: false,
        }
    }
}

impl Observer for Stage<'_> {
    fn progress(&self, progress: &Progress) {
        let fraction = self.start + self.share * progress.fraction;
        self.observer.progress(&if self.decoys {
            Progress { phase: Phase::Decoys, iteration: 0, fraction }
        } else {
            Progress { fraction, ..*progress }
        });
    }

    fn trace(&self, point: &TracePoint) {
        if !self.decoys {
            self.observer.trace(point);
        }
    }

    fn cancelled(&self) -> bool {
        self.observer.cancelled()
    }
}
