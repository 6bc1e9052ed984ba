//! What docs/operations.md tells an operator to do works, as it is written there.

use std::fs;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use sqlx::Executor;

use super::harness::{Site, small};
use crate::task::succeeded;

const PAGE: &str = include_str!("../../../docs/operations.md");

/// The block of code that starts with this comment.
pub fn block(comment: &str) -> &'static str {
    PAGE[PAGE.find(comment).unwrap()..].split_once("```").unwrap().0
}

/// Runs a block in the site's folder, as the user of its Postgres and with its programs.
fn run(site: &Site, comment: &str, variable: (&str, &str)) {
    let owner = fs::metadata(site.cluster()).unwrap();
    for folder in [site.root(), site.cluster().parent().unwrap()] {
        chown(folder, Some(owner.uid()), None).unwrap();
    }
    let started_as = fs::read_to_string(site.cluster().join("postmaster.opts")).unwrap();
    let programs = started_as.split_once("/postgres ").unwrap().0;
    let mut shell = Command::new("/bin/sh");
    shell.args(["-ec", block(comment)]).current_dir(site.root()).uid(owner.uid());
    shell.env_clear().env("PATH", format!("{programs}:/usr/bin:/bin")).env(variable.0, variable.1);
    succeeded(shell.output().unwrap());
}

#[tokio::test]
async fn a_backup_of_a_running_service_restores_its_keys_results_and_queue() {
    let site = Site::new();
    let server = site.serve("--workers 0").await;
    let key = site.keys("create");
    let (api, task) = (server.with_key(&key), small().edit_spec(|spec| spec["seed"] = 1.into()));
    let worker = site.worker("").await;
    let finished = api.run(&task).await;
    drop(worker);
    let queued = api.submit(&task).await;
    let links = api.text(&format!("{finished}/links?format=csv")).await;
    let check = async |flags: String| {
        let restored = site.serve(&flags).await;
        restored.get(&finished).await.expect(401);
        let api = restored.with_key(&key);
        for job in [&finished, &queued] {
            api.reaches(job, "succeeded").await;
            assert_eq!(api.text(&format!("{job}/links?format=csv")).await, links);
        }
        api.run(&task).await;
    };
    let external = async |name: &str| {
        let mut connection = site.connect().await;
        for sql in [format!("create user {name}"), format!("create database {name} owner {name}")] {
            connection.execute(sqlx::AssertSqlSafe(sql)).await.unwrap();
        }
        format!("postgres:///{name}?user={name}&host={}", site.cluster().display())
    };
    let folder = |path: &Path| path.display().to_string();

    run(&site, "# Back up a private", ("DATA", &folder(site.cluster().parent().unwrap())));
    let first = external("first").await;
    run(&site, "# Restore into an external", ("URL", &first));
    fs::remove_file(site.root().join("stemlink.dump")).unwrap();
    run(&site, "# Back up an external", ("URL", &first));
    check(format!("--database-url {first}")).await;

    let data = folder(&site.root().join("restored"));
    run(&site, "# Restore into a private", ("DATA", &data));
    check(format!("--data-dir {data}")).await;
    assert_eq!(site.count("jobs where state = 'queued'").await, 1);
}

#[test]
fn every_setting_is_on_the_page() {
    for command in ["serve --help", "worker --help"] {
        let help = succeeded(Site::new().command(command).output().unwrap()).stdout;
        for rest in String::from_utf8(help).unwrap().split("[env: STEMLINK_").skip(1) {
            let name = rest.split(['=', ']']).next().unwrap();
            assert!(PAGE.contains(&format!("| `{name}` |")), "{name}");
        }
    }
}
