//! A page of a job's log, as it is read.

use std::collections::HashMap;

use sqlx::PgPool;
use uuid::Uuid;

use super::{JobId, Result};

/// One entry of the log.
pub(crate) struct StoredEvent {
    pub number: i64,
    /// `state`, `progress` or `trace`.
    pub kind: String,
    /// One line of JSON.
    pub data: String,
}

/// Some consecutive entries of the log.
#[derive(Default)]
pub(crate) struct EventPage {
    pub events: Vec<StoredEvent>,
    /// The number of the log's last entry.
    pub last: i64,
    /// Whether the job has ended, so that the log is whole.
    pub ended: bool,
}

pub(super) async fn load(
    pool: PgPool,
    wanted: Vec<(JobId, i64)>,
) -> Result<Vec<((JobId, i64), EventPage)>> {
    type Row = (JobId, i64, i64, bool, Option<i64>, Option<String>, Option<String>);
    let (jobs, after): (Vec<Uuid>, Vec<i64>) =
        wanted.iter().map(|(job, after)| (job.0, *after)).unzip();
    let rows: Vec<Row> = sqlx::query_as(
        "select id, after, last_event, finished_at is not null, number, kind, data
         from unnest($1::uuid[], $2::bigint[]) as wanted (id, after) join jobs using (id)
         left join lateral (select number, kind, data from events
                            where job_id = id and number > after order by number limit 256)
              as page on true
         order by number",
    )
    .bind(jobs)
    .bind(after)
    .fetch_all(&pool)
    .await?;
    let mut pages: HashMap<_, EventPage> = HashMap::new();
    for (job, after, last, ended, number, kind, data) in rows {
        let page = pages.entry((job, after)).or_default();
        (page.last, page.ended) = (last, ended);
        if let (Some(number), Some(kind), Some(data)) = (number, kind, data) {
            page.events.push(StoredEvent { number, kind, data });
        }
    }
    Ok(pages.into_iter().collect())
}
