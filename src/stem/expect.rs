//! The E-step: the training candidates, their odds, and the chains that link them.

use std::sync::Arc;

use rayon::prelude::*;

use super::cells::FieldCells;
use super::prior::{Chances, Prior, Profile};
use crate::candidates::rule::CandidateRule;
use crate::candidates::search::Search;
use crate::input::records::RecordId;
use crate::model::task::{Stream, Task};
use crate::model::{MAX_WEIGHT, Model, Timed};
use crate::posterior::graph::Graph;
use crate::posterior::sampler::{Chain, Target};
use crate::{Error, Side, Sides};

pub(super) const CHAINS: usize = 2;
const SWEEPS: usize = 2;
/// New chains start with no links.
const FIRST_SWEEPS: usize = 6;
const CHUNK: usize = 8_192;

/// The candidates of the sampled rows under one rule.
pub(super) struct Candidates {
    pub rule: Arc<CandidateRule>,
    cut: Vec<(RecordId, f64)>,
    pub graph: Graph,
    pub pairs: Vec<Timed>,
    pub fields: Vec<FieldCells>,
    /// The part of each pair's weight that no parameter changes.
    fixed: Vec<f64>,
    /// Of the graph's records, and of the prior's sample.
    profiles: Sides<Vec<Profile>>,
    pub sample: Sides<Vec<Profile>>,
    chains: Vec<Chain>,
    fresh: bool,
    /// Each candidate's probability in the last E-step.
    pub probabilities: Vec<f32>,
}

impl Candidates {
    pub(super) fn find(
        task: &Task,
        search: &Search,
        rule: CandidateRule,
        prior: &Prior,
        iteration: usize,
    ) -> Result<Self, Error> {
        let searched = search.run(&rule, Some(&prior.sample[task.rows]))?;
        let graph = Graph::new(&searched.edges, task.column_count());
        let pairs: Vec<Timed> = searched
            .edges
            .iter()
            .map(|edge| Timed::new(task.records, task.by_file(edge.row, edge.column)))
            .collect();
        let fixed = |&pair: &Timed| {
            task.design.window_factor(pair)
                * f64::from(task.population.pair_offset(pair.pair)).exp()
        };
        let cells = |field| FieldCells::new(task, field, &pairs);
        let chain =
            |chain| Chain::new(&graph, task.random(Stream::Training, iteration * CHAINS + chain));
        let mut candidates = Candidates {
            rule: rule.into(),
            cut: searched.cut,
            fields: (0..task.records.fields.len()).into_par_iter().map(cells).collect(),
            fixed: pairs.iter().map(fixed).collect(),
            profiles: Sides::default(),
            sample: Sides::default(),
            chains: (0..CHAINS).map(chain).collect(),
            fresh: true,
            probabilities: Vec::new(),
            graph,
            pairs,
        };
        candidates.refresh_profiles(task, prior);
        Ok(candidates)
    }

    pub(super) fn refresh_profiles(&mut self, task: &Task, prior: &Prior) {
        let profiles = |side, records: &[RecordId]| {
            prior.profiles(task, (&self.rule, &self.cut), side, records)
        };
        let records = task.by_file(&self.graph.rows, &self.graph.columns);
        self.profiles = Sides::from_fn(|side| profiles(side, records[side]));
        self.sample = Sides::from_fn(|side| profiles(side, &prior.sample[side]));
    }

    fn odds(&self, task: &Task, model: &Model, chances: &Chances) -> Vec<f64> {
        let factors = Sides::from_fn(|side| -> Vec<f64> {
            let profiles = self.profiles[side].par_iter().with_min_len(CHUNK);
            profiles.map(|profile| chances.factor(side, profile)).collect()
        });
        let fields = self.fields.iter().zip(&model.fields);
        let weights: Vec<_> = fields.map(|(cells, model)| cells.weights(model)).collect();
        let mut odds = self.fixed.clone();
        odds.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, odds)| {
            let start = chunk * CHUNK;
            for (odds, edge) in odds.iter_mut().zip(start..) {
                *odds *= chances.common
                    * factors[task.rows][self.graph.row_of[edge] as usize]
                    * factors[task.columns][self.graph.column_of[edge] as usize];
            }
            for (field, cells) in self.fields.iter().enumerate() {
                cells.apply(
                    task,
                    (&model.fields[field], &weights[field]),
                    &self.pairs,
                    start,
                    odds,
                );
                if field % 8 == 7 || field + 1 == self.fields.len() {
                    odds.iter_mut().for_each(|odds| *odds = odds.min(MAX_WEIGHT));
                }
            }
        });
        odds
    }

    /// Moves the chains on under new parameters.
    pub(super) fn resample(&mut self, task: &Task, model: &Model, chances: &Chances) {
        let odds = self.odds(task, model, chances);
        let target = Target::new(&self.graph, &odds, task.column_count() as f64);
        let warm_up = if std::mem::take(&mut self.fresh) { FIRST_SWEEPS } else { 0 };
        let run = |chain: &mut Chain| {
            let mut sums = vec![0.0; odds.len()];
            (0..warm_up).for_each(|_| chain.sweep(&target, &mut sums));
            sums.fill(0.0);
            (0..SWEEPS).for_each(|_| chain.sweep(&target, &mut sums));
            sums
        };
        let sums: Vec<Vec<f32>> = self.chains.par_iter_mut().map(run).collect();
        let mean = |edge: usize| {
            sums.iter().map(|sums| sums[edge]).sum::<f32>() / (CHAINS * SWEEPS) as f32
        };
        self.probabilities = (0..odds.len()).map(mean).collect();
    }

    /// The edges that the chains link, each once for every chain, but not those of crowded rows.
    pub(super) fn links(&self, task: &Task) -> Vec<usize> {
        let open = |&edge: &usize| {
            !self.profiles[task.rows][self.graph.row_of[edge] as usize].is_crowded()
        };
        self.chains.iter().flat_map(Chain::links).filter(open).collect()
    }

    /// For some records in rising order, the chance that each has a link among the candidates.
    pub(super) fn linked(&self, task: &Task, side: Side, records: &[RecordId]) -> Vec<f32> {
        let mut linked = vec![0.0; task.records.len(side)];
        self.pairs
            .iter()
            .zip(&self.probabilities)
            .for_each(|(pair, p)| linked[pair.pair[side].index()] += p);
        records.iter().map(|record| linked[record.index()]).collect()
    }
}
