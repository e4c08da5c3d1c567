//! The settings that follow from the flags.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use quasicryth::{Columns, Dtype, Options, Query};

use super::relevance::Action;
use super::{Args, Document, OutputFormat};
use crate::names::STANDARD_STREAM;
use crate::text;

pub(crate) const DEFAULT_LEVEL: u8 = 6;
const BEST_LEVEL: u8 = 9;

impl Args {
    /// What to print instead of working on files.
    pub(crate) fn document(&self) -> Option<Document> {
        let asked = [
            (self.long_help, Document::LongHelp),
            (self.help, Document::Help),
            (self.info_memory, Document::Memory),
        ];
        asked.into_iter().find_map(|(is_asked, document)| is_asked.then_some(document)).or(self.generate)
    }

    pub(super) fn action(&self) -> Action {
        match self {
            Self { certify: true, .. } => Action::Certify,
            _ if self.ablate || self.explain => Action::Report,
            Self { benchmark: true, .. } => Action::Benchmark,
            Self { train: true, .. } => Action::Train,
            Self { repair: true, .. } => Action::Repair,
            Self { list: true, .. } => Action::List,
            Self { test: true, .. } => Action::Test,
            Self { decompress: true, .. } => Action::Decompress,
            _ if self.is_qm56() => Action::CompressQm56,
            _ => Action::Compress,
        }
    }

    pub(crate) fn reads_archives(&self) -> bool {
        self.decompress || self.test || self.list || self.repair
    }

    pub(crate) fn compresses(&self) -> bool {
        matches!(self.action(), Action::Compress | Action::CompressQm56)
    }

    /// Whether an output of this run may overwrite an existing file.
    pub(crate) fn may_replace(&self) -> bool {
        self.force && !self.stdout && !matches!(self.action(), Action::Test | Action::List)
    }

    pub(crate) fn is_qm56(&self) -> bool {
        self.format == Some(OutputFormat::Qm56)
    }

    pub(crate) fn passes_through(&self) -> bool {
        self.pass_through || (self.stdout && self.force && !self.no_pass_through)
    }

    pub(crate) fn columns(&self) -> Option<Columns> {
        let columns = Columns::from_list(self.columns.as_ref()?.as_encoded_bytes());
        Some(self.delimiter.into_iter().fold(columns, Columns::delimiter))
    }

    /// Whether only part of the contents is wanted. Such a part goes to standard output unless `-o` is given.
    pub(crate) fn is_excerpt(&self) -> bool {
        self.range.is_some() || self.columns.is_some() || self.tail.is_some() || self.window().is_some()
    }

    /// The query for the lines between two times, if either is given.
    pub(crate) fn window(&self) -> Option<Query> {
        let query =
            self.since.or(self.until).map(|_| self.since.into_iter().fold(Query::new(), Query::since))?;
        Some(self.until.into_iter().fold(query, Query::until))
    }

    /// Whether an input that is already an archive gets an index or parity added, instead of being
    /// compressed.
    pub(crate) fn amends_archives(&self) -> bool {
        self.compresses() && (self.index || self.protect.is_some()) && !self.recompress
    }

    /// Whether the flags say where the output goes.
    pub(crate) fn places_output(&self) -> bool {
        self.stdout
            || self.output.is_some()
            || self.output_dir_flat.is_some()
            || self.output_dir_mirror.is_some()
    }

    /// As in xz, a timeout of 0 means no timeout.
    pub(crate) fn flush_timeout(&self) -> Option<Duration> {
        self.flush_timeout.filter(|&millis| millis > 0).map(Duration::from_millis)
    }

    pub(crate) fn warn(&self, message: impl Display) {
        if !self.quiet {
            text::note(format_args!("qc: {message}"));
        }
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Path> {
        let has_none = self.files.is_empty() && self.lists().next().is_none();
        self.files.iter().map(PathBuf::as_path).chain(has_none.then(|| Path::new(STANDARD_STREAM)))
    }

    /// The files that list more inputs, each with the byte that ends a name in it.
    pub(crate) fn lists(&self) -> impl Iterator<Item = (&Path, u8)> {
        let lines = self.filelist.iter().chain(&self.line_lists).map(|list| (list.as_path(), b'\n'));
        lines.chain(self.zero_lists.iter().map(|list| (list.as_path(), 0)))
    }

    pub(crate) fn memory_limit(&self) -> Option<u64> {
        if self.reads_archives() { self.memlimit_decompress } else { self.memlimit_compress }
            .or(self.memlimit)
    }

    /// The most threads to use, or `None` for one per core.
    pub(crate) fn threads(&self) -> Option<usize> {
        self.threads.or(self.single_thread.then_some(1)).filter(|&threads| threads > 0)
    }

    /// The levels that `-b` measures. In zstd `-b1 -e19` asks for a range of levels, so `-e` selects them
    /// all.
    pub(crate) fn benchmarked_levels(&self) -> RangeInclusive<u8> {
        self.level.0.filter(|_| !self.extreme).map_or(0..=BEST_LEVEL, |level| level..=level)
    }

    /// The length of the samples that `--train` cuts its inputs into, as with zstd's `-B`.
    pub(crate) fn sample_size(&self) -> Option<usize> {
        self.block_size.or(self.job_size.filter(|&size| size > 0).and_then(|size| size.try_into().ok()))
    }

    pub(crate) fn options(&self) -> Options {
        fn set<T>(options: Options, value: Option<T>, setter: fn(Options, T) -> Options) -> Options {
            value.into_iter().fold(options, setter)
        }
        let level = BEST_LEVEL.min(self.level.0.unwrap_or(DEFAULT_LEVEL) + u8::from(self.extreme));
        let (shortest, longest) = Options::BLOCK_SIZES.into_inner();
        let job_size = self
            .job_size
            .filter(|&size| size > 0)
            .map(|size| size.clamp(shortest as u64, longest as u64) as usize);
        let options =
            Options::new().level(level).rsyncable(self.rsyncable).verify(self.verify).index(self.index);
        let options = set(options, self.threads(), Options::threads);
        let options = set(options, self.block_size.or(job_size), Options::block_size);
        let options = set(options, self.protect, Options::protect);
        let options = set(options, self.long, Options::long);
        let options = set(options, self.memory_limit(), Options::memory_limit);
        let options = set(options, self.method, Options::method);
        let options =
            self.dictionary.iter().fold(options, |options, loaded| options.dictionary(&loaded.dictionary));
        self.shape
            .iter()
            .fold(options, |options, shape| options.array(shape, self.dtype.unwrap_or(Dtype::U8)))
    }
}
