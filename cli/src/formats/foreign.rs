//! Reading the files of gzip, zstd, xz and bzip2.

use std::fmt;
use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use xz2::bufread::XzDecoder;
use xz2::stream::{CONCATENATED, Stream};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Foreign {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Foreign {
    /// The suffixes of these formats, each with the suffix that replaces it in the name of the contents.
    pub(crate) const SUFFIXES: [(&str, &str); 9] = [
        (".gz", ""),
        (".zst", ""),
        (".xz", ""),
        (".bz2", ""),
        (".tgz", ".tar"),
        (".tzst", ".tar"),
        (".txz", ".tar"),
        (".tbz2", ".tar"),
        (".tbz", ".tar"),
    ];

    pub(super) fn of(start: &[u8]) -> Option<Self> {
        /// The magic numbers of a block and of the end of the stream. One must follow `BZh1`, since plain
        /// text could begin with those four bytes.
        const BZIP2_MARKS: [&[u8]; 2] = [b"1AY&SY", b"\x17rE8P\x90"];
        match start {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            // Files from pzstd begin with a skippable frame.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if BZIP2_MARKS.iter().any(|mark| rest.starts_with(mark)) =>
            {
                Some(Self::Bzip2)
            }
            _ => None,
        }
    }

    /// A reader of the contents of all the joined members of `input`. Reading fails if a member is cut short
    /// or damaged, if anything but zeros follows the last one, or if a window is larger than `memory_limit`.
    pub(crate) fn reader<'input>(
        self,
        input: impl BufRead + Send + 'input,
        memory_limit: u64,
    ) -> io::Result<impl Read + Send + 'input> {
        const WINDOW_LOGS: (u32, u32) = (10, if usize::BITS < 64 { 30 } else { 31 });
        let contents: Box<dyn Read + Send> = match self {
            Self::Gzip => {
                Box::new(Members::new(input, GzDecoder::new, GzDecoder::get_mut, GzDecoder::into_inner))
            }
            Self::Bzip2 => {
                Box::new(Members::new(input, BzDecoder::new, BzDecoder::get_mut, BzDecoder::into_inner))
            }
            Self::Xz => Box::new(XzDecoder::new_stream(
                input,
                Stream::new_stream_decoder(memory_limit, CONCATENATED)?,
            )),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(input)?;
                decoder.window_log_max(memory_limit.max(1).ilog2().clamp(WINDOW_LOGS.0, WINDOW_LOGS.1))?;
                Box::new(decoder)
            }
        };
        Ok(Named { format: self, contents })
    }
}

impl fmt::Display for Foreign {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
        })
    }
}

/// Names the format in its errors.
struct Named<R> {
    format: Foreign,
    contents: R,
}

impl<R: Read> Read for Named<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.contents.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => error,
            io::ErrorKind::UnexpectedEof => {
                io::Error::other(format!("the {} data is cut short", self.format))
            }
            _ => io::Error::other(format!("cannot be read as {}: {error}", self.format)),
        })
    }
}

/// Reads joined members one after another, skipping zeros between them. The multi-member readers of `flate2`
/// and `bzip2` would report that padding as damage.
struct Members<R, D> {
    decoder: Option<D>,
    open: fn(R) -> D,
    input: fn(&mut D) -> &mut R,
    close: fn(D) -> R,
}

impl<R, D> Members<R, D> {
    fn new(first: R, open: fn(R) -> D, input: fn(&mut D) -> &mut R, close: fn(D) -> R) -> Self {
        Self { decoder: Some(open(first)), open, input, close }
    }
}

impl<R: BufRead, D: Read> Read for Members<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = self.decoder.as_mut().filter(|_| !buffer.is_empty()) {
            if let len @ 1.. = decoder.read(buffer)? {
                return Ok(len);
            }
            let has_more = skip_zeros((self.input)(decoder))?;
            self.decoder = self.decoder.take().filter(|_| has_more).map(self.close).map(self.open);
        }
        Ok(0)
    }
}

/// Skips any zeros, and returns whether more input follows.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}
