//! An accepted job is never lost and never has two results.

use rustix::process::Signal;
use serde_json::json;

use super::harness::{Event, Server, Site, endless, eventually, iterations, lasting, small};
use crate::task::Task;

const SHORT_LEASE: &str = "--lease-seconds 2";

fn states(events: &[Event]) -> Vec<&str> {
    let states = events.iter().filter(|event| event.kind == "state");
    states.map(|event| event.data["state"].as_str().unwrap()).collect()
}

/// The job has the links of an undisturbed run, and a log with nothing missing or doubled.
pub async fn assert_undisturbed(server: &Server, job: &str, task: &Task, events: &[Event]) {
    let summary = server.json(&format!("{job}/summary")).await;
    let expected = task.link("");
    assert_eq!(server.text(&format!("{job}/links?format=csv")).await, expected.stdout);
    assert!(
        iterations(events).into_iter().eq(1..=expected.figure("/convergence/iterations") as u64)
    );
    assert!(events.iter().map(|event| event.id).eq(1..=events.len() as u64));
    assert_eq!(summary, expected.summary);
}

#[tokio::test]
async fn a_job_whose_worker_is_killed_in_each_phase_ends_with_the_same_links() {
    let server = Site::new().serve("--workers 0 --max-attempts 10").await;
    let task = lasting("paper --records 200,250", 150);
    let hold = server.site.hold_results().await;
    let job = server.submit(&task).await;
    let mut events = server.events(&job).await;
    let phases = ["reading", "candidates", "fitting", "posterior", "storing"];
    for (attempt, phase) in (1..).zip(phases) {
        let mut worker = server.site.worker(SHORT_LEASE).await;
        while events.until("state").await.data["attempt"] != attempt {}
        while events.until("progress").await.data["phase"] != phase {}
        worker.end(Signal::KILL).await;
    }
    drop(hold);
    let _worker = server.site.worker("").await;
    let events = events.all().await;
    assert!(events.last().unwrap().data["attempt"].as_u64() > Some(5));
    assert_undisturbed(&server, &job, &task, &events).await;
}

#[tokio::test]
async fn a_worker_that_is_frozen_past_its_lease_and_thawed_writes_nothing() {
    let server = Site::new().serve("--workers 0").await;
    let (site, task) = (&server.site, lasting("paper --records 200,250", 150));
    // In the middle of the fit, and in the middle of the transaction that stores the results.
    for storing in [false, true] {
        let hold = site.hold_results().await;
        let mut frozen = site.worker(SHORT_LEASE).await;
        let job = server.submit(&task).await;
        let mut events = server.events(&job).await;
        events.until("trace").await;
        if storing {
            site.results_are_held().await;
        }
        frozen.signal(Signal::STOP);
        drop(hold);
        let _other = site.worker("").await;
        let events = events.all().await;
        let chunks = site.count("result_chunks").await;

        frozen.signal(Signal::CONT);
        frozen.says("\"ending\":\"lost\"").await;
        assert!(server.events(&job).await.all().await == events);
        assert_eq!(site.count("result_chunks").await, chunks);
        assert_undisturbed(&server, &job, &task, &events).await;
    }
}

#[tokio::test]
async fn sigterm_ends_streams_and_hands_jobs_back_without_spending_an_attempt() {
    let site = Site::new();
    let api = site.serve("--workers 0").await;
    let mut server = site.serve("--max-attempts 1 --lease-seconds 600").await;
    let job = server.submit(&endless()).await;
    let mut events = server.events(&job).await;
    events.until("trace").await;
    assert!(server.process.end(Signal::TERM).await.success());
    assert!(!server.process.output().contains("before everything had ended"));
    assert!(events.all().await.iter().all(|event| event.kind != "done"));
    assert_eq!(api.json(&job).await["state"], "queued");

    let mut worker = site.worker("--lease-seconds 600").await;
    assert_eq!(api.reaches(&job, "running").await["attempt"], 2);
    assert!(worker.end(Signal::INT).await.success());
    assert_eq!(api.json(&job).await["state"], "queued");
}

#[tokio::test]
async fn a_job_that_kills_every_worker_fails_with_a_reason_and_takes_no_neighbour_with_it() {
    let server = Site::new().serve("--workers 0 --max-attempts 2").await;
    let site = &server.site;
    let hold = site.hold_results().await;
    let (deadly, neighbour) = (server.submit(&endless()).await, server.submit(&small()).await);
    let running = async |count| {
        let running = async || site.count("jobs where state = 'running'").await;
        eventually("the running jobs", async || (running().await == count).then_some(())).await;
    };

    let mut worker = site.worker(SHORT_LEASE).await;
    running(2).await;
    worker.end(Signal::KILL).await;
    running(0).await;
    // Both are on their last attempt now, which each makes alone.
    let mut worker = site.worker(SHORT_LEASE).await;
    let mut events = server.events(&deadly).await;
    while events.until("state").await.data != json!({"state": "running", "attempt": 2}) {}
    events.until("progress").await;
    worker.end(Signal::KILL).await;

    let failed = server.reaches(&deadly, "failed").await;
    assert_eq!(failed["error"]["code"], "worker_lost");
    assert_eq!(states(&events.all().await), ["queued", "running", "queued", "running", "failed"]);
    server.get(&format!("{deadly}/links")).await.problem(409, "no_results");
    drop(hold);
    let _worker = site.worker("").await;
    assert_eq!(server.reaches(&neighbour, "succeeded").await["attempt"], 2);
    assert_eq!(site.count("uploads").await, 0);
}
