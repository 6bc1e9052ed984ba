//! What can be asked of the simulator.

use std::str::FromStr;

use clap::builder::TypedValueParser;
use clap::{Args, ValueEnum};

use super::change::{Baseline, Moves};
use super::scenario::Kind;
use crate::Sides;
use crate::base::limits::MAX_ROWS;

/// A scenario, and departures from its own settings.
#[derive(Args, Default)]
pub(crate) struct Options {
    /// The kind of population and files
    pub(super) scenario: Kind,
    /// The same seed gives the same files
    #[arg(long, default_value_t = 1, env = "STEMLINK_SEED")]
    pub(super) seed: u64,
    /// The records in each file, or in a and in b
    #[arg(long, value_name = "N[,N]", value_parser = per_file(1, MAX_ROWS))]
    pub(super) records: Option<Sides<usize>>,
    /// The share of the smaller file that is also in the other, from 0 to 1
    #[arg(long, value_name = "SHARE", value_parser = within(0.0, 1.0))]
    pub(super) overlap: Option<f64>,
    /// The mistake rate of every stable field, in each file or in a and in b
    #[arg(long, value_name = "RATE[,RATE]", value_parser = per_file(0.0, 0.5))]
    pub(super) mistakes: Option<Sides<f64>>,
    /// Make the first two fields of `paper` depend on each other this strongly
    #[arg(long, value_name = "V", value_parser = within(0.0, 1.0))]
    pub(super) cramers_v: Option<f64>,
    #[command(flatten)]
    pub(super) change: ChangeOptions,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The changing field")]
pub(super) struct ChangeOptions {
    /// The hazard's rate h, for each unit of time
    #[arg(long, value_name = "H", value_parser = within(0.0, 100.0))]
    pub hazard: Option<f64>,
    /// The cumulative hazard over a gap t [default: exponential]
    #[arg(long)]
    pub baseline: Option<Baseline>,
    /// Which value a change leads to [default: uniform]
    #[arg(long)]
    pub moves_to: Option<Moves>,
    /// The log hazard ratios of a covariate `income` in a and of `renting` in b
    #[arg(long, value_name = "A[,B]", value_parser = per_file(-5.0, 5.0), allow_hyphen_values = true)]
    pub covariates: Option<Sides<f64>>,
    /// Its mistake rate, at which the spec fixes it [default: 0]
    #[arg(long, value_name = "RATE", value_parser = within(0.0, 0.5))]
    pub change_mistakes: Option<f64>,
}

/// A flag's value as it is typed, which is also its name in a spec.
pub(super) fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

trait Number: FromStr + PartialOrd + std::fmt::Display + Copy + Send + Sync + 'static {}
impl Number for usize {}
impl Number for f64 {}

fn within<T: Number>(least: T, most: T) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| {
        let number = text.trim().parse().ok().filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| format!("expected a number from {least} to {most}"))
    }
}

fn per_file<T: Number>(least: T, most: T) -> impl TypedValueParser<Value = Sides<T>> {
    let number = within(least, most);
    move |text: &str| {
        let (a, b) = text.split_once(',').unwrap_or((text, text));
        Ok::<_, String>(Sides { a: number(a)?, b: number(b)? })
    }
}
