//! Data that break other linkers end in a sound result with a warning.

use std::collections::HashSet;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use stemlink::{Outcome, Selection, Spec, Table};

const COLUMNS: [&str; 7] = ["id", "born", "town", "ward", "sex", "age", "seen"];
const SHARED: usize = 60;

/// Two files of a hundred people without mistakes. A person has the same id in both.
struct Task {
    a: Vec<Vec<String>>,
    b: Vec<Vec<String>>,
    spec: Value,
}

impl Task {
    fn new() -> Task {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut draw = |limit: u32| 1 + rng.random_range(0..limit);
        let mut person = |n: usize| {
            let born = format!("{}-{:02}-{:02}", 1930 + draw(70), draw(12), draw(28));
            let numbers = [draw(200), draw(200), draw(2), draw(90), draw(3)].map(|n| n.to_string());
            [format!("p{n}"), born].into_iter().chain(numbers).collect::<Vec<_>>()
        };
        let people: Vec<_> = (0..200 - SHARED).map(&mut person).collect();
        let mut b = people[100 - SHARED..].to_vec();
        b.iter_mut().for_each(|row| row[6].push_str(".5"));
        let spec = json!({"id": "id", "time": "seen", "seed": 1, "stem": {"draws": 0}, "fields": [
            {"column": "born", "type": "date"},
            {"column": "town", "changes": {"covariates": {"a": ["age"]}}},
            {"column": "ward"},
            {"column": "sex"},
        ]});
        Task { a: people[..100].to_vec(), b, spec }
    }

    /// Sets a column in the rows of both files that pass the test.
    fn set(mut self, column: &str, value: &str, rows: impl Fn(usize) -> bool) -> Task {
        let column = COLUMNS.iter().position(|name| *name == column).unwrap();
        for (place, row) in self.a.iter_mut().enumerate().chain(self.b.iter_mut().enumerate()) {
            if rows(place) {
                row[column] = value.to_owned();
            }
        }
        self
    }

    /// Links the files, and checks what must hold of any result.
    #[track_caller]
    fn link(&self, warning: &str) -> Outcome {
        let table = |rows: &[Vec<String>]| {
            let lines = rows.iter().map(|row| row.join(",") + "\n");
            Table::from_bytes(COLUMNS.join(",") + "\n" + &lines.collect::<String>())
        };
        let spec = Spec::from_json(self.spec.to_string().as_bytes()).unwrap();
        let outcome = stemlink::link(table(&self.a), table(&self.b), &spec, &()).unwrap();
        let warnings = outcome.warnings();
        assert!(warnings.iter().any(|found| found.code == warning), "{warnings:?}");

        let summary: Value = serde_json::from_str(&outcome.summary_json()).unwrap();
        // JSON writes NaN as null.
        assert!((0.0..=1.0).contains(&summary["link_rate"].as_f64().unwrap()));
        for field in summary["fields"].as_array().unwrap() {
            assert!(!field["mistakes"].to_string().contains("null"), "{field}");
        }
        let mut seen = HashSet::new();
        for link in outcome.links(Selection::Threshold(0.5)).unwrap() {
            assert!((0.5..=1.0).contains(&link.probability));
            assert!(seen.insert(("a", link.id_a)) && seen.insert(("b", link.id_b)));
        }
        outcome
    }

    /// Expects at least this many true links, and no false one.
    #[track_caller]
    fn assert_links(&self, warning: &str, least: usize) {
        let outcome = self.link(warning);
        let links: Vec<_> = outcome.links(Selection::Threshold(0.5)).unwrap().collect();
        let true_links = links.iter().filter(|link| link.id_a == link.id_b).count();
        assert!(
            true_links >= least && true_links == links.len(),
            "{true_links} of {}",
            links.len()
        );
    }
}

#[test]
fn a_column_that_is_all_missing_takes_nothing_from_the_others() {
    Task::new().set("ward", "", |_| true).assert_links("all_missing", SHARED);
    Task::new().set("town", "NA", |_| true).assert_links("all_missing", SHARED);
}

