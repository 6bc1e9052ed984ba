//! The summary's diagnostics, held against counts taken from the files.

use serde_json::json;

use crate::task::{Task, assert_near};

#[test]
fn counts_and_shares_match_the_files_and_the_links() {
    let task = Task::simulate("paper --records 300,400");
    let linked = task.link("--truth truth.csv");
    let [a, b] = ["a.csv", "b.csv"].map(|name| task.rows::<Vec<String>>(name));

    let complete = a.iter().map(|row| &row[1..6]).filter(|row| !row.contains(&String::new()));
    let exact: usize = complete.map(|x| b.iter().filter(|y| y[1..6] == *x).count()).sum();
    assert_eq!(linked.summary["exact_matches"], exact);

    let v5 = |rows: &[Vec<String>], id: &String| {
        rows.iter().find(|row| row[0] == *id).unwrap()[5].clone()
    };
    let agreeing =
        linked.links.iter().filter(|(x, y, _)| v5(&a, x) == v5(&b, y) && !v5(&a, x).is_empty());
    let score = linked.score();
    assert_near(linked.figure("/agreement/4/agree"), agreeing.count() as f64 / score.links, 1e-12);

    assert_near(linked.figure("/selection/estimated_fdr"), score.estimated_fdr(), 1e-9);
    assert_near(linked.figure("/truth/fdr"), score.fdr(), 1e-12);
    assert_near(linked.figure("/truth/f1"), score.f1(), 1e-12);

    let strict = task.link("--threshold 0.9").score();
    assert_eq!(linked.figure("/fdr_curve/40/threshold"), 0.9);
    assert_eq!(linked.figure("/fdr_curve/40/links"), strict.links);
    assert_near(linked.figure("/fdr_curve/40/true_fdr"), strict.fdr(), 1e-12);
    assert_eq!(
        linked.figure("/histogram/18/pairs") + linked.figure("/histogram/19/pairs"),
        strict.links
    );
}

#[test]
fn the_strongest_association_is_found_and_warned_of_when_the_model_ignores_it() {
    let task = Task::simulate("paper --cramers-v 0.5 --mistakes 0");
    let auto = task.link("");
    assert_eq!(auto.summary["associations"][0]["fields"], json!(["v1", "v2"]));
    assert_near(auto.figure("/associations/0/cramers_v"), 0.5, 0.05);
    assert!(auto.figure("/associations/1/cramers_v") < 0.1 && !auto.warned("dependent_fields"));

    let ignored = task.edit_spec(|spec| spec["population"] = json!("independent")).link("");
    assert!(ignored.stderr.contains("warning (dependent_fields"), "{}", ignored.stderr);
}

#[test]
fn links_that_miss_a_part_of_the_file_are_warned_of() {
    let skewed = Task::simulate("cohorts --records 1000").link("");
    assert!(skewed.figure("/representativeness/0/standardised_difference/b") > 0.5);
    assert!(skewed.warned("unrepresentative_links"));
    assert!(!Task::simulate("registry --records 200").link("").warned("unrepresentative_links"));
}

#[test]
fn an_easy_task_gives_no_warning_about_its_fit_and_its_summary_shows_no_value() {
    let task = Task::simulate("names --records 1000");
    let linked = task.link("");
    // Some simulated typing errors give impossible dates.
    let warnings = linked.summary["warnings"].as_array().unwrap();
    assert!(warnings.iter().all(|warning| warning["code"] == "impossible_dates"), "{warnings:?}");
    let summary = task.read("summary.json").to_lowercase();
    for row in task.rows::<Vec<String>>("a.csv") {
        for value in row[1..].iter().filter(|value| value.len() > 5) {
            assert!(!summary.contains(&value.to_lowercase()), "{value}");
        }
    }
}
