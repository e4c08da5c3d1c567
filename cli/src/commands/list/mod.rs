//! `-l`: what the headers of each archive say, and their totals.

mod json;
mod plans;
mod rows;

use std::io::{BufReader, Seek};
use std::path::Path;

use quasicryth::{Dictionary, Error, Listing};
use same_file::Handle;
use serde_json::Value;

use crate::args::Args;
use crate::blocking;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::output::Output;

/// What has been listed so far. Rows are printed as they come, but JSON waits for the end, to be one document.
#[derive(Default)]
pub(super) struct List {
    has_heading: bool,
    count: u64,
    /// The sums over all archives, except that `memory_bytes` is the maximum.
    total: Listing,
    archives: Vec<Value>,
    dictionaries: Vec<Value>,
}

impl List {
    pub(super) fn add(&mut self, args: &Args, path: &Path) -> Result<(), Failure> {
        let mut input = Input::open_archive(path, true)?;
        let options = args.verbose.then(|| args.options());
        let (listing, ending) = match quasicryth::list_partly(BufReader::new(&mut input), options.as_ref()) {
            (listing, ending @ (Ok(()) | Err(Error::TrailingBytes { .. }))) => (listing, ending),
            (_, Err(error @ Error::NotAnArchive { .. })) => {
                let (len, id) = as_dictionary(&mut input).ok_or_else(|| Failure::of(&input.name, error))?;
                if args.json {
                    self.dictionaries.push(json::dictionary(&path.to_string_lossy(), len, &id));
                    return Ok(());
                }
                return self.print(&rows::dictionary(&input.name, len, &id), &input);
            }
            (_, Err(error)) => return Err(Failure::of(&input.name, error)),
        };
        self.add_to_total(&listing);
        if args.json {
            self.archives.push(json::archive(&path.to_string_lossy(), &listing));
        } else {
            self.print(&rows::archive(&input.name, &listing), &input)?;
        }
        ending.for_file(&input.name)
    }

    pub(super) fn finish(self, args: &Args) -> Result<(), Failure> {
        let text = match self.count {
            _ if args.json => json::document(self.archives, self.dictionaries, &self.total),
            0 | 1 => return Ok(()),
            count => rows::archive(&format!("({count} archives)"), &self.total),
        };
        blocking::print(Handle::stdout(), text.as_bytes()).for_file("(stdout)")
    }

    fn print(&mut self, rows: &str, input: &Input) -> Result<(), Failure> {
        let heading =
            if std::mem::replace(&mut self.has_heading, true) { String::new() } else { rows::heading() };
        Output::standard(input)?.deliver(heading + rows, input)
    }

    fn add_to_total(&mut self, listing: &Listing) {
        let total = &mut self.total;
        self.count += 1;
        total.archive_bytes = total.archive_bytes.saturating_add(listing.archive_bytes);
        total.original_bytes = total.original_bytes.saturating_add(listing.original_bytes);
        total.frames += listing.frames;
        total.blocks += listing.blocks;
        total.memory_bytes = total.memory_bytes.max(listing.memory_bytes);
    }
}

/// The length and identifier of `input`, if it is a dictionary. `-l` lists dictionaries so that users can
/// find the one that an archive needs.
fn as_dictionary(input: &mut Input) -> Option<(u64, String)> {
    let len = input.len()?;
    input.rewind().ok()?;
    Some((len, Dictionary::load(input).ok()?.id()))
}
