//! The files to work on.

use std::io::Read;
use std::iter::FusedIterator;
use std::path::{Path, PathBuf};

use same_file::Handle;
use walkdir::{DirEntry, WalkDir};

use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::names::{self, STANDARD_STREAM};
use crate::protected::Role;
use crate::text;

pub(crate) type Found = Result<PathBuf, Failure>;

/// The inputs of the run. If outputs may overwrite files, all inputs are found and protected before the first
/// is returned.
pub(crate) fn files(args: &Args) -> impl Iterator<Item = Found> {
    let mut rest = find(args);
    let ahead: Vec<Found> = if args.may_replace() { rest.by_ref().collect() } else { Vec::new() };
    ahead.iter().flatten().for_each(|path| protect(args, path, Role::Input));
    ahead.into_iter().chain(rest)
}

/// Keeps the outputs from replacing `path`, which may be `-` for standard input.
pub(crate) fn protect(args: &Args, path: &Path, role: Role) {
    if path.as_os_str() != STANDARD_STREAM {
        args.protected.add(path, &role);
    } else if let Ok(standard) = Handle::stdin() {
        args.protected.add_open(standard.as_file(), role);
    }
}

fn find(args: &Args) -> impl FusedIterator<Item = Found> {
    args.lists().for_each(|(list, _)| protect(args, list, Role::Input));
    let listed = args.lists().flat_map(|(list, separator)| match read_list(list, separator) {
        Ok(paths) => paths.into_iter().map(Ok).collect(),
        Err(failure) => vec![Err(failure)],
    });
    let is_excluded = |path: &PathBuf| {
        args.exclude_compressed && args.compresses() && names::has_compressed_suffix(args, path)
    };
    let expand = |found: Found| -> Box<dyn Iterator<Item = Found>> {
        match found {
            Ok(path) if args.recursive && path.as_os_str() != STANDARD_STREAM && path.is_dir() => {
                Box::new(tree(args, path))
            }
            other => Box::new(std::iter::once(other)),
        }
    };
    let named = args.inputs().map(|path| Ok(path.to_owned())).chain(listed);
    named.flat_map(expand).filter(move |found| !found.as_ref().is_ok_and(is_excluded)).fuse()
}

/// Reads a list of file names. In a list, `-` is a file of that name and not standard input.
fn read_list(list: &Path, separator: u8) -> Result<Vec<PathBuf>, Failure> {
    let (mut input, mut bytes) = (Input::open(list, true)?, Vec::new());
    input.read_to_end(&mut bytes).for_file(&input.name)?;
    let path =
        |name: &[u8]| names::from_bytes(if name == STANDARD_STREAM.as_bytes() { b"./-" } else { name });
    Ok(bytes.split(|&byte| byte == separator).filter(|name| !name.is_empty()).map(path).collect())
}

/// Whether a file found in a directory has the kind of name that the action works on.
fn is_wanted(args: &Args, path: &Path) -> bool {
    match args {
        Args { recompress: true, .. } => names::without_foreign_suffix(path).is_some(),
        _ => args.amends_archives() || names::has_archive_suffix(args, path) == args.reads_archives(),
    }
}

/// The wanted regular files under `root`. Links are not followed. Sorting reads each directory in full first,
/// so new outputs are not visited.
fn tree(args: &Args, root: PathBuf) -> impl Iterator<Item = Found> {
    let is_wanted = move |entry: &DirEntry| entry.file_type().is_file() && is_wanted(args, entry.path());
    WalkDir::new(&root).sort_by_file_name().into_iter().filter_map(move |entry| match entry {
        Ok(entry) => is_wanted(&entry).then(|| Ok(entry.into_path())),
        Err(error) => Some(Err(failure(&root, &error))),
    })
}

/// Describes an error that occurred while walking the directory `root`.
pub(crate) fn failure(root: &Path, error: &walkdir::Error) -> Failure {
    let reason =
        error.io_error().map_or("leads back to a directory above it".to_owned(), ToString::to_string);
    Failure::new(&text::name(error.path().unwrap_or(root)), reason)
}
