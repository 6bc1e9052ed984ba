//! Holding the links against pairs that are known to be true.

use rayon::prelude::*;

use crate::input::records;
use crate::outcome::{Evaluation, Outcome};
use crate::{Error, Table};

impl Outcome {
    /// Adds the true FDR and sensitivity to the summary, from a file of known pairs.
    ///
    /// The file is taken to be complete: a link that it does not hold counts as false.
    pub(crate) fn evaluate(&mut self, truth: Table) -> Result<(), Error> {
        let known = records::known_pairs(truth, &self.records)?;
        let mut known: Vec<_> = known.into_iter().map(|pair| (pair.a, pair.b)).collect();
        known.par_sort_unstable();
        known.dedup();
        let selected = &self.links[..self.summary.selection.links as usize];
        let false_places: Vec<usize> = (selected.par_iter().enumerate())
            .filter(|&(_, &place)| {
                let pair = self.pairs[place as usize];
                known.binary_search(&(pair.a, pair.b)).is_err()
            })
            .map(|(rank, _)| rank)
            .collect();
        let of_first = |links: u64| {
            let false_links = false_places.partition_point(|&rank| (rank as u64) < links) as u64;
            let (true_links, known_pairs) = (links - false_links, known.len() as u64);
            let share = |part: u64, whole: u64| part as f64 / whole.max(1) as f64;
            Evaluation {
                known_pairs,
                true_links,
                false_links,
                fdr: share(false_links, links),
                sensitivity: share(true_links, known_pairs),
                f1: share(2 * true_links, links + known_pairs),
            }
        };
        for point in &mut self.summary.fdr_curve {
            let evaluation = of_first(point.links);
            point.true_fdr = Some(evaluation.fdr);
            point.true_sensitivity = Some(evaluation.sensitivity);
        }
        self.summary.truth = Some(of_first(selected.len() as u64));
        Ok(())
    }
}
