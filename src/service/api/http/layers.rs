//! What happens around every handler.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::{DefaultBodyLimit, MatchedPath, Request};
use axum::http::header::{
    AUTHORIZATION, CACHE_CONTROL, CONTENT_TYPE, IF_NONE_MATCH, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderName, HeaderValue, Method, StatusCode};
use axum::middleware::{Next, from_fn, from_fn_with_state, map_request, map_response};
use axum::response::{IntoResponse, Response};
use tower_http::CompressionLevel;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::{DefaultPredicate, Predicate, SizeAbove};
use tower_http::cors::{Any, CorsLayer};
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};
use tower_http::set_header::SetResponseHeaderLayer;
use tracing::Instrument;
use tracing::field::{Empty, display};
use uuid::Uuid;

use super::problem::{Problem, ProblemCode};
use super::request_id::{REQUEST_ID, drop_odd_request_id, request_id};
use super::{access, linger};
use crate::service::api::App;

/// Access, CORS and the limit on bodies.
pub(crate) fn guarded(router: Router, app: Arc<App>) -> Router {
    let own = ["idempotency-key", "last-event-id"].map(HeaderName::from_static);
    let headers = [AUTHORIZATION, CONTENT_TYPE, IF_NONE_MATCH, REQUEST_ID].into_iter().chain(own);
    let cors = CorsLayer::new()
        .allow_origin(app.settings.cors_origins.clone())
        .allow_methods([Method::GET, Method::POST, Method::DELETE])
        .allow_headers(headers.collect::<Vec<_>>())
        .expose_headers(Any)
        .max_age(Duration::from_secs(600));
    let allows_origins = !app.settings.cors_origins.is_empty();
    let router = router
        .layer(DefaultBodyLimit::max((app.settings.max_upload_mib as usize) << 20))
        .layer(from_fn_with_state(app, access::guard));
    if allows_origins { router.layer(cors) } else { router }
}

/// Problems, headers, compression, logs and metrics. The last layer is the outermost.
pub(crate) fn common(router: Router) -> Router {
    let header =
        |name, value| SetResponseHeaderLayer::if_not_present(name, HeaderValue::from_static(value));
    let worth_it = DefaultPredicate::new().and(SizeAbove::new(2048));
    router
        .fallback(StatusCode::NOT_FOUND)
        .layer(CatchPanicLayer::custom(|_| Problem::internal().into_response()))
        .layer(map_response(as_problem))
        .layer(header(CACHE_CONTROL, "no-store"))
        .layer(header(X_CONTENT_TYPE_OPTIONS, "nosniff"))
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(worth_it))
        .layer(from_fn(observe))
        .layer(PropagateRequestIdLayer::new(REQUEST_ID))
        .layer(SetRequestIdLayer::new(REQUEST_ID, MakeRequestUuid))
        .layer(map_request(drop_odd_request_id))
        .layer(map_request(linger::wrap))
}

/// Turns the bare errors of the router and of the viewer into problems.
async fn as_problem(response: Response) -> Response {
    let status = response.status();
    let (code, detail) = match status {
        _ if response.extensions().get::<ProblemCode>().is_some() => return response,
        StatusCode::NOT_FOUND => ("not_found", "there is no such route; /docs lists them"),
        StatusCode::METHOD_NOT_ALLOWED => {
            ("method_not_allowed", "the Allow header lists the methods")
        }
        _ if status.is_client_error() => ("invalid_request", "the request is malformed"),
        _ if status.is_server_error() => return Problem::internal().into_response(),
        _ => return response,
    };
    Problem::new(status, code, detail).into_response()
}

/// Logs the route's pattern, never the path or the query: those can hold a record's id.
async fn observe(request: Request, next: Next) -> Response {
    let started = Instant::now();
    let route = request.extensions().get::<MatchedPath>().map_or("none", MatchedPath::as_str);
    let route = route.to_owned();
    let known = ["GET", "HEAD", "POST", "DELETE", "OPTIONS", "PUT", "PATCH"];
    let method = known.into_iter().find(|&known| request.method() == known).unwrap_or("other");
    let request_id = request_id(request.headers());
    let span = tracing::info_span!(target: "stemlink::api::layers", "request", request_id, team = Empty, job_id = Empty);
    let job =
        request.uri().path().strip_prefix("/v1/jobs/").and_then(|rest| rest.split('/').next());
    if let Some(job) = job.and_then(|job| job.parse::<Uuid>().ok()) {
        span.record("job_id", display(job));
    }

    let response = next.run(request).instrument(span.clone()).await;

    let (status, elapsed) = (response.status().as_u16(), started.elapsed());
    let code = response.extensions().get::<ProblemCode>().map(|code| code.0);
    if code.is_some() || route.starts_with("/v1/") {
        let ms = elapsed.as_micros() as f64 / 1000.0;
        span.in_scope(|| tracing::info!(target: "stemlink::api::layers", method, route, status, code, ms, "request"));
    }
    let labels = [("method", method.to_owned()), ("route", route), ("status", status.to_string())];
    metrics::counter!("stemlink_http_requests_total", &labels).increment(1);
    metrics::histogram!("stemlink_http_request_seconds", &labels[..2]).record(elapsed);
    response
}
