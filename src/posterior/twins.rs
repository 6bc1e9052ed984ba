//! Records that nothing tells apart have the same probabilities. Sampling noise must not break
//! the tie, or one of them could pass for a link.

use hashbrown::HashMap;

use super::graph::Graph;
use crate::candidates::Edge;

/// Averages the probabilities of rows with the same candidates and weights, then of such columns.
pub(crate) fn share_fairly(graph: &Graph, edges: &[Edge], probabilities: &mut [f32]) {
    let rows = (0..graph.rows.len()).map(|row| graph.edges_of_row(row).collect());
    average(rows, |edge| (graph.column_of[edge], edges[edge].log_weight.to_bits()), probabilities);
    let edges_of = |column| graph.edges_of_column(column).iter().map(|&(edge, _)| edge as usize);
    let columns = (0..graph.columns.len()).map(|column| edges_of(column).collect());
    average(columns, |edge| (graph.row_of[edge], edges[edge].log_weight.to_bits()), probabilities);
}

/// Each record is given as its edges, in the order of their other ends.
fn average(
    records: impl Iterator<Item = Vec<usize>>,
    key: impl Fn(usize) -> (u32, u32),
    probabilities: &mut [f32],
) {
    let mut groups: HashMap<Vec<(u32, u32)>, Vec<Vec<usize>>> = HashMap::new();
    for edges in records {
        groups.entry(edges.iter().map(|&edge| key(edge)).collect()).or_default().push(edges);
    }
    for twins in groups.values().filter(|twins| twins.len() > 1) {
        for place in 0..twins[0].len() {
            let total: f32 = twins.iter().map(|edges| probabilities[edges[place]]).sum();
            twins.iter().for_each(|edges| probabilities[edges[place]] = total / twins.len() as f32);
        }
    }
}
