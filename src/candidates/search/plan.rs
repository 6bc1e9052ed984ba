//! When to stop splitting: the estimated cost of comparing a branch's pairs against that of the
//! tree below it. It affects the time alone, never which candidates are found.

use std::array::from_fn;

use super::Search;
use crate::candidates::rule::CandidateRule;
use crate::input::records::ValueId;

/// Rough costs in nanoseconds: a record's pass through a split, a record's field laid out in a
/// leaf, a pair's field in the quick test, and a pair that the quick test cannot judge.
const SPLIT: f32 = 22.0;
const LAY_OUT: f32 = 3.0;
const QUICK: f32 = 0.06;
const SLOW: f32 = 25.0;

const SLACKS: usize = 48;
/// A branch's size is its pairs for each record, in steps of a factor 2.
const SIZES: usize = 26;

pub(super) struct Plan {
    /// By depth, slack and size.
    splits: Vec<[[bool; SIZES]; SLACKS]>,
    slack_step: f32,
}

/// Linear between whole places, and flat beyond the ends.
fn interpolate(costs: &[f32; SIZES], size: f32) -> f32 {
    let size = size.clamp(0.0, (SIZES - 1) as f32 - 1e-3);
    costs[size as usize] + size.fract() * (costs[size as usize + 1] - costs[size as usize])
}

impl Plan {
    pub(super) fn new(search: &Search, rule: &CandidateRule, most_slack: f32) -> Plan {
        let slack_step = most_slack.clamp(1.0, 500.0) / (SLACKS - 1) as f32;
        let depths = search.order.len();
        let mut splits = vec![[[false; SIZES]; SLACKS]; depths + 1];
        // The cost for each record of a branch one level down.
        let mut below = [[LAY_OUT; SIZES]; SLACKS];
        for (depth, &field) in search.order.iter().enumerate().rev() {
            let design = &search.task.design.fields[field];
            let shares = &design.frequencies.of;
            let mean = |of: &dyn Fn(usize) -> f64| {
                (1..shares.len()).map(|value| shares[value] * of(value)).sum::<f64>() as f32
            };
            let bounds = &rule.bounds[field];
            let near = |value: usize| {
                let neighbours = design.near.iter().flat_map(|near| near.of(ValueId(value as u32)));
                neighbours.map(|other| shares[other.0.index()]).sum()
            };
            // Each outcome's share of the pairs, and its loss.
            let outcomes = [
                (mean(&|value| shares[value]), 0.0),
                (mean(&near), mean(&|value| bounds[value].near.into())),
                (1.0, mean(&|value| bounds[value].differ.into())),
                (
                    design.missing[search.task.columns] as f32,
                    mean(&|value| bounds[value].absent.into()),
                ),
            ];
            let fields = (depths - depth) as f32;
            let pair = QUICK * fields + if depth < search.plain_from { SLOW } else { 0.0 };
            let cost = |slack: usize, size: usize| {
                let leaf = LAY_OUT * (fields + 1.0) + pair * (size as f32).exp2();
                let child = |&(share, loss): &(f32, f32)| {
                    let left = (slack as f32 - loss / slack_step).round();
                    let alive = share > 0.0 && left >= 0.0;
                    if alive {
                        interpolate(&below[left as usize], size as f32 + share.log2())
                    } else {
                        0.0
                    }
                };
                (leaf, SPLIT + outcomes.iter().map(child).sum::<f32>())
            };
            let costs: [[(f32, f32); SIZES]; SLACKS] =
                from_fn(|slack| from_fn(|size| cost(slack, size)));
            splits[depth] = costs.map(|sizes| sizes.map(|(leaf, split)| split < leaf));
            below = costs.map(|sizes| sizes.map(|(leaf, split)| leaf.min(split)));
        }
        Plan { splits, slack_step }
    }

    pub(super) fn splits(&self, depth: usize, slack: f32, rows: usize, columns: usize) -> bool {
        let size = (rows * columns / (rows + columns)).max(1).ilog2() as usize;
        let slack = ((slack / self.slack_step + 0.5) as usize).min(SLACKS - 1);
        self.splits[depth][slack][size.min(SIZES - 1)]
    }
}
