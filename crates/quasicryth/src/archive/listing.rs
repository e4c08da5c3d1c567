use std::io::{self, Read, Seek};

use qc_format::sections;
use qc_parity::Description;

use super::entry::{Entry, Header, in_block};
use super::frames::{Archive, Item};
use crate::{Error, Method, Options, Step, plan};

/// A description of an archive, as [`list`] reads it from the headers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// The length of the archive, with any padding.
    pub archive_bytes: u64,
    /// The length of its contents.
    pub original_bytes: u64,
    /// The number of frames, which is how many archives were joined to make this one.
    pub frames: u64,
    /// How many of the frames are in the QM56 format. Each counts as one block, and has no [`Method`].
    pub qm56_frames: u64,
    /// The number of blocks.
    pub blocks: u64,
    /// The methods that any block uses, sorted.
    pub methods: Vec<Method>,
    /// The names of the transforms that any block uses, sorted.
    pub transforms: Vec<String>,
    /// The [identifiers](crate::Dictionary::id) of the dictionaries that any block needs, sorted. The
    /// smallest archives record only the first four digits.
    pub dictionaries: Vec<String>,
    /// The least [`memory_limit`](crate::Options::memory_limit) with which it can be decompressed. QM56 may
    /// need more than its header shows.
    pub memory_bytes: u64,
    /// The bytes of the archive that its search index takes.
    pub index_bytes: u64,
    /// The bytes of the archive that its parity takes.
    pub parity_bytes: u64,
    /// The bytes that parity protects, including the parity itself. This is less than `archive_bytes` if
    /// archives with and without parity were joined.
    pub protected_bytes: u64,
    /// The lowest [percentage](Options::protect) that any of its parity was made with, or 0 if it has none.
    pub parity_percent: u8,
    /// The plan of each block. [`list`] leaves this empty, and [`list_plans`] fills it.
    pub plans: Vec<Step>,
}

/// Reads the headers of an archive, from the present position of `input`, and decodes nothing.
///
/// It only ever seeks forwards, with [`Seek::seek_relative`].
///
/// ```
/// let archive = quasicryth::compress(b"some text")?;
/// let listing = quasicryth::list(std::io::Cursor::new(archive))?;
/// assert_eq!((listing.original_bytes, listing.blocks), (9, 1));
/// # Ok::<(), quasicryth::Error>(())
/// ```
///
/// # Errors
/// If the archive is truncated, has a damaged header or is followed by anything but zeros.
pub fn list(input: impl Read + Seek) -> Result<Listing, Error> {
    let (listing, ending) = list_partly(input, None);
    ending.map(|()| listing)
}

/// Like [`list`], but on an error it also returns what it found before that error. Given `options`, it lists
/// the plans too, like [`list_plans`].
///
/// ```
/// let archive = [quasicryth::compress(b"some text")?, b"junk".to_vec()].concat();
/// let (listing, ending) = quasicryth::list_partly(std::io::Cursor::new(archive), None);
/// assert!(listing.original_bytes == 9 && ending.is_err());
/// # Ok::<(), quasicryth::Error>(())
/// ```
pub fn list_partly(input: impl Read + Seek, options: Option<&Options>) -> (Listing, Result<(), Error>) {
    let (mut archive, mut listing) = (Archive::new(input), Listing::default());
    let ending = match options {
        Some(options) => listing.add_plans(&mut archive, options),
        None => listing.add_headers(&mut archive),
    };
    let archive_bytes =
        if let Err(Error::TrailingBytes { offset }) = ending { offset } else { archive.input.position };
    (Listing { archive_bytes, frames: archive.frames, ..listing }, ending)
}

/// Like [`list`], and also gives each block's [plan](Listing::plans). This reads the whole archive, and
/// decodes the blocks that have [columns](Step::columns). `options` supply any codecs and transforms of your
/// own, and the memory limit.
///
/// ```
/// let archive = quasicryth::compress("some text ".repeat(20).as_bytes())?;
/// let listing = quasicryth::list_plans(archive.as_slice(), &quasicryth::Options::new())?;
/// assert_eq!((listing.plans[0].method.as_str(), listing.plans[0].original_bytes), ("small-mix", 200));
/// # Ok::<(), quasicryth::Error>(())
/// ```
///
/// # Errors
/// As for [`list`], or if a plan is damaged or a block is beyond the limit.
pub fn list_plans(input: impl Read, options: &Options) -> Result<Listing, Error> {
    let (mut archive, mut listing) = (Archive::new(input), Listing::default());
    listing.add_plans(&mut archive, options)?;
    Ok(Listing { archive_bytes: archive.input.position, frames: archive.frames, ..listing })
}

