//! The flags.

use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use quasicryth::Options;

use crate::names::STANDARD_STREAM;

/// Compress or decompress text, losslessly.
#[derive(Debug, Parser)]
#[command(name = "qc", version, args_override_self = true)]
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
}

impl Args {
    /// Exits with status 2 on bad usage.
    pub(crate) fn from_command_line() -> Self {
        let args = Self::parse();
        if args.output.is_some() && args.files.len() > 1 {
            Self::command()
                .error(ErrorKind::ArgumentConflict, "-o takes one input; use -c to join several")
                .exit();
        }
        args
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Path> {
        let standard_input = self.files.is_empty().then(|| Path::new(STANDARD_STREAM));
        self.files.iter().map(PathBuf::as_path).chain(standard_input)
    }

    pub(crate) fn options(&self) -> Options {
        Options::new().threads(self.threads.unwrap_or(0))
    }
}
