//! Searching one file.

use std::io::{BufReader, Seek, SeekFrom};
use std::path::Path;

use quasicryth::{Decoder, Error, Options, Query, Search};
use same_file::Handle;

use super::args::{Args, Mode};
use super::print::Printer;
use crate::failure::{Failure, ForFile};
use crate::formats::{self, Format};
use crate::input::{BUFFER_BYTES, Input};
use crate::names;

/// Plain text is searched in parts of this length, each on any thread.
const TEXT_PART_BYTES: u64 = 512 << 10;

/// Plain text gets one more thread for each this many bytes. On less, another thread does not pay for its
/// start.
const TEXT_BYTES_PER_THREAD: u64 = 8 << 20;

const MAX_OUTPUT_BYTES: usize = 64 << 10;

/// What the search of a file reports, in order.
pub(super) enum Event {
    Output(Vec<u8>),
    Note(String),
    Unopened(Failure),
    Failed(Failure),
    Ended { has_selected: bool },
}

pub(super) struct Searcher<'args> {
    pub(super) args: &'args Args,
    pub(super) query: Query,
    pub(super) options: Options,
    pub(super) printer: Printer<'args>,
}

pub(super) struct Opened {
    input: Input,
    format: Format,
    /// How many threads the search of this file can keep busy.
    pub(super) useful_threads: usize,
}

