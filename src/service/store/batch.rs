//! Many reads of one kind as one query.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;
use std::time::Duration;

use sqlx::PgPool;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{sleep, timeout};

use super::{PATIENCE, Result, StoreError};

/// The rest between two queries, in which callers gather.
const PAUSE: Duration = Duration::from_millis(1);

type Reply<V> = oneshot::Sender<Result<Option<Arc<V>>>>;

/// Answers all waiting callers from one query, on one connection.
///
/// That query starts after they asked, so unlike a cache it is never stale.
pub(super) struct Batcher<K, V>(mpsc::UnboundedSender<(K, Reply<V>)>);

impl<K, V> Clone for Batcher<K, V> {
    fn clone(&self) -> Self {
        Batcher(self.0.clone())
    }
}

impl<K: Clone + Eq + Hash + Send + 'static, V: Send + Sync + 'static> Batcher<K, V> {
    pub(super) fn spawn<F>(pool: PgPool, load: fn(PgPool, Vec<K>) -> F) -> Self
    where
        F: Future<Output = Result<Vec<(K, V)>>> + Send + 'static,
    {
        let (sender, mut receiver) = mpsc::unbounded_channel();
        tokio::spawn(async move {
            let mut asked = Vec::new();
            while receiver.recv_many(&mut asked, usize::MAX).await > 0 {
                let mut waiting: HashMap<K, Vec<Reply<V>>> = HashMap::new();
                for (key, reply) in asked.drain(..) {
                    waiting.entry(key).or_default().push(reply);
                }
                let query = load(pool.clone(), waiting.keys().cloned().collect());
                let found = timeout(2 * PATIENCE, query).await.unwrap_or(Err(StoreError::Silent));
                answer(waiting, found);
                sleep(PAUSE).await;
            }
        });
        Batcher(sender)
    }

    pub(super) async fn get(&self, key: K) -> Result<Option<Arc<V>>> {
        let (reply, answer) = oneshot::channel();
        self.0.send((key, reply)).map_err(|_| StoreError::Silent)?;
        answer.await.map_err(|_| StoreError::Silent)?
    }
}

fn answer<K: Eq + Hash, V>(waiting: HashMap<K, Vec<Reply<V>>>, found: Result<Vec<(K, V)>>) {
    let found: Result<HashMap<K, Arc<V>>> =
        found.map(|found| found.into_iter().map(|(key, value)| (key, Arc::new(value))).collect());
    for (key, replies) in waiting {
        let value = found.as_ref().map(|found| found.get(&key).cloned()).map_err(Clone::clone);
        for reply in replies {
            // The caller may have left.
            let _ = reply.send(value.clone());
        }
    }
}
