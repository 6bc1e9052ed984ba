//! API keys, of which only hashes are kept.

use jiff::Timestamp;
use serde::Deserialize;
use sha2::{Digest, Sha256};
use sqlx::PgPool;
use sqlx::types::Json;
use uuid::Uuid;

use super::{Action, Actor, Result, Store, Team, audit};

/// What a key may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub(crate) enum Role {
    /// See the team's jobs and download their results
    Read,
    /// Also submit, cancel and delete
    Write,
}

/// The hash of a key. Keys are 256 random bits, so a slow hash would add nothing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct KeyHash([u8; 32]);

impl KeyHash {
    pub(crate) fn of(key: &[u8]) -> KeyHash {
        KeyHash(Sha256::digest(key).into())
    }
}

/// What a caller's key, or lack of one, gives.
#[derive(Clone)]
pub(crate) enum Access {
    /// The caller has no key, and none was ever made.
    Open,
    Key {
        id: Uuid,
        team: Team,
        role: Role,
    },
}

/// A key, without its secret.
#[derive(Deserialize)]
pub(crate) struct KeyEntry {
    pub id: Uuid,
    pub team: Team,
    pub role: String,
    pub name: Option<String>,
    pub created_at: Timestamp,
    pub revoked_at: Option<Timestamp>,
}

pub(super) async fn load(
    pool: PgPool,
    keys: Vec<Option<KeyHash>>,
) -> Result<Vec<(Option<KeyHash>, Access)>> {
    let mut found = Vec::new();
    if keys.contains(&None) {
        let sql = "select not exists (select from api_keys)";
        let open: bool = sqlx::query_scalar(sql).fetch_one(&pool).await?;
        found.extend(open.then_some((None, Access::Open)));
    }
    let hashes: Vec<[u8; 32]> = keys.iter().flatten().map(|hash| hash.0).collect();
    if !hashes.is_empty() {
        let sql = "select hash, id, team, role from api_keys
                   where hash = any($1) and revoked_at is null";
        for (hash, id, team, role) in sqlx::query_as(sql).bind(hashes).fetch_all(&pool).await? {
            found.push((Some(KeyHash(hash)), Access::Key { id, team, role }));
        }
    }
    Ok(found)
}

impl Store {
    /// Revoking the last key does not open the service again.
    pub(crate) async fn access(&self, key: Option<KeyHash>) -> Result<Option<Access>> {
        Ok(self.access.get(key).await?.as_deref().cloned())
    }

    /// Makes a key, and its team if that is new. Gives its id and its secret.
    pub(crate) async fn create_key(
        &self,
        team: &Team,
        role: Role,
        name: Option<&str>,
    ) -> Result<(Uuid, String)> {
        let [high, low]: [u128; 2] = rand::random();
        let (id, secret) = (Uuid::new_v4(), format!("stemlink_{high:032x}{low:032x}"));
        let mut transaction = self.pool.begin().await?;
        sqlx::query(
            "with team as (insert into teams (name) values ($2) on conflict do nothing)
             insert into api_keys (id, team, role, name, hash) values ($1, $2, $3, $4, $5)",
        )
        .bind(id)
        .bind(team)
        .bind(role)
        .bind(name)
        .bind(KeyHash::of(secret.as_bytes()).0)
        .execute(&mut *transaction)
        .await?;
        let actor = Actor { team: team.clone(), key: Some(id), request: None };
        audit::record(&mut *transaction, &actor, Action::CreateKey, None, None).await?;
        transaction.commit().await?;
        Ok((id, secret))
    }

    pub(crate) async fn list_keys(&self) -> Result<Vec<KeyEntry>> {
        let sql = "select to_jsonb(api_keys) - 'hash' from api_keys order by created_at";
        let rows: Vec<Json<KeyEntry>> = sqlx::query_scalar(sql).fetch_all(&self.pool).await?;
        Ok(rows.into_iter().map(|row| row.0).collect())
    }

    /// Revokes the live key with this id or secret, and gives its id.
    pub(crate) async fn revoke_key(&self, id_or_secret: &str) -> Result<Option<Uuid>> {
        Ok(sqlx::query_scalar(
            "with key as (update api_keys set revoked_at = now()
                          where (id = $1 or hash = $2) and revoked_at is null returning id, team)
             insert into audit (team, key_id, action) select team, id, $3 from key
             returning key_id",
        )
        .bind(id_or_secret.parse::<Uuid>().ok())
        .bind(KeyHash::of(id_or_secret.as_bytes()).0)
        .bind(Action::RevokeKey)
        .fetch_optional(&self.pool)
        .await?)
    }
}
