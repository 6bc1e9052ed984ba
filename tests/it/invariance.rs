//! The same people give the same result, however they are presented.

use serde_json::json;

use crate::task::{Linked, Task, assert_near};

fn sort_rows(task: &Task, file: &str) {
    let text = task.read(file);
    let mut lines: Vec<&str> = text.lines().collect();
    lines[1..].sort_by_key(|line| line.split_once(',').unwrap().1);
    task.write(file, &(lines.join("\n") + "\n"));
}

/// The result as it is, under another seed, with the fields reversed and with the rows sorted.
fn presentations(simulate: &str) -> Vec<Linked> {
    let task = || Task::simulate(simulate);
    let reseeded = task().edit_spec(|spec| spec["seed"] = json!(77));
    let reversed = task().edit_spec(|spec| spec["fields"].as_array_mut().unwrap().reverse());
    let sorted = task();
    ["a.csv", "b.csv"].iter().for_each(|file| sort_rows(&sorted, file));
    [task(), reseeded, reversed, sorted].iter().map(|task| task.link("")).collect()
}

#[test]
fn seeds_and_the_order_of_fields_and_rows_change_no_more_than_sampling_noise() {
    for simulate in ["panel --records 4000", "survey --records 3000", "census --records 2000"] {
        let all = presentations(simulate);
        let [low, high] =
            ["low", "high"].map(|end| all[0].figure(&format!("/link_rate_interval/{end}")));
        for linked in &all {
            assert_near(linked.score().f1(), all[0].score().f1(), 0.015);
            assert_near(linked.score().estimated_fdr(), all[0].score().estimated_fdr(), 0.015);
            assert!((low..high).contains(&linked.figure("/link_rate")), "{simulate}");
        }
    }
}

#[test]
fn swapped_files_give_the_same_links() {
    for simulate in ["panel --records 1500", "census --records 900,1000", "paper --records 500"] {
        let task = Task::simulate(simulate);
        let mut links = task.link("").links;
        let [a, b] = ["a.csv", "b.csv"].map(|file| task.read(file));
        task.write("a.csv", &b);
        task.write("b.csv", &a);
        let mut swapped =
            Vec::from_iter(task.link("").links.into_iter().map(|(b, a, p)| (a, b, p)));
        for links in [&mut links, &mut swapped] {
            links.sort_by(|x, y| x.0.cmp(&y.0));
        }
        assert!(links.len() > 100, "{simulate}");
        assert_eq!(links, swapped, "{simulate}");
    }
}

#[test]
fn rows_that_alternate_between_husbands_and_wives_do_not_bias_the_fit() {
    // An even multiple of the rows that are fitted on, so that a fixed stride would take the men alone.
    let linked = Task::simulate("couples --records 32000").link("");
    for figure in ["/link_rate", "/link_rate_interval/low", "/link_rate_interval/high"] {
        assert_near(linked.figure(figure), 0.6, 0.02);
    }
}
