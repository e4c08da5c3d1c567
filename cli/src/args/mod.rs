//! The flags. The help, the manual and the completions are all made from these definitions.

mod foreign;
mod help;
mod level;
mod relevance;
mod settings;
pub(crate) mod values;
mod words;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{ArgGroup, ArgMatches, CommandFactory, FromArgMatches, Parser, ValueEnum};
use quasicryth::qm56::TilingMode;
use quasicryth::{Dtype, Method, Time};

use self::foreign::ForeignFlags;
use self::help::COMMON;
pub(crate) use self::help::{Document, appendix};
use self::level::Level;
pub(crate) use self::settings::DEFAULT_LEVEL;
pub(crate) use self::values::ByteRange;
use self::values::one_of;
use crate::protected::Protected;
use crate::text;

/// The dictionary that the flags name, once it has been read.
#[derive(Debug)]
pub(crate) struct LoadedDictionary {
    pub(crate) dictionary: quasicryth::Dictionary,
    /// The dictionary's file. It must not be overwritten or deleted, since the new archives need it.
    pub(crate) handle: same_file::Handle,
}

const TUNING: &str = "Tuning";
const LOGS: &str = "Logs and tables";
const DAMAGE: &str = "Damage";
const DICTIONARIES: &str = "Dictionaries";
const REPORTS: &str = "Reports";
const SCRIPTS: &str = "As in zstd and xz";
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
    /// The files to work on. With none, or -, filter standard input to standard output
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Decompress FILE.qc to FILE
    #[arg(short, long, alias = "uncompress", help_heading = COMMON)]
    pub(crate) decompress: bool,
    /// Check archives without writing anything
    #[arg(short, long, help_heading = COMMON)]
    pub(crate) test: bool,
    /// List sizes, blocks and methods without decoding
    #[arg(short, long, help_heading = COMMON)]
    pub(crate) list: bool,
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with = "output", help_heading = COMMON)]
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
    /// Work on the files in directories, at any depth
    #[arg(short, long, help_heading = COMMON)]
    pub(crate) recursive: bool,
    #[command(flatten)]
    level: Level,
    /// Use up to N threads [default: all cores]
    #[arg(short = 'T', long, value_name = "N", value_parser = values::threads, help_heading = COMMON)]
    threads: Option<usize>,
    /// With -d, print just these bytes, as in 2G:4K or -64K:
    #[arg(long, value_name = "START:LENGTH", value_parser = values::range, help_heading = COMMON)]
    #[arg(requires = "decompress", conflicts_with_all = ["test", "list"], allow_hyphen_values = true)]
    pub(crate) range: Option<ByteRange>,
    /// With -d, write what survives of a damaged archive
    #[arg(long, requires = "decompress", conflicts_with_all = ["test", "list", "range"], help_heading = COMMON)]
    pub(crate) recover: bool,

    /// Compress in blocks of SIZE, from 1K to 1G; 0 means the level's own size
    #[arg(long, value_name = "SIZE", value_parser = values::block_size, help_heading = TUNING)]
    block_size: Option<usize>,
    /// Find repeats up to 2^N bytes apart [default: 27]
    #[arg(long, value_name = "N", value_parser = values::window_log, help_heading = TUNING)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "27")]
    long: Option<u8>,
    /// Choose block boundaries by content, so that an edit changes little of the archive
    #[arg(long, help_heading = TUNING)]
    rsyncable: bool,
    /// When reading a pipe, flush input that has waited for MS milliseconds
    #[arg(long, value_name = "MS", help_heading = TUNING)]
    flush_timeout: Option<u64>,
    /// Decode and compare each block before writing it
    #[arg(long, help_heading = TUNING)]
    verify: bool,
    /// Use fewer threads to stay within SIZE, or N% of memory; fail if one block needs more
    #[arg(short = 'M', long, alias = "memory", value_name = "SIZE", value_parser = values::memory, help_heading = TUNING)]
    memlimit: Option<u64>,
    /// Override the level's choice of method
    #[arg(long, value_name = "NAME", value_parser = one_of(Method::EVERY), help_heading = TUNING)]
    method: Option<Method>,
    /// Treat the input as a raw array of this shape, such as 19x512x512
    #[arg(long, value_name = "SIDES", value_parser = values::shape, help_heading = TUNING)]
    shape: Option<Box<[u64]>>,
    /// With --shape, the type of the array's samples [default: u8]
    #[arg(long, value_name = "TYPE", value_parser = one_of(Dtype::EVERY), requires = "shape", help_heading = TUNING)]
    dtype: Option<Dtype>,
    /// Write the native format, or QM56, the format of Tacconelli's paper
    #[arg(short = 'F', long, value_name = "NAME", help_heading = TUNING)]
    format: Option<OutputFormat>,
    /// With --format qm56 or --explain, the tilings that decide where phrases may begin
    #[arg(long, value_name = "MODE", value_parser = one_of(TilingMode::EVERY), help_heading = TUNING)]
    pub(crate) tiling: Option<TilingMode>,

    /// Write an index that speeds up qcgrep and --since, or add one to an archive
    #[arg(long, help_heading = LOGS)]
    pub(crate) index: bool,
    /// Convert gzip, zstd, xz and bzip2 files to archives
    #[arg(long, conflicts_with_all = ["decompress", "test", "list", "report"], help_heading = LOGS)]
    pub(crate) recompress: bool,
    /// With -d, print just the last N lines
    #[arg(long, value_name = "N", requires = "decompress", help_heading = LOGS)]
    #[arg(conflicts_with_all = ["test", "list", "range", "recover", "columns", "single_stream", "since", "until"])]
    pub(crate) tail: Option<u64>,
    /// With -d, print just the lines from TIME on, such as '2025-03-01 10:00'
    #[arg(long, value_name = "TIME", requires = "decompress", allow_hyphen_values = true, help_heading = LOGS)]
    #[arg(conflicts_with_all = ["test", "list", "range", "recover", "columns", "single_stream"])]
    since: Option<Time>,
    /// With -d, print just the lines from before TIME
    #[arg(long, value_name = "TIME", requires = "decompress", allow_hyphen_values = true, help_heading = LOGS)]
    #[arg(conflicts_with_all = ["test", "list", "range", "recover", "columns", "single_stream"])]
    until: Option<Time>,
    /// With -d, print just these columns of a table, as in id,name,7
    #[arg(long, value_name = "NAMES", value_parser = clap::value_parser!(OsString), help_heading = LOGS)]
    #[arg(requires = "decompress", conflicts_with_all = ["test", "list", "range", "recover"])]
    columns: Option<OsString>,
    /// With --columns, the character between fields [default: detected]
    #[arg(long, value_name = "CHAR", value_parser = values::delimiter, requires = "columns", help_heading = LOGS)]
    delimiter: Option<u8>,

    /// Add parity for --repair to a new or an existing archive [default: 3]
    #[arg(long, value_name = "PERCENT", value_parser = values::percent, help_heading = DAMAGE)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "3")]
    protect: Option<u8>,
    /// Repair a damaged archive from its parity, in place unless -o or -c is given
    #[arg(long, conflicts_with_all = ["decompress", "test", "list", "report", "recompress", "compress"], help_heading = DAMAGE)]
    pub(crate) repair: bool,

    /// Train a dictionary for -D on the files [default output: dictionary]
    #[arg(long, group = "report", help_heading = DICTIONARIES)]
    pub(crate) train: bool,
    /// With --train, treat each line as one sample
    #[arg(long, help_heading = DICTIONARIES)]
    pub(crate) lines: bool,
    /// With --train, keep the dictionary within SIZE [default: 110K]
    #[arg(long, value_name = "SIZE", value_parser = values::dictionary_size, help_heading = DICTIONARIES)]
    pub(crate) maxdict: Option<usize>,
    /// Compress or decompress with the dictionary DICT
    #[arg(short = 'D', long = "dictionary", value_name = "DICT", help_heading = DICTIONARIES)]
    pub(crate) dictionary_path: Option<PathBuf>,
    /// Compress or decompress with OLD, an earlier version of the file, as the dictionary
    #[arg(long, value_name = "OLD", conflicts_with = "dictionary_path", help_heading = DICTIONARIES)]
    pub(crate) patch_from: Option<PathBuf>,
    /// The dictionary of `-D` or `--patch-from`, once it has been read.
    #[arg(skip)]
    pub(crate) dictionary: Option<LoadedDictionary>,
    /// The files that no output may replace. Each finished output is added to them.
    #[arg(skip)]
    pub(crate) protected: Protected,

    /// Measure every level, or just the level given, on a sample of FILE
    #[arg(short, long, group = "report", conflicts_with = "shape", help_heading = REPORTS)]
    pub(crate) benchmark: bool,
    /// With -l, print JSON
    #[arg(long, requires = "list", help_heading = REPORTS)]
    pub(crate) json: bool,
    /// Compare the sizes that QM56's tiling modes give on FILE
    #[arg(long, group = "report", help_heading = REPORTS)]
    pub(crate) ablate: bool,
    /// With --ablate, also search for the slopes that suit FILE
    #[arg(long, requires = "ablate", help_heading = REPORTS)]
    pub(crate) search_slopes: bool,
    /// Show how QM56 parses FILE; with -o, as SVG
    #[arg(long, group = "report", help_heading = REPORTS)]
    pub(crate) explain: bool,
    /// Bound the Kolmogorov complexity of FILE with the proved model; -o writes a certificate
    #[arg(long, group = "report", help_heading = REPORTS)]
    pub(crate) certify: bool,

    /// Compress, overriding an earlier -d, -t or -l
    #[arg(short = 'z', long, overrides_with_all = ["decompress", "test", "list"], help_heading = SCRIPTS)]
    compress: bool,
    /// Compress one level higher
    #[arg(short, long, help_heading = SCRIPTS)]
    extreme: bool,
    /// Use SUFFIX for the names of archives, instead of .qc
    #[arg(short = 'S', long, value_parser = values::suffix, help_heading = SCRIPTS)]
    pub(crate) suffix: Option<String>,
    /// Read the names of the inputs from LIST, one on each line
    #[arg(long, value_name = "LIST", help_heading = SCRIPTS)]
    filelist: Vec<PathBuf>,
    /// Like --filelist, but LIST is standard input unless it is given
    #[arg(long = "files", value_name = "LIST", help_heading = SCRIPTS)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    line_lists: Vec<PathBuf>,
    /// Like --files, but each name ends in a zero byte
    #[arg(long = "files0", value_name = "LIST", help_heading = SCRIPTS)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    zero_lists: Vec<PathBuf>,
    /// Skip files that have the suffix of a compressed format
    #[arg(long, help_heading = SCRIPTS)]
    pub(crate) exclude_compressed: bool,
    /// Write the outputs into DIR
    #[arg(long, value_name = "DIR", conflicts_with_all = ["output", "stdout"], help_heading = SCRIPTS)]
    pub(crate) output_dir_flat: Option<PathBuf>,
    /// Write the outputs under DIR, recreating the directories of the inputs
    #[arg(long, value_name = "DIR", conflicts_with_all = ["output", "stdout", "output_dir_flat"], help_heading = SCRIPTS)]
    pub(crate) output_dir_mirror: Option<PathBuf>,
    /// With -d, copy input that is not an archive unchanged, as -dcf does
    #[arg(long, overrides_with = "no_pass_through", help_heading = SCRIPTS)]
    pass_through: bool,
    /// Treat input that is not an archive as an error, even with -dcf
    #[arg(long, help_heading = SCRIPTS)]
    no_pass_through: bool,
    /// With -d, stop after the first of several joined archives
    #[arg(long, help_heading = SCRIPTS)]
    pub(crate) single_stream: bool,
    /// With -d, write runs of zeros as holes even if the file is standard output
    #[arg(long, overrides_with = "no_sparse", help_heading = SCRIPTS)]
    pub(crate) sparse: bool,
    /// With -d, never write runs of zeros as holes
    #[arg(long, help_heading = SCRIPTS)]
    pub(crate) no_sparse: bool,
    /// Show the progress bar whenever standard error is a terminal
    #[arg(long, overrides_with = "no_progress", help_heading = SCRIPTS)]
    pub(crate) progress: bool,
    /// Never show the progress bar
    #[arg(long, help_heading = SCRIPTS)]
    pub(crate) no_progress: bool,
    /// The same as -T1
    #[arg(long, overrides_with = "threads", help_heading = SCRIPTS)]
    single_thread: bool,
    /// Like --block-size, but a size out of range becomes the nearest allowed one
    #[arg(short = 'B', value_name = "SIZE", value_parser = values::size, overrides_with = "block_size", help_heading = SCRIPTS)]
    job_size: Option<u64>,
    /// Like --memlimit, but only when compressing
    #[arg(long, value_name = "SIZE", value_parser = values::memory, help_heading = SCRIPTS)]
    memlimit_compress: Option<u64>,
    /// Like --memlimit, but only when reading archives
    #[arg(long, value_name = "SIZE", value_parser = values::memory, help_heading = SCRIPTS)]
    memlimit_decompress: Option<u64>,
    /// Print the amount of memory of this machine or container
    #[arg(long, help_heading = SCRIPTS)]
    info_memory: bool,
    #[command(flatten)]
    foreign: ForeignFlags,

    /// Keep the source, which is the default
    #[arg(short, long, help_heading = OTHER)]
    keep: bool,
    /// Show errors only
    #[arg(short, long, overrides_with = "verbose", help_heading = OTHER)]
    pub(crate) quiet: bool,
    /// Report sizes and speed
    #[arg(short, long, help_heading = OTHER)]
    pub(crate) verbose: bool,
    /// Print the manual, completions for a shell, or a magic entry for file(1)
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
enum OutputFormat {
    #[value(alias = "auto")]
    Qc,
    Qm56,
    /// The formats of other programs. They are parsed only so that the error can give advice.
    #[value(hide = true, aliases = ["zstd", "gzip", "xz", "lzma", "lzip", "lz4", "raw"])]
    Foreign,
}

