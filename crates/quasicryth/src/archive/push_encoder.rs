//! Compressing with no I/O: input is pushed in, and the frame is pulled out.

use std::collections::VecDeque;
use std::fmt;

use qc_array::{Cut, Cutter, Slab};
use qc_format::{Block, Place};
use qc_transform::Chunker;

use super::index;
use super::outbox::Outbox;
use super::pipeline::Pipeline;
use crate::block::pieces::{self, PieceDecoder, PieceEncoder};
use crate::block::{BlockDecoder, BlockEncoder};
use crate::choose::{Policy, block_memory};
use crate::{Error, Options};

/// Input beyond a declared array is counted for the error message, but only up to this many bytes, since the
/// input may never end.
const MAX_COUNTED_EXCESS: u64 = 1 << 32;

/// The encoder without I/O, on which [`Encoder`](crate::Encoder) and the bindings are built.
///
/// `push`, `flush` and `finish` only queue the work. The work is done in [`pending`](Self::pending), which
/// returns as soon as there is output, so at most one block's output is held. After an error every later call
/// fails too.
#[doc(hidden)]
pub struct PushEncoder {
    options: Options,
    policy: Policy,
    cutter: Cutter,
    chunker: Option<Chunker>,
    /// The bytes pushed so far.
    len: u64,
    /// The input of the next block. A full buffer is submitted only when more input arrives, so that a flush
    /// always has a block to mark as flushed.
    buffer: Vec<u8>,
    /// The length at which the buffer is full.
    limit: usize,
    /// A full block that precedes `buffer`, or nothing. It is held back so that, if the input ends soon, the
    /// last two blocks can be given equal lengths.
    held: Vec<u8>,
    /// The blocks begun so far.
    blocks: u64,
    /// Each job gives a coded block, and its section of the search index if an index is being written.
    pipeline: Pipeline<(Block, Option<Vec<u8>>)>,
    /// The block that short flushes are adding to, with a decoder if they are to be verified.
    pieces: Option<Box<(PieceEncoder, Option<PieceDecoder>)>>,
    steps: VecDeque<Step>,
    outbox: Outbox,
    failure: Option<Error>,
}

/// What is to be done before more input is taken.
#[derive(Clone, Copy)]
enum Step {
    /// Divides the last input evenly between two blocks, if the policy wants two threads to share it.
    Balance,
    SubmitHeld,
    /// Extends, holds or submits the buffer, which is full and has more input after it.
    PassBuffer,
    /// Takes results until a job with this much memory could start.
    MakeRoom(u64),
    /// Submits all of the buffer, and takes every result.
    Drain(Next),
}

/// What comes after a block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    More,
    Flush,
    Finish,
}

impl PushEncoder {
    /// # Errors
    /// If an option is out of range.
    pub fn new(options: &Options) -> Result<Self, Error> {
        options.check().map(|()| Self::unchecked(options.clone()))
    }

    pub(super) fn unchecked(options: Options) -> Self {
        let (policy, pipeline) = (Policy::new(&options), Pipeline::new(&options));
        Self {
            cutter: options.cutter(policy.block_size),
            chunker: options.is_rsyncable.then(|| Chunker::new(policy.block_size)),
            len: 0,
            limit: policy.block_size,
            outbox: Outbox::new(&options),
            options,
            policy,
            buffer: Vec::new(),
            held: Vec::new(),
            blocks: 0,
            pipeline,
            steps: VecDeque::new(),
            pieces: None,
            failure: None,
        }
    }

    /// Takes some of `data`, and returns how many bytes it took. It may take none until all
    /// [pending](Self::pending) output has been consumed.
    ///
    /// # Errors
    /// If the frame has been finished, or memory is short.
    pub fn push(&mut self, data: &[u8]) -> Result<usize, Error> {
        self.guarded(|encoder| match encoder.outbox.is_finished() {
            _ if !encoder.steps.is_empty() => Ok(0),
            false => encoder.accept(data),
            true => Err(Error::InvalidOption("the frame has been finished".to_owned())),
        })
    }

