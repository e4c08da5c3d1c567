//! Coding a whole stream of symbols.

use qc_ac::{WideDecoder, WideEncoder};

use super::WideParams;
use super::model::Storage;
use super::side::Coder;
use super::turns::Turns;
use crate::params::Parameters;
use crate::text::Text;
use crate::{Context, Error, Runtime, SymbolInfo, lanes};

impl WideParams {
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
        crate::alphabet::check(alphabet, symbols)?;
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
        let lanes = coders.into_iter().zip(lanes::split(text.symbols().len(), self.lanes)?).collect();
        let mut storage = Storage::new(*self, alphabet)?;
        let (model, Runtime { backend, progress }) = (storage.model(), runtime);
        Ok(match self.contexts {
            [_, _, Context::NONE, _] => backend.run(Turns::<T, C, 2> { model, text, lanes, progress }),
            [_, _, _, Context::NONE] => backend.run(Turns::<T, C, 3> { model, text, lanes, progress }),
            _ => backend.run(Turns::<T, C, 4> { model, text, lanes, progress }),
        })
    }
}
