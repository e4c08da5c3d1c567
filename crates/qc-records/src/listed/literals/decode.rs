//! From a column's kinds and residuals to its list.

use qc_ac::field::{FieldError, check};
use qc_ac::memory::recycle;

use super::{BORROWED, COPY, Inputs, NEXT_STRING};
use crate::Error;
use crate::listed::recall::{BITS, Recall};
use crate::listed::rule::{Input, Rule};
use crate::model::slot;
use crate::series::{Reader, Role, Series};
use crate::value::{FIRST_NUMBER_SHAPE, MAX_SHAPES, Value};

/// A column's literals, as far as they are known before any series is decoded.
pub(in crate::listed) struct Described<'bytes> {
    bits: Option<usize>,
    kinds: Vec<usize>,
    /// Each literal's index in `kinds`, if there is more than one kind.
    ranks: Option<Series<'bytes>>,
    residuals: Series<'bytes>,
    distances: Series<'bytes>,
}

impl<'bytes> Described<'bytes> {
    pub(in crate::listed) fn read(
        len: usize,
        rule: &Rule,
        reader: &mut Reader<'bytes>,
    ) -> Result<Self, FieldError> {
        let bits = (rule.base.first == slot::KEYED)
            .then(|| check("size of a recall", reader.integer(Role::Form, "size of a recall")? as u64, BITS))
            .transpose()?;
        let others = reader.number(Role::Form, "number of kinds of value", MAX_SHAPES - 1)?;
        let kinds: Vec<usize> = (0..=others)
            .map(|_| reader.number(Role::Symbol, "kind of a value", MAX_SHAPES - 1))
            .collect::<Result<_, _>>()?;
        let ranks = (others > 0).then(|| reader.series(Role::Symbol, len)).transpose()?;
        let mut count = |is_only_kind: bool| match others {
            0 => Ok(if is_only_kind { len } else { 0 }),
            _ => reader.number(Role::Count, "number of literals", len),
        };
        let (numbers, borrowed) = (count(kinds[0] >= FIRST_NUMBER_SHAPE)?, count(kinds[0] == BORROWED)?);
        let (residuals, distances) =
            (reader.series(Role::Residual, numbers)?, reader.series(Role::Residual, borrowed)?);
        Ok(Self { bits, kinds, ranks, residuals, distances })
    }

    pub(in crate::listed) fn decode(&self, mut inputs: Inputs<'_>, list: &mut [Value]) -> Result<(), Error> {
        let ranks = self.ranks.as_ref().map(Series::decode::<u32>).transpose()?.unwrap_or_default();
        let (residuals, distances) = (self.residuals.decode()?, self.distances.decode()?);
        inputs.recall = self.bits.map(Recall::new).transpose()?;
        let kind = |at: usize| {
            *ranks.get(at).and_then(|&rank| self.kinds.get(rank as usize)).unwrap_or(&self.kinds[0])
        };
        let (mut series, mut done) = ([&residuals[..], &distances], 0);
        while done < list.len() {
            let len = ranks
                .get(done..)
                .filter(|rest| !rest.is_empty())
                .map_or(list.len(), |rest| rest.iter().take_while(|&&rank| rank == rest[0]).count());
            fill(&mut list[..done + len], done, kind(done), &mut series, &mut inputs)?;
            done += len;
        }
        recycle(ranks);
        recycle(residuals);
        Ok(())
    }
}

/// Fills `list` from `start` with literals of one `kind`. `series` are the residuals and the distances that
/// are left.
#[inline(always)]
fn fill(
    list: &mut [Value],
    start: usize,
    kind: usize,
    series: &mut [&[i64]; 2],
    inputs: &mut Inputs<'_>,
) -> Result<(), FieldError> {
    let run = start..list.len();
    let mut take = |which: usize| {
        series[which].split_off(..run.len()).ok_or(FieldError::Unreadable("number of literals"))
    };
    match kind {
        FIRST_NUMBER_SHAPE.. if inputs.is_plain => fill_plain(list, start, kind, take(0)?, inputs),
        FIRST_NUMBER_SHAPE.. if inputs.is_keyed() => fill_numbers::<true>(list, kind, take(0)?, inputs),
        FIRST_NUMBER_SHAPE.. => fill_numbers::<false>(list, kind, take(0)?, inputs),
        NEXT_STRING => list[run].fill_with(|| inputs.next_string()),
        COPY => match &inputs.copied {
            Some(copied) => list[run.clone()].copy_from_slice(&copied[run]),
            None => list[run].fill(Value::NONE),
        },
        _ => {
            for (value, &distance) in list[start..].iter_mut().zip(take(1)?) {
                *value = inputs.string(inputs.latest_string.wrapping_add(distance));
            }
        }
    }
    Ok(())
}

/// Decodes one number for each residual, into the end of `list`.
#[inline(never)]
fn fill_numbers<const IS_KEYED: bool>(
    list: &mut [Value],
    shape: usize,
    residuals: &[i64],
    inputs: &mut Inputs<'_>,
) {
    let step = inputs.rule.step;
    for (at, &residual) in (list.len() - residuals.len()..).zip(residuals) {
        list[at] = inputs.number::<IS_KEYED>(
            shape,
            &list[..at],
            #[inline(always)]
            |base| Value::new(shape, base.wrapping_add(residual).wrapping_mul(step)),
        );
    }
}

/// The fast path of `fill_numbers` for a plain base, with a separate loop for each term. Until the last loop,
/// `list` holds bare integers without a shape.
#[inline(always)]
fn fill_plain(list: &mut [Value], start: usize, shape: usize, residuals: &[i64], inputs: &mut Inputs<'_>) {
    let (list, Inputs { rule, scales, terms, own, .. }) = (&mut list[start..], inputs);
    list.copy_from_slice(bytemuck::cast_slice(residuals));
    for (held, sign) in [(&terms[0], 1), (&terms[2], if rule.base.subtracts { -1 } else { 1 })] {
        for (sum, &term) in list.iter_mut().zip(held.as_ref().map_or(&[][..], |held| &held[start..])) {
            sum.0 = sum.0.wrapping_add(scales.convert(term, shape).wrapping_mul(sign) as u64);
        }
    }
    if matches!(rule.terms[0], Input::Own(_)) {
        let mut latest = scales.convert(own[slot::NUMBER], shape);
        for value in list {
            latest = latest.wrapping_add(value.0 as i64);
            *value = Value::new(shape, latest);
        }
        own[slot::NUMBER] = Value::new(shape, latest);
    } else {
        let constant = scales.convert(rule.base.constant, shape);
        list.iter_mut().for_each(|value| *value = Value::new(shape, constant.wrapping_add(value.0 as i64)));
    }
}
