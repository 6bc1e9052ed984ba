//! Each job's log of states, progress and trace points, numbered from 1 with no gaps.

use std::sync::Arc;

use super::job::json;
use super::{EventPage, JobId, JobProgress, Lease, Result, Store};
use crate::TracePoint;

/// What a worker reports.
#[derive(Clone)]
pub(crate) enum NewEvent {
    Progress(JobProgress),
    Trace(TracePoint),
}

impl Store {
    /// The first events after a number; nothing if the job is gone.
    pub(crate) async fn events(&self, job: JobId, after: i64) -> Result<Option<Arc<EventPage>>> {
        self.events.get((job, after)).await
    }

    /// The trace points after an iteration, as JSON.
    pub(crate) async fn trace(&self, job: JobId, after: u32) -> Result<Vec<String>> {
        let sql = "select data from events where job_id = $1 and iteration > $2 order by number";
        Ok(sqlx::query_scalar(sql).bind(job).bind(i64::from(after)).fetch_all(&self.pool).await?)
    }

    /// Renews the lease and appends events. `false` means that the job is no longer this worker's.
    ///
    /// A job is seeded, so a later attempt repeats the same iterations. Those that the log holds
    /// already are dropped, which leaves each in it once.
    pub(crate) async fn report(&self, lease: &Lease, events: &[NewEvent]) -> Result<bool> {
        let (iterations, data): (Vec<Option<i64>>, Vec<String>) = events
            .iter()
            .map(|event| match event {
                NewEvent::Progress(progress) => (None, json(progress)),
                NewEvent::Trace(point) => (Some(point.iteration.into()), json(point)),
            })
            .unzip();
        let progress = iterations.iter().rposition(Option::is_none).map(|last| &data[last]);
        let query = lease.fence(
            "with job as (
                 select last_event, last_iteration from jobs
                 where id = $1 and attempt = $2 and state = 'running' for no key update
             ), added as (
                 insert into events (job_id, number, kind, iteration, data)
                 select $1, last_event + row_number() over (order by place),
                        case when iteration is null then 'progress' else 'trace' end,
                        iteration, data
                 from job, unnest($3::bigint[], $4::text[])
                           with ordinality as given (iteration, data, place)
                 where iteration is null or iteration > last_iteration
                 returning iteration
             )
             update jobs set
                 last_event = job.last_event + (select count(*) from added),
                 last_iteration = greatest(job.last_iteration, (select max(iteration) from added)),
                 progress = coalesce($5::json, progress),
                 lease_until = now() + make_interval(secs => $6)
             from job where id = $1",
        );
        let query = query.bind(&iterations).bind(&data).bind(progress);
        Ok(query.bind(lease.length.as_secs_f64()).execute(&self.pool).await?.rows_affected() > 0)
    }
}
