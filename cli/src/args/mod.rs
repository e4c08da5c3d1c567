//! The flags. The help, the manual and the completions are all made from these definitions.

mod help;
mod level;
mod values;

use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{ArgGroup, CommandFactory, Parser, ValueEnum};
use quasicryth::qm56::TilingMode;
use quasicryth::{Dtype, Method, Options};

use self::help::COMMON;
pub(crate) use self::help::Document;
use self::level::Level;
use self::values::one_of;
use crate::names::STANDARD_STREAM;
use crate::text;

const TUNING: &str = "Tuning";
const REPORTS: &str = "Reports";
const OTHER: &str = "Other";

/// Compress or decompress text, losslessly
#[derive(Debug, Parser)]
#[command(
    name = "qc",
    version,
    args_override_self = true,
    disable_help_flag = true,
    disable_version_flag = true
)]
#[command(group = ArgGroup::new("report").conflicts_with_all(["decompress", "test", "list"]))]
pub(crate) struct Args {
    /// With none, or -, filter standard input to standard output
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Decompress FILE.qc to FILE
    #[arg(short, long, help_heading = COMMON)]
    pub(crate) decompress: bool,
    /// Check archives without writing anything
    #[arg(short, long, help_heading = COMMON)]
    pub(crate) test: bool,
    /// List sizes, blocks and methods without decoding
    #[arg(short, long, help_heading = COMMON)]
    pub(crate) list: bool,
    /// Write to standard output
    #[arg(short = 'c', long, conflicts_with = "output", help_heading = COMMON)]
    pub(crate) stdout: bool,
    /// Write to PATH
    #[arg(short, long, value_name = "PATH", help_heading = COMMON)]
    pub(crate) output: Option<PathBuf>,
    /// Overwrite files, follow links, write to a terminal
    #[arg(short, long, help_heading = COMMON)]
    pub(crate) force: bool,
    /// Delete the source once the result is checked and on disk
    #[arg(long = "rm", overrides_with = "keep", help_heading = COMMON)]
    pub(crate) remove: bool,
    /// Take each file in the directories given
    #[arg(short, long, help_heading = COMMON)]
    pub(crate) recursive: bool,
    #[command(flatten)]
    level: Level,
    /// Use up to N threads [default: all cores]
    #[arg(short = 'T', long, value_name = "N", help_heading = COMMON)]
    threads: Option<usize>,
    /// With -d, print just these bytes, as in 2G:4K
    #[arg(long, value_name = "START:LENGTH", value_parser = values::range, help_heading = COMMON)]
    #[arg(requires = "decompress", conflicts_with_all = ["test", "list"])]
    pub(crate) range: Option<Range<u64>>,
    /// With -d, write what survives of a damaged archive
    #[arg(long, requires = "decompress", conflicts_with_all = ["test", "list", "range"], help_heading = COMMON)]
    pub(crate) recover: bool,

    /// Compress in blocks of SIZE, from 1K to 1G
    #[arg(long, value_name = "SIZE", value_parser = values::block_size, help_heading = TUNING)]
    block_size: Option<usize>,
    /// Find repeats up to 2^N bytes apart [default: 27]
    #[arg(long, value_name = "N", value_parser = values::window_log, help_heading = TUNING)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "27")]
    long: Option<u8>,
    /// Use fewer threads to stay within SIZE of memory, or fail
    #[arg(long, value_name = "SIZE", value_parser = values::size, help_heading = TUNING)]
    pub(crate) memlimit: Option<u64>,
    /// Override the level's choice of method
    #[arg(long, value_name = "NAME", value_parser = one_of(Method::EVERY), help_heading = TUNING)]
    method: Option<Method>,
    /// Take the input as a raw array, such as 19x512x512
    #[arg(long, value_name = "SIDES", value_parser = values::shape, help_heading = TUNING)]
    shape: Option<Box<[u64]>>,
    /// The type of that array's samples [default: u8]
    #[arg(long, value_name = "TYPE", value_parser = one_of(Dtype::EVERY), requires = "shape", help_heading = TUNING)]
    dtype: Option<Dtype>,
    /// Write the native format, or the paper's
    #[arg(long, value_name = "NAME", help_heading = TUNING)]
    pub(crate) format: Option<Format>,
    /// Where QM56 looks for phrases
    #[arg(long, value_name = "MODE", value_parser = one_of(TilingMode::EVERY), help_heading = TUNING)]
    pub(crate) tiling: Option<TilingMode>,

