//! Links two files of people that share no identifier.
//!
//! The model and its Stochastic EM are those of Robach, van der Pas, van de Wiel and Hof,
//! *A flexible model for Record Linkage* (arXiv:2407.06835).

mod error;
mod limits;
mod observer;
mod side;
mod warning;

mod spec;

mod table;

mod records;

mod inspect;

mod stem;

mod outcome;

mod link;

#[doc(hidden)]
pub mod cli;

pub use error::{Error, InputError};
pub use link::link;
pub use observer::{FieldTrace, Observer, Phase, Progress, TracePoint};
pub use outcome::{Outcome, Selection};
pub use side::{Side, Sides};
pub use spec::Spec;
pub use table::Table;
pub use warning::Warning;
