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

use self::foreign::Foreign;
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
pub(crate) struct Loaded {
    pub(crate) dictionary: quasicryth::Dictionary,
    /// Its file, without which the new archives would not open.
    pub(crate) handle: same_file::Handle,
}

const TUNING: &str = "Tuning";
const LOGS: &str = "Logs";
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
    /// With none, or -, filter standard input to standard output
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
    /// Take each file in the directories given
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

    /// Compress in blocks of SIZE, from 1K to 1G, or with 0 the level's
    #[arg(long, value_name = "SIZE", value_parser = values::block_size, help_heading = TUNING)]
    block_size: Option<usize>,
    /// Find repeats up to 2^N bytes apart [default: 27]
    #[arg(long, value_name = "N", value_parser = values::window_log, help_heading = TUNING)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "27")]
    long: Option<u8>,
    /// End blocks by their contents, so that an edit changes little of the archive
    #[arg(long, help_heading = TUNING)]
    rsyncable: bool,
    /// Write out what a stream has given once it has waited for MS milliseconds
    #[arg(long, value_name = "MS", help_heading = TUNING)]
    flush_timeout: Option<u64>,
    /// Decode and compare each block before writing it
    #[arg(long, help_heading = TUNING)]
    verify: bool,
    /// Use fewer threads to stay within SIZE or N% of memory, or fail
    #[arg(short = 'M', long, alias = "memory", value_name = "SIZE", value_parser = values::memory, help_heading = TUNING)]
    memlimit: Option<u64>,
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
    #[arg(short = 'F', long, value_name = "NAME", help_heading = TUNING)]
    format: Option<Format>,
    /// Where QM56 looks for phrases
    #[arg(long, value_name = "MODE", value_parser = one_of(TilingMode::EVERY), help_heading = TUNING)]
    pub(crate) tiling: Option<TilingMode>,

    /// Write an index that speeds up qcgrep and --since, or add one to an archive
    #[arg(long, help_heading = LOGS)]
    pub(crate) index: bool,
    /// Turn files of gzip, zstd, xz and bzip2 into archives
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

    /// Add parity from which --repair mends damage, to a new archive or to one that exists [default: 3]
    #[arg(long, value_name = "PERCENT", value_parser = values::percent, help_heading = DAMAGE)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "3")]
    protect: Option<u8>,
    /// Mend a damaged archive by its parity, in place unless -o or -c is given
    #[arg(long, conflicts_with_all = ["decompress", "test", "list", "report", "recompress", "compress"], help_heading = DAMAGE)]
    pub(crate) repair: bool,

    /// Make a dictionary of the files, for -D [default output: dictionary]
    #[arg(long, group = "report", help_heading = DICTIONARIES)]
    pub(crate) train: bool,
    /// Take each line as a sample
    #[arg(long, help_heading = DICTIONARIES)]
    pub(crate) lines: bool,
    /// Keep the dictionary within SIZE [default: 110K]
    #[arg(long, value_name = "SIZE", value_parser = values::dictionary_size, help_heading = DICTIONARIES)]
    pub(crate) maxdict: Option<usize>,
    /// Compress or decompress with the dictionary DICT
    #[arg(short = 'D', long = "dictionary", value_name = "DICT", help_heading = DICTIONARIES)]
    pub(crate) dictionary_path: Option<PathBuf>,
    /// The same, with an earlier version of the file as the dictionary
    #[arg(long, value_name = "OLD", conflicts_with = "dictionary_path", help_heading = DICTIONARIES)]
    pub(crate) patch_from: Option<PathBuf>,
    /// What those two name, once it has been read.
    #[arg(skip)]
    pub(crate) dictionary: Option<Loaded>,
    /// What the outputs may not replace. It grows as the run goes on.
    #[arg(skip)]
    pub(crate) protected: Protected,

    /// Race the levels on a sample of FILE, or run only the level that is given
    #[arg(short, long, group = "report", conflicts_with = "shape", help_heading = REPORTS)]
    pub(crate) benchmark: bool,
    /// With -l, print JSON
    #[arg(long, requires = "list", help_heading = REPORTS)]
    pub(crate) json: bool,
    /// Compare the tilings on FILE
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

    /// Compress, whatever action came before
    #[arg(short = 'z', long, overrides_with_all = ["decompress", "test", "list"], help_heading = SCRIPTS)]
    compress: bool,
    /// Go one level higher
    #[arg(short, long, help_heading = SCRIPTS)]
    extreme: bool,
    /// End the names of archives in SUFFIX
    #[arg(short = 'S', long, value_parser = values::suffix, help_heading = SCRIPTS)]
    pub(crate) suffix: Option<String>,
    /// Take the files named on the lines of LIST
    #[arg(long, value_name = "LIST", help_heading = SCRIPTS)]
    filelist: Vec<PathBuf>,
    /// The same, from standard input unless LIST is given
    #[arg(long = "files", value_name = "LIST", help_heading = SCRIPTS)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    line_lists: Vec<PathBuf>,
    /// The same, with a zero byte after each name
    #[arg(long = "files0", value_name = "LIST", help_heading = SCRIPTS)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "-")]
    zero_lists: Vec<PathBuf>,
    /// Skip files whose names say that they are compressed
    #[arg(long, help_heading = SCRIPTS)]
    pub(crate) exclude_compressed: bool,
    /// Write the outputs into DIR
    #[arg(long, value_name = "DIR", conflicts_with_all = ["output", "stdout"], help_heading = SCRIPTS)]
    pub(crate) output_dir_flat: Option<PathBuf>,
    /// The same, each under its own path
    #[arg(long, value_name = "DIR", conflicts_with_all = ["output", "stdout", "output_dir_flat"], help_heading = SCRIPTS)]
    pub(crate) output_dir_mirror: Option<PathBuf>,
    /// With -d, copy what is not an archive, as -dcf does
    #[arg(long, overrides_with = "no_pass_through", help_heading = SCRIPTS)]
    pass_through: bool,
    /// Do not, even with -dcf
    #[arg(long, help_heading = SCRIPTS)]
    no_pass_through: bool,
    /// With -d, ignore all after the first of joined archives
    #[arg(long, help_heading = SCRIPTS)]
    pub(crate) single_stream: bool,
    /// With -d, print just these columns of a table, as in id,name,7
    #[arg(long, value_name = "NAMES", value_parser = clap::value_parser!(OsString), help_heading = SCRIPTS)]
    #[arg(requires = "decompress", conflicts_with_all = ["test", "list", "range", "recover"])]
    columns: Option<OsString>,
    /// With --columns, what stands between fields [default: found in the table]
    #[arg(long, value_name = "CHAR", value_parser = values::delimiter, requires = "columns", help_heading = SCRIPTS)]
    delimiter: Option<u8>,
    /// With -d, leave holes for zeros in standard output too
    #[arg(long, overrides_with = "no_sparse", help_heading = SCRIPTS)]
    pub(crate) sparse: bool,
    /// With -d, write every zero
    #[arg(long, help_heading = SCRIPTS)]
    pub(crate) no_sparse: bool,
    /// Show the progress bar whenever standard error is a terminal
    #[arg(long, overrides_with = "no_progress", help_heading = SCRIPTS)]
    pub(crate) progress: bool,
    /// Never show it
    #[arg(long, help_heading = SCRIPTS)]
    pub(crate) no_progress: bool,
    /// The same as -T1
    #[arg(long, overrides_with = "threads", help_heading = SCRIPTS)]
    single_thread: bool,
    /// The nearest allowed --block-size, or with 0 the level's
    #[arg(short = 'B', value_name = "SIZE", value_parser = values::size, overrides_with = "block_size", help_heading = SCRIPTS)]
    job_size: Option<u64>,
    /// A --memlimit for compressing only
    #[arg(long, value_name = "SIZE", value_parser = values::memory, help_heading = SCRIPTS)]
    memlimit_compress: Option<u64>,
    /// A --memlimit for reading archives only
    #[arg(long, value_name = "SIZE", value_parser = values::memory, help_heading = SCRIPTS)]
    memlimit_decompress: Option<u64>,
    /// Print how much memory there is
    #[arg(long, help_heading = SCRIPTS)]
    info_memory: bool,
    #[command(flatten)]
    foreign: Foreign,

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
enum Format {
    #[value(alias = "auto")]
    Qc,
    Qm56,
    /// Those of other programs, which are known only to be refused.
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

impl Args {
    /// Exits with status 2 on bad usage.
    pub(crate) fn from_command_line() -> Self {
        let refuse =
            |reason: &str| -> ! { Self::command().error(ErrorKind::ArgumentConflict, reason).exit() };
        let words = words::normalise(std::env::args_os()).unwrap_or_else(|reason| refuse(reason));
        let mut command = Self::command();
        let matches = command.try_get_matches_from_mut(&words).unwrap_or_else(|error| {
            // The message quotes the bad argument, which may be an untrusted file name, so it is made
            // again from escaped arguments.
            let escaped = words.iter().map(|word| text::escape(word.as_encoded_bytes()));
            Self::try_parse_from(escaped).err().unwrap_or(error).exit()
        });
        let mut args = Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        args.drop_overridden(&matches);
        if let Some(reason) = args.foreign.0.as_deref().or(args.conflict()) {
            refuse(reason);
        }
        for flag in relevance::idle_flags(&command, &matches, args.action()) {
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

    /// As in xz, a later `-M` replaces the limits of each direction, and a block size of 0 is none.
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
        if self.format == Some(Format::Foreign) {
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
            Some("QM56 has no methods, blocks or arrays")
        } else if self.is_qm56() && (self.dictionary_path.is_some() || self.patch_from.is_some()) {
            Some("QM56 has no dictionaries")
        } else if self.is_qm56() && (self.index || self.protect.is_some() || self.recompress) {
            Some("--index, --protect and --recompress write only the native format")
        } else {
            None
        }
    }
}
