use std::fmt;
use std::io::{self, Write};

use qc_format::{Block, FrameWriter};

use super::pipeline::Pipeline;
use super::rsync::Chunker;
use crate::array::{Cut, Cutter, Slab};
use crate::choose::{Policy, block_memory, encode_block};
use crate::plan::decode_block;
use crate::{Error, Options};

/// An input that is this much longer than its declared shape may never end.
const MAX_COUNTED_EXCESS: u64 = 1 << 32;

/// Compresses what is written to it into one frame.
///
/// **Call [`finish`](Self::finish).** Dropping an encoder stops its threads and writes nothing more, so what it
/// leaves behind reads as truncated: an aborted write never looks like a complete archive. After an error
/// every later call fails too.
///
/// [`flush`](Write::flush) ends the current block early and makes everything written so far decodable.
/// It costs compression, since each block starts its model afresh.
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
    options: Options,
    policy: Policy,
    cutter: Cutter,
    chunker: Option<Chunker>,
    /// The bytes written so far.
    len: u64,
    frame: FrameWriter,
    /// The next block. A full one waits for more input, so that a flush always has one to mark.
    buffer: Vec<u8>,
    /// The length at which the buffer is full.
    limit: usize,
    /// A full block before the buffer, which waits to see whether the input ends soon. It may be empty.
    held: Vec<u8>,
    /// The blocks begun so far.
    blocks: u64,
    pipeline: Pipeline<Block>,
    failure: Option<Error>,
}

/// What comes after a block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    More,
    Flush,
    Finish,
}

impl<W: Write> Encoder<W> {
    /// An encoder at the default level.
    pub fn new(output: W) -> Self {
        Self::unchecked(output, Options::new())
    }

    /// An encoder with `options`.
    ///
    /// # Errors
    /// If an option is out of range.
    pub fn with_options(output: W, options: &Options) -> Result<Self, Error> {
        options.check()?;
        Ok(Self::unchecked(output, options.clone()))
    }

    fn unchecked(output: W, options: Options) -> Self {
        let (policy, pipeline) = (Policy::new(&options), Pipeline::new(&options));
        Self {
            cutter: options.cutter(policy.block_size),
            chunker: options.is_rsyncable.then(|| Chunker::new(policy.block_size)),
            len: 0,
            limit: policy.block_size,
            output,
            options,
            policy,
            frame: FrameWriter::new(),
            buffer: Vec::new(),
            held: Vec::new(),
            blocks: 0,
            pipeline,
            failure: None,
        }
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
        let last = self.guarded(|encoder| encoder.drain(Next::Finish))?;
        self.frame.finish_with(&mut self.output, last)?;
        flush(&mut self.output)?;
        Ok(self.output)
    }

    /// The same for an input that was stopped early, and so may be shorter than [`Options::array`] says.
    ///
    /// # Errors
    /// If this or any earlier call failed, or the input is longer than that.
    #[doc(hidden)]
    pub fn finish_early(mut self) -> Result<W, Error> {
        self.cutter.shorten_to(self.len);
        self.finish()
    }

