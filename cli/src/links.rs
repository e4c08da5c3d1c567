//! Following symbolic links.

use std::fs;
use std::path::{Path, PathBuf};

/// `path`, and for as long as it is a symbolic link, what that leads to.
pub(crate) fn with_link_targets(path: &Path) -> impl Iterator<Item = PathBuf> {
    const MAX_LINKS: usize = 40;
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS)
}
