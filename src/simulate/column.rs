//! One simulated field: how its true value is drawn, and how it is registered.

use rand::RngExt;
use serde_json::{Value, json};

use super::change::{Change, Moves};
use super::random::{Rng, weighted};
use super::typing::{self, NEAR_SHARE};
use crate::spec::FieldKind;
use crate::{Side, Sides};

/// What a true value may depend on.
pub(super) struct Person {
    /// The one file that holds the person, or none when both do.
    pub only_in: Option<Side>,
    /// The person's place in their household, from 0.
    pub member: usize,
    /// The true values of the columns drawn so far.
    pub values: Vec<usize>,
}

type Draw = dyn Fn(&Person, &mut Rng) -> usize + Send + Sync;

/// Whom a true value describes, and whether the files show it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    Person,
    Household,
    /// A trait of the household that only shapes other columns.
    Hidden,
}

pub(super) struct Column {
    pub name: String,
    pub labels: Vec<String>,
    pub draw: Box<Draw>,
    pub scope: Scope,
    pub kind: FieldKind,
    pub mistakes: Sides<f64>,
    /// Whether a mistake gives a neighbouring value instead of any other.
    pub ordinal: bool,
    pub missing: f64,
    pub change: Option<Change>,
}

impl Column {
    /// Flawless values from 1 to `values`. `draw` gives one of them, counted from 0.
    pub(super) fn new(
        name: impl Into<String>,
        values: usize,
        draw: impl Fn(&Person, &mut Rng) -> usize + Send + Sync + 'static,
    ) -> Column {
        Column {
            name: name.into(),
            labels: (1..=values).map(|value| value.to_string()).collect(),
            draw: Box::new(draw),
            scope: Scope::Person,
            kind: FieldKind::Category,
            mistakes: Sides::default(),
            ordinal: false,
            missing: 0.0,
            change: None,
        }
    }

    /// A column that depends on no other.
    pub(super) fn free(name: impl Into<String>, weights: Vec<f64>) -> Column {
        let (values, choice) = (weights.len(), weighted(weights));
        Column::new(name, values, move |_, rng| rng.sample(&choice))
    }

    pub(super) fn flawed(self, mistakes: f64, missing: f64) -> Column {
        Column { mistakes: Sides { a: mistakes, b: mistakes }, missing, ..self }
    }

    pub(super) fn changing(self, hazard: f64) -> Column {
        Column { change: Some(Change { hazard, ..Change::default() }), ..self }
    }

    pub(super) fn labelled(self, kind: FieldKind, label: impl Fn(usize) -> String) -> Column {
        Column { kind, labels: (0..self.labels.len()).map(label).collect(), ..self }
    }

    /// The true value after a change.
    pub(super) fn moved(&self, value: usize, to: Moves, person: &Person, rng: &mut Rng) -> usize {
        match to {
            Moves::Uniform => self.other(value, rng),
            Moves::Population => loop {
                let new = (self.draw)(person, rng);
                if new != value {
                    break new;
                }
            },
        }
    }

    /// Appends the cell that a true value is registered as.
    pub(super) fn register(&self, value: usize, side: Side, rng: &mut Rng, out: &mut Vec<u8>) {
        if rng.random_bool(self.missing) {
            return;
        }
        let registered = if !rng.random_bool(self.mistakes[side]) {
            value
        } else if self.kind != FieldKind::Category && rng.random_bool(NEAR_SHARE) {
            return out.extend(typing::mistyped(&self.labels[value], self.kind, rng));
        } else if self.ordinal {
            let up = value == 0 || (value + 1 < self.labels.len() && rng.random());
            if up { value + 1 } else { value - 1 }
        } else {
            self.other(value, rng)
        };
        out.extend_from_slice(self.labels[registered].as_bytes());
    }

    /// The field of a spec that matches the truth.
    pub(super) fn spec(&self) -> Value {
        let mut spec = json!({"column": self.name});
        if self.kind != FieldKind::Category {
            spec["type"] = json!(self.kind);
        }
        if let Some(change) = &self.change {
            spec["changes"] = change.spec();
            spec["mistakes"] = json!({"fixed": self.mistakes.a});
        } else if self.mistakes.a != self.mistakes.b {
            spec["mistakes"] = json!({"per_file": true});
        }
        spec
    }

    fn other(&self, value: usize, rng: &mut Rng) -> usize {
        (value + rng.random_range(1..self.labels.len())) % self.labels.len()
    }
}
