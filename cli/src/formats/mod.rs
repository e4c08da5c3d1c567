//! Telling what an input is by its first bytes.

mod foreign;

pub(crate) use self::foreign::Foreign;

const MAGIC: [u8; 4] = *b"\x8FQC\x1A";
const QM56_MAGIC: &[u8] = b"QM56";

/// A QM56 header has a zero byte within this many bytes, unlike a text that begins with "QM56".
const QM56_HEADER_BYTES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Archive,
    Foreign(Foreign),
    Other,
}

impl Format {
    pub(crate) fn of(start: &[u8]) -> Self {
        let is_qm56 =
            start.starts_with(QM56_MAGIC) && start.iter().take(QM56_HEADER_BYTES).any(|&byte| byte == 0);
        if start.starts_with(&MAGIC) || is_qm56 {
            Self::Archive
        } else {
            Foreign::of(start).map_or(Self::Other, Self::Foreign)
        }
    }
}

/// Whether `start` is what an archive would begin with if it were cut short, or had one byte changed.
pub(crate) fn resembles_archive(start: &[u8]) -> bool {
    let changed = start.iter().zip(MAGIC).filter(|&(&byte, magic)| byte != magic).count();
    !start.is_empty() && changed <= usize::from(start.len() >= MAGIC.len())
}
