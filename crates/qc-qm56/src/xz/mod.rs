//! The XZ sections.

// WebAssembly has no C library to build liblzma with.
#[cfg_attr(not(target_family = "wasm"), path = "liblzma.rs")]
#[cfg_attr(target_family = "wasm", path = "pure.rs")]
mod library;

use self::library::{Unpacker, pack_in_chunks};
use crate::error::Error;

/// The author's program always declares a 64 MiB dictionary. XZ touches no more of it than the
/// unpacked length, so a dictionary of that size is accepted under any memory limit.
const USUAL_MEMORY: u64 = 65 << 20;

/// The size of the buffer into which the author's program unpacks a codebook section of this length.
fn reference_capacity(packed_len: usize) -> usize {
    10 * packed_len + (64 << 10)
}

pub(crate) fn pack(data: &[u8]) -> Result<Vec<u8>, Error> {
    pack_in_chunks(data, usize::MAX)
}

/// Packs the codebooks so that they fit [`reference_capacity`]. If they compress too well for that,
/// flushes are added, each of which lengthens the section by a few bytes.
pub(crate) fn pack_codebooks(data: &[u8]) -> Result<Vec<u8>, Error> {
    let (mut packed, mut chunk_len) = (pack(data)?, 4 << 10);
    while data.len() > reference_capacity(packed.len()) {
        packed = pack_in_chunks(data, chunk_len)?;
        chunk_len /= 2;
    }
    Ok(packed)
}

/// What one call of an [`Unpacker`] did.
struct Step {
    consumed: usize,
    produced: usize,
    has_ended: bool,
}

/// Why an [`Unpacker`] failed.
enum Fault {
    /// The stream needs this much memory, which is over the limit.
    Needs(u64),
    OutOfMemory,
    Invalid(String),
}

/// Unpacks the section called `name`, or gives `None` if it holds more than `max_len` bytes.
pub(crate) fn unpack(
    section: &[u8],
    max_len: u64,
    memory_limit: u64,
    name: &str,
) -> Result<Option<Vec<u8>>, Error> {
    const STEP_BYTES: usize = 64 << 10;
    let convert = |fault| match fault {
        Fault::Needs(needed) => Error::MemoryLimit { needed, limit: memory_limit },
        Fault::OutOfMemory => Error::out_of_memory(),
        Fault::Invalid(reason) => {
            Error::damaged(format_args!("the {name} section is not valid XZ ({reason})"))
        }
    };
    let mut unpacker = Unpacker::new(memory_limit.max(USUAL_MEMORY)).map_err(convert)?;
    let (mut data, mut buffer, mut position) = (Vec::new(), vec![0; STEP_BYTES], 0);
    loop {
        let Step { consumed, produced, has_ended } =
            unpacker.step(&section[position..], &mut buffer).map_err(convert)?;
        position += consumed;
        if data.len() as u64 + produced as u64 > max_len {
            return Ok(None);
        }
        data.try_reserve(produced).map_err(|_| Error::out_of_memory())?;
        data.extend(&buffer[..produced]);
        if has_ended && position == section.len() {
            return Ok(Some(data));
        } else if has_ended {
            return Err(Error::damaged(format_args!(
                "the {name} section has {} bytes, but its XZ stream ends after {position}",
                section.len()
            )));
        } else if (consumed, produced) == (0, 0) {
            return Err(Error::overrun(name, section));
        }
    }
}
