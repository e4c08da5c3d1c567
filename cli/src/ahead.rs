//! Coding the next small files on other threads, while this one deals with each in turn.
//!
//! The threads only read and compute. Outputs, messages and `--rm` stay in the order of the arguments, and whatever fails
//! on a thread is done again in the ordinary way, which reports it.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::num::NonZero;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use quasicryth::{Decoder, Options, Pipeline};

use crate::args::Args;
use crate::input::Input;
use crate::names::STANDARD_STREAM;
use crate::system;
use crate::walk::Found;

/// A longer file has the threads to itself, and a progress bar.
const MAX_INPUT_BYTES: u64 = 8 << 20;
const MAX_OUTPUT_BYTES: u64 = 32 << 20;

/// How many files wait for each thread, and what they and its work may take.
const FILES_PER_THREAD: usize = 8;
const MEMORY_PER_THREAD: u64 = 1 << 30;
const MAX_THREADS: usize = 256;

/// What a file held, and what that was coded to.
pub(crate) struct Ready {
    input: Vec<u8>,
    output: Vec<u8>,
    pub(crate) took: Duration,
}

/// Reads `input`, and returns the output that is `ready` if it still holds the same. If not, it is back at its start.
pub(crate) fn output_for<'ready>(
    ready: Option<&'ready Ready>,
    input: &mut Input,
) -> io::Result<Option<&'ready [u8]>> {
    let Some(ready) = ready.filter(|ready| input.len() == Some(ready.input.len() as u64)) else {
        return Ok(None);
    };
    let mut now = Vec::with_capacity(ready.input.len() + 1);
    input.take(ready.input.len() as u64 + 1).read_to_end(&mut now)?;
    if now == ready.input {
        return Ok(Some(&ready.output));
    }
    input.bytes_read = 0;
    input.rewind().map(|()| None)
}

/// Hands each of the `files` to `work`, in order.
pub(crate) fn for_each(
    args: &Args,
    mut files: impl Iterator<Item = Found>,
    mut work: impl FnMut(Found, Option<&Ready>),
) {
    let first: Vec<Found> = files.by_ref().take(if can_help(args) { 2 } else { 0 }).collect();
    let threads = if first.len() > 1 { thread_count(args.threads()) } else { 1 };
    let mut files = first.into_iter().chain(files);
    if threads == 1 {
        return files.for_each(|found| work(found, None));
    }
    let options = args.options().threads(threads).output_limit(MAX_OUTPUT_BYTES);
    let (mut pipeline, mut waiting) = (Pipeline::new(&options), VecDeque::new());
    loop {
        for found in files.by_ref().take(FILES_PER_THREAD * threads + 1 - waiting.len()) {
            let (path, compresses) = (found.as_ref().ok().cloned(), args.compresses());
            pipeline.spawn(0, move |options| {
                Ok(path.and_then(|path| code(&path, compresses, &options.clone().threads(1))))
            });
            waiting.push_back(found);
        }
        let Some(found) = waiting.pop_front() else { break };
        work(found, pipeline.take().and_then(Result::ok).flatten().as_ref());
    }
}

/// Under a limit on memory, one file at a time is surest to keep it.
fn can_help(args: &Args) -> bool {
    let is_whole = !(args.list || args.recover || args.repair || args.single_stream || args.is_excerpt());
    let is_special = args.is_qm56() || args.recompress || args.amends_archives();
    let codes = (args.compresses() && !is_special) || (args.reads_archives() && is_whole);
    codes && args.memory_limit().is_none_or(|limit| limit == u64::MAX) && args.threads() != Some(1)
}

/// How many files to work on at once. With no number `wanted`, it is one for each core.
pub(crate) fn thread_count(wanted: Option<usize>) -> usize {
    let wanted = wanted.unwrap_or_else(|| thread::available_parallelism().map_or(1, NonZero::get));
    let affordable = system::memory().map_or(usize::MAX, |memory| (memory / MEMORY_PER_THREAD) as usize);
    wanted.min(affordable).clamp(1, MAX_THREADS)
}

/// Only a regular file that says its length can be read twice without harm.
fn code(path: &Path, compresses: bool, options: &Options) -> Option<Ready> {
    let started = Instant::now();
    let metadata = fs::symlink_metadata(path).ok().filter(|_| path.as_os_str() != STANDARD_STREAM)?;
    let len = Some(metadata.len()).filter(|len| metadata.is_file() && (1..=MAX_INPUT_BYTES).contains(len))?;
    let mut input = vec![0; len as usize];
    File::open(path).ok()?.read_exact(&mut input).ok()?;
    let output = if compresses {
        quasicryth::compress_with(&input, options).ok()?
    } else {
        // Asking first spares decoding the start of a long one twice.
        quasicryth::list(io::Cursor::new(&input))
            .ok()
            .filter(|listing| listing.original_bytes <= MAX_OUTPUT_BYTES)?;
        let mut contents = Vec::new();
        Decoder::with_options(&input[..], options).check_sections().read_to_end(&mut contents).ok()?;
        contents
    };
    Some(Ready { input, output, took: started.elapsed() })
}
