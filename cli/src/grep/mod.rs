//! `qcgrep`: the flags, output and exit statuses of grep, on top of the library's search.

mod args;
mod files;
mod posix;
mod print;
mod schedule;
mod searcher;

use std::io::{Read, Write};
use std::process::{self, ExitCode};

use clap::CommandFactory;
use clap_mangen::roff::Roff;
use quasicryth::{Dictionary, Options, Pattern, Query};
use same_file::Handle;

use self::args::{Args, Mode};
use self::files::Files;
use self::print::Printer;
use self::searcher::{Event, Searcher};
use crate::blocking::Blocking;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::{ahead, system, text};

const SELECTED_STATUS: u8 = 0;
const NONE_SELECTED_STATUS: u8 = 1;
const FAILURE_STATUS: u8 = 2;

pub(crate) fn run() -> ExitCode {
    system::prepare(system::OutOfMemory {
        message: "qcgrep: out of memory; try fewer threads\n",
        status: FAILURE_STATUS,
    });
    let args = Args::from_command_line();
    let status = match args.generate {
        Some(document) => document.print(Args::command(), &Roff::new()).for_file("(stdout)").map(|()| 0),
        None => search(&args),
    };
    status.unwrap_or_else(|failure| stop(&failure)).into()
}

fn search(args: &Args) -> Result<u8, Failure> {
    let patterns = patterns(args)?;
    let (pattern, files) = (compile(args, &patterns)?, Files::new(args)?);
    let printer = Printer::new(args, &pattern, files.are_many())
        .map_err(|error| Failure::Message(error.to_string()))?;
    let searcher = Searcher { args, query: query(args, &pattern), options: options(args)?, printer };
    if selects_nothing(args, &patterns) && args.mode() != Mode::NameUnlessSelected {
        return Ok(NONE_SELECTED_STATUS);
    }
    // A memory limit is easiest to keep with one file at a time.
    let is_serial = !files.are_many() || args.memlimit.is_some_and(|limit| limit < u64::MAX);
    let threads =
        if is_serial { 1 } else { ahead::thread_count(args.threads.filter(|&threads| threads > 0)) };
    let mut report = Report::new(&searcher)?;
    schedule::for_each(&searcher, files.all(), threads, |event| report.add(event));
    Ok(report.status())
}

/// Whether the flags rule out every line. grep then opens no file, and so prints no count either.
fn selects_nothing(args: &Args, patterns: &[Vec<u8>]) -> bool {
    let matches_all = matches!(patterns, [only] if only.is_empty()) && !args.word_regexp && !args.line_regexp;
    args.max_count() == 0 || if args.invert_match { matches_all } else { patterns.is_empty() }
}

/// The patterns from all the flags and pattern files, translated to the library's syntax.
fn patterns(args: &Args) -> Result<Vec<Vec<u8>>, Failure> {
    let mut lists: Vec<Vec<u8>> =
        args.patterns.iter().map(|list| [list.as_encoded_bytes(), b"\n"].concat()).collect();
    for path in &args.pattern_files {
        let (mut input, mut list) = (Input::open(path, true)?, Vec::new());
        input.read_to_end(&mut list).for_file(&input.name)?;
        lists.push(list);
    }
    let lines = lists.iter().flat_map(|list| list.split_inclusive(|&byte| byte == b'\n'));
    let translate = |line: &[u8]| match line.strip_suffix(b"\n").unwrap_or(line) {
        pattern if args.fixed_strings || args.perl_regexp => Ok(pattern.to_vec()),
        pattern => posix::translate(pattern, args.extended_regexp),
    };
    let patterns: Result<Vec<_>, _> = lines.map(translate).collect();
    patterns.map_err(|reason| Failure::new("the pattern cannot be used", reason))
}

fn compile(args: &Args, patterns: &[Vec<u8>]) -> Result<Pattern, Failure> {
    let builder = Pattern::builder().fixed(args.fixed_strings).ignore_case(args.ignore_case);
    let pattern = builder.whole_word(args.word_regexp).whole_line(args.line_regexp).build(patterns);
    pattern.map_err(|error| Failure::Message(text::escape(error.to_string().as_bytes())))
}

fn query(args: &Args, pattern: &Pattern) -> Query {
    let (before, after) = args.context().unwrap_or_default();
    let query = Query::new().pattern(pattern).invert(args.invert_match).context(before, after);
    let query = query.max_count(args.max_count()).ignore_index(args.no_index);
    args.until.into_iter().fold(args.since.into_iter().fold(query, Query::since), Query::until)
}

fn options(args: &Args) -> Result<Options, Failure> {
    let options = args.memlimit.into_iter().fold(Options::new(), Options::memory_limit);
    let Some(path) = &args.dictionary else { return Ok(options) };
    let mut input = Input::open(path, true)?;
    Ok(options.dictionary(&Dictionary::load(&mut input).for_file(&input.name)?))
}

fn show(failure: &Failure) {
    match failure {
        Failure::BrokenPipe => system::exit_on_broken_pipe(),
        _ => text::note(format_args!("qcgrep: {failure}")),
    }
}

/// Reports `failure` and ends the process, without waiting for the other threads.
fn stop(failure: &Failure) -> ! {
    show(failure);
    process::exit(FAILURE_STATUS.into())
}

/// Turns events into output, messages and a status.
struct Report<'searcher> {
    searcher: &'searcher Searcher<'searcher>,
    output: Handle,
    /// Whether any file has printed something, and whether the current file has.
    has_output: bool,
    file_has_output: bool,
    has_selected: bool,
    has_failed: bool,
}

impl<'searcher> Report<'searcher> {
    fn new(searcher: &'searcher Searcher<'searcher>) -> Result<Self, Failure> {
        let output = Handle::stdout().for_file("(stdout)")?;
        Ok(Self {
            searcher,
            output,
            has_output: false,
            file_has_output: false,
            has_selected: false,
            has_failed: false,
        })
    }

    fn add(&mut self, event: Event) {
        let args = self.searcher.args;
        self.has_failed |= matches!(event, Event::Unopened(_) | Event::Failed(_));
        match event {
            Event::Output(bytes) => self.write(&bytes),
            Event::Note(note) => text::note(format_args!("qcgrep: {note}")),
            Event::Unopened(_) if args.no_messages => {}
            Event::Unopened(failure) | Event::Failed(failure) => show(&failure),
            // As in grep, a match under `-q` gives status 0 even after an error.
            Event::Ended { has_selected: true } if args.mode() == Mode::Nothing => {
                process::exit(SELECTED_STATUS.into())
            }
            Event::Ended { has_selected } => {
                (self.has_selected, self.file_has_output) = (self.has_selected || has_selected, false)
            }
        }
    }

    fn write(&mut self, bytes: &[u8]) {
        let (mut gap, mut output) = (Vec::new(), Blocking(self.output.as_file()));
        if self.has_output && !self.file_has_output {
            self.searcher.printer.gap(&mut gap);
        }
        (self.has_output, self.file_has_output) = (true, true);
        output
            .write_all(&gap)
            .and_then(|()| output.write_all(bytes))
            .for_file("(stdout)")
            .unwrap_or_else(|failure| stop(&failure));
    }

    fn status(&self) -> u8 {
        match self {
            Self { has_failed: true, .. } => FAILURE_STATUS,
            Self { has_selected: true, .. } => SELECTED_STATUS,
            _ => NONE_SELECTED_STATUS,
        }
    }
}
