//! The encoder's choices. None of this is part of the format.

use qc_codebook::Sampling;
use qc_codebook::lz::Reach;

use super::alphabet::Detail;
use crate::method::units::Units;

pub(super) struct Effort {
    pub(super) greedy: Reach<'static>,
    /// For a second parse, at the prices of the first.
    pub(super) cheapest: Option<Reach<'static>>,
    pub(super) phrases: Option<Sampling>,
}

pub(super) fn effort(level: u8, units: Units) -> Effort {
    let reach = |bits: u32, of_words: &'static [usize], of_bytes: &'static [usize]| Reach {
        orders: if units == Units::Words { of_words } else { of_bytes },
        bits,
    };
    let phrases = (units == Units::Words).then_some(Sampling::Tiled);
    match level {
        1 => Effort { greedy: reach(17, &[4], &[5]), cheapest: None, phrases: None },
        2 => Effort { greedy: reach(19, &[3, 8], &[4, 8]), cheapest: None, phrases },
        _ => Effort {
            greedy: reach(17, &[3], &[4]),
            cheapest: Some(reach(20, &[2, 3, 5, 13], &[3, 5, 13])),
            phrases,
        },
    }
}

/// More classes and contexts predict better. But their tables must be sent, and slow the decoder
/// once they outgrow its cache.
pub(super) fn detail(level: u8, tokens: usize) -> Detail {
    let loners = (tokens.isqrt() / 2).min(Detail::FINEST.loners.into()) as u8;
    Detail { loners, contexts: loners.min(if level == 1 { 64 } else { 128 }) }
}
