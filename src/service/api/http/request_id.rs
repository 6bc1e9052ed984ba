//! The id that ties a request to its log lines and to the audit.

use axum::extract::Request;
use axum::http::{HeaderMap, HeaderName};

pub(super) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// The id that the caller or a proxy gave, if it is fit for a log.
pub(super) fn request_id(headers: &HeaderMap) -> Option<&str> {
    headers.get(REQUEST_ID)?.to_str().ok().filter(|id| (1..=128).contains(&id.len()))
}

pub(super) async fn drop_odd_request_id(mut request: Request) -> Request {
    if request_id(request.headers()).is_none() {
        request.headers_mut().remove(REQUEST_ID);
    }
    request
}
