//! `GET /v1/audit`

use axum::extract::State;
use axum::{Extension, Json};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::service::api::app::Shared;
use crate::service::api::http::extract::{Query, limit};
use crate::service::api::http::problem::Problem;
use crate::service::store::{Actor, AuditEntry};

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct AuditQuery {
    /// The most entries in the page.
    #[param(default = 100, maximum = 1000)]
    limit: Option<u32>,
    /// The `next_cursor` of the page before.
    #[param(value_type = Option<String>, pattern = "^[0-9]{1,18}$")]
    cursor: Option<i64>,
}

/// Entries of the audit, newest first.
#[derive(Serialize, ToSchema)]
pub(crate) struct AuditPage {
    entries: Vec<AuditEntry>,
    /// Null on the last page.
    #[schema(required)]
    next_cursor: Option<String>,
}

/// List what the team's keys have done
#[utoipa::path(
    get,
    path = "/v1/audit",
    tag = "operations",
    params(AuditQuery),
    responses((status = 200, description = "A page of the audit", body = AuditPage)),
)]
pub(crate) async fn list_audit(
    State(app): Shared,
    Extension(actor): Extension<Actor>,
    Query(query): Query<AuditQuery>,
) -> Result<Json<AuditPage>, Problem> {
    let (limit, before) = (limit(query.limit, 100, 1000)?, query.cursor.unwrap_or(i64::MAX));
    let mut entries = app.store.audit_entries(&actor.team, before, limit + 1).await?;
    let following = entries.drain(entries.len().min(limit as usize)..).next();
    Ok(Json(AuditPage { entries, next_cursor: following.map(|entry| (entry.id + 1).to_string()) }))
}
