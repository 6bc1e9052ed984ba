//! The Stochastic EM: candidates, E-step, M-step and posterior.
//!
//! The smaller file's records are *rows* and the larger file's are *columns*. Parameters are
//! fitted on a sample of the rows; then all rows are linked under their average.

#[cfg(test)]
mod brute_force;
mod cells;
mod components;
mod estimates;
mod exact;
mod expect;
mod explain;
mod fit;
mod graph;
mod maximise;
mod missed;
mod net;
mod posterior;
mod prior;
mod report;
mod sampler;
mod schedule;
mod search;
mod task;
#[cfg(test)]
mod testing;
mod training;
mod twins;
mod uncertainty;
mod warnings;

pub(crate) use estimates::*;
pub(crate) use explain::*;
pub(crate) use fit::*;

use crate::input::records::Records;
use crate::model::population::Population;
use crate::model::{Design, Model};
use crate::{Error, Observer, Phase, Spec};
use net::Net;
use search::Search;
use task::Task;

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
    let net = Net::new(
        &task,
        Model::new(&design, &trained.parameters),
        trained.parameters.link_rate,
        &trained.contexts,
    );
    let mut catch = search.run(&net, None)?;
    drop(search);
    observer.enter(Phase::Posterior, 0.85)?;
    let candidates = catch.edges.len();
    let expected = trained.prior.weigh_all(
        &task,
        &net,
        trained.parameters.link_rate,
        &trained.contexts,
        &mut catch,
    );
    let posterior = posterior::sum(&task, catch.edges, expected.found)?;

    let found: f64 = posterior.expected_links;
    let estimates = report::estimates(&task, &trained, found + expected.missed, candidates);
    let warnings = warnings::about(&task, &net, &trained, &estimates, &posterior, expected.crowded);
    let explainer = Explainer::new(net.model, population);
    Ok(Fit { pairs: posterior.pairs, draws: posterior.draws, estimates, warnings, explainer })
}
