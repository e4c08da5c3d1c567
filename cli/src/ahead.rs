//! Compresses or decompresses upcoming small files on worker threads, while the main thread handles each file
//! in turn.
//!
//! The workers only read and compute. The main thread writes outputs, prints messages and deletes sources in
//! the order of the arguments. If a worker fails, the main thread codes that file again and reports the
//! error.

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

/// A longer file is not coded ahead. It gets all the threads for its blocks, and a progress bar.
const MAX_INPUT_BYTES: u64 = 8 << 20;
const MAX_OUTPUT_BYTES: u64 = 32 << 20;

/// How many files are queued for each thread, and the memory that is reckoned for that queue and its coding.
const FILES_PER_THREAD: usize = 8;
const MEMORY_PER_THREAD: u64 = 1 << 30;
const MAX_THREADS: usize = 256;

/// A file that a worker has coded: the bytes that it read, and the result.
pub(crate) struct Ready {
    input: Vec<u8>,
    output: Vec<u8>,
    pub(crate) took: Duration,
}

/// Returns the output of `ready`, after reading `input` to check that the file has not changed since the
/// worker read it. If this returns `None`, `input` is at its start.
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

/// Calls `work` on each of the `files` in order, with the worker's result if there is one.
pub(crate) fn for_each(
    args: &Args,
    mut files: impl Iterator<Item = Found>,
    mut work: impl FnMut(Found, Option<&Ready>),
) {
    let first: Vec<Found> = files.by_ref().take(if can_code_ahead(args) { 2 } else { 0 }).collect();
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

/// Whether this run can code files ahead. It does not under a memory limit, which is easiest to keep with one
/// file at a time.
fn can_code_ahead(args: &Args) -> bool {
    let is_whole = !(args.list || args.recover || args.repair || args.single_stream || args.is_excerpt());
    let is_special = args.is_qm56() || args.recompress || args.amends_archives();
    let codes = (args.compresses() && !is_special) || (args.reads_archives() && is_whole);
    codes && args.memory_limit().is_none_or(|limit| limit == u64::MAX) && args.threads() != Some(1)
}

/// How many files to work on at once: `wanted`, or else one per core, but no more than memory allows.
pub(crate) fn thread_count(wanted: Option<usize>) -> usize {
    let wanted = wanted.unwrap_or_else(|| thread::available_parallelism().map_or(1, NonZero::get));
    let affordable = system::memory().map_or(usize::MAX, |memory| (memory / MEMORY_PER_THREAD) as usize);
    wanted.min(affordable).clamp(1, MAX_THREADS)
}

/// Codes one file on a worker. The main thread will read the file again, so this takes only regular files
/// that report a length.
fn code(path: &Path, compresses: bool, options: &Options) -> Option<Ready> {
    let started = Instant::now();
    let metadata = fs::symlink_metadata(path).ok().filter(|_| path.as_os_str() != STANDARD_STREAM)?;
    let len = Some(metadata.len()).filter(|len| metadata.is_file() && (1..=MAX_INPUT_BYTES).contains(len))?;
    let mut input = vec![0; len as usize];
    File::open(path).ok()?.read_exact(&mut input).ok()?;
    let output = if compresses {
        quasicryth::compress_with(&input, options).ok()?
    } else {
        // Checking the headers first avoids decoding the start of a long archive only to give up on it.
        quasicryth::list(io::Cursor::new(&input))
            .ok()
            .filter(|listing| listing.original_bytes <= MAX_OUTPUT_BYTES)?;
        let mut contents = Vec::new();
        Decoder::with_options(&input[..], options).check_sections().read_to_end(&mut contents).ok()?;
        contents
    };
    Some(Ready { input, output, took: started.elapsed() })
}
