//! How values go together in a person, and how the two files differ.
//!
//! The paper takes a record's probability to be the product of its values' frequencies. Here each
//! record gets a *lift*: its probability in its own file over that product. A pair's weight is
//! divided by the root of its two lifts, so agreeing on a common combination counts for less.

mod dependence;
mod partition;
mod predictive;
mod tilt;
mod variables;

pub(crate) use tilt::{Observation, Regression};
pub(crate) use variables::Variables;

use rayon::prelude::*;

use crate::input::records::{RecordId, Records};
use crate::spec::{PopulationKind, Spec};
use crate::{Error, Observer, Side, Sides};

/// The most records of one file that a tilt is fitted on.
const TILT_SAMPLE: usize = 30_000;
/// A changing field differs between the files by itself: only a larger variance is a shift.
const MIN_SHIFT_OF_CHANGING_FIELD: f64 = 0.3;

/// Smaller differences in the log odds of linking hardly move a link, and what is learned of them
/// is partly dependence that the lifts missed.
const MIN_LINK_TILT: f64 = 0.5;

/// The population model. Under the paper's model it is empty, and every lift is 1.
pub(crate) struct Population {
    pub variables: Variables,
    /// For each field that depends on others, each record's log lift from it.
    field_lifts: Vec<Option<Sides<Vec<f32>>>>,
    /// Each record's whole log lift.
    lifts: Option<Sides<Vec<f32>>>,
    /// When dependent fields have missing values: how many each record lacks, and its log lift
    /// from dependence alone.
    gaps: Option<Sides<Vec<(u8, f32)>>>,
    pub dependent: Vec<bool>,
    pub shifted: Vec<bool>,
    /// The pairs of variables whose combinations may differ in how often they link.
    pairs: Vec<[usize; 2]>,
}

/// At most `most` records, evenly spread over a file of `len`.
pub(crate) fn spread_sample(len: usize, most: usize) -> Vec<RecordId> {
    let count = len.min(most);
    (0..count).map(|step| RecordId((step * len / count) as u32)).collect()
}

impl Population {
    pub(crate) fn independent(records: &Records) -> Population {
        let fields = records.fields.len();
        Population {
            variables: Variables::default(),
            field_lifts: vec![None; fields],
            lifts: None,
            gaps: None,
            dependent: vec![false; fields],
            shifted: vec![false; fields],
            pairs: Vec::new(),
        }
    }

    pub(crate) fn new(
        records: &Records,
        spec: &Spec,
        observer: &dyn Observer,
    ) -> Result<Population, Error> {
        let mut population = Population::independent(records);
        if spec.population == PopulationKind::Independent {
            return Ok(population);
        }
        let variables = Variables::new(records);
        let (chains, shift) = rayon::join(
            || dependence::learn(records, &variables, observer),
            || fit_shift(records, spec, &variables),
        );
        for chain in chains? {
            observer.check()?;
            let lifts = predictive::log_lifts(records, &variables, &chain);
            add(&mut population.lifts, &lifts);
            add(&mut population.field_lifts[variables.field(chain.target)], &lifts);
            let parents = chain.levels.iter().map(|level| level.parent);
            for variable in parents.chain([chain.target]) {
                population.dependent[variables.field(variable)] = true;
            }
            population.pairs.push([chain.target, chain.levels[0].parent]);
        }
        population.gaps = population.count_gaps(records);
        if !shift.is_flat() {
            shift.variables().for_each(|v| population.shifted[variables.field(v)] = true);
            add(&mut population.lifts, &shift_lifts(records, &variables, &shift));
        }
        Ok(Population { variables, ..population })
    }

    /// What a record adds to the log weight of each of its pairs.
    pub(crate) fn offset(&self, side: Side, record: RecordId) -> f32 {
        self.lifts.as_ref().map_or(0.0, |lifts| -0.5 * lifts[side][record.index()])
    }

    /// Both records' offsets. When one lacks more dependent fields, its lift is the one that
    /// describes the fields they can be compared on, and it stands for both.
    pub(crate) fn pair_offset(&self, pair: Sides<RecordId>) -> f32 {
        let plain = self.offset(Side::A, pair.a) + self.offset(Side::B, pair.b);
        let Some(gaps) = &self.gaps else { return plain };
        let (a, b) = (gaps.a[pair.a.index()], gaps.b[pair.b.index()]);
        plain + f32::from(a.0.cmp(&b.0) as i8) * 0.5 * (b.1 - a.1)
    }

