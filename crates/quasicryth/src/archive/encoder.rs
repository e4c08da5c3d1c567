use std::fmt;
use std::io::{self, Write};

use super::push_encoder::PushEncoder;
use crate::{Error, Options};

/// Compresses what is written to it into one frame.
///
/// **Call [`finish`](Self::finish).** Dropping an encoder stops its threads and writes nothing more, so what it
/// leaves behind reads as truncated: an aborted write never looks like a complete archive. After an error
/// every later call fails too.
///
/// [`flush`](Write::flush) makes everything written so far decodable. Flushes of under 16 KiB become pieces
/// of one block. The pieces share a model and add about six bytes each, so a log can be flushed after every
/// line. A longer flush ends the block.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = quasicryth::Encoder::new(Vec::new());
/// encoder.write_all(b"one line\n")?;
/// encoder.write_all(b"and another\n")?;
/// let archive = encoder.finish()?;
/// assert_eq!(quasicryth::decompress(&archive)?, b"one line\nand another\n");
/// # Ok::<(), quasicryth::Error>(())
/// ```
pub struct Encoder<W: Write> {
    output: W,
    core: PushEncoder,
}

impl<W: Write> Encoder<W> {
    /// An encoder at the default level.
    pub fn new(output: W) -> Self {
        Self { output, core: PushEncoder::unchecked(Options::new()) }
    }

    /// An encoder with `options`.
    ///
    /// # Errors
    /// If an option is out of range.
    pub fn with_options(output: W, options: &Options) -> Result<Self, Error> {
        Ok(Self { output, core: PushEncoder::new(options)? })
    }

    /// The underlying writer.
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    /// Completes the archive, flushes the writer and returns it.
    ///
    /// # Errors
    /// If this or any earlier call failed, or the input is not the length of [`Options::array`].
    pub fn finish(mut self) -> Result<W, Error> {
        self.core.finish()?;
        self.write_pending()?;
        flush(&mut self.output)?;
        Ok(self.output)
    }

    /// Like [`finish`](Self::finish), for an input that was stopped early and so may be shorter than
    /// [`Options::array`] declares.
    ///
    /// # Errors
    /// If this or any earlier call failed, or the input is longer than the declared array.
    #[doc(hidden)]
    pub fn finish_early(mut self) -> Result<W, Error> {
        self.core.stop_early();
        self.finish()
    }

    fn write_pending(&mut self) -> Result<(), Error> {
        self.core.guarded(|core| {
            while let bytes @ [_, ..] = core.pending()? {
                let len = bytes.len();
                self.output.write_all(bytes)?;
                core.consume(len);
            }
            Ok(())
        })
    }
}

/// Flushes `output`, and retries after an interruption as `write_all` does.
fn flush(output: &mut impl Write) -> Result<(), Error> {
    loop {
        match output.flush() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return Ok(result?),
        }
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        loop {
            match self.core.push(data)? {
                0 if !data.is_empty() => self.write_pending()?,
                len => return Ok(len),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.core.flush()?;
        self.write_pending()?;
        Ok(self.core.guarded(|_| flush(&mut self.output))?)
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Encoder").field("core", &self.core).finish_non_exhaustive()
    }
}
