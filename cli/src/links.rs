//! Following symbolic links.

use std::fs;
use std::path::{Path, PathBuf};

/// Yields `path` and then each target in its chain of symbolic links.
pub(crate) fn with_link_targets(path: &Path) -> impl Iterator<Item = PathBuf> {
    const MAX_LINKS: usize = 40;
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS)
}
