//! The Stochastic EM: candidates, E-step, M-step and posterior.
//!
//! The smaller file's records are *rows* and the larger file's are *columns*. Parameters are
//! fitted on a sample of the rows; then all rows are linked under their average.

#[cfg(test)]
mod brute_force;
mod cells;
mod estimates;
mod expect;
mod explain;
mod fit;
mod maximise;
mod prior;
mod report;
mod schedule;
#[cfg(test)]
mod testing;
mod training;
mod uncertainty;
mod warnings;

pub(crate) use estimates::*;
pub(crate) use explain::*;
pub(crate) use fit::*;

use crate::candidates::rule::CandidateRule;
use crate::candidates::search::Search;
use crate::input::records::Records;
use crate::model::population::Population;
use crate::model::task::Task;
use crate::model::{Design, Model};
use crate::posterior;
use crate::{Error, Observer, Phase, Spec};

/// Fits the model and gives each plausible pair its posterior probability.
pub(crate) fn fit(records: &Records, spec: &Spec, observer: &dyn Observer) -> Result<Fit, Error> {
    observer.enter(Phase::Population, 0.1)?;
    let population = Population::new(records, spec, observer)?;
    let design = Design::new(records, spec, &population.shifted);
    let task = Task::new(records, spec, &design, &population, observer);

    observer.enter(Phase::Candidates, 0.2)?;
    let search = Search::new(&task);
    let mut trained = training::train(&task, &search)?;

    observer.enter(Phase::Posterior, 0.7)?;
    let rule = CandidateRule::new(
        &task,
        Model::new(&design, &trained.parameters),
        trained.parameters.link_rate,
        &trained.contexts,
    );
    let mut searched = search.run(&rule, None)?;
    drop(search);
    observer.enter(Phase::Posterior, 0.85)?;
    let candidates = searched.edges.len();
    let expected = trained.prior.weigh_all(
        &task,
        &rule,
        trained.parameters.link_rate,
        &trained.contexts,
        &mut searched,
    );
    let posterior = posterior::sum(&task, searched.edges, expected.found)?;

    let found: f64 = posterior.expected_links;
    let estimates = report::estimates(&task, &trained, found + expected.missed, candidates);
    let warnings =
        warnings::about(&task, &rule, &trained, &estimates, &posterior, expected.crowded);
    let explainer = Explainer::new(rule.model, population);
    Ok(Fit { pairs: posterior.pairs, draws: posterior.draws, estimates, warnings, explainer })
}
