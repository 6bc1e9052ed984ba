//! The OpenAPI document is the one in the repository, and it is true.

use serde_json::Value;

use super::harness::{Reply, Site};
use crate::task::succeeded;

fn committed() -> String {
    std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/openapi/openapi.json")).unwrap()
}

#[test]
fn the_committed_document_is_current() {
    let generated = succeeded(Site::new().command("openapi").output().unwrap()).stdout;
    assert!(
        generated == committed().as_bytes(),
        "run: cargo run -- openapi > openapi/openapi.json"
    );
}

#[test]
fn every_reference_resolves() {
    let document: Value = committed().parse().unwrap();
    for reference in committed().split("\"$ref\": \"#").skip(1) {
        let pointer = reference.split('"').next().unwrap();
        assert!(document.pointer(pointer).is_some(), "{pointer}");
    }
}

#[tokio::test]
async fn the_document_is_served_with_its_viewer_and_its_examples_run() {
    let server = Site::new().serve("").await;
    let document = server.json("/openapi.json").await;
    assert!(server.text("/docs").await.contains("swagger-ui"));
    assert!(
        server.text("/docs/swagger-initializer.js").await.contains("\"validatorUrl\": \"none\"")
    );

    let post = |path: &str| {
        let body = &document["paths"][path]["post"]["requestBody"]["content"]["application/json"];
        Reply::to(server.request("POST", path).json(&body["example"]))
    };
    post("/v1/inspect").await.expect(200);
    let job = post("/v1/jobs").await.expect(202).header("location");
    server.reaches(&job, "succeeded").await;
}