    /// Runs `action` unless an earlier one failed: a frame with a hole must never get its end record.
    fn guarded<T>(&mut self, action: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.duplicate());
        }
        action(self).inspect_err(|error| self.failure = Some(error.duplicate()))
    }

    fn accept(&mut self, data: &[u8]) -> Result<usize, Error> {
        if let excess @ 1.. = self.cutter.excess(self.len) {
            // Only counted, so that the error can say how long the input is.
            if excess > MAX_COUNTED_EXCESS {
                return Err(self.cutter.mismatch(format_args!("more than {}", self.len - 1)));
            }
            self.len += data.len() as u64;
            return Ok(data.len());
        }
        if self.buffer.len() == self.limit && !data.is_empty() {
            self.pass_full_buffer()?;
        }
        let mut taken = &data[..data.len().min(self.limit - self.buffer.len())];
        if let Some(len) =
            self.chunker.as_mut().and_then(|chunker| chunker.find_cut(self.buffer.len(), taken))
        {
            (taken, self.limit) = (&taken[..len], self.buffer.len() + len);
        }
        if self.buffer.len() + taken.len() > self.buffer.capacity() {
            let capacity = (self.buffer.len() + taken.len()).next_power_of_two().min(self.limit);
            self.buffer
                .try_reserve_exact(capacity - self.buffer.len())
                .map_err(|_| Error::out_of_memory())?;
        }
        self.buffer.extend_from_slice(taken);
        self.len += taken.len() as u64;
        Ok(taken.len())
    }

    /// Extends, holds or submits the buffer, now that more input has come.
    fn pass_full_buffer(&mut self) -> Result<(), Error> {
        self.submit_held()?;
        let is_plain = !self.cutter.sees_array(&self.buffer);
        if is_plain && self.policy.should_extend(&self.buffer) {
            self.limit += self.policy.block_size;
        } else if is_plain && self.policy.should_hold(&self.buffer, self.blocks) {
            self.hold();
        } else {
            return self.submit(Next::More);
        }
        let memory =
            block_memory(if self.held.is_empty() { &self.buffer } else { &self.held }, &[], &self.options)?;
        self.options.afford(memory + self.policy.block_size as u64)?;
        self.make_room(memory + self.policy.block_size as u64)
    }

    /// The buffer holds no array, so the cutter only has to pass it.
    fn hold(&mut self) {
        self.cutter.cut(&self.buffer, true);
        self.held = std::mem::take(&mut self.buffer);
    }

    fn submit_held(&mut self) -> Result<(), Error> {
        let held = std::mem::take(&mut self.held);
        if held.is_empty() { Ok(()) } else { self.start(held, Vec::new(), Next::More) }
    }

    /// Leaves half of the last bytes held and half in the buffer, if two threads should share them.
    fn balance(&mut self) -> Result<(), Error> {
        if self.held.is_empty() {
            if self.cutter.sees_array(&self.buffer) || !self.policy.should_halve(&self.buffer, self.blocks) {
                return Ok(());
            }
            self.hold();
        } else if !self.policy.should_even_out(&self.held, &self.buffer) {
            return Ok(());
        }
        let half = (self.held.len() + self.buffer.len()) / 2;
        if self.held.len() > half {
            self.buffer.try_reserve_exact(self.held.len() - half).map_err(|_| Error::out_of_memory())?;
            self.buffer.splice(..0, self.held.drain(half..));
            self.held.shrink_to_fit();
        }
        Ok(())
    }

    fn submit(&mut self, next: Next) -> Result<(), Error> {
        let Cut { len, slabs } = self.cutter.cut(&self.buffer, next == Next::More);
        let (data, next) = if len == self.buffer.len() {
            (std::mem::take(&mut self.buffer), next)
        } else {
            (self.buffer.drain(..len).collect(), Next::More)
        };
        self.limit = self.policy.block_size;
        self.start(data, slabs, next)
    }

    fn start(&mut self, data: Vec<u8>, slabs: Vec<Slab>, next: Next) -> Result<(), Error> {
        self.blocks += 1;
        let copy = if self.options.verifies { 2 * data.len() } else { 0 };
        let memory = block_memory(&data, &slabs, &self.options)? + (self.buffer.capacity() + copy) as u64;
        self.options.afford(memory)?;
        let job = move |options: &Options| {
            let original = options.verifies.then(|| data.clone());
            let mut block = encode_block(data, &slabs, options)?;
            if let Some(original) = original {
                verify(decode_block(block.clone(), &options.registry, &options.task(0)), &original)?;
            }
            block.header.flushed = next == Next::Flush;
            Ok(block)
        };
        if next != Next::More && self.pipeline.is_empty() {
            self.pipeline.run(memory, job);
        } else {
            self.pipeline.spawn(memory, job);
        }
        // Making room now rather than for the next job counts the buffer that is about to fill.
        if next == Next::More { self.make_room(memory) } else { Ok(()) }
    }

    fn make_room(&mut self, memory: u64) -> Result<(), Error> {
        while !self.pipeline.has_room(memory) {
            let oldest = self.pipeline.take().transpose()?;
            self.write(oldest)?;
        }
        Ok(())
    }

    /// Codes all that is left, and writes it but for the last block.
    fn drain(&mut self, next: Next) -> Result<Option<Block>, Error> {
        if next == Next::Finish || self.cutter.excess(self.len) > 0 {
            self.cutter.check_length(self.len)?;
        }
        if next == Next::Finish {
            self.balance()?;
        }
        self.submit_held()?;
        while !self.buffer.is_empty() {
            self.submit(next)?;
        }
        while let Some(block) = self.pipeline.take().transpose()? {
            if self.pipeline.is_empty() {
                return Ok(Some(block));
            }
            self.write(Some(block))?;
        }
        Ok(None)
    }

    fn write(&mut self, block: Option<Block>) -> Result<(), Error> {
        Ok(block.into_iter().try_for_each(|block| self.frame.write_block(&mut self.output, block))?)
    }
}

/// Checks what an encoder's output has been `decoded` to.
pub(crate) fn verify(decoded: Result<Vec<u8>, Error>, original: &[u8]) -> Result<(), Error> {
    let reason = match decoded {
        Ok(decoded) if decoded == original => return Ok(()),
        Ok(_) => "it decodes to other bytes".to_owned(),
        Err(Error::Damaged(reason)) => reason,
        Err(error) => return Err(error),
    };
    Err(Error::Damaged(format!("a new block failed verification, and was not written: {reason}")))
}

/// `write_all` tries again after an interruption, and flushing should too.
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
        Ok(self.guarded(|encoder| encoder.accept(data))?)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.guarded(|encoder| {
            let last = encoder.drain(Next::Flush)?;
            encoder.write(last)?;
            flush(&mut encoder.output)
        })?)
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Encoder").field("options", &self.options).finish_non_exhaustive()
    }
}