fn is_given(matches: &ArgMatches, name: &str) -> bool {
    matches.value_source(name) == Some(ValueSource::CommandLine)
}

/// Whether the flag `later` was given, and `earlier` was not given after it.
fn follows(matches: &ArgMatches, later: &str, earlier: &str) -> bool {
    let place = |name: &str| matches.index_of(name).filter(|_| is_given(matches, name));
    place(later) > place(earlier)
}

/// Prints the `error` from parsing `words`, and exits. clap's message quotes the bad argument, which may be an
/// untrusted file name, so the message is made again from escaped arguments.
pub(crate) fn exit_with_escaped<P: Parser>(
    error: clap::Error,
    words: impl IntoIterator<Item = OsString>,
) -> ! {
    let escaped = words.into_iter().map(|word| text::escape(word.as_encoded_bytes()));
    P::try_parse_from(escaped).err().unwrap_or(error).exit()
}

impl Args {
    /// Exits with status 2 on bad usage.
    pub(crate) fn from_command_line() -> Self {
        let refuse =
            |reason: &str| -> ! { Self::command().error(ErrorKind::ArgumentConflict, reason).exit() };
        let words = words::normalise(std::env::args_os()).unwrap_or_else(|reason| refuse(reason));
        let mut command = Self::command();
        let matches = command
            .try_get_matches_from_mut(&words)
            .unwrap_or_else(|error| exit_with_escaped::<Self>(error, words));
        let mut args = Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        args.drop_overridden(&matches);
        if let Some(reason) = args.foreign.0.as_deref().or(args.conflict()) {
            refuse(reason);
        }
        for flag in relevance::irrelevant_flags(&command, &matches, args.action()) {
            args.warn(format_args!("{flag} does not apply here, and is ignored"));
        }
        if (args.test || args.list)
            && ["test", "list"].iter().all(|name| follows(&matches, "decompress", name))
        {
            args.warn(
                "-d does not undo a -t or -l before it, as it would in zstd and xz; no contents are written",
            );
        }
        args
    }

