//! `/openapi.json`, and its viewer at `/docs`.

use std::sync::Arc;

use axum::Router;
use axum::http::StatusCode;
use axum::middleware::map_response;
use axum::response::{Html, IntoResponse, Response};
use utoipa::openapi::OpenApi;
use utoipa_swagger_ui::{Config, SwaggerUi};

pub(crate) fn routes(document: OpenApi) -> Router {
    let viewer = SwaggerUi::new("/docs")
        .url("/openapi.json", document)
        .config(Config::default().validator_url("none"));
    Router::from(viewer).route_layer(map_response(in_place))
}

/// Answers `/docs` with the page itself, where the viewer would redirect to `/docs/`.
async fn in_place(response: Response) -> Response {
    if response.status() != StatusCode::SEE_OTHER {
        return response;
    }
    let Ok(Some(page)) = utoipa_swagger_ui::serve("", Arc::default()) else { return response };
    let page =
        String::from_utf8_lossy(&page.bytes).replace("<head>", "<head><base href=\"/docs/\">");
    Html(page).into_response()
}
