//! The one way from two files to an outcome.

use crate::{Error, Observer, Outcome, Phase, Sides, Spec, Table, records, stem};

/// Links two files. It blocks, and works on the current rayon pool.
///
/// The same files, spec and seed give the same outcome on any number of threads.
pub fn link(a: Table, b: Table, spec: &Spec, observer: &dyn Observer) -> Result<Outcome, Error> {
    let spec = spec.seeded();
    observer.enter(Phase::Reading, 0.0)?;
    let records = records::code(Sides { a, b }, &spec, observer)?;
    let fit = stem::fit(&records, &spec, observer)?;
    observer.enter(Phase::Summarising, 0.98)?;
    Outcome::new(records, fit, spec, observer)
}