    fn count_gaps(&self, records: &Records) -> Option<Sides<Vec<(u8, f32)>>> {
        let mut gaps = self
            .lifts
            .as_ref()?
            .as_ref()
            .map(|lifts| lifts.iter().map(|&lift| (0u8, lift)).collect::<Vec<_>>());
        for (field, _) in records.fields.iter().zip(&self.dependent).filter(|field| *field.1) {
            for side in Side::BOTH {
                let values = gaps[side].iter_mut().zip(&field.values[side]);
                values.for_each(|(gap, value)| gap.0 += u8::from(value.is_missing()));
            }
        }
        gaps.a.iter().chain(&gaps.b).any(|gap| gap.0 > 0).then_some(gaps)
    }

    /// The part of [`Population::offset`] that comes from one field's dependence on others.
    pub(crate) fn field_offset(&self, field: usize, side: Side, record: RecordId) -> f32 {
        self.field_lifts[field].as_ref().map_or(0.0, |lifts| -0.5 * lifts[side][record.index()])
    }

    /// A flat tilt, ready to learn which records of a sample this large are likelier to link.
    pub(crate) fn link_tilt(&self, spec: &Spec, sample: usize) -> Regression {
        // The hazard already says how a changing field differs among linked records.
        let usable = |&variable: &usize| {
            let field = self.variables.field(variable);
            spec.fields[field].changes.is_none() || self.shifted[field]
        };
        let singles = (0..self.variables.len()).map(|variable| vec![variable]);
        let features = singles
            .chain(self.pairs.iter().map(|pair| pair.to_vec()))
            .filter(|feature| feature.iter().all(usable))
            .filter(|feature| self.variables.cells(feature) <= sample / 20);
        Regression::new(&self.variables, features.map(|feature| (feature, MIN_LINK_TILT)))
    }
}

fn add(total: &mut Option<Sides<Vec<f32>>>, term: &Sides<Vec<f32>>) {
    let Some(total) = total else { return *total = Some(term.clone()) };
    for side in Side::BOTH {
        total[side].iter_mut().zip(&term[side]).for_each(|(sum, x)| *sum += x);
    }
}

/// A logistic regression of the file on the values: its odds are file b's density over file a's.
fn fit_shift(records: &Records, spec: &Spec, variables: &Variables) -> Regression {
    let sample = Sides::from_fn(|side| spread_sample(records.len(side), TILT_SAMPLE));
    let size = sample.a.len() + sample.b.len();
    let features = (0..variables.len()).filter(|&v| variables.cells(&[v]) <= size / 10).map(|v| {
        let changes = spec.fields[variables.field(v)].changes.is_some();
        (vec![v], if changes { MIN_SHIFT_OF_CHANGING_FIELD } else { 0.0 })
    });
    let mut tilt = Regression::new(variables, features);
    let base = sample.b.len() as f64 / sample.a.len() as f64;
    for _ in 0..10 {
        let observe = |side: Side, record: RecordId| {
            let odds = base * tilt.odds(records, variables, side, record);
            let in_b = odds / (1.0 + odds);
            let score = f64::from(side == Side::B) - in_b;
            Observation { side, record, score, information: in_b * (1.0 - in_b) }
        };
        let all = Side::BOTH.iter().flat_map(|&side| sample[side].iter().map(move |&r| (side, r)));
        let observations = all.map(|(side, record)| observe(side, record)).collect();
        tilt.improve(records, variables, observations);
        if tilt.is_flat() {
            break;
        }
    }
    tilt
}

/// Each record's log density in its own file over that in both files together.
fn shift_lifts(records: &Records, variables: &Variables, shift: &Regression) -> Sides<Vec<f32>> {
    let in_b = records.len(Side::B) as f64 / (records.len(Side::A) + records.len(Side::B)) as f64;
    Sides::from_fn(|side| {
        let lift = |record: usize| {
            let odds = shift.odds(records, variables, side, RecordId(record as u32));
            let own = if side == Side::B { odds } else { 1.0 };
            (own / (1.0 - in_b + in_b * odds)).ln() as f32
        };
        (0..records.len(side)).into_par_iter().map(lift).collect()
    })
}
