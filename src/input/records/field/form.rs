//! The form of a field's labels, which the values in a spec must take too.

use crate::input::records::dates::Ymd;
use crate::input::records::fold::{fold, tidy};
use crate::spec::FieldKind;

/// What a field's labels look like.
#[derive(Clone, Copy)]
pub(super) struct Form {
    /// What the engine is told. A sound or a part of a date is a category.
    pub kind: FieldKind,
    /// How the values were folded.
    pub folding: FieldKind,
}

impl Form {
    /// The label of a value in the spec.
    pub(super) fn label(self, value: &str) -> String {
        let value = tidy(value);
        let date = Ymd::alone(&value).filter(|_| self.folding == FieldKind::Date);
        date.map_or_else(|| fold(&value, self.folding, None).into_owned(), Ymd::label)
    }
}
