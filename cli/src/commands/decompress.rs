//! `-d`: decompressing a file.

use std::io::BufReader;
use std::path::Path;

use quasicryth::Error;

use super::common::reads_any_kind;
use super::decoding::decode;
use super::summary::Summary;
use crate::ahead::Ready;
use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::output::Output;
use crate::progress::Progress;
use crate::{names, removal};

pub(super) fn run(args: &Args, path: &Path, ready: Option<&Ready>) -> Result<Summary, Failure> {
    let (mut input, mut output) = open(args, path)?;
    let is_partial = args.single_stream || args.is_excerpt();
    let removes = !is_partial && removal::should_remove(args, &input, &output);
    if is_partial {
        removal::warn_kept(args, &input, removal::PARTIAL);
    }
    let progress = Progress::start(args, &input, Some(&output));
    let options = progress.attach(args.options());
    // Input that was only copied must not be deleted, so `--rm` turns passing through off.
    let may_pass = args.passes_through() && !removes && !args.is_excerpt();
    let outcome = decode(args, &options, &mut input, &mut output, ready, may_pass);
    match outcome {
        Ok(_) if removes => removal::commit_and_remove_source(&input, output)?,
        // The trailing bytes may be a frame with a damaged header. The output would then be incomplete,
        // so it must not overwrite what may be the only complete copy.
        Err(ref error @ Error::TrailingBytes { .. }) if output.would_replace_contents() => {
            return Err(Failure::Damage(format!(
                "{}: {error}, so {} was not replaced",
                input.name, output.name
            )));
        }
        // Trailing bytes are an error, but the contents before them are whole.
        Ok(_) | Err(Error::TrailingBytes { .. }) => output.commit(&input)?,
        Err(_) => {}
    }
    Ok(Summary { original: outcome.for_file(&input.name)?, archive: input.bytes_read, name: input.name })
}

/// Opens an archive, and the output for its contents.
pub(super) fn open(args: &Args, path: &Path) -> Result<(Input, Output), Failure> {
    let input = Input::open_archive(path, reads_any_kind(args))?;
    let unnamed = || match quasicryth::list(BufReader::new(input.file())) {
        Err(error @ Error::NotAnArchive { looks_like: Some(_), .. }) => Failure::of(&input.name, error),
        _ => Failure::new(&input.name, "does not end in .qc or .qm56; name the output with -o, or use -c"),
    };
    let mut output = Output::open(args, &input, |path| names::of_original(args, path).ok_or_else(unnamed))?;
    if !args.no_sparse {
        output.make_sparse(args.sparse);
    }
    Ok((input, output))
}
