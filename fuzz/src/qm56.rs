//! QM56 archives with their XZ sections in the clear, where mutations can reach what is inside.

use std::io::Read;

use qc_format::qm56::{Archive, Header};
use xz2::read::{XzDecoder, XzEncoder};

/// `archive` with its XZ sections unpacked.
pub fn unpacked(archive: &[u8]) -> Option<Vec<u8>> {
    with_sections(archive, |section| Box::new(XzDecoder::new(section)))
}

/// The inverse of [`unpacked`].
pub fn packed(archive: &[u8]) -> Option<Vec<u8>> {
    with_sections(archive, |section| Box::new(XzEncoder::new(section, 0)))
}

fn with_sections(mut bytes: &[u8], filter: fn(&[u8]) -> Box<dyn Read + '_>) -> Option<Vec<u8>> {
    let (header, lengths) = Header::read(&mut bytes).ok()?;
    let mut archive = Archive::read_body(header, lengths, bytes).ok()?;
    for section in [&mut archive.sections.codebooks, &mut archive.sections.escapes] {
        let source = std::mem::take(section);
        if !source.is_empty() {
            filter(&source).read_to_end(section).ok()?;
        }
    }
    archive.into_bytes()
}