impl Searcher<'_> {
    pub(super) fn open(&self, path: &Path) -> Result<Opened, Event> {
        if path.as_os_str() != names::STANDARD_STREAM && path.is_dir() {
            return Err(Event::Unopened(Failure::new(
                &crate::text::name(path),
                "is a directory; use -r for the files in it",
            )));
        }
        let input = Input::open(path, true).map_err(Event::Unopened)?;
        self.examine(input).map_err(Event::Failed)
    }

    fn examine(&self, mut input: Input) -> Result<Opened, Failure> {
        let is_output =
            input.metadata.is_some() && Handle::stdout().is_ok_and(|output| output == input.handle);
        if is_output && self.args.mode() == Mode::Lines {
            return Err(Failure::new(&input.name, "is both an input and the output"));
        }
        let start = input.peek()?;
        let format = Format::of(&start);
        if format == Format::Other && has_damaged_magic(input.path.as_deref(), &start) {
            return Err(Failure::new(
                &input.name,
                "seems to be compressed, but its first bytes are damaged or missing",
            ));
        }
        let useful_threads = match (format, input.len()) {
            (Format::Foreign(_), _) => 1,
            (Format::Other, len) => 1 + len.unwrap_or(0) / TEXT_BYTES_PER_THREAD,
            (Format::Archive, None) => u64::MAX,
            (Format::Archive, Some(_)) => count_blocks(&input).for_file(&input.name)?.max(1),
        };
        Ok(Opened { input, format, useful_threads: useful_threads.try_into().unwrap_or(usize::MAX) })
    }

    /// Searches a file on up to `threads` threads, or one per core for 0. `emit` returns `false` to stop the
    /// search early. The last event is `Ended`.
    pub(super) fn search(
        &self,
        Opened { mut input, format, .. }: Opened,
        threads: usize,
        emit: &mut dyn FnMut(Event) -> bool,
    ) {
        let (name, mut count) = (input.name.clone(), 0);
        let label = input
            .path
            .as_ref()
            .map_or(&b"(standard input)"[..], |path| path.as_os_str().as_encoded_bytes())
            .to_vec();
        let outcome =
            self.start(&mut input, format, &self.options.clone().threads(threads)).and_then(|mut search| {
                let outcome = self.print(&mut search, &label, &mut count, emit);
                self.notes(&search, &name).for_each(|note| _ = emit(Event::Note(note)));
                outcome
            });
        if let Err(error) = outcome {
            emit(Event::Failed(match error {
                Error::MissingDictionary { .. } => {
                    Failure::new(&name, format_args!("{error}; use --dictionary"))
                }
                _ => Failure::of(&name, error).with_remedy(),
            }));
        }
        emit(Event::Ended { has_selected: count > 0 });
    }

    fn start<'input>(
        &self,
        input: &'input mut Input,
        format: Format,
        options: &Options,
    ) -> Result<Search<'input>, Error> {
        let text_bytes =
            input.len().filter(|&len| len > 0).map_or(TEXT_PART_BYTES, |len| len.min(TEXT_PART_BYTES))
                as usize;
        Ok(match format {
            Format::Archive if !input.is_stream() => {
                Search::new(BufReader::new(input), &self.query, options)?
            }
            Format::Archive => {
                Search::in_text(Decoder::with_options(BufReader::new(input), options), &self.query, options)
            }
            Format::Other => {
                Search::in_text(BufReader::with_capacity(text_bytes, input), &self.query, options)
            }
            Format::Foreign(format) => {
                let contents = format.reader(
                    BufReader::with_capacity(BUFFER_BYTES, input),
                    self.args.memlimit.unwrap_or(u64::MAX),
                )?;
                Search::in_text(
                    BufReader::with_capacity(TEXT_PART_BYTES as usize, contents),
                    &self.query,
                    &options.clone().threads(1),
                )
            }
        })
    }

    /// Emits what is printed for the file called `label`, and adds its selected lines to `count`.
    fn print(
        &self,
        search: &mut Search<'_>,
        label: &[u8],
        count: &mut u64,
        emit: &mut dyn FnMut(Event) -> bool,
    ) -> Result<(), Error> {
        let (mode, mut output, mut next_number) = (self.args.mode(), Vec::new(), None);
        while let Some(line) = search.next_line()? {
            *count += u64::from(!line.is_context);
            if mode != Mode::Lines {
                continue;
            }
            if next_number.replace(line.number + 1).is_some_and(|next| next != line.number) {
                self.printer.gap(&mut output);
            }
            self.printer.line(label, line, &mut output);
            if (output.len() >= MAX_OUTPUT_BYTES || !search.has_line_ready())
                && !emit(Event::Output(std::mem::take(&mut output)))
            {
                return Ok(());
            }
        }
        match (mode, *count) {
            (Mode::Count, count) => self.printer.count(label, count, &mut output),
            (Mode::NameIfSelected, 1..) | (Mode::NameUnlessSelected, 0) => {
                self.printer.name(label, &mut output)
            }
            _ => return Ok(()),
        }
        emit(Event::Output(output));
        Ok(())
    }

    fn notes(&self, search: &Search<'_>, name: &str) -> impl Iterator<Item = String> {
        let stats = search.stats();
        let warning = (stats.has_bad_index && !self.args.no_messages)
            .then(|| format!("{name}: its index is damaged or belongs to other blocks, so the search was slower; qc --index makes a new one"));
        let report = (self.args.stats && stats.blocks > 0)
            .then(|| format!("{name}: decoded {} of {} blocks", stats.decoded_blocks, stats.blocks));
        warning.into_iter().chain(report)
    }
}

/// Whether a file in no known format looks like a compressed file whose first bytes are damaged. Searching it
/// as text would find nothing and hide the damage. A file that looks like text is searched whatever its
/// suffix.
fn has_damaged_magic(path: Option<&Path>, start: &[u8]) -> bool {
    let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace() && *byte != b'\x1B';
    // The magic numbers of zstd and bzip2 have no control characters, so a few bytes do not prove that a file
    // is text.
    const MIN_LINE_BYTES: usize = 16;
    let is_text = (start.len() >= MIN_LINE_BYTES || start.contains(&b'\n')) && !start.iter().any(is_control);
    formats::resembles_archive(start) || (!is_text && path.is_some_and(names::has_known_suffix))
}

fn count_blocks(input: &Input) -> std::io::Result<u64> {
    let mut file = input.file();
    let start = file.stream_position()?;
    let (listing, _) = quasicryth::list_partly(BufReader::new(file), None);
    file.seek(SeekFrom::Start(start)).map(|_| listing.blocks)
}
