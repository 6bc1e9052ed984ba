use rustix::process::Signal;

use super::assert_all_are_settings;
use crate::service::harness::{Site, small};

fn values(key: &str) -> impl Iterator<Item = &'static str> {
    let lines = include_str!("../../../../deploy/systemd/stemlink.service").lines();
    lines.filter_map(move |line| line.strip_prefix(key)?.strip_prefix('='))
}

#[tokio::test]
async fn the_unit_runs_a_job_in_its_state_directory_and_stops_its_postgres() {
    let state = format!("var/lib/{}", values("StateDirectory").next().unwrap());
    let site = Site::in_folder(&state);
    let arguments = values("ExecStart").next().unwrap().strip_prefix("/usr/local/bin/stemlink ");
    let mut command = site.command(arguments.unwrap());
    // Were the unit to name no folder, the default one would be found here.
    command.env_remove("STEMLINK_DATA_DIR").env("HOME", site.root());
    for (name, value) in values("Environment").map(|pair| pair.split_once('=').unwrap()) {
        assert_all_are_settings(&site, [name]);
        let value = value.replace("/var/", &format!("{}/var/", site.root().display()));
        command.env(name, value.replace("127.0.0.1:8080", "127.0.0.1:0"));
    }

    let key = site.keys("create");
    let mut server = site.start(&mut command).await;
    server.with_key(&key).run(&small()).await;
    assert_eq!(site.count("jobs").await, 1);
    assert!(server.process.end(Signal::TERM).await.success());
    assert!(!site.cluster().join("postmaster.pid").exists());
}
