//! `GET /v1/jobs/{id}/trace`

use axum::Json;
use axum::extract::State;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::{IntoParams, ToSchema};

use crate::TracePoint;
use crate::service::api::app::Shared;
use crate::service::api::http::extract::{JobPath, OwnJob, Query};
use crate::service::api::http::problem::Problem;
use crate::service::store::JobState;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct TraceQuery {
    /// Only iterations after this one.
    #[param(format = Int64, maximum = 4294967295u32)]
    after: Option<u32>,
}

/// The parameters at each iteration.
#[derive(Serialize, ToSchema)]
pub(crate) struct Trace {
    /// When this is final, no more iterations will come.
    state: JobState,
    #[schema(value_type = Vec<TracePoint>)]
    trace: Vec<Box<RawValue>>,
}

/// Get the trace so far
#[utoipa::path(
    get,
    path = "/v1/jobs/{id}/trace",
    tag = "progress",
    params(JobPath, TraceQuery),
    responses((status = 200, description = "The iterations so far", body = Trace)),
)]
pub(crate) async fn get_trace(
    State(app): Shared,
    OwnJob { job, .. }: OwnJob,
    Query(query): Query<TraceQuery>,
) -> Result<Json<Trace>, Problem> {
    let points = app.store.trace(job.id, query.after.unwrap_or(0)).await?;
    let trace: Result<_, _> = points.into_iter().map(RawValue::from_string).collect();
    Ok(Json(Trace { state: job.state, trace: trace.map_err(|_| Problem::internal())? }))
}
