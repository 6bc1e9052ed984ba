use serde_json::Value;
use sqlx::{AssertSqlSafe, Connection, Executor, PgConnection};

use super::{Container, Replicas, list, text, yaml};
use crate::service::harness::{Site, small};
use crate::service::manual;

struct Manifests(Vec<Value>);

impl Manifests {
    /// Those that `kubectl apply -k` would read.
    fn read() -> Manifests {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/deploy/kubernetes");
        let read =
            |name: String| yaml(&std::fs::read_to_string(format!("{folder}/{name}")).unwrap());
        let files = list(&read("kustomization.yaml".into())[0]["resources"]);
        Manifests(files.iter().map(text).flat_map(read).collect())
    }

    fn of_kind(&self, kind: &str) -> impl Iterator<Item = &Value> {
        self.0.iter().filter(move |it| it["kind"] == kind)
    }

    fn spec(&self, kind: &str, name: &str) -> &Value {
        &self.of_kind(kind).find(|it| it["metadata"]["name"] == name).unwrap()["spec"]
    }

    /// The deployments whose pods have these labels.
    fn selected(&self, labels: &Value) -> Vec<String> {
        let matches = |deployment: &&Value| {
            let own = &deployment["spec"]["template"]["metadata"]["labels"];
            labels.as_object().unwrap().iter().all(|(name, value)| own[name] == *value)
        };
        self.of_kind("Deployment").filter(matches).map(|it| text(&it["metadata"]["name"])).collect()
    }
}

#[test]
fn every_selector_finds_its_pods() {
    let manifests = Manifests::read();
    let both = ["stemlink-api", "stemlink-worker"];
    for name in both {
        for kind in ["Deployment", "PodDisruptionBudget"] {
            assert_eq!(
                manifests.selected(&manifests.spec(kind, name)["selector"]["matchLabels"]),
                [name]
            );
        }
    }
    assert_eq!(manifests.selected(&manifests.spec("Service", "stemlink")["selector"]), [both[0]]);
    let policy = manifests.spec("NetworkPolicy", "stemlink");
    assert_eq!(manifests.selected(&policy["podSelector"]["matchLabels"]), both);
}

#[tokio::test]
async fn the_manifests_run_a_job_answer_their_probes_and_scale_on_the_queue() {
    let manifests = Manifests::read();
    let site = Site::new();
    let _postgres = site.serve("--workers 0").await;
    let url = |user| format!("postgres:///linkage?user={user}&host={}", site.cluster().display());
    // Neither is a superuser.
    let mut connection = site.connect().await;
    for sql in [
        "create user service",
        "create database linkage owner service",
        "create user stemlink_scaler",
    ] {
        connection.execute(sql).await.unwrap();
    }

    let scaler = manifests.spec("ScaledObject", "stemlink-worker");
    let deployments = ["stemlink-api".into(), text(&scaler["scaleTargetRef"]["name"])]
        .map(|name| manifests.spec("Deployment", &name));
    let specs = deployments.map(|deployment| &deployment["template"]["spec"]["containers"][0]);
    let [api, worker] = specs.map(|spec| {
        assert_eq!(spec["envFrom"][0]["secretRef"]["name"], "stemlink-database");
        let secret = ("STEMLINK_DATABASE_URL".into(), url("service"));
        let variables =
            list(&spec["env"]).into_iter().map(|it| (text(&it["name"]), text(&it["value"])));
        let container = Container::new(&spec["args"], variables.chain([secret]));
        assert_eq!(spec["ports"][0]["containerPort"], container.port());
        container
    });
    let count = |value: &Value| value.as_u64().unwrap();
    let (apis, workers) = (count(&deployments[0]["replicas"]), count(&scaler["maxReplicaCount"]));
    let mut replicas = Replicas::start(&site, (&api, apis), (&worker, workers)).await;

    for (spec, pod) in specs.iter().zip([&replicas.apis[0], &replicas.workers[0]]) {
        for probe in ["startupProbe", "livenessProbe", "readinessProbe"] {
            let probe = &spec[probe]["httpGet"];
            assert_eq!(probe["port"], spec["ports"][0]["name"]);
            pod.get(&text(&probe["path"])).await.expect(200);
        }
    }
    replicas.run_a_job().await;

    let trigger = &scaler["triggers"][0];
    let secret =
        manifests.spec("TriggerAuthentication", &text(&trigger["authenticationRef"]["name"]));
    assert_eq!(secret["secretTargetRef"][0]["parameter"], "connection");
    let mut owner = PgConnection::connect(&url("service")).await.unwrap();
    owner.execute(manual::block("-- The scaler")).await.unwrap();
    let mut keda = PgConnection::connect(&url("stemlink_scaler")).await.unwrap();
    let mut demand = async || -> i64 {
        let query = sqlx::query_scalar(AssertSqlSafe(text(&trigger["metadata"]["query"])));
        query.fetch_one(&mut keda).await.unwrap()
    };
    assert_eq!(demand().await, 0);
    replicas.stop_workers().await;
    replicas.apis[0].submit(&small()).await;
    assert_eq!(demand().await, 1);
}
