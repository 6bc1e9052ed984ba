//! Heavy work, kept off the threads that serve requests.

use std::num::NonZero;

/// The work panicked. The message is dropped, because it may quote a cell.
#[derive(Debug)]
pub(crate) struct Panicked;

/// Starts `work` on a rayon pool of its own, so that it never waits behind other work.
///
/// Dropping the future does not stop it: `work` must look at a flag.
pub(crate) fn compute<T: Send + 'static>(
    threads: Option<NonZero<usize>>,
    work: impl FnOnce() -> T + Send + 'static,
) -> impl Future<Output = Result<T, Panicked>> {
    let task = tokio::task::spawn_blocking(move || {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.map_or(0, NonZero::get))
            .start_handler(|_| give_way())
            .build();
        pool.map(|pool| pool.install(work)).map_err(|_| Panicked)
    });
    async { task.await.unwrap_or(Err(Panicked)) }
}

/// Lets requests and heartbeats go first. Only on Linux does a thread have its own priority.
fn give_way() {
    if cfg!(target_os = "linux") {
        let _ = rustix::process::nice(5);
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[tokio::test]
    async fn a_panic_on_any_thread_ends_that_work_alone() {
        let failing = compute(None, || (0..1000).into_par_iter().for_each(|i| assert_ne!(i, 900)));
        let sound = compute(None, || (0..1000).into_par_iter().sum::<u32>());
        assert!(failing.await.is_err());
        assert_eq!(sound.await.unwrap(), 499_500);
    }
}