    /// Ends the current block or piece early. Once the pending output has been consumed, the output decodes
    /// to all that has been pushed.
    ///
    /// # Errors
    /// If the input is longer than [`Options::array`] says.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.guarded(|encoder| encoder.end(Next::Flush))
    }

    /// Ends the frame. The rest of its bytes then come from [`pending`](Self::pending).
    ///
    /// # Errors
    /// If the input is not the length of [`Options::array`].
    pub fn finish(&mut self) -> Result<(), Error> {
        self.guarded(|encoder| encoder.end(Next::Finish))
    }

    /// Allows the input to be shorter than [`Options::array`] says.
    pub(super) fn stop_early(&mut self) {
        self.cutter.shorten_to(self.len);
    }

    /// The next bytes of the frame, which may mean waiting for other threads. The slice is empty when more
    /// input is needed, and after the end of the frame.
    ///
    /// # Errors
    /// If a block fails.
    pub fn pending(&mut self) -> Result<&[u8], Error> {
        self.guarded(|encoder| {
            while !encoder.outbox.fill()?
                && let Some(step) = encoder.steps.pop_front()
            {
                encoder.take_step(step)?;
            }
            Ok(())
        })?;
        self.outbox.ready()
    }

    /// Marks `len` of the pending bytes as taken.
    pub fn consume(&mut self, len: usize) {
        self.outbox.consume(len);
    }

    /// Runs `action` unless an earlier one failed: a frame with a hole must never get its end record.
    pub(super) fn guarded<T>(
        &mut self,
        action: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.duplicate());
        }
        action(self).inspect_err(|error| self.failure = Some(error.duplicate()))
    }

    fn accept(&mut self, data: &[u8]) -> Result<usize, Error> {
        if let excess @ 1.. = self.cutter.excess(self.len) {
            // The excess is counted and discarded, so that the error can give the length of the input.
            if excess > MAX_COUNTED_EXCESS {
                return Err(Error::InvalidOption(
                    self.cutter.mismatch(format_args!("more than {}", self.len - 1)),
                ));
            }
            self.len += data.len() as u64;
            return Ok(data.len());
        }
        if self.buffer.len() == self.limit && !data.is_empty() {
            self.steps.extend([Step::SubmitHeld, Step::PassBuffer]);
            return Ok(0);
        }
        let mut taken = &data[..data.len().min(self.limit - self.buffer.len())];
        if let Some(len) =
            self.chunker.as_mut().and_then(|chunker| chunker.find_cut(self.buffer.len(), taken))
        {
            (taken, self.limit) = (&taken[..len], self.buffer.len() + len);
        }
        if self.buffer.len() + taken.len() > self.buffer.capacity() {
            let capacity = (self.buffer.len() + taken.len()).next_power_of_two().min(self.limit);
            if self.buffer.is_empty() {
                self.buffer = BlockEncoder::new(&self.options).buffer(capacity)?;
            }
            self.buffer
                .try_reserve_exact(capacity - self.buffer.len())
                .map_err(|_| Error::out_of_memory())?;
        }
        self.buffer.extend_from_slice(taken);
        self.len += taken.len() as u64;
        Ok(taken.len())
    }

    fn end(&mut self, next: Next) -> Result<(), Error> {
        if next == Next::Finish || self.cutter.excess(self.len) > 0 {
            self.cutter.check_length(self.len).map_err(Error::InvalidOption)?;
        }
        self.steps.extend((next == Next::Finish).then_some(Step::Balance));
        self.steps.extend([Step::SubmitHeld, Step::Drain(next)]);
        Ok(())
    }

    /// Does one step. A step that has more to do puts itself back at the front of the queue.
    fn take_step(&mut self, step: Step) -> Result<(), Error> {
        match step {
            Step::Balance => self.balance(),
            Step::SubmitHeld => self.submit_held(),
            Step::PassBuffer => self.pass_full_buffer(),
            Step::MakeRoom(memory) if self.pipeline.has_room(memory) => Ok(()),
            // A piece is coded on this thread, after all earlier blocks have been output.
            Step::Drain(next) if self.is_piece(next) => {
                self.steps.push_front(step);
                if self.pipeline.is_empty() { self.put_piece() } else { self.put_oldest(false) }
            }
            Step::Drain(next) if !self.buffer.is_empty() => {
                self.steps.push_front(step);
                self.submit(next)
            }
            Step::MakeRoom(_) | Step::Drain(_) => {
                let is_last = self.pipeline.len() <= 1;
                if !is_last {
                    self.steps.push_front(step);
                }
                self.put_oldest(is_last && matches!(step, Step::Drain(Next::Finish)))
            }
        }
    }

    /// Adds the oldest block in the pipeline to the output, if there is one, and then the frame's end if it `ends_frame`.
    fn put_oldest(&mut self, ends_frame: bool) -> Result<(), Error> {
        if ends_frame {
            self.close_pieces()?;
        }
        let (block, summary) = self.pipeline.take().transpose()?.unzip();
        self.outbox.add_summary(summary.flatten())?;
        self.outbox.put(block, ends_frame)
    }

    /// Whether the buffer should be coded as a piece. Only a flush starts a block of pieces, but the last
    /// bytes of the input may be added to one that is open.
    fn is_piece(&self, next: Next) -> bool {
        (next == Next::Flush || self.pieces.is_some())
            && self.policy.takes_as_piece(&self.buffer, &self.options)
            && !self.cutter.sees_array(&self.buffer)
    }

    fn put_piece(&mut self) -> Result<(), Error> {
        if self
            .pieces
            .as_ref()
            .is_some_and(|pieces| !pieces.0.has_room(self.buffer.len(), self.policy.block_size))
        {
            self.close_pieces()?;
        }
        let options = &self.options;
        options.check_memory(
            pieces::memory() * (1 + u64::from(options.verifies)) + self.outbox.memory(self.buffer.len()),
        )?;
        let new = || Box::new((PieceEncoder::new(options), options.verifies.then(PieceDecoder::default)));
        let (encoder, decoder) = &mut **self.pieces.get_or_insert_with(new);
        let piece = encoder.encode(&self.buffer, self.len - self.buffer.len() as u64, options)?;
        if let Some(decoder) = decoder {
            verify(decoder.decode(&piece.header, &piece.payload, options).map(<[u8]>::to_vec), &self.buffer)?;
        }
        self.cutter.cut(&self.buffer, true);
        self.buffer.clear();
        self.limit = self.policy.block_size;
        self.outbox.put(Some(piece), false)
    }

    fn close_pieces(&mut self) -> Result<(), Error> {
        let pieces = self.pieces.take();
        let block = pieces.as_ref().and_then(|pieces| pieces.0.block());
        self.outbox
            .add_summary(block.and_then(|(place, contents)| index::summary(&place, contents, &self.options)))
    }

    fn pass_full_buffer(&mut self) -> Result<(), Error> {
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
        self.options.check_memory(memory + self.policy.block_size as u64)?;
        self.steps.push_front(Step::MakeRoom(memory + self.policy.block_size as u64));
        Ok(())
    }

    /// Moves the buffer to `held`. The buffer contains no array, so the cutter is called only to advance its
    /// state.
    fn hold(&mut self) {
        self.cutter.cut(&self.buffer, true);
        self.held = std::mem::take(&mut self.buffer);
    }

    fn submit_held(&mut self) -> Result<(), Error> {
        let held = std::mem::take(&mut self.held);
        if held.is_empty() { Ok(()) } else { self.start(held, Vec::new(), Next::More) }
    }

    /// Divides the remaining input evenly between `held` and `buffer`, if two threads should share it.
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
        self.close_pieces()?;
        self.blocks += 1;
        let copy = if self.options.verifies { 2 * data.len() } else { 0 };
        let memory = block_memory(&data, &slabs, &self.options)?
            + index::memory(data.len(), &self.options)
            + self.outbox.memory(data.len())
            + (self.buffer.capacity() + copy) as u64;
        self.options.check_memory(memory)?;
        let job = move |options: &Options| {
            let original = options.verifies.then(|| data.clone());
            let mut summary = None;
            let mut block = BlockEncoder::new(options).encode(data, &slabs, options, |header, data| {
                summary = index::summary(&Place::of(header, 0), data, options);
            })?;
            if let Some(original) = original {
                verify(BlockDecoder::new(options).decode(block.clone(), options, 0), &original)?;
            }
            block.header.flushed = next == Next::Flush;
            Ok((block, summary))
        };
        if next != Next::More && self.pipeline.is_empty() {
            self.pipeline.run(memory, job);
        } else {
            self.pipeline.spawn(memory, job);
        }
        // Room is made now rather than before the next job, so that the memory limit also covers the buffer
        // that is about to fill.
        if next == Next::More {
            self.steps.push_front(Step::MakeRoom(memory));
        }
        Ok(())
    }
}

/// Checks that `decoded`, the result of decoding the encoder's output, equals the `original`.
pub(crate) fn verify(decoded: Result<Vec<u8>, Error>, original: &[u8]) -> Result<(), Error> {
    let reason = match decoded {
        Ok(decoded) if decoded == original => return Ok(()),
        Ok(_) => "it decodes to other bytes".to_owned(),
        Err(Error::Damaged(reason)) => reason,
        Err(error) => return Err(error),
    };
    Err(Error::Damaged(format!("a new block failed verification, and was not written: {reason}")))
}

impl fmt::Debug for PushEncoder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("PushEncoder").field("options", &self.options).finish_non_exhaustive()
    }
}
