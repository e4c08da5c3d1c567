//! Flags of zstd and xz that have no effect in `qc`. Most are accepted and ignored, and a few are refused.

use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};

/// The flags that are accepted and ignored. An entry ends in `=` if the flag takes a value, and in `[=]` if
/// the value is optional. An entry with two names gives the short one first.
const ACCEPTED: &[&str] = &[
    "--ultra",
    "--adapt[=]",
    "--asyncio",
    "--no-asyncio",
    "--mmap-dict",
    "--no-mmap-dict",
    "--auto-threads=",
    "--priority=",
    "--stream-size=",
    "--size-hint=",
    "--target-compressed-block-size=",
    "--content-size",
    "--no-content-size",
    "--no-dictID",
    "--compress-literals",
    "--no-compress-literals",
    "--row-match-finder",
    "--no-row-match-finder",
    "--zstd=",
    "--check[=]",
    "-C=",
    "--no-check",
    "--ignore-check",
    "-n --no-name",
    "-Q --no-warn",
    "--no-adjust",
    "--no-sync",
    "--memlimit-mt-decompress=",
    "--lzma1[=]",
    "--lzma2[=]",
    "--delta[=]",
    "--x86[=]",
    "--arm[=]",
    "--armthumb[=]",
    "--arm64[=]",
    "--powerpc[=]",
    "--ia64[=]",
    "--sparc[=]",
    "--riscv[=]",
];

/// The flags that are refused, written as in [`ACCEPTED`], each group with the advice that its error gives.
const REFUSED: [(&[&str], &str); 4] = [
    (&["--dictID="], "a dictionary is identified by its hash, which --train and -l show"),
    (&["-i="], "-b chooses for itself how long to run"),
    (&["--robot", "--trace="], "use -l --json"),
    (&["--block-list="], "use --block-size, or compress the parts separately and join their archives"),
];

/// The flags of this module. It holds the error message for a refused flag, if one was given.
#[derive(Clone, Debug)]
pub(super) struct ForeignFlags(pub(super) Option<String>);

fn name(spelling: &str) -> &str {
    spelling.trim_end_matches(['[', '=', ']'])
}

fn flag(spelling: &'static str) -> Arg {
    let named = name(spelling).split(' ').fold(Arg::new(spelling).hide(true), |flag, name| {
        match name.strip_prefix("--") {
            Some(long) => flag.long(long),
            None => flag.short(name.chars().last()),
        }
    });
    match &spelling[name(spelling).len()..] {
        "=" => named,
        "[=]" => named.num_args(0..=1).require_equals(true),
        _ => named.action(ArgAction::SetTrue),
    }
}

impl clap::Args for ForeignFlags {
    fn augment_args(command: Command) -> Command {
        let refused = REFUSED.iter().flat_map(|(spellings, _)| *spellings);
        command.args(ACCEPTED.iter().chain(refused).map(|spelling| flag(spelling)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for ForeignFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(REFUSED.iter().find_map(|(spellings, instead)| {
            let given = spellings.iter().find(|spelling| super::is_given(matches, spelling))?;
            Some(format!("{} is not supported: {instead}", name(given)))
        })))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|foreign| *self = foreign)
    }
}
