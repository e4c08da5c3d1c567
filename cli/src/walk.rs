//! The files to work on.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::args::Args;
use crate::failure::Failure;
use crate::names::{self, STANDARD_STREAM};
use crate::text;

type Found = Result<PathBuf, Failure>;

pub(crate) fn files(args: &Args) -> impl Iterator<Item = Found> {
    args.inputs().flat_map(|path| {
        let is_tree = args.recursive && path.as_os_str() != STANDARD_STREAM && path.is_dir();
        let tree = is_tree.then(|| tree(path, args.reads_archives()));
        tree.into_iter().flatten().chain((!is_tree).then(|| Ok(path.to_owned())))
    })
}

/// The regular files under `root` that are named like archives if `archives`, and otherwise the others.
/// Links are not followed. Sorting reads each directory in full first, so new outputs are not visited.
fn tree(root: &Path, archives: bool) -> impl Iterator<Item = Found> {
    let is_wanted =
        move |entry: &DirEntry| entry.file_type().is_file() && names::is_archive(entry.path()) == archives;
    WalkDir::new(root).sort_by_file_name().into_iter().filter_map(move |entry| match entry {
        Ok(entry) => is_wanted(&entry).then(|| Ok(entry.into_path())),
        Err(error) => {
            let name = text::name(error.path().unwrap_or(root));
            Some(Err(Failure::new(
                &name,
                error.io_error().map_or("cannot be read".to_owned(), ToString::to_string),
            )))
        }
    })
}
