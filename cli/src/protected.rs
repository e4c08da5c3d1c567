//! The files that no output may replace, even with `-f`: the inputs of the run, and its earlier outputs.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::{links, system};

/// Each file is recorded under both identities. The device and inode number recognise it through hard links,
/// mounts and names that ignore case. The path serves on file systems whose numbers are missing or unstable.
#[derive(Debug, PartialEq, Eq, Hash)]
enum Identity {
    Number(system::FileNumber),
    Path(PathBuf),
}

#[derive(Clone, Debug)]
pub(crate) enum Role {
    Input,
    Dictionary,
    /// An earlier output, with the canonical path of its input if that has one.
    OutputOf(Option<PathBuf>),
}

/// Clones share one set.
#[derive(Clone, Debug, Default)]
pub(crate) struct Protected(Arc<Mutex<HashMap<Identity, Role>>>);

/// The identities of the file or link that a rename to `path` would replace, or none if nothing is there.
fn identities(path: &Path) -> Vec<Identity> {
    let Ok(metadata) = fs::symlink_metadata(path) else { return Vec::new() };
    let canonical = path.canonicalize().ok().filter(|_| !metadata.is_symlink());
    system::file_number(&metadata)
        .map(Identity::Number)
        .into_iter()
        .chain(canonical.map(Identity::Path))
        .collect()
}

impl Protected {
    /// Adds the file at `path`, and each link on the way to it.
    pub(crate) fn add(&self, path: &Path, role: &Role) {
        let all = links::with_link_targets(path).flat_map(|path| identities(&path));
        self.roles().extend(all.map(|identity| (identity, role.clone())));
    }

    /// Adds an open file whose path is unknown.
    pub(crate) fn add_open(&self, file: &File, role: Role) {
        let number = file.metadata().ok().as_ref().and_then(system::file_number);
        self.roles().extend(number.map(|number| (Identity::Number(number), role)));
    }

    /// The reason why an output may not replace `path`, if there is one. `source` is the canonical path of
    /// the output's input, since an input that is named twice may replace its own earlier output.
    pub(crate) fn objection(&self, path: &Path, source: Option<&Path>) -> Option<&'static str> {
        let roles = self.roles();
        identities(path).into_iter().find_map(|identity| match roles.get(&identity)? {
            Role::Input => Some("is one of the inputs, and was not replaced"),
            Role::Dictionary => Some("is the dictionary, and was not replaced"),
            Role::OutputOf(earlier) if source.is_some() && earlier.as_deref() == source => None,
            Role::OutputOf(_) => Some("is the output of an earlier input, and was not replaced"),
        })
    }

    fn roles(&self) -> MutexGuard<'_, HashMap<Identity, Role>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
