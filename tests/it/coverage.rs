//! What the summary says is not known: intervals, standard errors and warnings.

use serde_json::{Value, json};

use crate::task::{Linked, Task};

const SEEDS: u32 = 20;

fn over_seeds(simulate: &str) -> Vec<Linked> {
    (1..=SEEDS).map(|seed| Task::simulate(&format!("{simulate} --seed {seed}")).link("")).collect()
}

fn interval(linked: &Linked) -> std::ops::RangeInclusive<f64> {
    linked.figure("/link_rate_interval/low")..=linked.figure("/link_rate_interval/high")
}

/// The errors are of the right size when the estimates lie about one of them from the truth.
#[track_caller]
fn assert_errors_fit(name: &str, truth: f64, estimates: impl Iterator<Item = (f64, f64)>) {
    let squares = estimates.map(|(value, error)| ((value - truth) / error).powi(2));
    let typical = (squares.sum::<f64>() / f64::from(SEEDS)).sqrt();
    assert!((0.5..1.5).contains(&typical), "{name} is typically {typical} errors off");
}

#[test]
fn the_link_rates_interval_covers_the_truth_on_weak_fields() {
    let fits = over_seeds("paper");
    let covering = fits.iter().filter(|fit| interval(fit).contains(&0.625)).count();
    assert!(covering >= 18, "{covering}");
    assert!(fits.iter().map(interval).all(|range| range.end() - range.start() < 0.3));
    let hazard = |fit: &Linked| {
        ["value", "error"].map(|key| fit.figure(&format!("/fields/4/change/parameters/0/{key}")))
    };
    assert_errors_fit("the hazard", 0.28, fits.iter().map(|fit| hazard(fit).into()));
}

#[test]
fn the_errors_of_a_weibull_hazard_and_of_mistake_rates_are_of_the_right_size() {
    let fits = over_seeds("registry --records 3000 --hazard 0.2 --baseline weibull");
    for (at, name, truth) in [(0, "rate", 0.2), (1, "shape", 2.0)] {
        let figure =
            |fit: &Linked, key| fit.figure(&format!("/fields/6/change/parameters/{at}/{key}"));
        assert_errors_fit(
            name,
            truth,
            fits.iter().map(|fit| (figure(fit, "value"), figure(fit, "error"))),
        );
    }
    let mistakes = |fit: &Linked| {
        (fit.figure("/fields/3/mistakes/a"), fit.figure("/fields/3/mistakes_error/a"))
    };
    assert_errors_fit("the mistake rate", 0.02, fits.iter().map(mistakes));
}

#[test]
fn a_weakly_identified_link_rate_has_a_wide_interval_and_a_warning() {
    let linked = Task::simulate("panel").link("");
    assert!(linked.warned("uncertain_link_rate"), "{}", linked.stderr);
    assert!(interval(&linked).contains(&0.4), "{:?}", interval(&linked));

    let strong = Task::simulate("registry --records 500").link("");
    assert!(!strong.warned("uncertain_link_rate"), "{}", strong.stderr);
}

#[test]
fn fields_too_weak_to_show_an_overlap_do_not_claim_that_there_is_none() {
    let keep_two = |spec: &mut Value| spec["fields"].as_array_mut().unwrap().truncate(2);
    for overlap in [0.0, 0.6] {
        let task = Task::simulate(&format!("weak --records 2000 --overlap {overlap}"));
        let linked = task.edit_spec(keep_two).link("");
        assert!(
            !linked.warned("no_overlap") && linked.warned("uncertain_link_rate"),
            "{}",
            linked.stderr
        );
        assert!(interval(&linked).contains(&0.5), "{:?}", interval(&linked));
    }
}

#[test]
fn chains_that_have_not_met_are_not_called_converged_and_claim_no_lack_of_overlap() {
    let task = Task::simulate("panel")
        .edit_spec(|spec| spec["stem"] = json!({"iterations": 12, "burn_in": 0}));
    let linked = task.link("");
    assert_eq!(linked.summary["convergence"]["converged"], false);
    assert!(linked.warned("not_converged") && !linked.warned("no_overlap"), "{}", linked.stderr);
}
