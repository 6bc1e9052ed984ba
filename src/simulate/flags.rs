//! The values of flags, to and from text.

use std::str::FromStr;

use clap::ValueEnum;
use clap::builder::TypedValueParser;

use crate::Sides;

/// A flag's value as it is typed, which is also its name in a spec.
pub(super) fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

pub(super) trait Number:
    FromStr + PartialOrd + std::fmt::Display + Copy + Send + Sync + 'static
{
}
impl Number for usize {}
impl Number for f64 {}

pub(super) fn within<T: Number>(least: T, most: T) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| {
        let number = text.trim().parse().ok().filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| format!("expected a number from {least} to {most}"))
    }
}

pub(super) fn per_file<T: Number>(least: T, most: T) -> impl TypedValueParser<Value = Sides<T>> {
    let number = within(least, most);
    move |text: &str| {
        let (a, b) = text.split_once(',').unwrap_or((text, text));
        Ok::<_, String>(Sides { a: number(a)?, b: number(b)? })
    }
}
