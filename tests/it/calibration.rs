//! The probabilities and the FDR are honest, also where the paper's assumptions fail.

use std::collections::{HashMap, HashSet};
use std::process::Command;

use serde_json::json;

use crate::task::{Score, Task, assert_near, succeeded};

/// Asks for an FDR of 0.1. Selecting next to nothing would keep that promise too easily.
#[track_caller]
fn assert_fdr_holds(simulate: &str, seeds: u32, least_sensitivity: f64) {
    let score = Score::pooled(simulate, seeds, "--max-fdr 0.1");
    assert!(score.fdr() <= 0.125, "{simulate}: FDR {} of {score:?}", score.fdr());
    assert!(score.true_links >= least_sensitivity * score.true_pairs, "{simulate}: {score:?}");
}

#[test]
fn the_papers_scenario_reaches_its_f1_with_an_honest_fdr() {
    let score = Score::pooled("paper", 10, "");
    assert!(score.f1() >= 0.65, "{score:?}");
    assert_near(score.estimated_fdr(), score.fdr(), 0.02);
}

#[test]
fn the_fdr_holds_when_two_fields_go_together() {
    assert_fdr_holds("paper --cramers-v 0.2", 8, 0.3);
    assert_fdr_holds("paper --cramers-v 0.6", 30, 0.2);
    assert_fdr_holds("paper --cramers-v 0.9", 12, 0.1);
}

#[test]
fn the_fdr_holds_for_a_region_nested_in_a_state() {
    assert_fdr_holds("nested", 2, 0.4);
}

#[test]
fn the_fdr_holds_when_the_later_file_has_new_birth_years() {
    assert_fdr_holds("cohorts", 3, 0.3);
}

#[test]
fn the_fdr_holds_in_a_household_survey() {
    assert_fdr_holds("survey --records 3000", 2, 0.4);
}

#[test]
fn the_fdr_holds_in_two_waves_of_a_panel_with_weak_fields() {
    let score = Score::pooled("panel --records 4000", 3, "");
    assert!(score.f1() > 0.55, "{score:?}");
    assert_near(score.estimated_fdr(), score.fdr(), 0.025);
}

#[test]
fn the_link_rate_of_a_survey_does_not_sink_when_most_links_are_too_weak_to_find() {
    let task = Task::simulate("survey --records 3000 --overlap 0.8")
        .edit_spec(|spec| spec["fields"].as_array_mut().unwrap().truncate(5));
    assert_near(task.link("").figure("/link_rate"), 0.8, 0.15);
}

#[test]
fn movers_are_found_when_the_address_is_in_several_columns() {
    let linked = Task::simulate("census --records 4000").link("");
    let score = linked.score();
    assert!(score.f1() > 0.99, "{score:?}");
    let found = score.true_links / score.true_pairs;
    assert_near(linked.figure("/selection/estimated_sensitivity"), found, 0.015);
}

#[test]
fn the_fdr_holds_when_everybody_or_almost_nobody_is_shared() {
    assert_fdr_holds("paper --overlap 1", 4, 0.5);
    assert_fdr_holds("registry --records 5000 --overlap 0.05", 2, 0.9);
}

#[test]
fn files_that_share_nobody_give_next_to_no_links_and_a_warning() {
    for scenario in ["paper", "nested", "survey --records 2000", "names --records 2000"] {
        let linked = Task::simulate(&format!("{scenario} --overlap 0")).link("");
        assert!(linked.links.len() <= 5, "{scenario}: {} links", linked.links.len());
        assert!(linked.warned("no_overlap"), "{scenario}: {}", linked.stderr);
    }
}

#[test]
fn auto_is_the_papers_model_where_that_fits_and_only_there() {
    let independent = Task::simulate("paper").link("");
    let found = &independent.summary["population"];
    assert_eq!([&found["dependent_fields"], &found["shifted_fields"]], [&json!([]); 2]);

    let nested = Task::simulate("nested --records 1000").link("");
    let dependent = nested.summary["population"]["dependent_fields"].as_array().unwrap();
    assert!(
        !dependent.is_empty() && dependent.iter().all(|name| name == "state" || name == "region")
    );

    let cohorts = Task::simulate("cohorts --records 1000").link("");
    assert_eq!(cohorts.summary["population"]["shifted_fields"], json!(["birth_year"]));
}

#[test]
fn draws_are_one_to_one_and_hold_each_pair_as_often_as_its_probability_says() {
    const DRAWS: f64 = 400.0;
    let task = Task::simulate("paper --records 300,400")
        .edit_spec(|spec| spec["stem"] = json!({"draws": DRAWS as u32}));
    let linked = task.link("--best-f1 --draws draws.csv");
    let rows: Vec<(u32, String, String)> = task.rows("draws.csv");
    assert_eq!((rows[0].0, rows[rows.len() - 1].0), (1, DRAWS as u32));

    let uses: HashSet<_> = rows.iter().flat_map(|(draw, a, b)| [(draw, a), (draw, b)]).collect();
    assert_eq!(uses.len(), 2 * rows.len());
    assert_near(rows.len() as f64 / DRAWS, linked.figure("/expected_links"), 6.0);

    let mut shares = HashMap::new();
    rows.iter().for_each(|(_, a, b)| *shares.entry((a, b)).or_insert(0.0) += 1.0 / DRAWS);
    for (a, b, p) in &linked.links {
        assert_near(shares[&(a, b)], *p, 0.01 + 6.0 * (p * (1.0 - p) / DRAWS).sqrt());
    }
}

#[test]
fn the_example_that_uses_draws_removes_the_bias_of_the_links() {
    let task = Task::simulate("paper");
    task.write("links.csv", &task.link("--draws draws.csv").stdout);
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/uncertainty.py");
    let output =
        succeeded(Command::new("python3").arg(example).arg(task.path("")).output().unwrap());
    let printed = String::from_utf8(output.stdout).unwrap();
    let share = |line: &str| line.split(' ').nth(1).unwrap().parse().unwrap();
    let [links, draws, truth]: [f64; 3] =
        Vec::from_iter(printed.lines().map(share)).try_into().unwrap();
    assert!(links < truth - 0.08, "{printed}");
    assert_near(draws, truth, 0.05);
}

#[test]
fn look_alikes_that_are_cut_to_a_few_do_not_become_likely_links() {
    let task = Task::simulate("weak --records 10000")
        .edit_spec(|spec| spec["stem"] = json!({"max_candidates": 2}));
    let linked = task.link("--best-f1");
    assert!(linked.warned("candidate_budget"), "{}", linked.stderr);
    assert!(linked.score().estimated_fdr() >= linked.score().fdr() - 0.05, "{:?}", linked.score());
}
