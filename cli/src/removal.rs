//! `--rm`: deleting a source file, once the output is complete and on disk.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

use quasicryth::{Decoder, Options};
use same_file::Handle;

use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::{BUFFER_BYTES, Input};
use crate::output::Output;

pub(crate) const PARTIAL: &str = "the output may be only part of it";

/// Whether the source is to be deleted.
pub(crate) fn should_remove(args: &Args, input: &Input, output: &Output) -> bool {
    let Some(path) = input.path.as_ref().filter(|_| args.remove) else { return false };
    let reason = if !output.is_new_file() {
        "the output is a stream or a device"
    } else if !fs::symlink_metadata(path).is_ok_and(|source| source.is_file()) {
        "it is not a regular file"
    } else if args.dictionary.as_ref().is_some_and(|dictionary| dictionary.handle == input.handle) {
        "it is the dictionary"
    } else {
        return true;
    };
    warn_kept(args, input, reason);
    false
}

/// Warns that the source is kept for `reason`, if `--rm` was given.
pub(crate) fn warn_kept(args: &Args, input: &Input, reason: &str) {
    if args.remove && input.path.is_some() {
        args.warn(format_args!("{}: kept in spite of --rm, since {reason}", input.name));
    }
}

/// Decodes the archive as it stands in its file, and compares it with the source, read again.
pub(crate) fn verify(input: &Input, output: &Output, options: &Options) -> Result<(), Failure> {
    verify_contents(input, output, options, Ok)
}

/// Like [`verify`], for a compressed source. `unpack` returns a reader of the source's contents.
pub(crate) fn verify_contents<'input, R: Read>(
    input: &'input Input,
    output: &Output,
    options: &Options,
    unpack: impl FnOnce(BufReader<&'input File>) -> io::Result<R>,
) -> Result<(), Failure> {
    let decoder =
        Decoder::with_options(from_start(output.file()).for_file(&output.name)?, options).check_sections();
    match same_bytes(decoder, from_start(input.file()).and_then(unpack).for_file(&input.name)?) {
        Ok(true) => Ok(()),
        Ok(false) => {
            Err(Failure::new(&input.name, "differs from its new archive, and is kept; did it change?"))
        }
        Err(error) => Err(Failure::new(
            &input.name,
            format_args!("is kept, since checking its archive failed: {error}"),
        )),
    }
}

fn from_start(mut file: &File) -> io::Result<BufReader<&File>> {
    file.rewind().map(|()| BufReader::with_capacity(BUFFER_BYTES, file))
}

fn same_bytes(mut left: impl BufRead, mut right: impl Read) -> io::Result<bool> {
    let mut found = Vec::with_capacity(BUFFER_BYTES);
    loop {
        let expected = left.fill_buf()?;
        let len = expected.len().min(BUFFER_BYTES);
        found.clear();
        right.by_ref().take(len.max(1) as u64).read_to_end(&mut found)?;
        if len == 0 || expected[..len] != found {
            return Ok(len == 0 && found.is_empty());
        }
        left.consume(len);
    }
}

/// Puts the output safely on disk, and then deletes the source if it is still the file that was read.
pub(crate) fn commit_and_remove_source(input: &Input, output: Output) -> Result<(), Failure> {
    output.commit_durably(input)?;
    let Some(path) = &input.path else { return Ok(()) };
    if !is_unchanged(input, path).for_file(&input.name)? {
        return Err(Failure::new(&input.name, "changed while it was being read, and is kept"));
    }
    fs::remove_file(path).for_file(&input.name)
}

/// Puts the output safely on disk in place of the source, if that is still the file that was read.
pub(crate) fn commit_over_source(input: &Input, output: Output) -> Result<(), Failure> {
    if !input.canonical_path().is_some_and(|path| is_unchanged(input, &path).unwrap_or(false)) {
        return Err(Failure::new(&input.name, "changed while it was being read, and is left as it is"));
    }
    output.commit_durably(input)
}

fn is_unchanged(input: &Input, path: &Path) -> io::Result<bool> {
    Ok(fs::symlink_metadata(path)?.is_file()
        && !input.has_changed()
        && Handle::from_path(path)? == input.handle)
}
