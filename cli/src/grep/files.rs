//! The files that `qcgrep` searches.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use walkdir::WalkDir;

use super::args::Args;
use crate::failure::Failure;
use crate::names::STANDARD_STREAM;
use crate::text;
use crate::walk::{self, Found};

pub(super) struct Files<'args> {
    args: &'args Args,
    /// The globs of `--include` and `--exclude` in the order given, with `true` for those of `--include`.
    globs: Vec<(GlobMatcher, bool)>,
    excluded_directories: Vec<GlobMatcher>,
}

fn compile(glob: &str) -> Result<GlobMatcher, Failure> {
    let compiled = GlobBuilder::new(glob.trim_end_matches('/')).build();
    compiled.map(|glob| glob.compile_matcher()).map_err(|error| {
        Failure::new(&text::escape(glob.as_bytes()), text::escape(error.kind().to_string().as_bytes()))
    })
}

/// As in grep, a glob is matched against the last component of a path found in a directory, but against every
/// suffix of the components of a path named on the command line.
fn matches(glob: &GlobMatcher, path: &Path, is_named: bool) -> bool {
    let parts = path.components().count();
    let first = if is_named { 0 } else { parts.saturating_sub(1) };
    (first..parts).any(|skipped| glob.is_match(path.components().skip(skipped).collect::<PathBuf>()))
}

impl<'args> Files<'args> {
    pub(super) fn new(args: &'args Args) -> Result<Self, Failure> {
        let globs = args.globs.iter().map(|(glob, includes)| Ok((compile(glob)?, *includes)));
        Ok(Self {
            args,
            globs: globs.collect::<Result<_, Failure>>()?,
            excluded_directories: args
                .exclude_dir
                .iter()
                .map(|glob| compile(glob))
                .collect::<Result<_, _>>()?,
        })
    }

    /// Whether there may be more than one file.
    pub(super) fn are_many(&self) -> bool {
        match &self.args.operands[..] {
            [] => self.args.is_recursive(),
            [path] => self.is_tree(path.as_ref()),
            _ => true,
        }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Found> + Send {
        let unnamed = self
            .args
            .operands
            .is_empty()
            .then(|| if self.args.is_recursive() { "." } else { STANDARD_STREAM });
        self.args.operands.iter().map(Path::new).chain(unnamed.map(Path::new)).flat_map(|path| {
            let is_file =
                path.as_os_str() == STANDARD_STREAM || (!self.is_tree(path) && self.is_included(path, true));
            let tree = self.is_tree(path).then(|| self.tree(path));
            is_file.then(|| Ok(path.to_owned())).into_iter().chain(tree.into_iter().flatten())
        })
    }

    fn is_tree(&self, path: &Path) -> bool {
        self.args.is_recursive() && path.as_os_str() != STANDARD_STREAM && path.is_dir()
    }

    /// The last glob that matches decides. If none matches, the file is included unless the first glob is an
    /// `--include`.
    fn is_included(&self, path: &Path, is_named: bool) -> bool {
        let last = self.globs.iter().rfind(|(glob, _)| matches(glob, path, is_named));
        last.map_or(self.globs.first().is_none_or(|(_, includes)| !includes), |&(_, includes)| includes)
    }

    fn tree<'walk>(&'walk self, root: &'walk Path) -> impl Iterator<Item = Found> + Send {
        let is_unnamed = self.args.operands.is_empty();
        let walk =
            WalkDir::new(root).follow_links(self.args.dereference_recursive).sort_by_file_name().into_iter();
        let is_kept = move |entry: &walkdir::DirEntry| match entry.depth() {
            0 if is_unnamed => true,
            _ if entry.file_type().is_file() => self.is_included(entry.path(), false),
            depth => !self.excluded_directories.iter().any(|glob| matches(glob, entry.path(), depth == 0)),
        };
        walk.filter_entry(is_kept).filter_map(move |entry| match entry {
            Ok(entry) if entry.file_type().is_file() => {
                // A file that is called `-` keeps its `./`, so as not to be taken for standard input.
                let short = entry
                    .path()
                    .strip_prefix(root)
                    .ok()
                    .filter(|path| is_unnamed && path.as_os_str() != STANDARD_STREAM);
                Some(Ok(short.unwrap_or(entry.path()).to_owned()))
            }
            Ok(_) => None,
            Err(error) => Some(Err(walk::failure(root, &error))),
        })
    }
}
