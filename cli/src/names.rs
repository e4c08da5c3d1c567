//! From an input's name to its output's.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::formats::Foreign;
use crate::{system, text};

pub(crate) const STANDARD_STREAM: &str = "-";

const SUFFIXES: [&str; 2] = [".qc", ".qm56"];

/// The extensions that `--exclude-compressed` skips, in addition to those of archives.
const COMPRESSED_EXTENSIONS: [&str; 30] = [
    "7z", "avi", "br", "bz2", "deb", "docx", "flac", "gif", "gz", "jar", "jpeg", "jpg", "lz", "lz4", "lzma",
    "mkv", "mp3", "mp4", "ogg", "png", "rar", "rpm", "tgz", "txz", "tzst", "webp", "xlsx", "xz", "zip",
    "zst",
];

pub(crate) fn has_archive_suffix(args: &Args, path: &Path) -> bool {
    of_original(args, path).is_some()
}

pub(crate) fn has_compressed_suffix(args: &Args, path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    has_archive_suffix(args, path)
        || COMPRESSED_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

pub(crate) fn of_archive(args: &Args, original: &Path) -> PathBuf {
    let mut name = original.as_os_str().to_owned();
    name.push(args.suffix.as_deref().unwrap_or(SUFFIXES[usize::from(args.is_qm56())]));
    name.into()
}

/// `a.log.qc` gives `a.log.partial.qc`.
pub(crate) fn of_partial_repair(archive: &Path) -> PathBuf {
    let mut extension = std::ffi::OsString::from("partial.");
    extension.push(archive.extension().unwrap_or("qc".as_ref()));
    archive.with_extension(extension)
}

pub(crate) fn of_original(args: &Args, archive: &Path) -> Option<PathBuf> {
    let name = archive.file_name()?.as_encoded_bytes();
    let mut suffixes = args.suffix.as_deref().into_iter().chain(SUFFIXES);
    let stem =
        suffixes.find_map(|suffix| name.strip_suffix(suffix.as_bytes()).filter(|stem| !stem.is_empty()))?;
    Some(archive.with_file_name(from_bytes(stem)))
}

/// The name of the contents of another compressor's file, if `path` has the suffix of one.
pub(crate) fn without_foreign_suffix(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.as_encoded_bytes();
    Foreign::SUFFIXES.into_iter().find_map(|(suffix, inner)| {
        let stem = name.strip_suffix(suffix.as_bytes()).filter(|stem| !stem.is_empty())?;
        Some(path.with_file_name(from_bytes(&[stem, inner.as_bytes()].concat())))
    })
}

/// Whether `path` has the suffix of an archive, or of another compressed format that `qc` can read.
pub(crate) fn has_known_suffix(path: &Path) -> bool {
    let name = path.as_os_str().as_encoded_bytes();
    SUFFIXES.iter().any(|suffix| name.ends_with(suffix.as_bytes())) || without_foreign_suffix(path).is_some()
}

#[cfg(unix)]
pub(crate) fn from_bytes(bytes: &[u8]) -> PathBuf {
    <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
pub(crate) fn from_bytes(bytes: &[u8]) -> PathBuf {
    OsStr::new(&*String::from_utf8_lossy(bytes)).into()
}

/// Moves an output's `path` into the directory that the flags name, if any. A mirror's directories are created.
pub(crate) fn relocate(args: &Args, path: &Path) -> Result<PathBuf, Failure> {
    let name = path.file_name().unwrap_or_default();
    match (&args.output_dir_flat, &args.output_dir_mirror) {
        (Some(root), _) => Ok(root.join(name)),
        (_, Some(root)) => {
            Ok(mirror(root, path.parent().unwrap_or(path)).for_file(&text::name(path))?.join(name))
        }
        _ => Ok(path.to_owned()),
    }
}

fn mirror(root: &Path, directory: &Path) -> io::Result<PathBuf> {
    if directory.components().any(|component| component == Component::ParentDir) {
        return Err(io::Error::other("a path with .. in it would lead out of the mirror"));
    }
    fs::create_dir_all(root)?;
    let (mut source, mut mirrored) = (PathBuf::new(), root.to_owned());
    for component in directory.components() {
        source.push(component);
        if let Component::Normal(name) = component {
            mirrored.push(name);
            if !mirrored.is_dir() {
                system::create_directory(&mirrored, &fs::metadata(&source)?)?;
            }
        }
    }
    Ok(mirrored)
}
