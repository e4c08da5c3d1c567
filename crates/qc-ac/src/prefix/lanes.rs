//! Decodes a chunk in two loops. The first only finds each value's table entry and its bits. The second,
//! which is vectorised, computes the values from those.
//!
//! Bounds checks would take a fifth of the first loop's time, so it does without them for a whole chunk that
//! is far from the end of the input.

#![allow(unsafe_code)]

use super::layout::{CHUNK_VALUES, MAX_CODE_BITS, MAX_LANES, MIN_CODE_BITS, share};
use crate::memory;

/// A table entry has three fields. From the lowest bits, they are the total length of the code and the place,
/// the row of the next context, and the number to add to the coded bits to get the value. The length field
/// has six bits, as many as a 64-bit shift looks at, so an entry can serve as a shift count.
pub(super) const LEN_BITS: u32 = 6;
const LEN_MASK: u32 = (1 << LEN_BITS) - 1;

const WORD_BYTES: usize = size_of::<u64>();
const BYTE_BITS: usize = u8::BITS as usize;

#[derive(Clone, Copy)]
struct Lane {
    /// The position in the input, in bits.
    position: usize,
    /// The table entry of the lane's latest value.
    latest: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Lanes<'stream, const CONTEXT_BITS: u32> {
    /// The decoding table. It has 2^`code_bits` entries for each row that `row_mask` can select.
    table: &'stream [u32],
    code_bits: u32,
    row_mask: u32,
    bytes: &'stream [u8],
}

impl<'stream, const CONTEXT_BITS: u32> Lanes<'stream, CONTEXT_BITS> {
    pub(super) const VALUE_SHIFT: u32 = LEN_BITS + CONTEXT_BITS;

    /// Whether one 64-bit load is sure to hold any two values.
    const DO_PAIRS_FIT: bool = u32::BITS - Self::VALUE_SHIFT <= 20;

    /// The number of rows in `table` must be a power of two, and each has 2^`code_bits` entries.
    pub(super) fn new(table: &'stream [u32], code_bits: u32, bytes: &'stream [u8]) -> Self {
        assert!((MIN_CODE_BITS..=MAX_CODE_BITS).contains(&code_bits));
        let rows = table.len() >> code_bits;
        assert!(rows.is_power_of_two() && rows <= 1 << CONTEXT_BITS);
        Self { table, code_bits, row_mask: (rows as u32 - 1) << LEN_BITS, bytes }
    }

    /// Fills `values`, which is one chunk, from lanes at these `positions`. `windows` is scratch of the same length.
    #[inline(always)]
    pub(super) fn read(self, positions: &mut [usize], values: &mut [u32], windows: &mut [u32]) {
        let (count, share) = (positions.len(), share(values.len(), positions.len()));
        let lane = |at: usize| Lane { position: positions.get(at).copied().unwrap_or(0), latest: 0 };
        let mut lanes: [Lane; MAX_LANES] = std::array::from_fn(lane);
        match (values.try_into(), windows.try_into()) {
            (Ok(values), Ok(windows)) if count == MAX_LANES && self.has_room(&lanes) => {
                // SAFETY: the guard of this arm has checked `has_room`.
                unsafe { self.read_whole(&mut lanes, values, windows) }
            }
            _ if count == MAX_LANES => {
                self.read_shares(&mut lanes, share, values, windows, |at| memory::load(self.bytes, at))
            }
            _ => self
                .read_shares(&mut lanes[..count], share, values, windows, |at| memory::load(self.bytes, at)),
        }
        positions.iter_mut().zip(lanes).for_each(|(position, lane)| *position = lane.position);
        let mut last = Lane {
            position: positions[count - 1],
            latest: if share > 0 { values[count * share - 1] } else { 0 },
        };
        for (value, window) in values.iter_mut().zip(&mut *windows).skip(count * share) {
            let bits = aligned(memory::load(self.bytes, last.position / BYTE_BITS), last.position);
            (*value, *window) = (self.look_up(bits, last.latest), (bits >> u32::BITS) as u32);
            last = Lane { position: last.position + (*value & LEN_MASK) as usize, latest: *value };
        }
        positions[count - 1] = last.position;
        for (value, window) in values.iter_mut().zip(windows) {
            let coded = window.wrapping_shr(value.wrapping_neg());
            *value = (coded << Self::VALUE_SHIFT).wrapping_add(*value) >> Self::VALUE_SHIFT;
        }
    }

