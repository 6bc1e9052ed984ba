//! Limits, and fairness between teams.

use futures_util::stream;
use reqwest::Body;

use super::harness::{Reply, Site, eventually, form, lasting, small};

#[tokio::test]
async fn a_body_past_the_limit_is_refused_whether_or_not_its_length_is_known() {
    let server = Site::new().serve("--workers 0 --max-upload-mib 1").await;
    let large = " ".repeat(20 << 20);
    server.post(form(&small()).text("truth", large.clone())).await.problem(413, "limit_exceeded");
    let part = "--x\r\ncontent-disposition: form-data; name=a\r\n\r\n";
    for (media_type, start) in [("multipart/form-data; boundary=x", part), ("application/json", "")]
    {
        let chunks = [start.to_owned(), large.clone()].map(Ok::<_, std::io::Error>);
        let request = server.request("POST", "/v1/jobs").header("content-type", media_type);
        Reply::to(request.body(Body::wrap_stream(stream::iter(chunks))))
            .await
            .problem(413, "limit_exceeded");
    }
    server.submit(&small()).await;
}

#[tokio::test]
async fn a_job_that_would_need_too_much_memory_is_refused_before_the_202() {
    let server = Site::new().serve("--workers 0 --max-job-memory-mib 2").await;
    let reply = server.post(form(&lasting("registry --records 5000", 10))).await;
    assert!(reply.problem(413, "limit_exceeded")["detail"].as_str().unwrap().contains("memory"));
    server.submit(&small()).await;
}

#[tokio::test]
async fn streams_past_the_limit_are_refused_until_one_closes() {
    let server = Site::new().serve("--workers 0 --max-streams 1").await;
    let job = server.submit(&small()).await;
    let (path, open) = (format!("{job}/events"), server.events(&job).await);
    server.get(&path).await.problem(503, "too_many_streams");
    drop(open);
    let opens = async || server.request("GET", &path).send().await.unwrap().error_for_status().ok();
    eventually("a place for a stream", opens).await;
}

#[tokio::test]
async fn one_teams_backlog_neither_blocks_nor_starves_another() {
    let (server, task) = (Site::new().serve("--workers 0 --max-queued 4").await, small());
    let teams = ["busy", "quiet"]
        .map(|team| server.with_key(&server.site.keys(&format!("create --team {team}"))));
    let mut jobs = Vec::new();
    for team in [0, 0, 0, 0, 1, 1] {
        jobs.push((team, teams[team].submit(&task).await));
    }
    teams[0].post(form(&task)).await.problem(429, "queue_full");

    let _worker = server.site.worker("--workers 1").await;
    let mut starts = Vec::new();
    for (team, job) in jobs {
        let job = teams[team].reaches(&job, "succeeded").await;
        starts
            .push((job["started_at"].as_str().unwrap().parse::<jiff::Timestamp>().unwrap(), team));
    }
    starts.sort();
    assert_eq!(starts.iter().map(|start| start.1).collect::<Vec<_>>(), [0, 1, 0, 1, 0, 0]);
}