    /// Applies two rules of xz: `-M` overrides an earlier `--memlimit-compress` or `--memlimit-decompress`,
    /// and a block size of 0 counts as not given.
    fn drop_overridden(&mut self, matches: &ArgMatches) {
        self.memlimit_compress.take_if(|_| follows(matches, "memlimit", "memlimit_compress"));
        self.memlimit_decompress.take_if(|_| follows(matches, "memlimit", "memlimit_decompress"));
        self.block_size.take_if(|size| *size == 0);
    }

    pub(crate) fn has_many_inputs(&self) -> bool {
        self.files.len() > 1
            || self.lists().next().is_some()
            || (self.recursive && self.files.iter().any(|path| path.is_dir()))
    }

    fn conflict(&self) -> Option<&'static str> {
        if self.format == Some(OutputFormat::Foreign) {
            Some("the formats are qc and qm56; for another, use its own program")
        } else if self.output.is_some() && self.has_many_inputs() && !self.train {
            Some("-o takes one input; use -c to join several")
        } else if !self.compresses() {
            None
        } else if self.tiling.is_some() && !self.is_qm56() {
            Some("--tiling needs --format qm56")
        } else if self.is_qm56()
            && (self.method.is_some() || self.block_size.is_some() || self.shape.is_some())
        {
            Some("--method, --block-size and --shape cannot be used with --format qm56")
        } else if self.is_qm56() && (self.dictionary_path.is_some() || self.patch_from.is_some()) {
            Some("QM56 has no dictionaries")
        } else if self.is_qm56() && (self.index || self.protect.is_some() || self.recompress) {
            Some("--index, --protect and --recompress write only the native format")
        } else {
            None
        }
    }
}
