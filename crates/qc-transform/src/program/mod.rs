//! Machine code and the tables beside it, with their addresses in forms that repeat.
//!
//! A call names its target by a relative distance, which differs at every call of the same function. The
//! target's position in the file is the same each time, so distances are converted to positions. Code and
//! tables are recognised by their bytes and not by headers. They are therefore found in any executable
//! format, in archives of programs, and in a block that holds only part of a program.
//! `docs/format/program.md` is the specification.

mod arm;
mod find;
mod region;
mod table;
mod x86;

use qc_ac::field::{FieldError, check};

use self::region::{Form, Region};
use crate::Error;

/// The streams that a program is split into, after the recipe.
#[derive(Clone, Copy)]
enum Part {
    Data,
    X86,
    Calls,
    Jumps,
    Variables,
    Arm,
}

/// The names of all the streams, in order.
pub const STREAM_NAMES: [&str; 1 + PARTS] =
    ["recipe", "data", "x86", "calls", "jumps", "variables", "aarch64"];

const PARTS: usize = 6;

/// Splits `data` into its streams, or returns `None` if too little of it is machine code.
pub fn split(data: &[u8]) -> Option<[Vec<u8>; 1 + PARTS]> {
    let (mut streams, mut rest) = (<[Vec<u8>; 1 + PARTS]>::default(), data);
    let [recipe, parts @ ..] = &mut streams;
    for region in find::regions(data)? {
        let bytes = rest.split_off(..region.len)?;
        match region.form {
            Form::Plain => parts[Part::Data as usize].extend(bytes),
            Form::Table(table) => table.split(bytes, &mut parts[Part::Data as usize]),
            Form::X86 { is_64_bit, address } => x86::split(bytes, is_64_bit, address, parts),
            Form::Arm { address } => arm::split(bytes, address, &mut parts[Part::Arm as usize]),
        }
        region.write(recipe);
    }
    Some(streams)
}

/// The `len` bytes that `streams` came from.
///
/// # Errors
/// If the streams are not valid, or memory is short. The streams need not be trusted.
pub fn join(streams: &[&[u8]], len: usize) -> Result<Vec<u8>, Error> {
    check("number of streams", streams.len() as u64, 1 + PARTS..=1 + PARTS)?;
    let (mut recipe, mut parts): (_, [&[u8]; PARTS]) =
        (streams[0], std::array::from_fn(|part| streams[1 + part]));
    let mut data = Vec::new();
    data.try_reserve_exact(len).map_err(|_| Error::OutOfMemory)?;
    while data.len() < len {
        let Region { len, form } = Region::read(&mut recipe, len - data.len())?;
        match form {
            Form::Plain => data.extend(take(&mut parts[Part::Data as usize], len)?),
            Form::Table(table) => table.join(take(&mut parts[Part::Data as usize], len)?, &mut data),
            Form::X86 { is_64_bit, address } => x86::join(&mut parts, len, is_64_bit, address, &mut data)?,
            Form::Arm { address } => {
                arm::join(take(&mut parts[Part::Arm as usize], len)?, address, &mut data)
            }
        }
    }
    Ok(data)
}

#[inline(always)]
fn take<'stream>(stream: &mut &'stream [u8], len: usize) -> Result<&'stream [u8], FieldError> {
    stream.split_off(..len).ok_or(FieldError::Unreadable("stream of a program"))
}

/// Converts a `distance` from `address` to its target, within the bits of `mask`. In an object file all
/// distances are 0 until it is linked, so a distance of 0 stays 0. To keep the mapping reversible, a real
/// target of 0 is written as `address`.
#[inline(always)]
fn to_target(distance: u32, address: u32, mask: u32) -> u32 {
    swapped(distance.wrapping_add(address) & mask, address & mask)
}

#[inline(always)]
fn to_distance(target: u32, address: u32, mask: u32) -> u32 {
    swapped(target, address & mask).wrapping_sub(address) & mask
}

/// Exchanges 0 and `other`.
#[inline(always)]
fn swapped(value: u32, other: u32) -> u32 {
    if value == 0 || value == other { value ^ other } else { value }
}
