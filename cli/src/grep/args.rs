//! The flags of `qcgrep`.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{ArgAction, CommandFactory, FromArgMatches, Parser, ValueEnum};
use quasicryth::Time;

use crate::args::{Document, exit_with_escaped, values};

const PATTERNS: &str = "Patterns";
const TIMES: &str = "Times";
const OUTPUT: &str = "Output";
const FILES: &str = "Files";
const OTHER: &str = "Other";

/// Search files like grep, whether they are plain or made by qc, gzip, zstd, xz or bzip2
#[derive(Debug, Parser)]
#[command(
    name = "qcgrep",
    version,
    args_override_self = true,
    disable_help_flag = true,
    disable_version_flag = true
)]
#[command(override_usage = "qcgrep [OPTIONS] PATTERN [FILE]...")]
#[command(after_help = "Exit status: 0 if a line was selected, 1 if none was, 2 if there was an error.")]
pub(super) struct Args {
    /// The pattern, unless -e or -f gives it, and then the files
    #[arg(value_name = "PATTERN, FILE")]
    pub(super) operands: Vec<OsString>,

    /// Search for PATTERN, which may be given many times
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true, help_heading = PATTERNS)]
    pub(super) patterns: Vec<OsString>,
    /// Search for the pattern on each line of FILE
    #[arg(short = 'f', long = "file", value_name = "FILE", help_heading = PATTERNS)]
    pub(super) pattern_files: Vec<PathBuf>,
    /// Patterns are basic regular expressions, which is the default
    #[arg(short = 'G', long, group = "syntax", help_heading = PATTERNS)]
    basic_regexp: bool,
    /// Patterns are extended regular expressions
    #[arg(short = 'E', long, group = "syntax", help_heading = PATTERNS)]
    pub(super) extended_regexp: bool,
    /// Patterns are fixed strings
    #[arg(short = 'F', long, group = "syntax", help_heading = PATTERNS)]
    pub(super) fixed_strings: bool,
    /// Patterns are ripgrep's regular expressions: like Perl's, without look-around
    #[arg(short = 'P', long, group = "syntax", help_heading = PATTERNS)]
    pub(super) perl_regexp: bool,
    /// Ignore case
    #[arg(short, long, help_heading = PATTERNS)]
    pub(super) ignore_case: bool,
    /// Match only whole words
    #[arg(short, long, help_heading = PATTERNS)]
    pub(super) word_regexp: bool,
    /// Match only whole lines
    #[arg(short = 'x', long, help_heading = PATTERNS)]
    pub(super) line_regexp: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = PATTERNS)]
    pub(super) invert_match: bool,

    /// Search only the lines from TIME on, such as '2025-03-01 10:00'
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, help_heading = TIMES)]
    pub(super) since: Option<Time>,
    /// Search only the lines from before TIME
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, help_heading = TIMES)]
    pub(super) until: Option<Time>,

    /// Print only the number of selected lines in each file
    #[arg(short, long, help_heading = OUTPUT)]
    count: bool,
    /// Print only the names of files that have a selected line
    #[arg(short = 'l', long, overrides_with = "files_without_match", help_heading = OUTPUT)]
    files_with_matches: bool,
    /// Print only the names of files that have no selected line
    #[arg(short = 'L', long, help_heading = OUTPUT)]
    files_without_match: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short, long, alias = "silent", help_heading = OUTPUT)]
    quiet: bool,
    /// Print only the parts of lines that match
    #[arg(short, long, help_heading = OUTPUT)]
    pub(super) only_matching: bool,
    /// Stop after N selected lines of each file
    #[arg(short, long, value_name = "N", allow_negative_numbers = true, help_heading = OUTPUT)]
    max_count: Option<i64>,
    /// Print the number of each line
    #[arg(short = 'n', long, help_heading = OUTPUT)]
    pub(super) line_number: bool,
    /// Print the file's name with each line
    #[arg(short = 'H', long, overrides_with = "no_filename", help_heading = OUTPUT)]
    pub(super) with_filename: bool,
    /// Never print the file's name
    #[arg(short = 'h', long, help_heading = OUTPUT)]
    pub(super) no_filename: bool,
    /// Print N lines after each selected line
    #[arg(short = 'A', long, value_name = "N", help_heading = OUTPUT)]
    after_context: Option<u64>,
    /// Print N lines before each selected line
    #[arg(short = 'B', long, value_name = "N", help_heading = OUTPUT)]
    before_context: Option<u64>,
    /// Print N lines before and after each selected line
    #[arg(short = 'C', long, value_name = "N", help_heading = OUTPUT)]
    context: Option<u64>,
    /// Colour matches, names and numbers
    #[arg(long, alias = "colour", value_name = "WHEN", help_heading = OUTPUT)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    color: Option<When>,

    /// Search directories recursively; with no FILE, the working directory
    #[arg(short, long, help_heading = FILES)]
    recursive: bool,
    /// Like -r, but follow symbolic links
    #[arg(short = 'R', long, help_heading = FILES)]
    pub(super) dereference_recursive: bool,
    /// Search only the files whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    include: Vec<String>,
    /// Skip the files whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    exclude: Vec<String>,
    /// Skip the directories whose names match GLOB
    #[arg(long, value_name = "GLOB", help_heading = FILES)]
    pub(super) exclude_dir: Vec<String>,
    /// The globs of `--include` and `--exclude` in the order given, with `true` for those of `--include`.
    #[arg(skip)]
    pub(super) globs: Vec<(String, bool)>,

    /// Ignore any index, and decode every block
    #[arg(long, help_heading = OTHER)]
    pub(super) no_index: bool,
    /// Report how many blocks of each archive were decoded
    #[arg(long, help_heading = OTHER)]
    pub(super) stats: bool,
    /// Open archives with the dictionary DICT
    #[arg(long, value_name = "DICT", help_heading = OTHER)]
    pub(super) dictionary: Option<PathBuf>,
    /// Use up to N threads [default: all cores]
    #[arg(short = 'j', long, value_name = "N", value_parser = values::threads, help_heading = OTHER)]
    pub(super) threads: Option<usize>,
    /// Use fewer threads to stay within SIZE, or N% of memory; fail if one block needs more
    #[arg(long, value_name = "SIZE", value_parser = values::memory, help_heading = OTHER)]
    pub(super) memlimit: Option<u64>,
    /// Report no errors about files that cannot be opened
    #[arg(short = 's', long, help_heading = OTHER)]
    pub(super) no_messages: bool,
    /// Accepted and ignored: every file is searched as text, and output is never held back to wait for input.
    #[arg(short = 'a', long, alias = "line-buffered", hide = true)]
    text: bool,
    /// Print the manual, or completions for a shell
    #[arg(long, value_name = "WHAT", help_heading = OTHER)]
    pub(super) generate: Option<Document>,
    /// Describe the options
    #[arg(long, action = ArgAction::Help, help_heading = OTHER)]
    help: (),
    /// Print the version
    #[arg(short = 'V', long, action = ArgAction::Version, help_heading = OTHER)]
    version: (),
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum When {
    #[value(aliases = ["no", "none"])]
    Never,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
}