#[test]
fn a_column_that_one_file_lacks_does_not_keep_the_fit_from_settling() {
    let mut task = Task::new();
    task.b.iter_mut().for_each(|row| row[3].clear());
    let outcome = task.link("all_missing");
    assert!(outcome.warnings().iter().all(|warning| warning.code != "not_converged"));
}

#[test]
fn a_column_that_is_nearly_all_missing_takes_nothing_from_the_others() {
    Task::new().set("ward", "", |row| row % 20 > 0).assert_links("mostly_missing", SHARED);
}

#[test]
fn a_constant_column_takes_nothing_from_the_others() {
    Task::new().set("sex", "f", |_| true).assert_links("constant_field", SHARED);
    Task::new().set("town", "7", |_| true).assert_links("constant_field", SHARED);
}

#[test]
fn a_field_with_no_common_value_is_reported_and_gives_no_false_link() {
    let mut task = Task::new();
    task.b.iter_mut().for_each(|row| row[4] = if row[4] == "1" { "M" } else { "F" }.to_owned());
    task.assert_links("no_common_values", SHARED);
}

#[test]
fn a_record_with_every_field_missing_is_not_linked() {
    let blank = |task: Task, column| task.set(column, "", |row| row == 0 || row == 99);
    let task = ["born", "town", "ward", "sex"].into_iter().fold(Task::new(), blank);
    task.assert_links("empty_records", SHARED - 2);
}

#[test]
fn a_record_with_every_field_missing_is_not_linked_though_only_one_partner_is_left() {
    let blank = |task: Task, column| task.set(column, "", |row| row == 0);
    let task = Task::new();
    let task = Task { b: task.a.iter().rev().cloned().collect(), ..task };
    let task = ["born", "town", "ward", "sex"].into_iter().fold(task, blank);
    task.assert_links("empty_records", 98);
}

#[test]
fn one_shared_unique_number_is_enough() {
    let mut task = Task::new();
    for row in task.a.iter_mut().chain(&mut task.b) {
        row[3] = (row[0][1..].parse::<u64>().unwrap() * 7_919 + 1_000_000).to_string();
    }
    task.spec["fields"] = json!([{"column": "ward"}]);
    task.assert_links("one_field", SHARED);
}

#[test]
fn one_weak_field_gives_no_links() {
    let mut task = Task::new();
    task.spec["fields"] = json!([{"column": "sex"}]);
    assert_eq!(task.link("one_field").links(Selection::Threshold(0.5)).unwrap().len(), 0);
}

#[test]
fn fields_that_all_change_still_link() {
    let mut task = Task::new();
    task.spec["fields"].as_array_mut().unwrap().iter_mut().for_each(|f| f["changes"] = json!({}));
    task.assert_links("no_stable_field", SHARED);
}

#[test]
fn one_row_finds_its_partner_and_no_other() {
    let mut task = Task::new();
    task.a.drain(..99);
    task.assert_links("few_records", 1);
    task.b.truncate(1);
    task.assert_links("few_records", 0);
}

#[test]
fn identical_records_share_the_probability_so_none_is_a_link() {
    let mut task = Task::new();
    for copy in ["copy1", "copy2"] {
        task.b.push([vec![copy.to_owned()], task.b[0][1..].to_vec()].concat());
    }
    let outcome = task.link("identical_records");
    let links: Vec<_> = outcome.links(Selection::Threshold(0.5)).unwrap().collect();
    assert_eq!(links.len(), SHARED - 1);
    assert!(links.iter().all(|link| link.id_a != task.b[0][0]));
}

#[test]
fn records_without_a_time_or_a_covariate_still_link() {
    let task = Task::new().set("seen", "", |row| row % 3 == 0).set("age", "NA", |row| row % 4 == 0);
    task.assert_links("missing_times", SHARED);
    task.link("missing_covariates");
}

#[test]
fn a_placeholder_in_a_tenth_of_both_files_links_nobody() {
    Task::new().set("born", "1900-01-01", |row| row % 10 == 0).assert_links("placeholder", SHARED);
}

#[test]
fn the_same_file_twice_links_each_record_to_itself() {
    let task = Task::new();
    Task { b: task.a.clone(), ..task }.assert_links("same_file", 100);
}
