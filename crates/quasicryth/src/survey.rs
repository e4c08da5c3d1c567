//! A quick look at a block, to choose how to model it or whether to try at all.

const WINDOW_BYTES: usize = 4 << 10;

/// One window in this many bytes is looked at.
const WINDOW_STRIDE: usize = 32 << 10;

/// A block that promises to shrink by less than this many parts in 1,000 is stored.
const MIN_SAVING: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Text,
    Binary,
    Incompressible,
}

pub(crate) fn survey(block: &[u8]) -> Content {
    let (mut sampled, mut text, mut saved) = (0, 0, 0);
    for window in block.chunks(WINDOW_STRIDE).map(|stretch| &stretch[..stretch.len().min(WINDOW_BYTES)]) {
        let mut counts = [0; 256];
        window.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        sampled += window.len();
        text += if is_text(&counts, window.len()) { window.len() } else { 0 };
        saved += saving(&counts, window.len());
    }
    if 2 * text >= sampled {
        Content::Text
    } else if 1000 * saved >= MIN_SAVING * sampled || 1000 * repeated_bytes(block) >= MIN_SAVING * block.len()
    {
        Content::Binary
    } else {
        Content::Incompressible
    }
}

/// Text has next to no control characters beyond blanks and escapes.
fn is_text(counts: &[usize; 256], len: usize) -> bool {
    let is_control = |byte: &u8| !byte.is_ascii_whitespace() && *byte != 0x1B;
    32 * (0..b' ').filter(is_control).map(|byte| counts[usize::from(byte)]).sum::<usize>() <= len
}

/// Roughly the bytes that an order-0 coder would save, from how often two bytes are equal.
fn saving(counts: &[usize; 256], len: usize) -> usize {
    let equal_pairs: usize = counts.iter().map(|count| count * count.saturating_sub(1)).sum();
    let by_chance = (len * (len - 1) / 256).max(1);
    // An excess of x costs about x/2 nats a byte, which is x/11 of a byte.
    len * equal_pairs.saturating_sub(by_chance).min(8 * by_chance) / (11 * by_chance)
}

/// Roughly how many bytes repeat earlier ones, at any distance.
///
/// Places are remembered at one stride and looked up at another. The strides share no factor, so a
/// long repeat meets a remembered place once in every product of the two.
fn repeated_bytes(block: &[u8]) -> usize {
    const REMEMBER_STRIDE: usize = 61;
    const LOOK_STRIDE: usize = 32;
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    let mut seen = vec![0_u32; (block.len() / REMEMBER_STRIDE).next_power_of_two()];
    let mask = seen.len() - 1;
    let place = |start: usize| {
        let hash = u64::from_le_bytes(*block[start..].first_chunk()?).wrapping_mul(GOLDEN);
        Some(((hash >> u32::BITS) as usize & mask, hash as u32))
    };
    let (mut remembered, mut hits) = (0, 0);
    for start in (0..block.len()).step_by(LOOK_STRIDE) {
        if remembered < start {
            place(remembered).into_iter().for_each(|(index, check)| seen[index] = check);
            remembered += REMEMBER_STRIDE;
        }
        hits += usize::from(place(start).is_some_and(|(index, check)| seen[index] == check));
    }
    hits * REMEMBER_STRIDE * LOOK_STRIDE
}
