//! The flags.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{ArgGroup, CommandFactory, Parser, ValueEnum};
use quasicryth::Options;
use quasicryth::qm56::TilingMode;

use crate::names::STANDARD_STREAM;

/// Compress or decompress text, losslessly.
#[derive(Debug, Parser)]
#[command(name = "qc", version, args_override_self = true)]
#[command(group = ArgGroup::new("inspect").args(["ablate", "explain"]).conflicts_with_all(["decompress", "test"]))]
pub(crate) struct Args {
    /// With none, or -, filter standard input to standard output
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Decompress FILE.qc to FILE
    #[arg(short, long)]
    pub(crate) decompress: bool,
    /// Check archives without writing anything
    #[arg(short, long)]
    pub(crate) test: bool,
    /// Write to standard output
    #[arg(short = 'c', long, overrides_with = "output")]
    pub(crate) stdout: bool,
    /// Write to PATH
    #[arg(short, long, value_name = "PATH")]
    pub(crate) output: Option<PathBuf>,
    /// Overwrite files, follow links, write to a terminal
    #[arg(short, long)]
    pub(crate) force: bool,
    /// Use up to N threads [default: all cores]
    #[arg(short = 'T', long, value_name = "N")]
    threads: Option<usize>,
    /// Report sizes and speed
    #[arg(short, long)]
    pub(crate) verbose: bool,
    /// qm56 is the paper's format
    #[arg(long, value_name = "NAME")]
    pub(crate) format: Option<Format>,
    /// Where QM56 looks for phrases
    #[arg(long, value_name = "MODE", value_parser = one_of(TilingMode::EVERY))]
    pub(crate) tiling: Option<TilingMode>,
    /// Compare the tilings on FILE
    #[arg(long)]
    pub(crate) ablate: bool,
    /// Show how QM56 parses FILE; with -o, as SVG
    #[arg(long)]
    pub(crate) explain: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Qc,
    Qm56,
}

/// Parses the name of one of the library's `choices`.
fn one_of<T: Copy + ToString + Send + Sync>(choices: &'static [T]) -> impl TypedValueParser<Value = T> {
    let choose = |name: String| {
        choices.iter().copied().find(|choice| choice.to_string() == name).ok_or("unknown name")
    };
    PossibleValuesParser::new(choices.iter().map(T::to_string)).try_map(choose)
}

impl Args {
    /// Exits with status 2 on bad usage.
    pub(crate) fn from_command_line() -> Self {
        let args = Self::parse();
        if let Some(conflict) = args.conflict() {
            Self::command().error(ErrorKind::ArgumentConflict, conflict).exit();
        }
        args
    }

    fn conflict(&self) -> Option<&'static str> {
        let compresses = !(self.decompress || self.test || self.ablate || self.explain);
        if self.output.is_some() && self.files.len() > 1 {
            Some("-o takes one input; use -c to join several")
        } else if compresses && self.tiling.is_some() && self.format != Some(Format::Qm56) {
            Some("--tiling needs --format qm56")
        } else {
            None
        }
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Path> {
        let standard_input = self.files.is_empty().then(|| Path::new(STANDARD_STREAM));
        self.files.iter().map(PathBuf::as_path).chain(standard_input)
    }

    pub(crate) fn options(&self) -> Options {
        Options::new().threads(self.threads.unwrap_or(0))
    }
}
