//! The headers of single-file NIfTI-1 and NIfTI-2 volumes, in either byte order.

use crate::element::{Class, Element};
use crate::layout::Layout;

const MAX_AXES: u64 = 7;

/// Four bytes that announce extensions follow the header, so the voxels never start sooner.
const EXTENSION_FLAG_BYTES: u64 = 4;

/// Where a version keeps its fields: the offset of each, and for numbers their length.
struct Version {
    header_bytes: u64,
    magic: (usize, &'static [u8]),
    datatype: usize,
    /// The number of axes, and then the sides, fastest first.
    dim: (usize, usize),
    vox_offset: (usize, usize),
}

const VERSIONS: [Version; 2] = [
    Version { header_bytes: 348, magic: (344, b"n+1\0"), datatype: 70, dim: (40, 2), vox_offset: (108, 4) },
    Version { header_bytes: 540, magic: (4, b"n+2\0"), datatype: 12, dim: (16, 8), vox_offset: (168, 8) },
];

pub(super) fn header(data: &[u8]) -> Option<(usize, Layout)> {
    let has_magic = |version: &&Version| {
        let (at, magic) = version.magic;
        data.get(at..).is_some_and(|rest| rest.starts_with(magic))
    };
    let mut versions = VERSIONS.iter().filter(has_magic);
    versions.find_map(|version| version.read(data, false).or_else(|| version.read(data, true)))
}

impl Version {
    fn read(&self, data: &[u8], is_big_endian: bool) -> Option<(usize, Layout)> {
        let field = |(at, len): (usize, usize)| {
            let element = Element { bits: u8::BITS * len as u32, class: Class::Unsigned, is_big_endian };
            element.read_words(data.get(at..)?).next()
        };
        // The first field is the header's length, and so shows the byte order.
        field((0, size_of::<u32>())).filter(|&len| len == self.header_bytes)?;
        let dim = |axis: u64| field((self.dim.0 + axis as usize * self.dim.1, self.dim.1));
        let axes = dim(0).filter(|axes| (1..=MAX_AXES).contains(axes))?;
        let mut sides: Vec<u64> = (1..=axes).rev().map(dim).collect::<Option<_>>()?;
        let (class, bits, parts) = voxel(field((self.datatype, size_of::<u16>()))?)?;
        sides.extend((parts > 1).then_some(parts));
        let offset = field(self.vox_offset)?;
        // NIfTI-1 stores the offset as a float.
        let offset =
            if self.vox_offset.1 == size_of::<f32>() { f32::from_bits(offset as u32) as u64 } else { offset };
        let start = usize::try_from(offset.max(self.header_bytes + EXTENSION_FLAG_BYTES)).ok()?;
        (start <= data.len())
            .then_some((start, Layout { element: Element { bits, class, is_big_endian }, sides }))
    }
}

/// The class and the bits of a `datatype`'s samples, and how many make a voxel.
fn voxel(datatype: u64) -> Option<(Class, u32, u64)> {
    Some(match datatype {
        2 => (Class::Unsigned, 8, 1),
        4 => (Class::Signed, 16, 1),
        8 => (Class::Signed, 32, 1),
        16 => (Class::Float, 32, 1),
        32 => (Class::Float, 32, 2),
        64 => (Class::Float, 64, 1),
        128 => (Class::Unsigned, 8, 3),
        256 => (Class::Signed, 8, 1),
        512 => (Class::Unsigned, 16, 1),
        768 => (Class::Unsigned, 32, 1),
        1024 => (Class::Signed, 64, 1),
        1280 => (Class::Unsigned, 64, 1),
        1792 => (Class::Float, 64, 2),
        2304 => (Class::Unsigned, 8, 4),
        _ => return None,
    })
}
