//! Naming other compressors' files, for the error message.

const SIGNATURES: [(&[u8], &str); 9] = [
    (b"\x8FQD\x1A", "Quasicryth's dictionary"),
    (b"\x1F\x8B", "gzip"),
    (b"\xFD7zXZ", "xz"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
    (b"BZh", "bzip2"),
    (b"BZ3v1", "bzip3"),
    (b"\x04\x22\x4D\x18", "lz4"),
    (b"7z\xBC\xAF\x27", "7-Zip"),
    (b"PK\x03\x04", "zip"),
];

pub(crate) fn name(start: &[u8]) -> Option<&'static str> {
    SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)).map(|&(_, name)| name)
}