    /// Compare the tilings on FILE
    #[arg(long, group = "report", help_heading = REPORTS)]
    pub(crate) ablate: bool,
    /// Show how QM56 parses FILE; with -o, as SVG
    #[arg(long, group = "report", help_heading = REPORTS)]
    pub(crate) explain: bool,
    /// Bound the Kolmogorov complexity of FILE with the proved model
    #[arg(long, group = "report", help_heading = REPORTS)]
    pub(crate) certify: bool,

    /// Keep the source, which is the default
    #[arg(short, long, help_heading = OTHER)]
    keep: bool,
    /// Show errors only
    #[arg(short, long, overrides_with = "verbose", help_heading = OTHER)]
    pub(crate) quiet: bool,
    /// Report sizes and speed
    #[arg(short, long, help_heading = OTHER)]
    pub(crate) verbose: bool,
    /// Print the manual, or completions for a shell
    #[arg(long, value_name = "WHAT", help_heading = OTHER)]
    generate: Option<Document>,
    /// Describe the everyday options
    #[arg(short, long, help_heading = OTHER)]
    help: bool,
    /// Describe every option
    #[arg(short = 'H', long, help_heading = OTHER)]
    long_help: bool,
    /// Print the version
    #[arg(short = 'V', long, action = clap::ArgAction::Version, help_heading = OTHER)]
    version: (),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Qc,
    Qm56,
}

impl Args {
    /// Exits with status 2 on bad usage.
    pub(crate) fn from_command_line() -> Self {
        let refuse =
            |reason: &str| -> ! { Self::command().error(ErrorKind::ArgumentConflict, reason).exit() };
        if level::has_two_digits(std::env::args_os()) {
            refuse("levels go from -1 to -9");
        }
        let args = Self::try_parse().unwrap_or_else(|error| {
            // The message quotes the bad argument, which may be an untrusted file name, so it is made
            // again from escaped arguments.
            let escaped = std::env::args_os().map(|word| text::escape(word.as_encoded_bytes()));
            Self::try_parse_from(escaped).err().unwrap_or(error).exit()
        });
        if let Some(reason) = args.conflict() {
            refuse(reason);
        }
        args
    }

    fn conflict(&self) -> Option<&'static str> {
        let is_qm56 = self.format == Some(Format::Qm56);
        let has_many =
            self.files.len() > 1 || (self.recursive && self.files.iter().any(|path| path.is_dir()));
        if self.output.is_some() && has_many {
            Some("-o takes one input; use -c to join several")
        } else if self.reads_archives() || self.is_report() {
            None
        } else if self.tiling.is_some() && !is_qm56 {
            Some("--tiling needs --format qm56")
        } else if is_qm56 && (self.method.is_some() || self.block_size.is_some() || self.shape.is_some()) {
            Some("QM56 has no methods, blocks or arrays")
        } else {
            None
        }
    }

    /// What to print instead of working on files.
    pub(crate) fn document(&self) -> Option<Document> {
        self.long_help.then_some(Document::LongHelp).or(self.help.then_some(Document::Help)).or(self.generate)
    }

    pub(crate) fn reads_archives(&self) -> bool {
        self.decompress || self.test || self.list
    }

    fn is_report(&self) -> bool {
        self.ablate || self.explain || self.certify
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Path> {
        let standard_input = self.files.is_empty().then(|| Path::new(STANDARD_STREAM));
        self.files.iter().map(PathBuf::as_path).chain(standard_input)
    }

    pub(crate) fn options(&self) -> Options {
        fn set<T>(options: Options, value: Option<T>, setter: fn(Options, T) -> Options) -> Options {
            value.into_iter().fold(options, setter)
        }
        let options = set(Options::new(), self.level.0, Options::level);
        let options = set(options, self.threads, Options::threads);
        let options = set(options, self.block_size, Options::block_size);
        let options = set(options, self.long, Options::long);
        let options = set(options, self.memlimit, Options::memory_limit);
        let options = set(options, self.method, Options::method);
        self.shape
            .iter()
            .fold(options, |options, shape| options.array(shape, self.dtype.unwrap_or(Dtype::U8)))
    }
}