/// What is printed for a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Nothing,
    NameIfSelected,
    NameUnlessSelected,
    Count,
    Lines,
}

impl Args {
    /// Exits with status 2 on bad usage. A pattern among the operands is moved to `patterns`, leaving only
    /// files.
    pub(super) fn from_command_line() -> Self {
        let matches = Self::command()
            .try_get_matches()
            .unwrap_or_else(|error| exit_with_escaped::<Self>(error, std::env::args_os()));
        let mut args = Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        if args.patterns.is_empty() && args.pattern_files.is_empty() && args.generate.is_none() {
            if args.operands.is_empty() {
                Self::command().error(ErrorKind::MissingRequiredArgument, "a pattern is needed").exit();
            }
            args.patterns.push(args.operands.remove(0));
        }
        let places = |name: &str| matches.indices_of(name).into_iter().flatten();
        let includes = places("include").zip(&args.include).map(|(place, glob)| (place, glob.clone(), true));
        let excludes = places("exclude").zip(&args.exclude).map(|(place, glob)| (place, glob.clone(), false));
        let mut globs: Vec<_> = includes.chain(excludes).collect();
        globs.sort();
        Self { globs: globs.into_iter().map(|(_, glob, includes)| (glob, includes)).collect(), ..args }
    }

    pub(super) fn mode(&self) -> Mode {
        match self {
            Self { quiet: true, .. } => Mode::Nothing,
            Self { files_with_matches: true, .. } => Mode::NameIfSelected,
            Self { files_without_match: true, .. } => Mode::NameUnlessSelected,
            Self { count: true, .. } => Mode::Count,
            _ => Mode::Lines,
        }
    }

    pub(super) fn is_recursive(&self) -> bool {
        self.recursive || self.dereference_recursive
    }

    /// The number of selected lines after which the search of a file stops. As in grep, a negative `-m` means
    /// no limit.
    pub(super) fn max_count(&self) -> u64 {
        let needed = if matches!(self.mode(), Mode::Count | Mode::Lines) { u64::MAX } else { 1 };
        self.max_count.and_then(|count| count.try_into().ok()).map_or(needed, |count| needed.min(count))
    }

    /// How many lines of context to print before and after a match, or `None` if no context is printed.
    pub(super) fn context(&self) -> Option<(u64, u64)> {
        let (before, after) = (self.before_context.or(self.context), self.after_context.or(self.context));
        before
            .or(after)
            .filter(|_| self.mode() == Mode::Lines)
            .map(|_| (before.unwrap_or(0), after.unwrap_or(0)))
    }

    pub(super) fn has_colour(&self) -> bool {
        match self.color {
            None | Some(When::Never) => false,
            Some(When::Always) => true,
            Some(When::Auto) => {
                std::io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
            }
        }
    }
}
