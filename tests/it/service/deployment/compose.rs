use sqlx::{AssertSqlSafe, Executor};

use super::{Container, Replicas, text, yaml};
use crate::service::harness::{Site, eventually};

/// One that a URL could not hold as it is.
const PASSWORD: &str = "p@ss/w#rd";

#[tokio::test]
async fn the_compose_file_runs_a_job() {
    let file = &yaml(include_str!("../../../../docker/compose.yaml"))[0];
    let services = &file["services"];
    let postgres = &services["postgres"]["environment"];
    let (user, password) = (text(&postgres["POSTGRES_USER"]), text(&postgres["POSTGRES_PASSWORD"]));

    // As in the Postgres image: a database that is named after the user, behind the password.
    let site = Site::new();
    let _postgres = site.serve("--workers 0").await;
    let rules = format!("local {user} all scram-sha-256\nlocal all all trust\n");
    std::fs::write(site.cluster().join("pg_hba.conf"), rules).unwrap();
    let mut connection = site.connect().await;
    for sql in [
        format!("create database {user}"),
        format!("alter role {user} password '{PASSWORD}'"),
        "select pg_reload_conf()".into(),
    ] {
        connection.execute(AssertSqlSafe(sql)).await.unwrap();
    }
    let socket = format!("?host={}", site.cluster().display());
    let without_password =
        format!("keys list --database-url postgres://{user}@localhost/{user}{socket}");
    let refused = || !site.command(&without_password).output().unwrap().status.success();
    eventually("the password to be asked for", async || refused().then_some(())).await;

    let [api, worker] = ["api", "worker"].map(|name| {
        let variables = services[name]["environment"].as_object().unwrap().iter();
        let variables = variables.map(|(name, value)| match text(value) {
            value if value == password => (name.clone(), PASSWORD.into()),
            url if url.contains("@postgres/") => (name.clone(), url + &socket),
            value => (name.clone(), value),
        });
        Container::new(&services[name]["command"], variables)
    });
    assert_eq!(services["api"]["ports"][0], format!("127.0.0.1:8080:{}", api.port()));
    let workers = services["worker"]["deploy"]["replicas"].as_u64().unwrap();
    Replicas::start(&site, (&api, 2), (&worker, workers)).await.run_a_job().await;
}
