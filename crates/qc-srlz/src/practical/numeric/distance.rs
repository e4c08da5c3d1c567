//! Codes how many steps a site is from its prediction: the side, the bit length counted outwards from the
//! expected length, and then the bits. Only the top two bits after the leading 1 are modelled, since the rest
//! are unpredictable.

use super::fields::{BulkCoder, bit_length};
use crate::Error;
use crate::practical::hashing::{hash, table_index};
use crate::practical::inline::MapInline;
use crate::practical::mixer::Mixer;
use crate::practical::params::Params;

pub(super) const CONTEXTS: usize = 5;

/// A distance has at most this many bits.
pub(super) const MAX_LENGTH: u32 = 60;

/// The counters of one context and one side. Steps beyond the last of their kind share its node.
const NODES: usize = 16;
const SIDE: usize = 0;
const IS_LONG: usize = 1;
const LONGER: [usize; 4] = [2, 3, 4, 5];
const SHORTER: [usize; 4] = [6, 7, 8, 9];
/// The nodes for the first bit after the leading 1, by length from one below the expected length.
/// `SECOND_BIT` has those for the next bit, by length from the expected length.
const FIRST_BIT: [usize; 4] = [10, 11, 12, 13];
const SECOND_BIT: [usize; 2] = [14, 15];

/// Mixer weights are selected by the node, and by the expected length up to one less than this.
const LENGTH_SETS: usize = 4;

/// Only the last context tells the sides apart, since errors are mostly symmetric.
const SIDED: usize = CONTEXTS - 1;

pub(super) struct DistanceModel(Mixer<CONTEXTS>);

impl DistanceModel {
    pub(super) fn new(params: &Params, sites: usize) -> Result<Self, Error> {
        Mixer::new(params, sites, NODES * LENGTH_SETS).map(Self)
    }

    /// Codes `offset`, which is counted from the last step that is not above the prediction.
    #[inline(always)]
    pub(super) fn code<C: BulkCoder>(
        &mut self,
        coder: &mut C,
        contexts: [u32; CONTEXTS],
        expected_length: u32,
        offset: i64,
    ) -> i64 {
        let table_rows = self.0.counters.len() / NODES;
        let rows = contexts.map_inline(|context| table_index(context, table_rows) * NODES);
        let sets = (expected_length as usize).min(LENGTH_SETS - 1) * NODES;
        let mut site = Decisions { mixer: &mut self.0, coder, rows, sets };
        let is_above = site.decide(&[SIDE], 0, offset > 0);
        site.rows[SIDED] = table_index(hash([contexts[SIDED], is_above.into()]), table_rows) * NODES;

        let distance = if offset > 0 { offset - 1 } else { offset.wrapping_neg() } as u64;
        let (actual, mut length) = (bit_length(distance), expected_length);
        if length == 0 || site.decide(&[IS_LONG], 0, actual >= length) {
            while length < MAX_LENGTH && site.decide(&LONGER, length - expected_length, actual > length) {
                length += 1;
            }
        } else {
            length -= 1;
            while length > 0 && site.decide(&SHORTER, expected_length - 1 - length, actual < length) {
                length -= 1;
            }
        }

        let (mut coded, mut left) = (u64::from(length > 0), length.saturating_sub(1));
        for (nodes, margin) in [(&FIRST_BIT[..], 1), (&SECOND_BIT[..], 0)] {
            if let Some(step) = (length + margin).checked_sub(expected_length).filter(|_| left > 0) {
                left -= 1;
                coded = coded << 1 | u64::from(site.decide(nodes, step, distance >> left & 1 == 1));
            }
        }
        let coded = (coded << left | site.coder.code_bits(distance, left)) as i64;
        if is_above { coded + 1 } else { -coded }
    }
}

/// The counters and the weights for one site.
struct Decisions<'site, C> {
    mixer: &'site mut Mixer<CONTEXTS>,
    coder: &'site mut C,
    rows: [usize; CONTEXTS],
    sets: usize,
}

impl<C: BulkCoder> Decisions<'_, C> {
    #[inline(always)]
    fn decide(&mut self, nodes: &[usize], step: u32, bit: bool) -> bool {
        let node = nodes[(step as usize).min(nodes.len() - 1)];
        self.mixer.code(self.coder, self.rows.map_inline(|row| row + node), self.sets + node, bit)
    }
}
