//! A job's spec and files, kept in chunks.

use bytes::Bytes;
use futures_util::TryStreamExt;
use sha2::{Digest, Sha256};
use sqlx::postgres::PgRow;
use sqlx::{PgConnection, Row};

use super::{JobId, Result, Store};
use crate::Sides;

const CHUNK: usize = 1 << 20;

/// What a job was submitted with.
#[derive(Clone)]
pub(crate) struct Uploads {
    pub spec: Bytes,
    pub files: Sides<Bytes>,
    pub truth: Option<Bytes>,
}

impl Uploads {
    fn parts(&self) -> impl Iterator<Item = (&'static str, &Bytes)> {
        let always = [("spec", &self.spec), ("a", &self.files.a), ("b", &self.files.b)];
        always.into_iter().chain(self.truth.iter().map(|truth| ("truth", truth)))
    }

    pub(crate) fn size(&self) -> u64 {
        self.parts().map(|(_, bytes)| bytes.len() as u64).sum()
    }

    /// Equal for equal uploads.
    pub(crate) fn fingerprint(&self) -> [u8; 32] {
        let mut hash = Sha256::new();
        for (_, bytes) in self.parts() {
            hash.update((bytes.len() as u64).to_le_bytes());
            hash.update(bytes);
        }
        hash.finalize().into()
    }

    pub(super) async fn write(&self, connection: &mut PgConnection, job: JobId) -> Result<()> {
        let mut chunks = Vec::new();
        for (part, bytes) in self.parts() {
            chunks.extend(bytes.chunks(CHUNK).zip(0..).map(|(chunk, at)| (part, at, chunk)));
        }
        let sql = "insert into uploads (job_id, part, number, bytes)
                   select $1, * from unnest($2::text[], $3::int[], $4::bytea[])";
        super::chunks::insert(connection, sql, job, &chunks).await
    }
}

impl Store {
    /// Nothing if they were erased meanwhile.
    pub(crate) async fn uploads(&self, job: JobId) -> Result<Option<Uploads>> {
        let sql = "select part, bytes from uploads where job_id = $1 order by part, number";
        let mut rows = sqlx::query(sql).bind(job).fetch(&self.pool);
        let mut parts = std::collections::HashMap::<String, Vec<u8>>::new();
        while let Some::<PgRow>(row) = rows.try_next().await? {
            parts.entry(row.try_get(0)?).or_default().extend_from_slice(row.try_get(1)?);
        }
        let mut take = |part| parts.remove(part).map(Bytes::from);
        let (Some(spec), Some(a), Some(b)) = (take("spec"), take("a"), take("b")) else {
            return Ok(None);
        };
        Ok(Some(Uploads { spec, files: Sides { a, b }, truth: take("truth") }))
    }
}