impl Listing {
    fn add_headers(&mut self, archive: &mut Archive<impl Read + Seek>) -> Result<(), Error> {
        let options = Options::for_decoding();
        while let Some(item) = archive.next_item()? {
            let parity = read_parity(archive, &item);
            archive.skip_body(&item)?;
            self.add(&item, parity, &options)?;
        }
        Ok(())
    }

    fn add_plans(&mut self, archive: &mut Archive<impl Read>, options: &Options) -> Result<(), Error> {
        let (mut headings, mut frames) = (plan::Headings::default(), None);
        while let Some(item) = archive.next_item()? {
            self.add(&item, read_parity(archive, &item), options)?;
            let Item::Entry(entry) = item else { continue };
            let is_first = frames.replace(archive.frames) != Some(archive.frames);
            if is_first {
                headings = plan::Headings::default();
            }
            options.check_memory(self.memory_bytes)?;
            if let Header::Block(header) = entry.header {
                let block = header.read_payload(&mut archive.input).map_err(Error::from_format)?;
                let mut step = plan::report(&block, &options.registry, &options.task(0))
                    .map_err(in_block(entry.position))?;
                headings.apply(&mut step, is_first);
                self.plans.push(step);
            } else if io::copy(&mut archive.input.by_ref().take(entry.body_len()), &mut io::sink())?
                == entry.body_len()
            {
                self.add_unplanned(&entry);
            } else {
                return Err(Error::Truncated);
            }
        }
        Ok(())
    }

    /// Lists an entry that has no plan. A frame of QM56 gets one step, and so do all the pieces of a block
    /// together.
    fn add_unplanned(&mut self, entry: &Entry) {
        let method = if matches!(entry.header, Header::Qm56(..)) { "qm56" } else { "pieces" };
        self.plans.extend(begins_block(entry).then(|| Step { method: method.to_owned(), ..Step::default() }));
        if let Some(step) = self.plans.last_mut() {
            step.original_bytes += entry.original_len();
            step.coded_bytes += entry.body_len();
        }
    }

    fn add(&mut self, item: &Item, parity: Option<Description>, options: &Options) -> Result<(), Error> {
        let header = match item {
            Item::Entry(entry) => return self.add_entry(entry, options),
            Item::Sections(frame) => frame.header,
        };
        match header.kind {
            sections::SEARCH_INDEX => self.index_bytes = self.index_bytes.saturating_add(header.frame_len()),
            sections::PARITY => self.parity_bytes = self.parity_bytes.saturating_add(header.frame_len()),
            _ => {}
        }
        if let Some(Description { len, percent, .. }) = parity {
            self.parity_percent =
                if self.protected_bytes == 0 { percent } else { percent.min(self.parity_percent) };
            self.protected_bytes = self.protected_bytes.saturating_add(len + header.frame_len());
        }
        Ok(())
    }

    fn add_entry(&mut self, entry: &Entry, options: &Options) -> Result<(), Error> {
        self.original_bytes = self.original_bytes.saturating_add(entry.original_len());
        self.memory_bytes = self.memory_bytes.max(entry.memory(options)?);
        self.blocks += u64::from(begins_block(entry));
        if let Some(id) = entry.block_header().and_then(|header| header.dictionary).map(|id| id.to_string())
            && let Err(place) = self.dictionaries.binary_search(&id)
        {
            self.dictionaries.insert(place, id);
        }
        match &entry.header {
            Header::Block(header) => {
                self.methods.extend(plan::methods(header)?);
                self.transforms.extend(plan::transforms(header, &options.registry)?);
            }
            Header::Piece(_) | Header::Pieces(..) => self.methods.push(Method::Mix),
            Header::Qm56(..) => self.qm56_frames += 1,
        }
        self.methods.sort_unstable();
        self.methods.dedup();
        self.transforms.sort_unstable();
        self.transforms.dedup();
        Ok(())
    }
}

fn read_parity(archive: &mut Archive<impl Read>, item: &Item) -> Option<Description> {
    matches!(item, Item::Sections(frame) if frame.header.kind == sections::PARITY)
        .then(|| archive.read_description())?
}

fn begins_block(entry: &Entry) -> bool {
    !entry.block_header().is_some_and(|header| header.is_later_piece())
}
