//! The model's parameters, and their free coordinates.

use super::{Confusion, Design, FieldDesign, logistic, logit};
use crate::compare::NEAR_KINDS;
use crate::{Side, Sides};

const MIN_RATE: f64 = 1e-6;
/// Leaves room for mistakes that lead far away.
const MAX_NEAR_SHARE: f64 = 0.98;

/// Everything that the StEM estimates about links and fields.
#[derive(Clone)]
pub(crate) struct Parameters {
    /// The share of the smaller file that has a link (gamma).
    pub link_rate: f64,
    pub fields: Vec<FieldParameters>,
}

/// One field's parameters.
#[derive(Clone)]
pub(crate) struct FieldParameters {
    /// The chance that a registered value is wrong (one minus the paper's phi).
    pub mistakes: Sides<f64>,
    /// The share of mistakes that is of each kind of typing error.
    pub near: [f64; NEAR_KINDS],
    /// How far mistakes follow the population; 0 until the links show that they do.
    pub mistakes_follow: f64,
    /// The same for moves.
    pub moves_follow: f64,
    /// How far a missing value follows the person; 0 until the links show that it does.
    pub absence_persists: f64,
    /// The hazard's coefficients (alpha).
    pub hazard: Vec<f64>,
    /// The mean survival among links.
    pub survival: f64,
    /// The share of all records that holds a value reached by a change.
    pub moved_records: f64,
    pub confusion: Option<Confusion>,
}

/// One free number of the parameters, on a scale without bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coordinate {
    LinkRate,
    /// A field's rate in one file, or in both.
    Mistakes(usize, Option<Side>),
    Near(usize, usize),
    Hazard(usize, usize),
}

impl FieldParameters {
    fn start(design: &FieldDesign) -> FieldParameters {
        let kinds = design.near_kinds.iter().filter(|&&kind| kind).count() as f64;
        FieldParameters {
            mistakes: Sides::from_fn(|side| design.fixed_mistakes[side].unwrap_or(0.04)),
            near: design.near_kinds.map(|kind| if kind { 0.5 / kinds } else { 0.0 }),
            mistakes_follow: 0.0,
            moves_follow: 0.0,
            absence_persists: 0.0,
            hazard: design.hazard.as_ref().map(|hazard| hazard.start()).unwrap_or_default(),
            survival: if design.hazard.is_some() { 0.75 } else { 1.0 },
            moved_records: 0.0,
            confusion: None,
        }
    }

    pub(crate) fn near_share(&self) -> f64 {
        self.near.iter().sum()
    }
}

impl Parameters {
    pub(crate) fn start(design: &Design) -> Parameters {
        let fields = design.fields.iter().map(|field| FieldParameters::start(field)).collect();
        let mut parameters = Parameters { link_rate: 0.3, fields };
        parameters.keep_in_bounds(design);
        parameters
    }

    pub(crate) fn coordinates(design: &Design) -> Vec<Coordinate> {
        let mut all = vec![Coordinate::LinkRate];
        for (index, field) in design.fields.iter().enumerate() {
            if !field.is_informative() {
                continue;
            }
            let sides = match field.mistakes_per_file {
                true => &[Some(Side::A), Some(Side::B)][..],
                false => &[None],
            };
            let free = |side: &&Option<Side>| {
                let side = side.unwrap_or(Side::A);
                field.fixed_mistakes[side].is_none() && field.max_mistakes[side] > 0.0
            };
            all.extend(sides.iter().filter(free).map(|&side| Coordinate::Mistakes(index, side)));
            let kinds = (0..NEAR_KINDS).filter(|&kind| field.near_kinds[kind]);
            all.extend(kinds.map(|kind| Coordinate::Near(index, kind)));
            let coefficients = field.hazard.as_ref().map_or(0, |hazard| hazard.start().len());
            all.extend((0..coefficients).map(|at| Coordinate::Hazard(index, at)));
        }
        all
    }

    pub(crate) fn get(&self, coordinate: Coordinate) -> f64 {
        match coordinate {
            Coordinate::LinkRate => logit(self.link_rate),
            Coordinate::Mistakes(field, side) => {
                logit(self.fields[field].mistakes[side.unwrap_or(Side::A)])
            }
            Coordinate::Near(field, kind) => logit(self.fields[field].near[kind]),
            Coordinate::Hazard(field, at) => self.fields[field].hazard[at],
        }
    }

    pub(crate) fn set(&mut self, coordinate: Coordinate, value: f64) {
        let value = value.clamp(-20.0, 20.0);
        let rate = logistic(value);
        match coordinate {
            Coordinate::LinkRate => self.link_rate = rate,
            Coordinate::Mistakes(field, Some(side)) => self.fields[field].mistakes[side] = rate,
            Coordinate::Mistakes(field, None) => {
                self.fields[field].mistakes = Sides { a: rate, b: rate };
            }
            Coordinate::Near(field, kind) => self.fields[field].near[kind] = rate,
            Coordinate::Hazard(field, at) => self.fields[field].hazard[at] = value,
        }
    }

    pub(crate) fn keep_in_bounds(&mut self, design: &Design) {
        for (field, design) in self.fields.iter_mut().zip(&design.fields) {
            field.mistakes = Sides::from_fn(|side| {
                let free = field.mistakes[side].max(MIN_RATE).min(design.max_mistakes[side]);
                design.fixed_mistakes[side].unwrap_or(free)
            });
            let excess = (field.near_share() / MAX_NEAR_SHARE).max(1.0);
            field.near.iter_mut().for_each(|share| *share /= excess);
        }
    }
}
