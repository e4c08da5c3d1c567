//! The dictionaries of the targets for `qc-small`.

// The targets do not fork.
#![allow(clippy::disallowed_types)]

use std::sync::LazyLock;

use qc_small::{Codec, Dictionary, Effort, Workspace};

/// Every codec.
pub const CODECS: [Codec; 3] = [Codec::Copies, Codec::Mixing(Effort::Normal), Codec::Mixing(Effort::Best)];

/// A line of the dictionaries' content.
pub fn line(id: usize) -> Vec<u8> {
    format!("{} GET /shelf/{:x} from {} took {} ms\n", 1000 + id, id * id, ["here", "there"][id % 2], id % 17)
        .into_bytes()
}

/// One that is empty, one that is only content, and one that is trained.
pub static DICTIONARIES: LazyLock<[Dictionary; 3]> = LazyLock::new(|| {
    let lines: Vec<Vec<u8>> = (0..200).map(line).collect();
    let samples: Vec<&[u8]> = lines.iter().map(Vec::as_slice).collect();
    let trained = qc_small::train(&samples, 60_000, &<[u8]>::len, &|_, _| ());
    [Dictionary::untrained(Vec::new()), Dictionary::untrained(lines.concat()), trained]
});

/// Checks that `data` comes back.
pub fn round_trip(codec: Codec, level: u8, dictionary: &Dictionary, data: &[u8]) {
    let (mut workspace, mut payload, mut decoded) = (Workspace::default(), Vec::new(), Vec::new());
    workspace.encode(codec, level, dictionary, data, &mut payload);
    workspace.decode(codec, dictionary, &payload, data.len(), &mut decoded).expect("our payloads open");
    assert!(decoded == data);
}
