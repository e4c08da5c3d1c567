//! Reading the dictionary of `-D` or `--patch-from`.

use std::io::{Cursor, Read};

use quasicryth::{Dictionary, Error};

use crate::args::{Args, LoadedDictionary};
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::names::STANDARD_STREAM;
use crate::protected::Role;
use crate::walk;

/// The other compressors for which the warning can suggest `PROGRAM -dc`.
const FILTERS: [&str; 6] = ["bzip2", "bzip3", "gzip", "lz4", "xz", "zstd"];

pub(crate) fn load(args: &Args) -> Result<Option<LoadedDictionary>, Failure> {
    let path = args.dictionary_path.as_ref().or(args.patch_from.as_ref());
    let Some(path) = path.filter(|_| args.compresses() || args.reads_archives() || args.benchmark) else {
        return Ok(None);
    };
    let mut input = Input::open(path, true)?;
    if input.path.is_none() && args.inputs().any(|path| path.as_os_str() == STANDARD_STREAM) {
        return Err(Failure::new(&input.name, "cannot be both the dictionary and the input"));
    }
    let updates_in_place = args.decompress && args.patch_from.is_some() && !args.has_many_inputs();
    if !updates_in_place {
        walk::protect(args, path, Role::Dictionary);
    }
    let dictionary = if args.patch_from.is_some() {
        let old = read_old(args, &mut input)?;
        warn_if_compressed(args, &input.name, &old);
        Dictionary::from_content(old)
    } else {
        Dictionary::load(&mut input).map_err(|error| match error {
            Error::NotADictionary { .. } => {
                Failure::new(&input.name, format_args!("{error}; make one with --train, or use --patch-from"))
            }
            other => Failure::of(&input.name, other),
        })?
    };
    Ok(Some(LoadedDictionary { dictionary, handle: input.handle }))
}

/// Warns if the file of `--patch-from` is compressed. Its bytes then have nothing in common with the new
/// version.
fn warn_if_compressed(args: &Args, name: &str, old: &[u8]) {
    let program = match quasicryth::list_partly(Cursor::new(old), None) {
        (listing, _) if listing.frames > 0 => "qc",
        (_, Err(Error::NotAnArchive { looks_like: Some(program), .. })) if FILTERS.contains(&program) => {
            program
        }
        _ => return,
    };
    if args.compresses() {
        args.warn(format_args!(
            "{name}: is compressed, so the patch will be large; decompress it first, as in --patch-from <({program} -dc OLD)"
        ));
    }
}

/// Reads all of the file of `--patch-from`, or fails if it does not fit in memory.
fn read_old(args: &Args, input: &mut Input) -> Result<Vec<u8>, Failure> {
    let limit = args.memory_limit().or_else(crate::system::memory).unwrap_or(u64::MAX);
    let too_long =
        Failure::new(&input.name, format_args!("does not fit in {} of memory", crate::size::show(limit)));
    let (mut old, len) = (Vec::new(), input.len().unwrap_or(0));
    if len > limit || old.try_reserve_exact(len.try_into().unwrap_or(usize::MAX)).is_err() {
        return Err(too_long);
    }
    let len = input.take(limit.saturating_add(1)).read_to_end(&mut old).for_file(&input.name)?;
    if len as u64 > limit { Err(too_long) } else { Ok(old) }
}
