//! The flags that choose a rule for selecting links.

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::Selection;

#[derive(Args)]
struct Flags {
    /// Keep the links with a probability above P, from 0.5 to 1 [default: 0.5]
    #[arg(long, value_name = "P", env = "STEMLINK_THRESHOLD", allow_negative_numbers = true)]
    threshold: Option<f64>,
    /// Keep as many links as an estimated false discovery rate of Q allows
    #[arg(long, value_name = "Q", env = "STEMLINK_MAX_FDR", allow_negative_numbers = true)]
    max_fdr: Option<f64>,
    /// Keep the links with the best expected F1
    #[arg(long, env = "STEMLINK_BEST_F1", value_parser = clap::builder::BoolishValueParser::new())]
    best_f1: bool,
}

/// One rule at most. In a clap group, a variable would clash with a flag instead of yielding to it.
pub(super) struct Rule(pub Selection);

impl FromArgMatches for Rule {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Rule, clap::Error> {
        let flags = Flags::from_arg_matches(matches)?;
        let mut given: Vec<_> = [
            ("threshold", flags.threshold.map(Selection::Threshold)),
            ("max_fdr", flags.max_fdr.map(Selection::MaxFdr)),
            ("best_f1", flags.best_f1.then_some(Selection::BestF1)),
        ]
        .into_iter()
        .filter_map(|(id, rule)| Some((matches.value_source(id), rule?)))
        .collect();
        if given.iter().any(|(source, _)| *source == Some(ValueSource::CommandLine)) {
            given.retain(|(source, _)| *source == Some(ValueSource::CommandLine));
        }
        match given[..] {
            [] => Ok(Rule(Selection::default())),
            [(_, rule)] => Ok(Rule(rule)),
            _ => Err(clap::Error::raw(
                ErrorKind::ArgumentConflict,
                "give only one of --threshold, --max-fdr and --best-f1",
            )),
        }
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Rule::from_arg_matches(matches).map(|rule| *self = rule)
    }
}

impl Args for Rule {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}
