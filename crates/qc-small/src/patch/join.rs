//! Applies a patch, checking every position and length in it.

use qc_ac::RangeDecoder;
use qc_ac::field::{FieldError, check};

use super::edit::{Edit, EditModel, Surroundings};
use super::params::Params;
use crate::Dictionary;
use crate::mixing::{Effort, MAX_CONTEXTS, Model, NORMAL_CONTEXTS, Scratch};

/// Appends to `new` the `len` bytes that a patch makes of `old`. The array holds the `params`, `edits` and `plain` of
/// its [`Parts`](super::Parts). `progress` is told how many bytes are done.
///
/// # Errors
/// If the parts are invalid. Any bytes are safe to pass.
pub fn join(
    old: &Dictionary,
    [params, edits, plain]: [&[u8]; 3],
    len: usize,
    new: &mut Vec<u8>,
    progress: &dyn Fn(usize),
) -> Result<(), FieldError> {
    let params = Params::read(params, len)?;
    let join = Join { old: old.content(), params, decoder: RangeDecoder::new(edits), plain, progress };
    match params.effort {
        Effort::Normal => join.run::<NORMAL_CONTEXTS>(len, new),
        Effort::Best => join.run::<MAX_CONTEXTS>(len, new),
    }
}

struct Join<'parts> {
    old: &'parts [u8],
    params: Params,
    decoder: RangeDecoder<'parts>,
    plain: &'parts [u8],
    progress: &'parts dyn Fn(usize),
}

impl Join<'_> {
    fn run<const CONTEXTS: usize>(mut self, len: usize, new: &mut Vec<u8>) -> Result<(), FieldError> {
        let (Params { effort, reach, text_len }, old) = (self.params, self.old);
        let (mut edits, mut scratch) = (EditModel::default(), Scratch::default());
        let mut model =
            Model::<CONTEXTS>::new(Dictionary::empty().primed(effort), &[], &mut scratch, text_len);
        let (mut surroundings, mut copied, mut room) = (Surroundings { reach, learnt: 0..0 }, 0..0, len);
        while room > 0 {
            let edit = edits.code(&mut self.decoder, Edit::default(), room as u64);
            let new_len = check("number of an edit's new bytes", edit.new_len, 0..=room)?;
            if edit.is_plain {
                new.extend(
                    self.plain.split_off(..new_len).ok_or(FieldError::Unreadable("patch's plain stream"))?,
                );
            } else if new_len > 0 {
                let parts = surroundings.of(copied, new_len, old.len());
                let end = model.text().len() + parts[0].len() + parts[1].len() + new_len;
                check("length of a patch's text", end as u64, 0..=text_len)?;
                parts.into_iter().for_each(|part| model.learn(&old[part]));
                model.code(&mut self.decoder, &[], new_len);
                new.extend(&model.text()[end - new_len..]);
            }
            let source = check("source of an edit's copy", edit.source, 0..=old.len())?;
            copied = source
                ..source
                    + check(
                        "length of an edit's copy",
                        edit.copy_len,
                        0..=(room - new_len).min(old.len() - source),
                    )?;
            new.extend(&old[copied.clone()]);
            room -= new_len + copied.len();
            (self.progress)(len - room);
        }
        Ok(())
    }
}
