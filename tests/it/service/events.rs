//! The event stream and the trace.

use futures_util::future::join_all;
use serde_json::{Value, json};

use super::harness::{Event, Events, Reply, Site, iterations, lasting, small};

fn data<'a>(events: &'a [Event], kind: &str) -> Vec<&'a Value> {
    events.iter().filter(|event| event.kind == kind).map(|event| &event.data).collect()
}

#[tokio::test]
async fn a_stream_follows_a_worker_in_another_process_live_and_resumes_from_any_event() {
    let server = Site::new().serve("--workers 0").await;
    let job = server.submit(&lasting("registry --records 2000", 12)).await;
    let mut live = server.events(&job).await;
    assert_eq!(live.until("state").await.data, json!({"state": "queued", "attempt": 0}));

    let hold = server.site.hold_results().await;
    let _worker = server.site.worker("").await;
    live.until("trace").await;
    assert_eq!(server.json(&job).await["state"], "running");
    drop(hold);
    let events = live.all().await;

    assert!(events.iter().map(|event| event.id).eq(1..=events.len() as u64));
    assert!(iterations(&events).into_iter().eq(1..=12));
    let states: Vec<_> = data(&events, "state").iter().map(|state| &state["state"]).collect();
    assert_eq!(states, ["queued", "running", "succeeded"]);
    assert!(data(&events, "progress").iter().map(|it| it["fraction"].as_f64()).is_sorted());
    let done = events.last().unwrap();
    assert_eq!((&*done.kind, &done.data), ("done", &server.json(&job).await));

    let batches = data(&events, "links");
    assert!(batches.len() > 1);
    let links: Vec<_> =
        batches.iter().flat_map(|batch| batch["links"].as_array().unwrap()).collect();
    assert_eq!(json!(links), server.json(&format!("{job}/links?limit=10000")).await["links"]);
    let polled = server.json(&format!("{job}/trace?after=5")).await;
    assert_eq!(polled, json!({"state": "succeeded", "trace": data(&events, "trace")[5..]}));

    let resume =
        |id: usize| server.request("GET", &format!("{job}/events")).header("last-event-id", id);
    for id in 0..events.len() {
        assert!(Events::open(resume(id)).await.all().await == events[id..], "after {id}");
    }
    Reply::to(resume(events.len())).await.expect(204);

    let brief = Events::open(server.request("GET", &format!("{job}/events?links=false"))).await;
    assert!(brief.all().await.iter().eq(events.iter().filter(|event| event.kind != "links")));
}

#[tokio::test]
async fn many_streams_share_a_few_connections_and_all_see_the_same_events() {
    let server = Site::new().serve("--workers 0 --database-connections 4").await;
    let job = server.submit(&small()).await;
    let streams = join_all((0..150).map(|_| server.events(&job))).await;
    assert_eq!(server.metric("stemlink_event_streams").await, Some(150.0));
    let _worker = server.site.worker("").await;
    let seen = join_all(streams.into_iter().map(Events::all)).await;
    assert_eq!(seen[0].last().unwrap().kind, "done");
    assert!(seen.iter().all(|events| *events == seen[0]));
}

#[tokio::test]
async fn a_stream_ends_when_its_job_is_deleted() {
    let server = Site::new().serve("--workers 0").await;
    let job = server.submit(&small()).await;
    let events = server.events(&job).await;
    server.call("DELETE", &job).await.expect(204);
    assert_eq!(events.all().await.len(), 1);
    server.get(&format!("{job}/events")).await.problem(404, "job_not_found");
}
