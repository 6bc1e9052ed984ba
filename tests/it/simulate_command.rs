//! The simulator gives what it is asked for, which the tests of the statistics rely on.

use std::collections::HashMap;

use crate::task::{Task, assert_near, refusal, succeeded};

type Record = HashMap<String, String>;

fn true_pairs(task: &Task) -> Vec<(Record, Record)> {
    let [a, b] = ["a.csv", "b.csv"].map(|name| {
        let by_id = task.rows::<Record>(name).into_iter().map(|row| (row["id"].clone(), row));
        by_id.collect::<HashMap<_, _>>()
    });
    let truth = task.rows::<(String, String)>("truth.csv");
    truth.iter().map(|(id_a, id_b)| (a[id_a].clone(), b[id_b].clone())).collect()
}

#[test]
fn true_pairs_agree_as_often_as_the_paper_reports() {
    let pairs = true_pairs(&Task::simulate("paper --records 8000,10000"));
    assert_eq!(pairs.len(), 5_000);
    for (field, published) in [("v1", 0.95), ("v4", 0.95), ("v5", 0.46)] {
        let agreeing = pairs.iter().filter(|(a, b)| !a[field].is_empty() && a[field] == b[field]);
        assert_near(agreeing.count() as f64 / 5_000.0, published, 0.025);
    }
}

#[test]
fn the_seed_decides_the_files() {
    let [one, again, two] = [1, 1, 2]
        .map(|seed| Task::simulate(&format!("survey --records 100 --seed {seed}")).read("b.csv"));
    assert!(one == again && one != two);
}

#[test]
fn every_scenario_has_the_sizes_asked_for_and_a_spec_that_runs() {
    for scenario in
        ["paper", "registry", "names", "nested", "cohorts", "survey", "dominant", "weak", "wide"]
    {
        let task = Task::simulate(&format!("{scenario} --records 90,40 --overlap 0.25"));
        assert_eq!(true_pairs(&task).len(), 10);
        let linked = task.link("");
        assert_eq!([linked.figure("/records/a"), linked.figure("/records/b")], [90.0, 40.0]);
    }
}

#[test]
fn old_files_are_replaced_only_on_request() {
    let task = Task::simulate("paper");
    task.write("b.csv", "real patients");
    assert!(refusal(&mut task.command("simulate paper --out .")).contains("--force"));
    assert_eq!(task.read("b.csv"), "real patients");
    succeeded(task.command("simulate paper --out . --force").output().unwrap());
    assert_eq!(task.read("b.csv").lines().count(), 1_001);
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let task = Task::simulate("paper --records 1");
    for (arguments, cause) in [
        ("names --hazard 0.1", "no changing field"),
        ("registry --cramers-v 0.5", "--cramers-v"),
        ("paper --overlap 60", "from 0 to 1"),
        ("paper --records 10,0", "from 1 to"),
    ] {
        let message = refusal(&mut task.command(&format!("simulate --out new {arguments}")));
        assert!(message.contains(cause), "{message}");
    }
}
