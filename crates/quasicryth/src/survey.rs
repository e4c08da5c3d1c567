//! A quick look at a block, to choose how to model it or whether to try at all.

pub(crate) const WINDOW_BYTES: usize = 4 << 10;

/// One window in this many bytes is looked at.
const WINDOW_STRIDE: usize = 32 << 10;

/// What promises to shrink by less than this many parts in 1,000 is stored.
const MIN_SAVING: usize = 15;

/// A multiplier that spreads any key over the top bits.
pub(crate) const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Text,
    Binary,
    Incompressible,
    /// The letters of DNA, once they have been taken out of a text.
    Bases,
}

pub(crate) fn survey(block: &[u8]) -> Content {
    let windows = block.chunks(WINDOW_STRIDE).map(|stretch| &stretch[..stretch.len().min(WINDOW_BYTES)]);
    let sampled: usize = windows.clone().map(<[u8]>::len).sum();
    if 2 * windows.clone().filter(|window| is_text(window)).map(<[u8]>::len).sum::<usize>() >= sampled {
        Content::Text
    } else if 1000 * windows.map(saving).sum::<usize>() >= MIN_SAVING * sampled
        || 1000 * repeated_bytes(block) >= MIN_SAVING * block.len()
    {
        Content::Binary
    } else {
        Content::Incompressible
    }
}

/// The same for one window, without regard to repeats.
pub(crate) fn content_of(window: &[u8]) -> Content {
    if is_text(window) {
        Content::Text
    } else if 1000 * saving(window) >= MIN_SAVING * window.len() {
        Content::Binary
    } else {
        Content::Incompressible
    }
}

/// Leaving out blanks and escapes, which text has too.
#[inline]
pub(crate) fn is_control(byte: u8) -> bool {
    const ESCAPE: u8 = 0x1B;
    (byte < b' ') & !(b'\t'..=b'\r').contains(&byte) & (byte != ESCAPE)
}

/// Text has next to no control characters. A run of one, such as tar's padding, counts once.
pub(crate) fn is_text(window: &[u8]) -> bool {
    let is_stray = |(&byte, &next): (&u8, &u8)| is_control(byte) & (byte != next);
    let strays: u16 =
        window.iter().zip(&window[1..]).map(|pair| u16::from(is_stray(pair))).fold(0, u16::wrapping_add);
    32 * usize::from(strays) <= window.len()
}

/// Roughly the bytes that an order-0 coder would save, from how often two bytes are equal.
fn saving(window: &[u8]) -> usize {
    let (mut counts, len) = ([0_usize; 256], window.len());
    window.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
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
