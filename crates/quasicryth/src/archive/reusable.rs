//! Compressing and decompressing many small inputs, without allocation or setup for each.

use std::io::{BufRead, Read, Write};

use qc_format::{BlockHeader, STORED, short};
use qc_small::Workspace;

use super::{Decoder, Encoder};
use crate::builtin::small::{Small, content_of};
use crate::choose::{Policy, is_wanted_by_caller};
use crate::plan::BASE_MEMORY;
use crate::{Dictionary, Error, Options};

/// The payload buffer is reserved at this many times the record's length, which is enough even for noise.
const MAX_GROWTH: usize = 3;

/// Compresses records one at a time, each into an archive of its own.
///
/// A record below 16 KiB, or of up to 1 KiB at level 0, goes straight to the level's codec for small inputs,
/// unless one of your own codecs or transforms fits it. This path allocates nothing, provided that `output`
/// has room and a record at least as long has been compressed before. Any other input is compressed as by
/// [`compress_with`](crate::compress_with).
///
/// ```
/// let options = quasicryth::Options::new().level(3);
/// let mut compressor = quasicryth::Compressor::new(&options)?;
/// let mut decompressor = quasicryth::Decompressor::new(&options);
/// let (mut archive, mut decoded) = (Vec::new(), Vec::new());
/// for record in ["GET /index.html 200", "GET /about.html 404"] {
///     archive.clear();
///     decoded.clear();
///     compressor.compress(record.as_bytes(), &mut archive)?;
///     decompressor.decompress(&archive, &mut decoded)?;
///     assert_eq!(decoded, record.as_bytes());
/// }
/// # Ok::<(), quasicryth::Error>(())
/// ```
#[derive(Debug)]
pub struct Compressor {
    options: Options,
    /// The codec for small inputs, and the longest record that it takes. `None` if the options need the
    /// general encoder, as verification, an index, parity and arrays do.
    small: Option<(Small, usize)>,
    workspace: Workspace,
    payload: Vec<u8>,
}

impl Compressor {
    /// A compressor with `options`. It builds the tables that the level needs for the dictionary, unless
    /// another user of the same dictionary has built them.
    ///
    /// # Errors
    /// If an option is out of range.
    pub fn new(options: &Options) -> Result<Self, Error> {
        options.check()?;
        let policy = Policy::new(options);
        let is_plain = !options.verifies
            && !options.has_index
            && options.parity_percent == 0
            && options.array.is_none()
            && policy.block_size > short::MAX_BYTES;
        let small =
            policy.small.filter(|_| is_plain).and_then(|small| Some((small.codec, small.record_bytes()?)));
        small.iter().for_each(|(small, _)| content_of(options.dictionary.as_ref()).prepare(small.codec));
        Ok(Self { options: options.clone(), small, workspace: Workspace::default(), payload: Vec::new() })
    }

    /// Appends the archive of `data` to `output`.
    ///
    /// # Errors
    /// As for [`compress_with`](crate::compress_with). Nothing is appended then.
    pub fn compress(&mut self, data: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        or_nothing(output, |output| self.compress_to(data, output))
    }

    /// Like [`compress`](Self::compress), for any writer. On failure, part of the archive may have been
    /// written.
    #[doc(hidden)]
    pub fn compress_to(&mut self, data: &[u8], output: &mut impl Write) -> Result<(), Error> {
        let is_record = |&(_, longest): &(Small, usize)| {
            data.len() <= longest && !is_wanted_by_caller(data, &self.options)
        };
        let Some((small, _)) = self.small.filter(is_record) else {
            let mut encoder = Encoder::with_options(output, &self.options)?;
            encoder.write_all(data)?;
            return encoder.finish().map(drop);
        };
        self.options.check_memory(BASE_MEMORY + small.codec.working_bytes(data.len()) as u64)?;
        let dictionary = self.options.dictionary.as_ref();
        self.payload.clear();
        self.payload.reserve(MAX_GROWTH * data.len());
        self.workspace.encode(
            small.codec,
            self.options.level,
            content_of(dictionary),
            data,
            &mut self.payload,
        );
        let mut header = BlockHeader::coded(data, small.method, Vec::new(), &mut self.payload);
        header.dictionary = dictionary.filter(|_| !data.is_empty()).map(Dictionary::name);
        self.options.progress.report(data.len() as u64);
        Ok(short::write(output, &header, if header.method == STORED { data } else { &self.payload })?)
    }
}

