//! The Postgres that `serve` keeps for itself.

use std::fs;
use std::os::unix::fs::{PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::process::Command;

use futures_util::future::join_all;
use rustix::process::{Pid, Signal, geteuid, kill_process};

use super::harness::{Site, eventually, small};

fn postmaster(site: &Site) -> Option<Pid> {
    let file = fs::read_to_string(site.cluster().join("postmaster.pid")).ok()?;
    Pid::from_raw(file.lines().next()?.parse().ok()?)
}

#[tokio::test]
async fn it_stops_with_the_service_and_keeps_keys_and_jobs_for_the_next_start() {
    let site = Site::new();
    let key = site.keys("create");
    assert_eq!(postmaster(&site), None);
    let mut server = site.serve("--workers 0").await;
    let job = server.with_key(&key).submit(&small()).await;
    assert_eq!(site.count("pg_settings where name = 'fsync' and setting = 'on'").await, 1);
    assert_eq!(site.count("pg_settings where name = 'listen_addresses' and setting = ''").await, 1);
    assert!(server.process.end(Signal::TERM).await.success());
    assert_eq!(postmaster(&site), None);

    let mut worker = site.worker("").await;
    worker.says("\"ending\":\"succeeded\"").await;
    drop(worker);
    assert_eq!(postmaster(&site), None);
    assert_eq!(site.serve("").await.with_key(&key).json(&job).await["state"], "succeeded");
}

#[tokio::test]
async fn after_kill_9_the_next_start_takes_it_over_and_restarts_it_when_it_dies() {
    let site = Site::new();
    let mut killed = site.serve("--workers 0").await;
    let job = killed.submit(&small()).await;
    killed.process.end(Signal::KILL).await;
    let orphan = postmaster(&site).unwrap();

    let mut server = site.serve("").await;
    assert_eq!(postmaster(&site), Some(orphan));
    server.reaches(&job, "succeeded").await;

    kill_process(orphan, Signal::QUIT).unwrap();
    eventually("a new server", async || postmaster(&site).filter(|&pid| pid != orphan)).await;
    eventually("readiness", async || (server.get("/readyz").await.status == 200).then_some(()))
        .await;
    server.json(&format!("{job}/links")).await;
    server.process.end(Signal::TERM).await;
    assert_eq!(postmaster(&site), None);
}

#[tokio::test]
async fn several_processes_may_start_at_once_on_a_new_folder() {
    let site = Site::new();
    let servers = join_all((0..3).map(|_| site.serve("--workers 1"))).await;
    let job = servers[0].submit(&small()).await;
    servers[2].reaches(&job, "succeeded").await;
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn it_runs_under_a_closed_folder_with_a_long_and_odd_path() {
    let site = Site::in_folder(&format!("a, \"b\" é/{}", "long".repeat(50)));
    fs::set_permissions(site.root(), fs::Permissions::from_mode(0o700)).unwrap();
    site.serve("").await.run(&small()).await;
    assert_eq!(fs::metadata(site.root()).unwrap().permissions().mode() & 0o777, 0o700);
}

#[tokio::test]
async fn an_ordinary_user_gets_a_sample_job_with_no_setting_at_all() {
    let site = Site::in_folder(".local/share/stemlink");
    let program = site.root().join("stemlink");
    // By another process: a child of ours could inherit the open file, and make it busy.
    let copied = Command::new("cp").arg(env!("CARGO_BIN_EXE_stemlink")).arg(&program).status();
    assert!(copied.unwrap().success());
    let mut command = Command::new(program);
    command
        .args(["serve", "--demo", "--listen", "127.0.0.1:0"])
        .env_clear()
        .env("HOME", site.root());
    command.envs(std::env::vars_os().filter(|(name, _)| name == "STEMLINK_POSTGRES_BIN"));
    if geteuid().is_root() {
        let nobody = 65534;
        chown(site.root(), Some(nobody), Some(nobody)).unwrap();
        command.uid(nobody).gid(nobody);
    }
    let mut server = site.start(&mut command).await;
    let job = server.process.says(&format!("submitted a sample job: {}", server.api.url)).await;
    server.reaches(&job, "succeeded").await;
    assert!(server.json(&format!("{job}/links")).await["total"].as_u64() > Some(300));
    assert!(postmaster(&site).is_some());
}

#[test]
fn a_missing_postgres_is_named_with_what_to_do() {
    let output = Site::new().command("serve --postgres-bin /nowhere").output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(message.contains("/nowhere") && message.contains("DATABASE_URL"), "{message}");
}
