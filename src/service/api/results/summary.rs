//! `GET /v1/jobs/{id}/summary`

use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;

use crate::outcome::Summary;
use crate::service::api::app::Shared;
use crate::service::api::http::extract::{JobPath, NoParameters, OwnJob, Query};
use crate::service::api::http::problem::Problem;

/// Get the fitted model and its diagnostics
#[utoipa::path(
    get,
    path = "/v1/jobs/{id}/summary",
    tag = "results",
    params(JobPath),
    responses((status = 200, description = "The summary", body = Summary)),
)]
pub(crate) async fn get_summary(
    State(app): Shared,
    own: OwnJob,
    _: Query<NoParameters>,
) -> Result<impl IntoResponse, Problem> {
    let summary = app.store.summary(own.succeeded()?).await?;
    own.audit_download(&app, "summary").await?;
    Ok(([(CONTENT_TYPE, "application/json")], summary))
}
