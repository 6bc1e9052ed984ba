//! Why the database did not do what was asked.

use std::sync::Arc;
use std::time::Duration;

pub(crate) type Result<T, E = StoreError> = std::result::Result<T, E>;

/// How long a request waits for a connection before the database counts as away.
pub(super) const PATIENCE: Duration = Duration::from_secs(3);

/// Why the database did not do what was asked. Its text holds no row, so it may be logged.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum StoreError {
    #[error(transparent)]
    Database(Arc<sqlx::Error>),
    #[error("the database did not answer in time")]
    Silent,
    #[error("the job was erased while it was being read")]
    Erased,
    #[error("the stored {0} is damaged, or was written by a newer version")]
    Unreadable(&'static str),
}

impl StoreError {
    pub(super) fn is_duplicate(&self) -> bool {
        let StoreError::Database(error) = self else { return false };
        error.as_database_error().is_some_and(|error| error.is_unique_violation())
    }

    /// Whether the same call may work later.
    pub(crate) fn is_passing(&self) -> bool {
        use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Protocol, Tls};
        let StoreError::Database(error) = self else { return matches!(self, StoreError::Silent) };
        match &**error {
            Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed => true,
            // Connection, read-only or timed-out transaction, deadlock, resources, a database
            // closed to connections, shutdown.
            Database(error) => error.code().is_some_and(|code| {
                ["08", "25006", "25P03", "40", "53", "55000", "57"]
                    .iter()
                    .any(|c| code.starts_with(c))
            }),
            _ => false,
        }
    }
}

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        StoreError::Database(Arc::new(error))
    }
}
