//! The fields as the population model sees them: whole, and in coarse bands.

use rayon::prelude::*;

use crate::Side;
use crate::input::records::{Field, RecordId, Records};

/// A field with more values than this is also seen in bands.
const MAX_UNBANDED: usize = 32;
/// Bands hold neighbouring values: an age group, a postcode area.
const BANDS: usize = 12;

#[derive(Default)]
pub(crate) struct Variables {
    variables: Vec<Variable>,
    /// For each field whose values are all numbers, each value's place in their order.
    pub ranks: Vec<Option<Vec<u32>>>,
}

struct Variable {
    field: usize,
    /// By value; `None` for the whole field. Level 0 is a missing value.
    bands: Option<Vec<u8>>,
    /// The number of records at each level, over both files.
    counts: Vec<u32>,
    /// The number of records that have a value.
    known: u32,
}

impl Variables {
    pub(crate) fn new(records: &Records) -> Variables {
        let ranks: Vec<_> = records.fields.par_iter().map(numeric_ranks).collect();
        let of_field = |(index, field): (usize, &Field)| {
            let mut counts = vec![0u32; field.labels.len() + 1];
            field.values.a.iter().chain(&field.values.b).for_each(|v| counts[v.index()] += 1);
            let banded = field.labels.len() > MAX_UNBANDED;
            let bands = banded.then(|| banded_variable(index, &counts, ranks[index].as_deref()));
            let known = counts[1..].iter().sum();
            let whole = Variable { field: index, bands: None, counts, known };
            bands.into_iter().chain((field.labels.len() > 1).then_some(whole))
        };
        let variables = records.fields.par_iter().enumerate().flat_map_iter(of_field).collect();
        Variables { variables, ranks }
    }

    pub(crate) fn len(&self) -> usize {
        self.variables.len()
    }

    pub(crate) fn field(&self, variable: usize) -> usize {
        self.variables[variable].field
    }

    /// The banded variable that this one refines.
    pub(crate) fn coarser(&self, variable: usize) -> Option<usize> {
        variable.checked_sub(1).filter(|&before| self.field(before) == self.field(variable))
    }

    pub(crate) fn counts(&self, variable: usize) -> &[u32] {
        &self.variables[variable].counts
    }

    pub(crate) fn known(&self, variable: usize) -> u32 {
        self.variables[variable].known
    }

    /// The number of combinations of some variables' levels.
    pub(crate) fn cells(&self, variables: &[usize]) -> usize {
        variables.iter().map(|&variable| self.counts(variable).len()).product()
    }

    pub(crate) fn level(
        &self,
        records: &Records,
        variable: usize,
        side: Side,
        id: RecordId,
    ) -> u32 {
        let variable = &self.variables[variable];
        let value = records.fields[variable.field].values[side][id.index()];
        variable.bands.as_ref().map_or(value.0, |bands| bands[value.index()].into())
    }
}

fn numeric_ranks(field: &Field) -> Option<Vec<u32>> {
    let numbers: Vec<f64> = field.labels.iter().map(|l| l.parse().ok()).collect::<Option<_>>()?;
    let mut order: Vec<usize> = (0..numbers.len()).collect();
    order.sort_by(|&x, &y| numbers[x].total_cmp(&numbers[y]));
    let mut ranks = vec![0; numbers.len() + 1];
    order.iter().zip(1..).for_each(|(&label, rank)| ranks[label + 1] = rank);
    Some(ranks)
}

fn banded_variable(field: usize, counts: &[u32], ranks: Option<&[u32]>) -> Variable {
    let mut order: Vec<usize> = (1..counts.len()).collect();
    if let Some(ranks) = ranks {
        order.sort_unstable_by_key(|&value| ranks[value]);
    }
    let total: usize = counts[1..].iter().map(|&count| count as usize).sum();
    let mut bands = vec![0; counts.len()];
    let mut band_counts = vec![0; BANDS + 1];
    let mut before = 0;
    for value in order {
        let band = 1 + (before + counts[value] as usize / 2) * BANDS / (total + 1);
        bands[value] = band as u8;
        band_counts[band] += counts[value];
        before += counts[value] as usize;
    }
    Variable { field, bands: Some(bands), counts: band_counts, known: total as u32 }
}
