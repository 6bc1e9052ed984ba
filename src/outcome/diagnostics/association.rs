//! How strongly the fields go together.

use rayon::prelude::*;

use super::groups::{GROUPS, Groups};
use super::links::sample;
use crate::input::records::Records;
use crate::outcome::Association;

const REPORTED: usize = 10;

/// The strongest pairs of fields, measured on a sample of the larger file.
///
/// Both files together would count each shared person twice, which looks like dependence.
pub(crate) fn strongest(records: &Records) -> Vec<Association> {
    let side = records.larger();
    let rows: Vec<usize> = sample(records.len(side));
    let columns: Vec<Vec<u8>> = (records.fields.par_iter())
        .map(|field| {
            let values: Vec<_> = rows.iter().map(|&row| field.values[side][row]).collect();
            let groups = Groups::new(&values, field.labels.len(), GROUPS);
            values.into_iter().map(|value| groups.of(value)).collect()
        })
        .collect();
    let pairs: Vec<_> = (0..columns.len()).flat_map(|y| (0..y).map(move |x| [x, y])).collect();
    let mut associations: Vec<_> = (pairs.into_par_iter())
        .map(|pair| Association {
            fields: pair.map(|field| records.fields[field].name.clone()).into(),
            cramers_v: cramers_v(&columns[pair[0]], &columns[pair[1]]),
        })
        .collect();
    associations.sort_by(|x, y| y.cramers_v.total_cmp(&x.cramers_v));
    associations.truncate(REPORTED);
    associations
}

/// With Bergsma's correction for bias, over the rows where neither group is 0.
fn cramers_v(xs: &[u8], ys: &[u8]) -> f64 {
    let width = |groups: &[u8]| usize::from(groups.iter().copied().max().unwrap_or(0));
    let (mut x_totals, mut y_totals) = (vec![0.0; width(xs)], vec![0.0; width(ys)]);
    let mut cells = vec![0_u32; x_totals.len() * y_totals.len()];
    for (&x, &y) in xs.iter().zip(ys).filter(|&(&x, &y)| x != 0 && y != 0) {
        let (x, y) = (usize::from(x - 1), usize::from(y - 1));
        cells[x * y_totals.len() + y] += 1;
        x_totals[x] += 1.0;
        y_totals[y] += 1.0;
    }
    let n: f64 = x_totals.iter().sum();
    let freedom = |totals: &[f64]| totals.iter().filter(|&&total| total > 0.0).count() as f64 - 1.0;
    let (x_free, y_free) = (freedom(&x_totals), freedom(&y_totals));
    let scale = [x_free, y_free].map(|free| free - free * free / (n - 1.0));
    if !scale.iter().all(|&scale| scale > 0.0) || x_free.min(y_free) < 1.0 {
        return 0.0;
    }
    let margins = x_totals.iter().flat_map(|x| y_totals.iter().map(move |y| x * y));
    let filled = cells.iter().zip(margins).filter(|&(&count, _)| count > 0);
    let phi2 = filled.map(|(&count, margin)| f64::from(count).powi(2) / margin).sum::<f64>() - 1.0;
    ((phi2 - x_free * y_free / (n - 1.0)) / scale[0].min(scale[1])).clamp(0.0, 1.0).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cramers_v_matches_a_table_worked_by_hand() {
        // Counts 40, 10, 10, 40 have phi = 0.6; the rows with a missing side do not count.
        let cells = [(1, 1, 40), (1, 2, 10), (2, 1, 10), (2, 2, 40), (0, 1, 30)];
        let (xs, ys): (Vec<u8>, Vec<u8>) =
            cells.into_iter().flat_map(|(x, y, count)| vec![(x, y); count]).unzip();
        let expected = ((0.36_f64 - 1.0 / 99.0) / (1.0 - 1.0 / 99.0)).sqrt();
        assert!((cramers_v(&xs, &ys) - expected).abs() < 1e-12);
        assert_eq!(cramers_v(&[1, 1, 1], &[1, 2, 1]), 0.0);
        assert_eq!(cramers_v(&[0], &[0]), 0.0);
    }
}
