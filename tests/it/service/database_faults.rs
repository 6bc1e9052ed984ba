//! The service outlives its database's absences, and reaches it over TLS.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::process::Command;

use rustix::process::Signal;

use super::harness::{Process, Site, form, lasting, small};
use super::worker_faults::assert_undisturbed;
use crate::task::succeeded;

#[tokio::test]
async fn a_restart_in_mid_job_and_mid_stream_gives_503_and_then_the_same_links() {
    let (site, task) = (Site::new(), lasting("paper --records 200,250", 150));
    // Postgres runs for as long as this process does.
    let mut keeper = site.serve("--workers 0").await;
    let server = site.start(site.command("serve").env("DATABASE_URL", site.database_url())).await;
    let hold = site.hold_results().await;
    let job = server.submit(&task).await;
    let mut events = server.events(&job).await;
    events.until("trace").await;

    keeper.process.end(Signal::TERM).await;
    drop(hold);
    let (ready, polled, posted) =
        tokio::join!(server.get("/readyz"), server.get(&job), server.post(form(&small())));
    for reply in [ready, polled, posted] {
        reply.problem(503, "database_unavailable");
    }
    server.json("/healthz").await;
    assert_eq!(server.metric("stemlink_database_up").await, Some(0.0));

    let _keeper = site.serve("--workers 0").await;
    let events = events.all().await;
    server.json("/readyz").await;
    assert_undisturbed(&server, &job, &task, &events).await;
}

#[tokio::test]
async fn dropped_connections_cost_a_job_no_attempt() {
    let (server, task) =
        (Site::new().serve("--lease-seconds 600").await, lasting("paper --records 200,250", 150));
    let site = &server.site;
    let hold = site.hold_results().await;
    let job = server.submit(&task).await;
    let mut events = server.events(&job).await;
    let drop_all = "pg_stat_activity where
                    case when application_name = 'stemlink' then pg_terminate_backend(pid) end";
    events.until("trace").await;
    assert!(site.count(drop_all).await > 0);
    site.results_are_held().await;
    assert!(site.count(drop_all).await > 0);
    drop(hold);
    let events = events.all().await;
    assert_eq!(events.last().unwrap().data["attempt"], 1);
    assert_undisturbed(&server, &job, &task, &events).await;
}

#[tokio::test]
async fn postgres_is_reached_over_verified_tls() {
    let site = Site::new();
    site.keys("list");
    let (cluster, owner) = (site.cluster(), fs::metadata(site.cluster()).unwrap());
    for folder in [site.root(), cluster.parent().unwrap()] {
        fs::set_permissions(folder, fs::Permissions::from_mode(0o755)).unwrap();
    }
    for name in ["server", "stranger"] {
        let arguments = format!(
            "req -x509 -newkey rsa:2048 -nodes -subj /CN={name} -keyout {name}.key -out {name}.crt \
             -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
        );
        let mut openssl = Command::new("openssl");
        succeeded(
            openssl.args(arguments.split_whitespace()).current_dir(&cluster).output().unwrap(),
        );
    }
    for file in ["server.key", "server.crt"] {
        chown(cluster.join(file), Some(owner.uid()), None).unwrap();
    }
    fs::write(cluster.join("pg_hba.conf"), "hostssl all all 127.0.0.1/32 trust\n").unwrap();

    let port = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let last_start = fs::read_to_string(cluster.join("postmaster.opts")).unwrap();
    let mut postgres = Command::new(last_start.split(" \"").next().unwrap());
    postgres.args(["-D", ".", "-l", "-k", "", "-h", "127.0.0.1", "-p", &port.to_string()]);
    let mut postgres =
        Process::start(postgres.current_dir(&cluster).uid(owner.uid()).gid(owner.gid()));
    postgres.says("ready to accept connections").await;

    let trusting = |arguments, name| {
        let authority = cluster.join(format!("{name}.crt"));
        let query = format!("sslmode=verify-full&sslrootcert={}", authority.display());
        let mut command = site.command(arguments);
        command
            .env("DATABASE_URL", format!("postgres://stemlink@127.0.0.1:{port}/postgres?{query}"));
        command
    };
    let mut refused = Process::start(&mut trusting("keys list", "stranger"));
    let server = site.start(&mut trusting("serve", "server")).await;
    server.run(&small()).await;
    assert!(refused.says("cannot use the database").await.contains("certificate"));
}
