//! The task that the service offers as a sample.

use super::options::Options;
use super::task::Task;
use crate::{Sides, Spec};

/// A sample job: the paper's scenario, which has a changing field and plenty of doubt to look at.
pub(crate) fn demo() -> (Sides<Vec<u8>>, Spec) {
    let task =
        Task::new(&Options { seed: 1, ..Options::default() }).expect("the defaults are valid");
    let files = Sides::from_fn(|side| {
        let mut csv = Vec::new();
        task.write_file(side, &mut csv).expect("memory takes every write");
        csv
    });
    let spec = Spec::from_json(task.spec().as_bytes()).expect("a simulated spec is valid");
    (files, spec)
}
