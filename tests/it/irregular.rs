//! Files that break the paper's assumptions in a known way.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use crate::task::{Task, assert_near};

/// Rewrites one column. `edit` gets each record's id and cell.
fn rewrite(task: &Task, file: &str, column: &str, edit: impl Fn(&str, &str) -> String) {
    let text = task.read(file);
    let mut rows: Vec<Vec<String>> =
        text.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect();
    let at = rows[0].iter().position(|name| name == column).unwrap();
    rows[1..].iter_mut().for_each(|row| row[at] = edit(&row[0], &row[at]));
    task.write(file, &rows.iter().map(|row| row.join(",") + "\n").collect::<String>());
}

fn is_every(nth: u32, id: &str) -> bool {
    id[1..].parse::<u32>().unwrap().is_multiple_of(nth)
}

#[test]
fn a_renumbered_category_is_learned_and_costs_few_links() {
    let task = Task::simulate("registry --records 3000");
    let clean = task.link("").score();
    rewrite(&task, "b.csv", "birth_month", |_, cell| match cell {
        "8" => "9".to_owned(),
        "9" => "8".to_owned(),
        other => other.to_owned(),
    });
    let linked = task.link("");
    assert!(linked.warned("systematic_differences"), "{}", linked.stderr);
    assert!(linked.score().f1() > clean.f1() - 0.005, "{:?} for {clean:?}", linked.score());
    assert_near(linked.figure("/fields/2/mistakes/a"), 0.01, 0.005);
}

#[test]
fn a_value_that_is_missing_by_person_counts_against_a_pair_with_one() {
    let task = Task::simulate("paper");
    let truth: Vec<(String, String)> = task.rows("truth.csv");
    let linked: HashSet<&str> = truth.iter().flat_map(|(a, b)| [&a[..], &b[..]]).collect();
    let lacking: HashSet<&str> =
        truth.iter().step_by(4).flat_map(|(a, b)| [&a[..], &b[..]]).collect();
    for file in ["a.csv", "b.csv"] {
        rewrite(&task, file, "v1", |id, cell| {
            let lacks = if linked.contains(id) { lacking.contains(id) } else { is_every(4, id) };
            if lacks { String::new() } else { cell.to_owned() }
        });
    }
    task.link("--pairs pairs.csv");
    let pairs: Vec<HashMap<String, String>> = task.rows("pairs.csv");
    let missing = pairs.iter().filter(|pair| pair["v1_agreement"] == "missing");
    let lowest = missing.map(|pair| pair["v1_weight"].parse().unwrap()).fold(0.0, f64::min);
    assert!(lowest < -1.5, "{lowest}");
}

#[test]
fn a_time_window_lends_nothing_to_a_record_without_a_time() {
    let task = Task::simulate("paper").edit_spec(|spec| {
        spec["fields"].as_array_mut().unwrap().pop();
        spec["time_gap"] = json!({"min": 0, "max": 2});
    });
    let truth: Vec<(String, String)> = task.rows("truth.csv");
    let day = |id: &str| {
        let person = truth.iter().find(|pair| pair.1 == id).map_or(id, |pair| &pair.0);
        (person[1..].parse::<u32>().unwrap() * 37 % 1_000).to_string()
    };
    rewrite(&task, "a.csv", "time", |id, _| if is_every(4, id) { String::new() } else { day(id) });
    rewrite(&task, "b.csv", "time", |id, _| day(id));
    let links = task.link("").links;
    let timeless: Vec<_> = links.iter().filter(|link| is_every(4, &link.0)).collect();
    let right = timeless.iter().filter(|link| truth.contains(&(link.0.clone(), link.1.clone())));
    assert!(timeless.len() > 10, "{}", timeless.len());
    let claimed = timeless.iter().map(|link| link.2).sum::<f64>() / timeless.len() as f64;
    assert_near(claimed, right.count() as f64 / timeless.len() as f64, 0.18);
}

#[test]
fn four_identical_partners_cut_to_one_leave_it_a_quarter() {
    for simulate in ["wide --records 300", "registry --records 300 --overlap 1"] {
        let task =
            Task::simulate(simulate).edit_spec(|spec| spec["stem"] = json!({"max_candidates": 1}));
        let truth: Vec<(String, String)> = task.rows("truth.csv");
        let (a, b) = &truth[0];
        let text = task.read("b.csv");
        let cells = text.lines().find_map(|line| line.strip_prefix(&format!("{b},"))).unwrap();
        let copies: String = (1..4).map(|copy| format!("copy{copy},{cells}\n")).collect();
        task.write("b.csv", &format!("{text}{copies}"));
        task.link("--pairs pairs.json");
        let pairs = task.json("pairs.json");
        let pairs = pairs.as_array().unwrap();
        let kept: &Value = pairs.iter().find(|pair| pair["id_a"] == **a).unwrap();
        let probability = kept["probability"].as_f64().unwrap();
        assert!((0.05..0.4).contains(&probability), "{simulate}: {probability}");
    }
}

#[test]
fn the_fit_settles_when_every_record_surely_links() {
    let linked = Task::simulate("wide --records 150,450 --overlap 1").link("");
    assert!(linked.figure("/convergence/iterations") < 150.0, "{}", linked.summary["convergence"]);
    assert!(linked.figure("/link_rate") > 0.99);
}
