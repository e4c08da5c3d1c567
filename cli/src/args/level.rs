//! The level flags `-0` to `-9`. If several are given, the last one counts.

use std::ops::RangeInclusive;

use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};

use super::help::COMMON;

const LEVELS: RangeInclusive<char> = '0'..='9';

#[derive(Clone, Copy, Debug)]
pub(super) struct Level(pub(super) Option<u8>);

fn flag(digit: char) -> Arg {
    let flag = Arg::new(digit.to_string())
        .short(digit)
        .action(ArgAction::SetTrue)
        .overrides_with_all(LEVELS.map(String::from))
        .help_heading(COMMON);
    match digit {
        '0' => flag.help("Compress fastest, at about the speed of zstd"),
        '1' => flag.long("fast").help("Compress fast; -2 to -8 give smaller files [default: -6]"),
        '9' => flag.long("best").help("Compress smallest"),
        _ => flag.hide(true),
    }
}

impl clap::Args for Level {
    fn augment_args(command: Command) -> Command {
        command.args(LEVELS.map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Level {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(
            (0..).zip(LEVELS).find(|(_, digit)| matches.get_flag(&digit.to_string())).map(|(level, _)| level),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}
