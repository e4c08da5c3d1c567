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
    /// Each literal's place among those, if there are several.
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
        if let ([shape @ (FIRST_NUMBER_SHAPE..)], true) = (&self.kinds[..], inputs.is_plain()) {
            fill_plain(list, *shape, &residuals, &inputs);
        } else if inputs.is_keyed() {
            fill::<true>(list, kind, [&residuals, &distances], &mut inputs);
        } else {
            fill::<false>(list, kind, [&residuals, &distances], &mut inputs);
        }
        recycle(ranks);
        recycle(residuals);
        Ok(())
    }
}

/// The same as [`fill`], for numbers of one shape under a plain base.
#[inline(never)]
fn fill_plain(list: &mut [Value], shape: usize, residuals: &[i64], inputs: &Inputs<'_>) {
    let (pairs, base) = (list.iter_mut().zip(residuals), &inputs.rule.base);
    let number = |term: Value, residual: i64| {
        Value::new(shape, inputs.scales.convert(term, shape).wrapping_add(residual))
    };
    match (&inputs.terms[0], inputs.rule.terms[0]) {
        (Some(held), _) => {
            pairs.zip(held).for_each(|((value, &residual), &term)| *value = number(term, residual))
        }
        (_, Input::Own(_)) => drop(pairs.fold(0_i64, |sum, (value, &residual)| {
            *value = Value::new(shape, sum.wrapping_add(residual));
            sum.wrapping_add(residual)
        })),
        _ => {
            let constant = number(base.constant, 0).integer();
            pairs.for_each(|(value, &residual)| *value = Value::new(shape, constant.wrapping_add(residual)));
        }
    }
}

/// Series that run out, which only damage makes them do, give zeros.
#[inline(never)]
fn fill<const IS_KEYED: bool>(
    list: &mut [Value],
    kind: impl Fn(usize) -> usize,
    series: [&[i64]; 2],
    inputs: &mut Inputs<'_>,
) {
    let ([mut residuals, mut distances], step) =
        (series.map(|series| series.iter().copied()), inputs.rule.step);
    for at in 0..list.len() {
        list[at] = match kind(at) {
            shape @ FIRST_NUMBER_SHAPE.. => inputs.number::<IS_KEYED>(
                shape,
                &list[..at],
                #[inline(always)]
                |base| Value::new(shape, base.wrapping_add(residuals.next().unwrap_or(0)).wrapping_mul(step)),
            ),
            NEXT_STRING => inputs.next_string(),
            COPY => inputs.copied.as_ref().map_or(Value::NONE, |copied| copied[at]),
            _ => inputs.string(inputs.latest_string.wrapping_add(distances.next().unwrap_or(0))),
        };
    }
}
