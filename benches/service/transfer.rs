//! What the service adds to the engine's time, and how fast results come back.

use std::time::Instant;

use clap::value_parser;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use reqwest::multipart::Form;

use crate::harness::{Api, Events, Site, form};
use crate::latencies::Latencies;
use crate::{LIMIT, program, row};

#[derive(clap::Args)]
pub struct Args {
    /// The records in each file of the `registry` task
    #[arg(long, default_value_t = 1_000_000, value_parser = value_parser!(u32).range(100..))]
    records: u32,
    /// Requests for each latency; a tenth as many `paper` jobs are run
    #[arg(long, default_value_t = 200, value_parser = value_parser!(u16).range(10..=10_000))]
    samples: u16,
}

pub async fn run(args: Args) {
    let task = program::seeded(&format!("registry --records {}", args.records));
    let started = Instant::now();
    let expected = program::links(&task);
    let offline = started.elapsed().as_secs_f64();
    row(&format!("command line, {} records a file", args.records), format!("{offline:.2} s"));

    let site = Site::new();
    let server = program::serve(&site, "").await;
    let (upload, started) = (form(&task), Instant::now());
    let job = post(&server, upload).await;
    let accepted = started.elapsed().as_secs_f64();
    wait(&server, &job).await;
    let done = started.elapsed().as_secs_f64();
    let links = server.text(&format!("{job}/links?format=csv")).await;
    let total = started.elapsed().as_secs_f64();
    assert!(links == expected, "the service and the command line give different links");
    row("service", format!("{total:.2} s, or {:.2} times as long", total / offline));
    let parts = format!("{accepted:.2} s, {:.2} s, {:.2} s", done - accepted, total - done);
    row("of which upload and check, job, download", parts);

    let samples = args.samples.into();
    lookups(&server, &job, &links, samples).await;
    downloads(&site, &job).await;

    let paper = program::seeded("paper");
    let run = async || wait(&server, &post(&server, form(&paper)).await).await;
    row("`paper`, from POST to `done`", Latencies::of(samples / 10, run).await);
}

async fn post(api: &Api, form: Form) -> String {
    api.post(form).await.expect(202).header("location")
}

async fn wait(api: &Api, job: &str) {
    let request = api.request("GET", &format!("{job}/events?links=false")).timeout(LIMIT);
    let done = Events::open(request).await.until("done").await;
    assert_eq!(done.data["state"], "succeeded");
}

/// Pages and records from all over the results.
async fn lookups(api: &Api, job: &str, links: &str, samples: usize) {
    let rows: Vec<(usize, &str)> = links.lines().skip(1).enumerate().collect();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut any_row = || *rows.choose(&mut random).unwrap();
    let page = async || drop(api.text(&format!("{job}/links?cursor={}", any_row().0)).await);
    row("a page of 1,000 links", Latencies::of(samples, page).await);
    for (column, side) in ["id_a", "id_b"].into_iter().enumerate() {
        let pairs = async || {
            let id = any_row().1.split(',').nth(column).unwrap();
            assert!(api.json(&format!("{job}/pairs?{side}={id}")).await["total"] != 0);
        };
        row(&format!("one record's pairs, by `{side}`"), Latencies::of(samples, pairs).await);
    }
}

/// Each from a new process, whose peak is then that of the download.
async fn downloads(site: &Site, job: &str) {
    for table in ["links", "pairs"] {
        let server = program::serve(site, "--workers 0").await;
        server.json(job).await;
        let (before, started) = (program::memory(&server.process, "VmRSS"), Instant::now());
        let size = server.text(&format!("{job}/{table}?format=csv")).await.len() as f64 / 1048576.0;
        let seconds = started.elapsed().as_secs_f64();
        let peak = program::memory(&server.process, "VmHWM");
        let memory = format!("the server's memory goes from {before:.0} to at most {peak:.0} MiB");
        row(&format!("all {table} as CSV"), format!("{size:.1} MiB in {seconds:.2} s; {memory}"));
    }
}
