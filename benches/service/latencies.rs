//! Percentiles of measured times.

use std::fmt;
use std::time::{Duration, Instant};

pub struct Latencies(Vec<Duration>);

impl Latencies {
    pub fn new(mut times: Vec<Duration>) -> Latencies {
        times.sort();
        Latencies(times)
    }

    /// Times `count` runs, one after the other.
    pub async fn of(count: usize, mut run: impl AsyncFnMut()) -> Latencies {
        let mut times = Vec::new();
        for _ in 0..count {
            let started = Instant::now();
            run().await;
            times.push(started.elapsed());
        }
        Latencies::new(times)
    }

    /// By nearest rank, in milliseconds.
    fn percentile(&self, percent: usize) -> f64 {
        self.0[(self.0.len() * percent).div_ceil(100) - 1].as_secs_f64() * 1000.0
    }
}

impl fmt::Display for Latencies {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [p50, p99, max] = [50, 99, 100].map(|percent| self.percentile(percent));
        write!(out, "p50 {p50:.1} ms, p99 {p99:.1} ms, max {max:.1} ms (n = {})", self.0.len())
    }
}
