//! Long repeats, at any distance within a block.
//!
//! Places are remembered at one stride and looked up at another. The strides share no factor, so a
//! repeat meets a remembered place once in every product of the two.

use std::ops::Range;

use crate::survey::GOLDEN;

/// The two strides: for finding copies, and for a quick estimate that sees only the longest.
const FINE: [usize; 2] = [61, 64];
const COARSE: [usize; 2] = [251, 256];

const KEY_BYTES: usize = 32;

/// Shorter repeats are left to the models, which then learn from them too.
const MIN_COPY: usize = 4 << 10;

const MAX_TABLE_LEN: usize = 1 << 20;

/// The hash of the key at `start`.
fn hash(data: &[u8], start: usize) -> Option<u64> {
    let words = data.get(start..start + KEY_BYTES)?.as_chunks().0.iter();
    Some(words.fold(0, |sum: u64, &word| {
        (sum.rotate_left(u32::BITS) ^ u64::from_le_bytes(word)).wrapping_mul(GOLDEN)
    }))
}

fn common_prefix(left: &[u8], right: &[u8]) -> usize {
    const STEP: usize = 32;
    let whole = STEP
        * left
            .as_chunks::<STEP>()
            .0
            .iter()
            .zip(right.as_chunks().0)
            .take_while(|(left, right)| left == right)
            .count();
    whole + left[whole..].iter().zip(&right[whole..]).take_while(|(left, right)| left == right).count()
}

/// Each repeat with its distance, in order.
pub(super) fn find(data: &[u8]) -> Vec<(Range<usize>, usize)> {
    search(data, FINE)
}

fn search(data: &[u8], [remember_stride, look_stride]: [usize; 2]) -> Vec<(Range<usize>, usize)> {
    // An entry is a check above a place. The first to come stays, so that a repeat is seen whole.
    let mut table = vec![0_u64; (data.len() / remember_stride).next_power_of_two().min(MAX_TABLE_LEN)];
    let mask = table.len() - 1;
    let slot = |start: usize| {
        hash(data, start).map(|hash| ((hash >> u32::BITS) as usize & mask, (hash | 1) << u32::BITS))
    };
    let (mut copies, mut remembered, mut looked, mut done) = (Vec::new(), 0, look_stride, 0);
    while let Some((index, check)) = slot(looked) {
        while let Some((index, check)) = slot(remembered).filter(|_| remembered < looked) {
            if (table[index] ^ check) >> u32::BITS != 0 {
                table[index] = check | remembered as u64;
            }
            remembered += remember_stride;
        }
        let mut len = 1;
        if let Ok(source) = u32::try_from(table[index] ^ check).map(|source| source as usize) {
            len = common_prefix(&data[source..], &data[looked..]).max(1);
            let before = data[..source].iter().rev().zip(data[done..looked].iter().rev());
            let start = looked - before.take_while(|(earlier, later)| earlier == later).count();
            if data[source] == data[looked] && looked + len - start >= MIN_COPY {
                copies.push((start..looked + len, looked - source));
                (done, remembered) = (looked + len, looked + len);
            }
        }
        looked += len.next_multiple_of(look_stride);
    }
    copies
}

/// About the bytes that no long repeat covers.
pub(crate) fn novel_bytes(data: &[u8]) -> usize {
    data.len() - search(data, COARSE).iter().map(|(range, _)| range.len()).sum::<usize>()
}

/// Appends `len` bytes from `distance` back, which may overlap them.
pub(super) fn append(data: &mut Vec<u8>, distance: usize, len: usize) -> Option<()> {
    let (source, end) = (data.len().checked_sub(distance).filter(|_| distance > 0)?, data.len() + len);
    while data.len() < end {
        data.extend_from_within(source..source + (data.len() - source).min(end - data.len()));
    }
    Some(())
}
