//! The actions of `qc`, one in each module, and the dispatch between them.

mod ablate;
mod amend;
mod benchmark;
mod certify;
mod common;
mod compress;
mod decoding;
mod decompress;
mod explain;
mod lines;
mod list;
mod range;
mod recompress;
mod recover;
mod repair;
mod summary;
mod test;
pub(crate) mod train;

use std::io::{IsTerminal, stderr};
use std::path::Path;
use std::time::Instant;

use same_file::Handle;

use self::list::List;
use self::summary::Totals;
use crate::ahead::Ready;
use crate::args::Args;
use crate::failure::Failure;
use crate::names::STANDARD_STREAM;
use crate::{system, text};

/// One run over all the inputs, with the totals that it prints at the end.
pub(crate) struct Run<'args> {
    args: &'args Args,
    started: Instant,
    list: List,
    totals: Totals,
    has_used_stdout: bool,
}

impl<'args> Run<'args> {
    pub(crate) fn new(args: &'args Args) -> Self {
        Self {
            args,
            started: Instant::now(),
            list: List::default(),
            totals: Totals::default(),
            has_used_stdout: false,
        }
    }

    pub(crate) fn file(&mut self, path: &Path, ready: Option<&Ready>) -> Result<(), Failure> {
        let (args, outcome) = (self.args, self.dispatch(path, ready));
        if args.reads_archives() && !args.recover { outcome.map_err(Failure::with_remedy) } else { outcome }
    }

    pub(crate) fn finish(self) -> Result<(), Failure> {
        let args = self.args;
        if args.list {
            return self.list.finish(args);
        }
        // The closing line is left out if it could land among the contents, or in what a pager or tar shows.
        let is_file = |stdout: Handle| system::regular_metadata(stdout.as_file()).is_some();
        let has_screen =
            stderr().is_terminal() && (!self.has_used_stdout || Handle::stdout().is_ok_and(is_file));
        let is_wanted = has_screen && !args.quiet && !(args.verbose && self.totals.files == 1);
        self.totals.line(self.started.elapsed()).filter(|_| is_wanted).into_iter().for_each(text::note);
        Ok(())
    }

    fn dispatch(&mut self, path: &Path, ready: Option<&Ready>) -> Result<(), Failure> {
        let (args, started) = (self.args, Instant::now());
        if let Some(query) = args.window() {
            return lines::window(args, path, &query);
        }
        let summary = match args {
            Args { ablate: true, .. } => return ablate::run(args, path),
            Args { benchmark: true, .. } => return benchmark::run(args, path),
            Args { explain: true, .. } => return explain::run(args, path),
            Args { certify: true, .. } => return certify::run(args, path),
            Args { list: true, .. } => return self.list.add(args, path),
            Args { repair: true, .. } => return repair::run(args, path),
            Args { test: true, .. } => test::run(args, path, ready)?,
            Args { recover: true, .. } => recover::run(args, path)?,
            Args { range: Some(range), .. } => return range::run(args, path, *range),
            Args { tail: Some(count), .. } => return lines::tail(args, path, *count),
            Args { recompress: true, .. } => recompress::run(args, path)?,
            Args { decompress: true, .. } => decompress::run(args, path, ready)?,
            _ => compress::run(args, path, ready)?,
        };
        if args.verbose {
            text::note(summary.line(started.elapsed() + ready.map(|ready| ready.took).unwrap_or_default()));
        }
        let is_filter = args.output.as_deref().unwrap_or(path).as_os_str() == STANDARD_STREAM;
        self.has_used_stdout |= !args.test && (is_filter || args.stdout || args.is_excerpt());
        self.totals.add(summary);
        Ok(())
    }
}
