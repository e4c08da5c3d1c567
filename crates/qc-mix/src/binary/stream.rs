//! Coding a whole stream of symbols.

use std::ops::Range;

use qc_ac::{WideDecoder, WideEncoder};

use super::lane::{Lane, Shared};
use super::model::{Coder, Model};
use super::{BinaryParams, FEW_CONTEXTS, MAX_CONTEXTS};
use crate::lanes::{self, Produced};
use crate::params::Parameters;
use crate::simd::{Job, Row, Simd};
use crate::table::Table;
use crate::text::Text;
use crate::{Error, Runtime, SymbolInfo, alphabet, matcher};

/// Lanes take this many turns each between reports, and between changes of the learning rate.
const ROUNDS: usize = 1 << 12;

impl BinaryParams {
    /// Codes `symbols`, which index `alphabet`.
    ///
    /// # Errors
    /// If a parameter or the alphabet is out of range, a symbol has no weight, or memory is short.
    pub fn encode(
        &self,
        alphabet: &[SymbolInfo],
        symbols: &[u32],
        runtime: Runtime<'_>,
    ) -> Result<Vec<u8>, Error> {
        alphabet::check(alphabet, symbols)?;
        let encoders = (0..self.check()?.lanes).map(|_| WideEncoder::new()).collect();
        Ok(lanes::join(self.code(alphabet, symbols, encoders, runtime)?.into_iter()))
    }

    /// Fills `symbols` from what [`encode`](Self::encode) made of as many. Damaged bytes give wrong
    /// symbols of the alphabet, so a caller needs its own checksum.
    ///
    /// # Errors
    /// If a parameter or the alphabet is out of range, the lanes are malformed, or memory is short.
    pub fn decode(
        &self,
        alphabet: &[SymbolInfo],
        bytes: &[u8],
        symbols: &mut [u32],
        runtime: Runtime<'_>,
    ) -> Result<(), Error> {
        let decoders =
            lanes::separate(bytes, self.check()?.lanes)?.into_iter().map(WideDecoder::new).collect();
        self.code(alphabet, symbols, decoders, runtime).map(drop)
    }

    fn code<T: Text, C: Coder>(
        &self,
        alphabet: &[SymbolInfo],
        text: T,
        coders: Vec<C>,
        runtime: Runtime<'_>,
    ) -> Result<Vec<C>, Error> {
        if text.symbols().is_empty() {
            return Ok(coders);
        }
        match usize::from(self.context_count) {
            ..=FEW_CONTEXTS => self.code_with::<T, C, FEW_CONTEXTS>(alphabet, text, coders, runtime),
            count if count <= 8 => self.code_with::<T, C, 8>(alphabet, text, coders, runtime),
            _ => self.code_with::<T, C, MAX_CONTEXTS>(alphabet, text, coders, runtime),
        }
    }

    fn code_with<T: Text, C: Coder, const CONTEXTS: usize>(
        &self,
        alphabet: &[SymbolInfo],
        text: T,
        coders: Vec<C>,
        Runtime { backend, progress }: Runtime<'_>,
    ) -> Result<Vec<C>, Error> {
        let stretches = lanes::split(text.symbols().len(), self.lanes)?;
        let (mut slots, mut matches) =
            (Table::new::<Row>(1 << self.slot_bits)?, Table::new::<matcher::Entry>(2 << self.match_bits)?);
        let shared = Shared {
            model: Model::<CONTEXTS>::new(*self, alphabet)?,
            alphabet,
            lines: slots.cells().as_chunks().0,
            matches: matches.cells().split_at(1 << self.match_bits).into(),
            text,
            produced: Produced::nothing(stretches.clone()),
        };
        Ok(backend.run(Turns { shared, lanes: coders.into_iter().zip(stretches).collect(), progress }))
    }
}

struct Turns<'tables, T, C, const CONTEXTS: usize> {
    shared: Shared<'tables, T, CONTEXTS>,
    lanes: Vec<(C, Range<usize>)>,
    progress: &'tables dyn Fn(usize),
}

impl<T: Text, C: Coder, const CONTEXTS: usize> Job for Turns<'_, T, C, CONTEXTS> {
    type Output = Vec<C>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<C> {
        let (mut shared, mut lanes) = (self.shared, Vec::<Lane<'_, C, CONTEXTS>>::new());
        for (number, (coder, stretch)) in self.lanes.into_iter().enumerate() {
            lanes.push(Lane::new(simd, &shared, coder, number, stretch));
        }
        while lanes.iter().any(|lane| !lane.pending.is_empty()) {
            for _ in 0..ROUNDS {
                for lane in lanes.iter_mut().filter(|lane| !lane.pending.is_empty()) {
                    lane.step(simd, &mut shared);
                }
            }
            shared.model.age(shared.produced.total());
            (self.progress)(shared.produced.total());
        }
        lanes.into_iter().map(|lane| lane.coder).collect()
    }
}
