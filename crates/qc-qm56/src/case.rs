//! The case stream: each mark is coded in the context of the two before it.

use qc_ac::{AdaptiveModel, ArithmeticDecoder, ArithmeticEncoder, SmallModel};
use qc_codebook::qm56::{MARKS, restore_case};

use crate::error::Error;

#[derive(Default)]
struct Models {
    models: [[SmallModel<MARKS>; MARKS]; MARKS],
    previous: [usize; 2],
}

impl Models {
    #[inline(always)]
    fn code(&mut self, code: impl FnOnce(&mut SmallModel<MARKS>) -> usize) -> u8 {
        let mark = code(&mut self.models[self.previous[0]][self.previous[1]]);
        self.previous = [mark, self.previous[0]];
        mark as u8
    }
}

// Inlined into its large caller, the loop takes more instructions.
#[inline(never)]
pub(crate) fn write(marks: &[u8]) -> Vec<u8> {
    let (mut encoder, mut models) = (ArithmeticEncoder::new(), Models::default());
    for mark in marks.iter().map(|&mark| usize::from(mark)) {
        models.code(|model| {
            model.encode(&mut encoder, mark);
            mark
        });
    }
    encoder.finish()
}

/// Applies the `count` marks of `stream` to a case-folded `text`.
// Inlined into its large caller, the loop takes more instructions.
#[inline(never)]
pub(crate) fn apply(stream: &[u8], count: u32, text: &mut [u8]) -> Result<(), Error> {
    let (mut decoder, mut models) = (ArithmeticDecoder::new(stream), Models::default());
    let tokens = restore_case(text, || models.code(|model| model.decode(&mut decoder)));
    if tokens as u64 != count.into() {
        return Err(Error::damaged(format_args!(
            "the header counts {count} case marks, but there are {tokens} tokens"
        )));
    }
    decoder.check().map_err(|_| Error::overrun("case", stream))
}
