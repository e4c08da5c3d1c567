//! The 15-way model's entry points. They validate the input, set up the lanes and pick the code that is
//! specialised for the number of contexts.

use qc_ac::{RangeDecoder, RangeEncoder};

use super::coder::Coder;
use super::model::Storage;
use super::params::SoftmaxParams;
use super::scheduler::StreamJob;
use crate::buffer::SymbolBuffer;
use crate::params::Parameters;
use crate::{Context, Error, Runtime, SymbolInfo, lanes};

impl SoftmaxParams {
    /// Codes `symbols`, which are indices into `alphabet`.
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
        let encoders = (0..self.check()?.lanes).map(|_| RangeEncoder::new()).collect();
        Ok(lanes::join(self.code(alphabet, symbols, encoders, runtime)?.into_iter()))
    }

    /// Decodes what [`encode`](Self::encode) wrote into `symbols`, which must have the original length.
    /// Damaged bytes decode to wrong symbols of the alphabet, so the caller needs its own checksum.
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
            lanes::separate(bytes, self.check()?.lanes)?.into_iter().map(RangeDecoder::new).collect();
        self.code(alphabet, symbols, decoders, runtime).map(drop)
    }

    fn code<T: SymbolBuffer, C: Coder>(
        &self,
        alphabet: &[SymbolInfo],
        buffer: T,
        coders: Vec<C>,
        runtime: Runtime<'_>,
    ) -> Result<Vec<C>, Error> {
        if buffer.symbols().is_empty() {
            return Ok(coders);
        }
        let lanes = coders.into_iter().zip(lanes::split(buffer.symbols().len(), self.lanes)?).collect();
        let mut storage = Storage::new(*self, alphabet, buffer.symbols().len())?;
        let (model, Runtime { backend, progress }) = (storage.model(), runtime);
        Ok(match self.contexts {
            [_, _, Context::NONE, _] => backend.run(StreamJob::<T, C, 2> { model, buffer, lanes, progress }),
            [_, _, _, Context::NONE] => backend.run(StreamJob::<T, C, 3> { model, buffer, lanes, progress }),
            _ => backend.run(StreamJob::<T, C, 4> { model, buffer, lanes, progress }),
        })
    }
}
