//! How one of a resident's true values is registered.

use rand::RngExt;
use serde_json::{Value, json};

use crate::simulate::random::Rng;
use crate::simulate::typing::{NEAR_SHARE, mistyped};
use crate::spec::FieldKind;
use crate::{Side, Sides};

/// A wrong value that is no typing error.
type Wrong<R> = fn(&R, &mut Rng) -> String;

pub(in crate::simulate) struct Field<R> {
    pub name: &'static str,
    kind: FieldKind,
    /// The true value, unless the question does not apply to the person.
    text: fn(&R) -> Option<String>,
    /// Without it, every mistake is a typing error.
    wrong: Option<Wrong<R>>,
    pub mistakes: Sides<f64>,
    missing: f64,
    pub changes: bool,
}

impl<R> Field<R> {
    pub(super) fn new(name: &'static str, kind: FieldKind, text: fn(&R) -> Option<String>) -> Self {
        let mistakes = Sides::default();
        Field { name, kind, text, wrong: None, mistakes, missing: 0.0, changes: false }
    }

    pub(super) fn flawed(self, mistakes: f64, missing: f64) -> Self {
        Field { mistakes: Sides { a: mistakes, b: mistakes }, missing, ..self }
    }

    pub(super) fn mistaken_for(self, wrong: Wrong<R>) -> Self {
        Field { wrong: Some(wrong), ..self }
    }

    pub(super) fn changing(self) -> Self {
        Field { changes: true, ..self }
    }

    /// Appends the cell.
    pub(super) fn register(&self, record: &R, side: Side, rng: &mut Rng, out: &mut Vec<u8>) {
        let Some(text) = (self.text)(record).filter(|_| !rng.random_bool(self.missing)) else {
            return;
        };
        if !rng.random_bool(self.mistakes[side]) {
            return out.extend(text.bytes());
        }
        match self.wrong {
            Some(wrong) if self.kind == FieldKind::Category || !rng.random_bool(NEAR_SHARE) => {
                loop {
                    let other = wrong(record, rng);
                    if other != text {
                        break out.extend(other.bytes());
                    }
                }
            }
            _ => out.extend(mistyped(&text, self.kind, rng)),
        }
    }

    /// What a user would write, who knows that a field can change but not how often.
    pub(super) fn spec(&self) -> Value {
        let mut spec = json!({"column": self.name});
        if self.kind != FieldKind::Category {
            spec["type"] = json!(self.kind);
        }
        if self.changes {
            spec["changes"] = json!({});
        }
        if self.mistakes.a != self.mistakes.b {
            spec["mistakes"] = json!({"per_file": true});
        }
        spec
    }
}
