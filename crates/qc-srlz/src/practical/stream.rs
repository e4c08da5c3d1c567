//! The parts of a code, in their order. A decoder starts with them blank, and they are filled in.

use super::Params;
use super::coder::Coder;
use super::copies::{self, Pointer};
use super::kind::Kind;
use super::numbers::{Field, Numbers};
use super::palette::Palette;
use super::sweep::Sweep;
use crate::{Error, Shape};

/// The sites between reports of progress.
const PROGRESS_STEP: usize = 1 << 16;

pub(super) struct Stream<'params> {
    pub(super) params: &'params Params,
    pub(super) shape: Shape,
    pub(super) palette: Palette,
    pub(super) kind: Kind,
    /// At least one.
    pub(super) values: Vec<u32>,
}

impl Stream<'_> {
    pub(super) fn code(
        &mut self,
        coder: &mut impl Coder,
        pointers: &[Pointer],
        progress: &dyn Fn(usize),
    ) -> Result<(), Error> {
        let mut numbers = Numbers::new(self.params.table_len(self.values.len()))?;
        self.palette.code(coder, &mut numbers, self.values.len())?;
        self.kind.greatest = numbers.code(coder, Field::Header, self.kind.greatest);
        self.kind.is_discrete = coder.code_raw(self.kind.is_discrete.into(), 1) == 1;
        self.values[0] = numbers.code(coder, Field::Header, self.values[0]);
        let distances = copies::code(coder, &mut numbers, pointers, &self.shape)?;
        drop(numbers);
        coder.end_site(0);
        Sweep::new(self.params, self.shape, self.kind)?.run(coder, &mut self.values, |index| {
            if index.is_multiple_of(PROGRESS_STEP) {
                progress(index);
            }
            distances.get(index).filter(|&&distance| distance > 0).map(|&distance| index - distance as usize)
        });
        Ok(())
    }
}
