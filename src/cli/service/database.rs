//! Which database a command uses.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use sqlx::postgres::PgConnectOptions;

use crate::cli::failure::Failure;
use crate::service::store::{PrivatePostgres, Store};

/// How long a database that starts beside the service gets to come up.
const START_WAIT: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
#[command(next_help_heading = "Database")]
pub(super) struct Database {
    /// The Postgres to use; DATABASE_URL is read too. Without one, a private Postgres is started
    #[arg(long, global = true, env = "STEMLINK_DATABASE_URL", value_name = "URL")]
    #[arg(hide_env_values = true)]
    database_url: Option<String>,
    /// Where the private Postgres keeps its files [default: ~/.local/share/stemlink]
    #[arg(long, global = true, env = "STEMLINK_DATA_DIR", value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// The folder with initdb and postgres [default: searched for]
    #[arg(long, global = true, env = "STEMLINK_POSTGRES_BIN", value_name = "DIR")]
    postgres_bin: Option<PathBuf>,
    /// The most connections that this process opens
    #[arg(long, global = true, env = "STEMLINK_DATABASE_CONNECTIONS", value_name = "N")]
    #[arg(default_value_t = 12, value_parser = clap::value_parser!(u32).range(4..=10_000))]
    database_connections: u32,
}

impl Database {
    /// Runs `work` on the store, with the private Postgres kept up for just that long.
    pub(super) async fn with(
        &self,
        work: impl AsyncFnOnce(Store) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let url = self.database_url.clone().filter(|url| !url.is_empty());
        let url = url.or_else(|| std::env::var("DATABASE_URL").ok());
        if let Some(url) = url.filter(|url| !url.is_empty()) {
            return work(self.open(parse(&url)?).await?).await;
        }
        let folder = self.folder()?;
        let failure = |error| {
            Failure::other(format_args!("the private Postgres in {}: {error}", folder.display()))
        };
        let private = PrivatePostgres::open(&folder, self.postgres_bin.as_deref()).await;
        let private = private.map_err(failure)?;
        tracing::info!(data_dir = %folder.display(), "using a private Postgres");
        let result = tokio::select! {
            result = async { work(self.open(private.connect_options()).await?).await } => result,
            never = private.supervise() => match never {},
        };
        result.and(private.close().await.map_err(failure))
    }

    fn folder(&self) -> Result<PathBuf, Failure> {
        let xdg =
            std::env::var_os("XDG_DATA_HOME").map(PathBuf::from).filter(|dir| dir.is_absolute());
        let shared = xdg.or_else(|| Some(std::env::home_dir()?.join(".local/share")));
        let folder = self.data_dir.clone().or(shared.map(|shared| shared.join("stemlink")));
        folder.ok_or_else(|| Failure::input("there is no home folder; give --data-dir"))
    }

    async fn open(&self, options: PgConnectOptions) -> Result<Store, Failure> {
        let started = Instant::now();
        loop {
            match Store::open(options.clone(), self.database_connections).await {
                Ok(store) => return Ok(store),
                Err(error) if error.is_passing() && started.elapsed() < START_WAIT => {
                    tracing::warn!(%error, "waiting for the database");
                    tokio::time::sleep(START_WAIT / 20).await;
                }
                Err(error) => {
                    return Err(Failure::other(format_args!("cannot use the database: {error}")));
                }
            }
        }
    }
}

/// The error does not repeat the URL, which may hold a password.
fn parse(url: &str) -> Result<PgConnectOptions, Failure> {
    if !["postgres://", "postgresql://"].iter().any(|scheme| url.starts_with(scheme)) {
        return Err(Failure::input("the database URL must start with postgres://"));
    }
    url.parse()
        .map_err(|error| Failure::input(format_args!("the database URL is malformed: {error}")))
}
