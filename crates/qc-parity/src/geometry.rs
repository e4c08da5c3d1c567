//! Choosing the length of shards and the amount of parity.
//!
//! Each shard of parity mends one damaged shard, so short shards survive the most scattered damage. But each
//! shard also costs a checksum, which leaves less parity for a burst.

use crate::description::{Description, GROUP_SHARDS, MAX_SHARD_BYTES, MAX_STRETCH_BYTES};

/// What a frame may take beyond the percentage that was asked for, in thousandths of the stretch.
const EXTRA_THOUSANDTHS: u64 = 3;

/// From this length on, a frame keeps within its budget. The frame of a shorter stretch takes as much as it
/// needs to survive a burst.
const MIN_BUDGETED_BYTES: u64 = 100_000;

/// A frame should survive one burst of damage whose length is this many tenths of the requested percentage.
const BURST_TENTHS: u64 = 7;

/// The longest stretch that is one group.
pub(crate) const MAX_GROUP_BYTES: usize = MAX_SHARD_BYTES * GROUP_SHARDS as usize * 3 / 2;

/// Chooses the description of a stretch of `len` bytes, with the digest left at 0. All stretches of more than
/// one group get the same shard length and parity, so a group can be coded before the length is known.
pub(crate) fn choose(len: u64, percent: u8) -> Description {
    let template = Description {
        percent,
        len,
        digest: 0,
        is_compact: false,
        shard_len: MAX_SHARD_BYTES,
        parity_shards: 0,
    };
    if len > MAX_GROUP_BYTES as u64 {
        // The longest stretch has the longest records, so it is the worst case. One shard less pays for the
        // rounding in the last group.
        let parity_shards =
            with_parity_for_budget(Description { len: MAX_STRETCH_BYTES, ..template }).parity_shards - 1;
        return Description { parity_shards, ..template };
    }
    let (burst, root) = (len * u64::from(percent) * BURST_TENTHS / 1000, len.isqrt() as usize);
    let lens = |longest: usize| {
        (root.min(MAX_SHARD_BYTES).next_multiple_of(2)..=longest.clamp(2, MAX_SHARD_BYTES)).step_by(2)
    };
    // The first copy of the checksums lies between the stretch and the parity. With longer shards it would be
    // too short to keep one burst from reaching both.
    let ordinary = lens(2 * root).map(|shard_len| Description { shard_len, ..template });
    let compact = lens(3 * root).map(|shard_len| Description { shard_len, is_compact: true, ..template });
    let mut within_budget = ordinary.chain(compact.clone()).map(with_parity_for_budget);
    let chosen = within_budget.find(|choice| longest_burst(choice) > burst);
    let best_left = || match len {
        MIN_BUDGETED_BYTES.. => compact
            .map(with_parity_for_budget)
            .max_by_key(|choice| (longest_burst(choice), choice.parity_shards)),
        _ => compact
            .map(|choice| with_parity_for_burst(choice, burst))
            .min_by_key(|choice| choice.header().frame_len()),
    };
    chosen.or_else(best_left).expect("there is a length of shard for every stretch")
}

/// The most bytes of the frame of parity for a stretch of up to `len` bytes.
pub fn max_frame_len(len: u64, percent: u8) -> u64 {
    const MAX_EXCESS_BYTES: u64 = 2000;
    budget(len, percent).saturating_add(MAX_EXCESS_BYTES)
}

fn budget(len: u64, percent: u8) -> u64 {
    let thousandths = 10 * u64::from(percent) + EXTRA_THOUSANDTHS;
    (u128::from(len) * u128::from(thousandths) / 1000).try_into().unwrap_or(u64::MAX)
}

/// `description` with as many shards of parity as its budget allows, which may be none.
fn with_parity_for_budget(description: Description) -> Description {
    let (budget, group) = (budget(description.len, description.percent), description.group(0));
    let most = self::budget(group.len as u64, description.percent) as usize / group.shard_len;
    let mut choices = (1..=most).rev().map(|parity_shards| Description { parity_shards, ..description });
    choices.find(|choice| choice.header().frame_len() <= budget).unwrap_or(description)
}

/// `description` with the fewest shards of parity that survive a `burst` of this many bytes.
fn with_parity_for_burst(description: Description, burst: u64) -> Description {
    let whole_shards = (burst as usize).div_ceil(description.shard_len).max(1);
    Description { parity_shards: whole_shards + 1, ..description }
}

/// The longest burst that is always survived. In the worst case a burst begins at the last byte of a shard.
fn longest_burst(description: &Description) -> u64 {
    description.parity_shards.checked_sub(1).map_or(0, |whole| (whole * description.shard_len + 1) as u64)
}

#[cfg(test)]
mod tests {
    use qc_format::sections;

    use super::*;

    #[test]
    fn every_length_keeps_its_budget_and_survives_its_burst() {
        let growing =
            std::iter::successors(Some(1), |&len| Some(len + 1 + len / 60)).take_while(|&len| len < 1 << 42);
        let edges = [MIN_BUDGETED_BYTES, MAX_GROUP_BYTES as u64].into_iter().flat_map(|len| len - 2..len + 9);
        for len in growing.chain(edges).chain((100_000..330_000).step_by(499)) {
            for percent in [1, 3, 20, 100] {
                let chosen = choose(len, percent);
                let (frame_len, group) = (chosen.header().frame_len(), chosen.group(0));
                assert_eq!(
                    Description::of_record(&sections::read(&chosen.record(0, &[])[..], 99).unwrap())
                        .unwrap()
                        .0,
                    chosen
                );
                assert!(frame_len <= max_frame_len(len, percent), "{chosen:?}");
                assert!(len < MIN_BUDGETED_BYTES || frame_len <= budget(len, percent), "{chosen:?}");
                assert!(percent != 3 || longest_burst(&chosen) > group.len as u64 / 50, "{chosen:?}");
                assert!(percent != 3 || len < 300_000 || longest_burst(&chosen) >= 4096, "{chosen:?}");
            }
        }
    }
}
