//! Small jobs over three workers, of which one after another is killed and replaced.

use std::time::Instant;

use clap::value_parser;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rustix::process::Signal;

use crate::harness::{Api, Site, eventually, iterations};
use crate::{program, row};

/// Jobs take turns on this many tasks, so that results under the wrong job would show.
const TASKS: u32 = 7;

#[derive(clap::Args)]
pub struct Args {
    #[arg(long, default_value_t = 1000, value_parser = value_parser!(u32).range(1..=10_000))]
    jobs: u32,
    /// The mean number of jobs that end between two kills
    #[arg(long, default_value_t = 10, value_parser = value_parser!(u32).range(1..=10_000))]
    every: u32,
    /// The jobs, as arguments of `stemlink simulate`
    #[arg(long, default_value = "paper --records 200,250")]
    task: String,
}

pub async fn run(args: Args) {
    let site = Site::new();
    // By default a job fails at its third lost worker, which here is no fault of its own.
    let flags = format!("--workers 0 --max-attempts 100 --max-queued {}", args.jobs);
    let server = program::serve(&site, &flags).await;
    let tasks: Vec<_> = (1..=TASKS.min(args.jobs))
        .map(|seed| program::seeded(&format!("{} --seed {seed}", args.task)))
        .map(|task| (program::links(&task), task))
        .collect();
    let mut jobs = Vec::new();
    for (links, task) in tasks.iter().cycle().take(args.jobs as usize) {
        jobs.push((server.submit(task).await, links));
    }

    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut workers = [(); 3].map(|()| program::worker(&site));
    let (started, mut kills) = (Instant::now(), 0);
    // Paced by progress: by the clock, a slow machine would end no job between two kills.
    let (mut left, mut database) = (args.jobs, site.connect().await);
    loop {
        left = left.saturating_sub(random.random_range(1..2 * args.every));
        let reached = async || {
            let unfinished =
                sqlx::query_scalar("select count(*) from jobs where finished_at is null");
            let unfinished: i64 = unfinished.fetch_one(&mut database).await.unwrap();
            (unfinished <= left.into()).then_some(())
        };
        eventually("jobs to end", reached).await;
        if left == 0 {
            break;
        }
        let victim = &mut workers[random.random_range(0..3)];
        victim.end(Signal::KILL).await;
        *victim = program::worker(&site);
        kills += 1;
    }
    let seconds = started.elapsed().as_secs_f64();

    let (mut lost, mut doubled) = (0, (site.count("jobs").await - i64::from(args.jobs)).max(0));
    for (job, links) in &jobs {
        let reply = server.get(&format!("{job}/links?format=csv")).await;
        lost += i64::from(reply.status != 200 || reply.text != **links);
        doubled += i64::from(!ran_once(&server, job).await);
    }
    let interrupted = site.count("jobs where attempt > 1").await;
    row("jobs", format!("{} in {seconds:.0} s", args.jobs));
    row("workers killed", kills);
    row("jobs that were taken up again", interrupted);
    row("lost, or with other links than the command line's", lost);
    row("doubled, or with a gap or a repeat in the trace", doubled);
    assert_eq!((lost, doubled), (0, 0));
    assert!(interrupted > 0, "no kill met a running job; give more --jobs");
}

/// Whether the job's events hold one success, and each iteration once.
async fn ran_once(api: &Api, job: &str) -> bool {
    let events = api.events(job).await.all().await;
    let states = events.iter().filter(|event| event.kind == "state");
    let successes = states.filter(|event| event.data["state"] == "succeeded").count();
    let trace = iterations(&events);
    successes == 1 && !trace.is_empty() && trace.iter().copied().eq(1..=trace.len() as u64)
}
