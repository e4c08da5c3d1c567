//! Reading the samples that a dictionary is trained on.

use std::io::{self, BufRead, BufReader, Read};

use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::{system, walk};

/// No sample is longer than this, since a dictionary hardly helps with later bytes.
const MAX_SAMPLE_BYTES: u64 = 1 << 20;

/// Whenever the samples come to more than this, every second one is dropped.
const MAX_TOTAL_BYTES: usize = 64 << 20;

/// The memory that a sample takes in addition to its bytes.
const OVERHEAD_BYTES: usize = 64;

pub(crate) struct Samples {
    /// The samples to train on, none of which is empty.
    pub(crate) kept: Vec<Vec<u8>>,
    /// The input with the strictest permissions. The dictionary contains parts of the samples, so it gets
    /// these permissions.
    pub(crate) most_private: Option<Input>,
    bytes: usize,
    /// How many samples have been read. One in every `stride` is kept.
    seen: u64,
    stride: u64,
}

impl Samples {
    pub(crate) fn read(args: &Args) -> Result<Self, Failure> {
        let mut samples = Self { kept: Vec::new(), most_private: None, bytes: 0, seen: 0, stride: 1 };
        for path in walk::files(args) {
            let mut input = Input::open(&path?, true)?;
            samples.add_all(args, &mut input).for_file(&input.name)?;
            let openness = |input: &Input| input.metadata.as_ref().map_or(u32::MAX, system::openness);
            if samples.most_private.as_ref().is_none_or(|private| openness(&input) < openness(private)) {
                samples.most_private = Some(input);
            }
        }
        Ok(samples)
    }

    fn add_all(&mut self, args: &Args, input: &mut Input) -> io::Result<()> {
        let mut input = BufReader::new(input);
        let limit = args.sample_size().map_or(MAX_SAMPLE_BYTES, |size| MAX_SAMPLE_BYTES.min(size as u64));
        loop {
            let (mut sample, mut part) = (Vec::new(), input.by_ref().take(limit));
            if args.lines {
                part.read_until(b'\n', &mut sample)?
            } else {
                part.read_to_end(&mut sample)?
            };
            if sample.is_empty() {
                return Ok(());
            }
            self.add(sample);
            if !args.lines && args.sample_size().is_none() {
                return Ok(());
            }
        }
    }

    fn add(&mut self, mut sample: Vec<u8>) {
        if self.seen.is_multiple_of(self.stride) {
            sample.shrink_to_fit();
            self.bytes += sample.len() + OVERHEAD_BYTES;
            self.kept.push(sample);
        }
        self.seen += 1;
        if self.bytes > MAX_TOTAL_BYTES {
            self.kept = std::mem::take(&mut self.kept).into_iter().step_by(2).collect();
            self.bytes = self.kept.iter().map(|sample| sample.len() + OVERHEAD_BYTES).sum();
            self.stride *= 2;
        }
    }
}
