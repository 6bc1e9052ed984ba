//! The targets of log lines, which operators name in their filters.

use std::fs;
use std::path::{Path, PathBuf};

use super::harness::{Site, small};

#[tokio::test]
async fn a_filter_picks_the_api_the_worker_and_the_store_by_name() {
    let filter = "off,stemlink::api=debug,stemlink::worker=debug,stemlink::store::upkeep=info";
    let mut server = Site::new().serve(&format!("--retention 1s --log {filter}")).await;
    server.submit(&small()).await;
    for (message, target) in [
        ("request", "stemlink::api::layers"),
        ("attempt ended", "stemlink::worker::attempt"),
        ("job expired", "stemlink::store::upkeep"),
    ] {
        server.process.says(&format!(r#""message":"{message}""#)).await;
        let logs = server.process.logs();
        assert_eq!(logs.iter().find(|line| line["message"] == message).unwrap()["target"], target);
    }
    let logs = server.process.logs();
    // A span has a target too, and a filter that misses it drops its fields.
    assert!(logs.iter().any(|line| line["span"]["name"] == "request"));
    assert!(logs.iter().any(|line| line["span"]["name"] == "job"));
    assert!(!logs.iter().any(|line| line["message"] == "listening"));
}

/// The default target is the module's path, which no filter on these names would match.
#[test]
fn every_log_call_in_the_service_names_its_target() {
    for part in ["api", "store", "worker"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/service").join(part);
        for file in files(folder.with_extension("rs")).into_iter().chain(files(folder)) {
            let text: String = fs::read_to_string(&file).unwrap().split_whitespace().collect();
            for call in ["trace!(", "debug!(", "info!(", "warn!(", "error!(", "span!("] {
                let named = format!("{call}target:\"stemlink::{part}");
                assert_eq!(text.matches(call).count(), text.matches(&named).count(), "{file:?}");
            }
        }
    }
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(&path) else { return vec![path] };
    entries.flat_map(|entry| files(entry.unwrap().path())).collect()
}
