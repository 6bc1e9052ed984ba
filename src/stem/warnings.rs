//! What a user should know about a fit.

use super::Estimates;
use super::training::Trained;
use crate::candidates::rule::{CandidateRule, usual_odds};
use crate::model::Coordinate;
use crate::model::task::Task;
use crate::posterior::Posterior;
use crate::spec::Baseline;
use crate::{Side, Warning};

/// Below this many records in the smaller file, the link rate is always uncertain.
const FEW_RECORDS: usize = 50;
const SYSTEMATIC_SHARE: f64 = 0.02;
const CONFOUNDED_CORRELATION: f64 = 0.8;

pub(super) fn about(
    task: &Task,
    rule: &CandidateRule,
    trained: &Trained,
    estimates: &Estimates,
    posterior: &Posterior,
    crowded: usize,
) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let mut warn = |when: bool, code: &str, message: String| {
        warnings.extend(when.then(|| Warning::new(code, message)));
    };
    let rows = task.row_count();
    let likely = posterior.pairs.iter().filter(|pair| pair.probability > 0.5).count() as f64;
    let doubtful =
        estimates.link_rate < 3.0 * estimates.link_rate_error || estimates.expected_links < 3.0;
    let could_be_many =
        estimates.link_rate + estimates.link_rate_error > 0.3 && rows >= FEW_RECORDS;
    let no_overlap = doubtful
        && !could_be_many
        && likely < 3.0_f64.max(0.002 * rows as f64).min(rows as f64 / 2.0);
    warn(
        no_overlap,
        "no_overlap",
        "The data give no sign that the files share people. Check that they are the right files and \
         code their fields alike, or add stronger fields."
            .to_owned(),
    );
    warn(
        !no_overlap && likely < 0.1 * estimates.expected_links,
        "weak_fields",
        "The fields cannot tell most people apart, so few pairs are likely links and the link rate \
         is uncertain. Add fields with more values."
            .to_owned(),
    );
    warn(
        !estimates.convergence.converged,
        "not_converged",
        format!(
            "The parameters were still drifting after {} iterations. Look at the trace, and raise \
             stem.iterations or leave it out.",
            estimates.convergence.iterations
        ),
    );
    warn(
        rule.lowest_odds() > 1.01 * usual_odds(task),
        "candidate_budget",
        format!(
            "Too many pairs look alike to weigh them all: pairs with odds below {:.3} are left out \
             of the results. The probabilities allow for them. Add a field to tell people apart.",
            rule.lowest_odds()
        ),
    );
    warn(
        crowded > 0,
        "candidate_budget",
        format!(
            "{crowded} record(s) have more look-alikes than are kept. Their probabilities allow for \
             those left out. Add a field to tell them apart, or raise stem.max_candidates."
        ),
    );
    let kept = posterior.draws.bits.len();
    warn(
        task.spec.stem.draws.is_some_and(|asked| kept < asked as usize),
        "draws_limited",
        format!(
            "Only {kept} draws fit in memory with this many pairs. Run again with another seed for more."
        ),
    );
    for (index, field) in task.records.fields.iter().enumerate() {
        let about_field = field_warnings(task, trained, index).into_iter().flatten();
        warnings.extend(about_field.map(|warning| warning.about(&field.name)));
    }
    warnings
}

fn field_warnings(task: &Task, trained: &Trained, index: usize) -> [Option<Warning>; 3] {
    let (design, fitted) = (&task.design.fields[index], &trained.parameters.fields[index]);
    let free = |side: &Side| design.is_informative() && design.fixed_mistakes[*side].is_none();
    let at_bound = |side: &Side| fitted.mistakes[*side] > 0.97 * design.max_mistakes[*side];
    let bound = Side::BOTH.into_iter().filter(free).find(at_bound).map(|side| {
        let message = format!(
            "The mistake rate reached its bound of {}. Raise mistakes.max, let the field change \
             with `changes`, or check that both files code it alike.",
            design.max_mistakes[side]
        );
        Warning::new("mistake_bound", message)
    });
    let confounded = design.hazard.as_ref().filter(|hazard| {
        let tangled = |side: Side| {
            let mistakes = Coordinate::Mistakes(index, design.mistakes_per_file.then_some(side));
            let correlation =
                |at| trained.uncertainty.correlation(mistakes, Coordinate::Hazard(index, at));
            hazard.baseline == Baseline::Constant
                || (0..hazard.baseline_len())
                    .any(|at| correlation(at).abs() > CONFOUNDED_CORRELATION)
        };
        Side::BOTH.into_iter().filter(free).any(tangled)
    });
    let confounded = confounded.map(|_| {
        let message = "Mistakes and real changes cannot be told apart. The links hold, but neither \
                       rate means much alone. Set mistakes.fixed if you know the mistake rate.";
        Warning::new("mistakes_or_changes", message)
    });
    let systematic =
        fitted.confusion.as_ref().filter(|confusion| confusion.share > SYSTEMATIC_SHARE);
    let systematic = systematic.map(|confusion| {
        let message = format!(
            "In {:.0}% of the links, particular values turn into particular others between the \
             files. The model has learned this; if the files use different codes, recode them.",
            100.0 * confusion.share
        );
        Warning::new("systematic_differences", message)
    });
    [bound, confounded, systematic]
}
