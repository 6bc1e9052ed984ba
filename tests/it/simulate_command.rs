//! The simulator gives what it is asked for, which the tests of the statistics rely on.

use std::collections::{HashMap, HashSet};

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

/// A file's rows, each with whether its person is in the other file too.
fn rows_with_truth(task: &Task, name: &str) -> Vec<(Record, bool)> {
    let truth = task.rows::<(String, String)>("truth.csv");
    let linked: HashSet<_> = truth.iter().flat_map(|(a, b)| [a, b]).collect();
    let rows = task.rows::<Record>(name).into_iter();
    rows.map(|row| (linked.contains(&row["id"]), row)).map(|(linked, row)| (row, linked)).collect()
}

#[track_caller]
fn share(cases: impl Iterator<Item = bool>) -> f64 {
    let cases: Vec<_> = cases.collect();
    assert!(cases.len() >= 20, "only {} cases", cases.len());
    cases.iter().filter(|&&case| case).count() as f64 / cases.len() as f64
}

fn year(row: &Record, field: &str) -> Option<i32> {
    row[field].get(..4)?.parse().ok()
}

fn address(row: &Record) -> [&str; 4] {
    ["street_number", "street", "town", "postcode"].map(|field| row[field].as_str())
}

/// Whether two rows have one address, but for a mistake or a missing value.
fn same_address(one: &Record, other: &Record) -> bool {
    address(one).into_iter().zip(address(other)).filter(|(x, y)| x == y).count() >= 3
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
    for scenario in [
        "paper", "registry", "names", "nested", "cohorts", "survey", "dominant", "weak", "wide",
        "census", "panel", "couples",
    ] {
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
        ("census --hazard 0.1", "its own rules"),
        ("names --order households", "no households"),
        ("paper --overlap 60", "from 0 to 1"),
        ("paper --records 10,0", "from 1 to"),
    ] {
        let message = refusal(&mut task.command(&format!("simulate --out new {arguments}")));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn households_fill_any_sizes_and_overlap_exactly() {
    for scenario in ["census", "panel", "couples"] {
        for (a, b, overlap, shared) in
            [(1, 1, 1.0, 1), (301, 200, 0.0, 0), (301, 200, 0.37, 74), (201, 300, 1.0, 201)]
        {
            let task = Task::simulate(&format!(
                "{scenario} --records {a},{b} --overlap {overlap} --mistakes 0"
            ));
            for (name, records) in [("a.csv", a), ("b.csv", b)] {
                let rows = rows_with_truth(&task, name);
                let linked = rows.iter().filter(|(_, linked)| *linked).count();
                assert_eq!((rows.len(), linked), (records, shared), "{scenario}");
            }
            for (a, b) in true_pairs(&task) {
                assert!(a["sex"] == b["sex"] || a["sex"].is_empty() || b["sex"].is_empty());
            }
        }
    }
}

#[test]
fn threads_do_not_change_the_files() {
    for scenario in ["census", "panel", "couples"] {
        let task = Task::simulate("paper --records 1");
        let [one, three] = ["1", "3"].map(|threads| {
            let mut command =
                task.command(&format!("simulate {scenario} --records 5000 --out . --force"));
            succeeded(command.env("RAYON_NUM_THREADS", threads).output().unwrap());
            ["a.csv", "b.csv", "truth.csv"].map(|name| task.read(name))
        });
        assert!(one == three, "{scenario}");
    }
}

#[test]
fn the_order_changes_only_the_order() {
    for scenario in ["survey", "census", "panel", "couples"] {
        let [shuffled, grouped] = ["shuffled", "households"].map(|order| {
            let task = Task::simulate(&format!("{scenario} --records 300 --order {order}"));
            let mut pairs = true_pairs(&task);
            for (a, b) in &mut pairs {
                a.remove("id");
                b.remove("id");
            }
            (task.read("a.csv"), pairs)
        });
        assert!(shuffled.0 != grouped.0 && shuffled.1 == grouped.1, "{scenario}");
    }
}

#[test]
fn census_households_share_an_address_and_a_surname_and_move_together() {
    let task = Task::simulate("census --records 4000 --order households --mistakes 0");
    let rows = task.rows::<Record>("a.csv");
    let at_home = |rows: &&[Record]| same_address(&rows[0], &rows[1]);
    assert_near(share(rows.windows(2).map(|rows| at_home(&rows))), 0.55, 0.1);
    let namesakes = rows.windows(2).filter(at_home).map(|r| r[0]["surname"] == r[1]["surname"]);
    assert_near(share(namesakes), 0.8, 0.1);
    let twins = |r: &[Record]| !r[0]["born"].is_empty() && r[0]["born"] == r[1]["born"];
    assert!((3..60).contains(&rows.windows(2).filter(at_home).filter(|r| twins(r)).count()));

    // The truth lists a household's members one after another.
    let pairs = true_pairs(&task);
    let moved =
        |(a, b): &(Record, Record)| a["street"] != b["street"] && a["postcode"] != b["postcode"];
    let housemates = || pairs.windows(2).filter(|p| same_address(&p[0].0, &p[1].0));
    // Grown children may go their own way, so only the young are sure to move with a parent.
    let with_child = housemates()
        .filter(|p| year(&p[0].0, "born") < Some(1985) && year(&p[1].0, "born") > Some(2002));
    let together = with_child.filter(|p| moved(&p[0])).map(|p| same_address(&p[0].1, &p[1].1));
    assert!(share(together) > 0.8);
    let left_home = housemates().filter(|p| !moved(&p[0])).map(|p| moved(&p[1]));
    assert_near(share(left_home), 0.1, 0.07);
    assert_near(
        share(pairs.iter().filter(|p| moved(p)).map(|(a, b)| a["town"] == b["town"])),
        0.52,
        0.1,
    );

    for field in &task.json("spec.json")["fields"].as_array().unwrap()[4..] {
        assert!(field["changes"] == serde_json::json!({}) && field["mistakes"].is_null());
    }
}

#[test]
fn census_names_never_run_out() {
    let [small, large] = [2_000, 8_000].map(|records| {
        Task::simulate(&format!("census --records {records},1 --mistakes 0"))
            .rows::<Record>("a.csv")
    });
    for field in ["given_name", "surname"] {
        let [small, large] = [&small, &large].map(|rows| {
            let mut counts = HashMap::new();
            rows.iter().for_each(|row| *counts.entry(&row[field]).or_insert(0) += 1);
            counts
        });
        assert!(large.len() > 2 * small.len(), "{field}");
        assert!(share(large.values().map(|&count| count == 1)) > 0.25, "{field}");
    }
}

#[test]
fn the_newborn_are_only_in_b_and_the_old_die() {
    for (scenario, field, first_wave) in [("census", "born", 2015), ("panel", "birth_year", 2017)] {
        let task = Task::simulate(&format!("{scenario} --records 5000 --mistakes 0"));
        let [a, b] = ["a.csv", "b.csv"].map(|name| rows_with_truth(&task, name));
        let linked = |rows: &[(Record, bool)], years: std::ops::Range<i32>| {
            let born = |row| year(row, field).is_some_and(|year| years.contains(&year));
            share(rows.iter().filter(|(row, _)| born(row)).map(|(_, linked)| *linked))
        };
        assert!(a.iter().all(|(row, _)| year(row, field) <= Some(first_wave)));
        assert_eq!(linked(&b, first_wave + 1..2021), 0.0);
        assert!(linked(&a, 1900..1935) < 0.8 * linked(&a, 1945..1960), "{scenario}");
    }
}

#[test]
fn panel_people_age_one_way() {
    let pairs = true_pairs(&Task::simulate("panel"));
    assert_eq!(pairs.len(), 3_200);
    let changed = |field: &'static str| {
        let known = pairs.iter().filter(move |(a, b)| !a[field].is_empty() && !b[field].is_empty());
        known.filter(move |(a, b)| a[field] != b[field])
    };
    let young = changed("education").filter(|(a, _)| year(a, "birth_year") > Some(1992));
    assert!(share(young.map(|(a, b)| a["education"] < b["education"])) > 0.8);
    assert!(share(changed("marital_status").map(|(_, b)| b["marital_status"] == "single")) < 0.2);
    let off =
        |(a, b): &(Record, Record)| year(a, "birth_year").unwrap() - year(b, "birth_year").unwrap();
    assert_near(share(pairs.iter().map(|pair| off(pair) != 0)), 0.02, 0.01);
    assert!(share(changed("birth_year").map(|pair| off(pair).abs() <= 2)) > 0.7);

    let adults = || pairs.iter().filter(|(a, _)| year(a, "birth_year") < Some(1990));
    assert!(adults().all(|(a, b)| a["education"].is_empty() == b["education"].is_empty()));
    assert_near(share(adults().map(|(a, _)| a["education"].is_empty())), 0.05, 0.02);
}

#[test]
fn couples_alternate_and_the_men_link() {
    let task = Task::simulate("couples --records 2000,2001");
    for name in ["a.csv", "b.csv"] {
        let rows = rows_with_truth(&task, name);
        assert!(
            rows.iter().zip(["M", "F"].iter().cycle()).all(|((row, _), sex)| row["sex"] == *sex)
        );
        for (first, expected) in [(0, 0.92), (1, 0.28)] {
            assert_near(share(rows[first..].iter().step_by(2).map(|row| row.1)), expected, 0.002);
        }
        let postcodes = rows.chunks_exact(2).map(|r| r[0].0["postcode"] == r[1].0["postcode"]);
        assert!(share(postcodes) > 0.9);
    }
}