    /// Whether the input has a word for each value of each lane's share of a whole chunk.
    #[inline(always)]
    fn has_room(self, lanes: &[Lane; MAX_LANES]) -> bool {
        lanes.iter().all(|lane| {
            lane.position / BYTE_BITS + WORD_BYTES * (CHUNK_VALUES / MAX_LANES) <= self.bytes.len()
        })
    }

    /// # Safety
    /// [`has_room`](Self::has_room) must hold for `lanes`.
    #[inline(always)]
    unsafe fn read_whole(
        self,
        lanes: &mut [Lane; MAX_LANES],
        values: &mut [u32; CHUNK_VALUES],
        windows: &mut [u32; CHUNK_VALUES],
    ) {
        // SAFETY: a value moves its lane on by at most `LEN_MASK` bits, which is less than a word, and
        // `read_shares` loads only where a value begins. So each load is within the words that `has_room` has
        // counted.
        let load = |at: usize| unsafe { self.bytes.as_ptr().add(at).cast::<[u8; WORD_BYTES]>().read() };
        self.read_shares(lanes, CHUNK_VALUES / MAX_LANES, values, windows, load);
    }

    /// Reads `share` values from each lane, putting their table entries in `values` and their bits in
    /// `windows`. The lanes take turns, two values at a time.
    #[inline(always)]
    fn read_shares(
        self,
        lanes: &mut [Lane],
        share: usize,
        values: &mut [u32],
        windows: &mut [u32],
        load: impl Fn(usize) -> [u8; WORD_BYTES],
    ) {
        let peek = |position: usize| aligned(load(position / BYTE_BITS), position);
        let len = |entry: u32| (entry & LEN_MASK) as usize;
        let windows = &mut windows[..values.len()];
        for pair in 0..share / 2 {
            for (number, lane) in lanes.iter_mut().enumerate() {
                let (at, bits) = (share * number + 2 * pair, peek(lane.position));
                let first = self.look_up(bits, lane.latest);
                (values[at], windows[at]) = (first, (bits >> u32::BITS) as u32);
                let bits = if Self::DO_PAIRS_FIT {
                    bits.wrapping_shl(first)
                } else {
                    peek(lane.position + len(first))
                };
                let second = self.look_up(bits, first);
                (values[at + 1], windows[at + 1]) = (second, (bits >> u32::BITS) as u32);
                let both = if Self::DO_PAIRS_FIT {
                    len(first.wrapping_add(second))
                } else {
                    len(first) + len(second)
                };
                *lane = Lane { position: lane.position + both, latest: second };
            }
        }
    }

    /// The table entry for the code at the top of `bits`, in the context that the `latest` entry names.
    #[inline(always)]
    fn look_up(self, bits: u64, latest: u32) -> u32 {
        let row = (latest & self.row_mask).wrapping_shl(self.code_bits.wrapping_sub(LEN_BITS));
        let at = row | bits.wrapping_shr(self.code_bits.wrapping_neg()) as u32;
        // SAFETY: `at` is a row number within `row_mask`, followed by `code_bits` bits. `new` has checked
        // that the table has all such entries.
        unsafe { *self.table.get_unchecked(at as usize) }
    }
}

/// Returns at least 57 bits from `position`, aligned to the top. `word` starts at the byte that holds
/// `position`.
#[inline(always)]
fn aligned(word: [u8; WORD_BYTES], position: usize) -> u64 {
    u64::from_be_bytes(word) << (position % BYTE_BITS)
}
