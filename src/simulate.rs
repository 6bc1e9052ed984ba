//! Made-up linkage tasks whose truth and parameters are known.

mod change;
mod column;
mod options;
mod populations;
mod scenario;
mod task;
mod typing;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus as Rng;

pub(crate) use options::Options;
pub(crate) use task::Task;

/// What a random stream is for.
#[derive(Clone, Copy)]
enum Stream {
    Order,
    Household,
    Person,
    Registration,
}

/// Each person has streams of their own, so rows can be written in any order and on any thread.
fn stream(seed: u64, purpose: Stream, index: u64) -> Rng {
    let base = seed.wrapping_mul(0xD134_2543_DE82_EF95);
    Rng::seed_from_u64(base ^ (purpose as u64) << 56 ^ index)
}

/// A sample job: the paper's scenario, which has a changing field and plenty of doubt to look at.
#[cfg(feature = "service")]
pub(crate) fn demo() -> (crate::Sides<Vec<u8>>, crate::Spec) {
    let task =
        Task::new(&Options { seed: 1, ..Options::default() }).expect("the defaults are valid");
    let files = crate::Sides::from_fn(|side| {
        let mut csv = Vec::new();
        task.write_file(side, &mut csv).expect("memory takes every write");
        csv
    });
    let spec = crate::Spec::from_json(task.spec().as_bytes()).expect("a simulated spec is valid");
    (files, spec)
}
