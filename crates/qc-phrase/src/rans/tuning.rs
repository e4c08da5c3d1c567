//! The encoder's choices. None of this is part of the format.

use qc_codebook::Units;
use qc_codebook::lz::Reach;

use super::alphabet::Detail;

pub(crate) struct Effort {
    pub(crate) greedy: Reach<'static>,
    /// The reach of a second parse, if there is one. It uses prices measured on the first.
    pub(crate) cheapest: Option<Reach<'static>>,
}

pub(crate) fn effort(level: u8, units: Units) -> Effort {
    let reach = |bits: u32, of_words: &'static [usize], of_bytes: &'static [usize]| Reach {
        orders: if units == Units::Words { of_words } else { of_bytes },
        bits,
    };
    match level {
        ..=1 => Effort { greedy: reach(17, &[4], &[5]), cheapest: None },
        2 => Effort { greedy: reach(19, &[3, 8], &[4, 8]), cheapest: None },
        _ => Effort { greedy: reach(17, &[3], &[4]), cheapest: Some(reach(20, &[2, 3, 5, 13], &[3, 5, 13])) },
    }
}

/// More classes and contexts predict better. But their tables must be sent, and slow the decoder
/// once they outgrow its cache.
pub(crate) fn detail(level: u8, tokens: usize) -> Detail {
    let singletons = (tokens.isqrt() / 2).min(Detail::FINEST.singletons.into()) as u8;
    Detail { singletons, contexts: singletons.min(if level == 1 { 64 } else { 128 }) }
}