/// Decompresses archives one at a time.
///
/// Decompressing a small record from a [`Compressor`] allocates nothing, provided that `output` has room and
/// a record at least as long has been decompressed before. Any other archive is read as by
/// [`decompress_with`](crate::decompress_with).
#[derive(Debug)]
pub struct Decompressor {
    options: Options,
    workspace: Workspace,
    /// Holds a record that is bound for a writer until its checksum has passed.
    record: Vec<u8>,
}

impl Decompressor {
    /// A decompressor with the dictionary and the limits of `options`. A level's tables are built when the
    /// first archive of that level is decompressed.
    pub fn new(options: &Options) -> Self {
        Self { options: options.clone(), workspace: Workspace::default(), record: Vec::new() }
    }

    /// Appends the contents of `archive` to `output`.
    ///
    /// # Errors
    /// As for [`decompress_with`](crate::decompress_with). Nothing is appended then.
    pub fn decompress(&mut self, archive: &[u8], output: &mut Vec<u8>) -> Result<(), Error> {
        // An unusual or damaged archive is left to the general decoder, which also gives the most precise
        // error.
        or_nothing(output, |output| self.decode_short(archive, output).ok_or(())).or_else(|()| {
            or_nothing(output, |output| {
                Ok(Decoder::with_options(archive, &self.options).read_to_end(output).map(drop)?)
            })
        })
    }

    /// Like [`decompress`](Self::decompress), for any writer. On failure, part of the contents may have been
    /// written.
    #[doc(hidden)]
    pub fn decompress_to(&mut self, archive: &[u8], output: &mut impl Write) -> Result<(), Error> {
        let mut record = std::mem::take(&mut self.record);
        record.clear();
        let is_record = self.decode_short(archive, &mut record).is_some();
        self.record = record;
        if is_record {
            return Ok(output.write_all(&self.record)?);
        }
        let mut decoder = Decoder::with_options(archive, &self.options);
        while let block @ [_, ..] = decoder.fill_buf()? {
            let len = block.len();
            output.write_all(block)?;
            decoder.consume(len);
        }
        Ok(())
    }

    fn decode_short(&mut self, archive: &[u8], output: &mut Vec<u8>) -> Option<()> {
        let (mut unread, start) = (archive, output.len());
        let (header, payload) = short::take(&mut unread)
            .ok()
            .filter(|(header, _)| unread.is_empty() && header.params.is_empty())?;
        let dictionary = Dictionary::needed(header.dictionary, self.options.dictionary.as_ref()).ok()?;
        self.options.check_output_len(header.original_len as u64).ok()?;
        if header.method == STORED {
            output.extend(payload);
        } else {
            let Small { codec, .. } = Small::with_id(header.method.into())?;
            self.options.check_memory(BASE_MEMORY + codec.working_bytes(header.original_len) as u64).ok()?;
            self.workspace
                .decode(codec, content_of(dictionary), payload, header.original_len, output)
                .ok()?;
        }
        header.verify(payload, &output[start..]).ok()?;
        self.options.progress.report(archive.len() as u64);
        Some(())
    }
}

/// Runs `append`, and truncates `output` to its old length if that fails.
fn or_nothing<E>(output: &mut Vec<u8>, append: impl FnOnce(&mut Vec<u8>) -> Result<(), E>) -> Result<(), E> {
    let start = output.len();
    append(output).inspect_err(|_| output.truncate(start))
}
