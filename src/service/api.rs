//! Routes, errors and events.

mod accept;
mod access;
mod audit;
mod dashboard;
mod document;
mod draws;
mod events;
mod extract;
mod inspect;
mod jobs;
mod layers;
mod linger;
mod links;
mod pairs;
mod probes;
mod problem;
mod settings;
mod submit;
mod summary;
mod table;
mod trace;
mod type_names;
mod upload;
mod viewer;

use std::sync::Arc;

use axum::Router;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

pub(crate) use probes::Probes;
pub(crate) use settings::Settings;

use super::store::{Signals, Store};

/// What the handlers share.
pub(crate) struct App {
    store: Store,
    signals: Signals,
    settings: Settings,
    /// Whether only this machine can connect.
    loopback: bool,
    stop: CancellationToken,
    uploads: Arc<Semaphore>,
    /// In KiB.
    upload_memory: Arc<Semaphore>,
    checks: Arc<Semaphore>,
    streams: Arc<Semaphore>,
}

type Shared = axum::extract::State<Arc<App>>;

impl App {
    pub(crate) fn new(
        store: Store,
        signals: Signals,
        settings: Settings,
        loopback: bool,
        stop: CancellationToken,
    ) -> Arc<App> {
        let permits = |count: u32| Arc::new(Semaphore::new(count as usize));
        Arc::new(App {
            uploads: permits(settings.max_uploads),
            upload_memory: permits(2 * 1024 * settings.max_upload_mib),
            checks: permits(settings.max_checks),
            streams: permits(settings.max_streams),
            store,
            signals,
            settings,
            loopback,
            stop,
        })
    }

    /// Every route.
    pub(crate) fn router(self: Arc<Self>, probes: Probes) -> Router {
        let router = Router::from(routes().with_state(self.clone()))
            .merge(probes::routes().with_state(probes))
            .merge(viewer::routes())
            .merge(dashboard::routes());
        layers::common(layers::guarded(router, self))
    }
}

fn routes() -> OpenApiRouter<Arc<App>> {
    OpenApiRouter::new()
        .routes(routes!(submit::submit_job, jobs::list_jobs))
        .routes(routes!(jobs::get_job, jobs::delete_job))
        .routes(routes!(jobs::cancel_job))
        .routes(routes!(events::stream_events))
        .routes(routes!(trace::get_trace))
        .routes(routes!(summary::get_summary))
        .routes(routes!(links::list_links))
        .routes(routes!(pairs::list_pairs))
        .routes(routes!(draws::list_draws))
        .routes(routes!(inspect::inspect_files))
        .routes(routes!(audit::list_audit))
}

/// The description of every route.
pub(crate) fn openapi() -> utoipa::openapi::OpenApi {
    document::complete(routes().into_openapi().merge_from(probes::routes().into_openapi()))
}
