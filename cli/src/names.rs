//! From an input's name to its output's.

use std::path::{Path, PathBuf};

pub(crate) const STANDARD_STREAM: &str = "-";

const SUFFIXES: [&str; 2] = ["qc", "qm56"];

pub(crate) fn is_archive(path: &Path) -> bool {
    path.extension().is_some_and(|extension| SUFFIXES.iter().any(|&suffix| extension == suffix))
}

pub(crate) fn of_archive(original: &Path, suffix: &str) -> PathBuf {
    let mut name = original.as_os_str().to_owned();
    name.extend([".".as_ref(), std::ffi::OsStr::new(suffix)]);
    name.into()
}

pub(crate) fn of_original(archive: &Path) -> Option<PathBuf> {
    is_archive(archive).then(|| archive.with_extension(""))
}
