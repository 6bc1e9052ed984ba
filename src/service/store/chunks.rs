//! Writing many chunks in few statements.

use sqlx::PgConnection;

use super::{JobId, Result};

const STATEMENT_BYTES: usize = 1 << 20;

/// Runs `sql` on the job and on arrays of the chunks' names, numbers and bytes.
///
/// Not with COPY: Postgres would wait for ever on a process that froze in the middle of one.
pub(super) async fn insert(
    connection: &mut PgConnection,
    sql: &'static str,
    job: JobId,
    mut chunks: &[(&str, i32, &[u8])],
) -> Result<()> {
    while !chunks.is_empty() {
        let mut size = 0;
        let fits = chunks.iter().take_while(|chunk| {
            let before = size;
            size += chunk.2.len();
            before < STATEMENT_BYTES
        });
        let (names, numbers, bytes): (Vec<&str>, Vec<i32>, Vec<&[u8]>) = fits.copied().collect();
        chunks = &chunks[names.len()..];
        sqlx::query(sql)
            .bind(job)
            .bind(names)
            .bind(numbers)
            .bind(bytes)
            .execute(&mut *connection)
            .await?;
    }
    Ok(())
}
