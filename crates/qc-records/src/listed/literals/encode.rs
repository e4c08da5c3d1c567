//! From a column's list to its kinds and residuals.

use qc_ac::memory::{recycle, reserved};

use super::{BORROWED, COPY, Inputs, NEXT_STRING};
use crate::Error;
use crate::listed::recall::Recall;
use crate::series::{Role, Writer};
use crate::value::{STRING, Value, in_steps};

struct Coded {
    kinds: Vec<u32>,
    residuals: Vec<i64>,
    /// How far each borrowed string is from the string before.
    distances: Vec<i64>,
}

/// Writes the literals of `list`. If the base is keyed, its recall gets 2^`bits` slots.
pub(in crate::listed) fn encode(
    list: &[Value],
    mut inputs: Inputs<'_>,
    bits: usize,
    writer: &mut Writer,
) -> Result<(), Error> {
    let mut coded =
        Coded { kinds: reserved(list.len())?, residuals: reserved(list.len())?, distances: Vec::new() };
    if inputs.is_keyed() {
        writer.number(Role::Form, bits);
        inputs.recall = Some(Recall::new(bits)?);
        coded.fill::<true>(list, &mut inputs);
    } else {
        coded.fill::<false>(list, &mut inputs);
    }
    let Coded { mut kinds, residuals, distances } = coded;
    let ranked = rank(&mut kinds);
    writer.number(Role::Form, ranked.len() - 1);
    ranked.iter().for_each(|&kind| writer.number(Role::Symbol, kind));
    if ranked.len() > 1 {
        writer.series(Role::Symbol, &kinds);
        [&residuals, &distances].into_iter().for_each(|series| writer.number(Role::Count, series.len()));
    }
    [&residuals, &distances].into_iter().for_each(|series| writer.series(Role::Residual, series));
    recycle(kinds);
    recycle(residuals);
    Ok(())
}

impl Coded {
    #[inline(never)]
    fn fill<const IS_KEYED: bool>(&mut self, list: &[Value], inputs: &mut Inputs<'_>) {
        let step = inputs.rule.step;
        for (at, &value) in list.iter().enumerate() {
            let kind = if value == Value::new(STRING, inputs.next_string) {
                inputs.next_string();
                NEXT_STRING
            } else if inputs.copied.as_ref().is_some_and(|copied| copied[at] == value) {
                COPY
            } else if value.is_number() {
                inputs.number::<IS_KEYED>(
                    value.shape(),
                    &list[..at],
                    #[inline(always)]
                    |base| {
                        self.residuals.push(in_steps(value.integer(), step) - base);
                        value
                    },
                );
                value.shape()
            } else {
                self.distances.push(value.integer() - inputs.latest_string);
                inputs.string(value.integer());
                BORROWED
            };
            self.kinds.push(kind as u32);
        }
    }
}

/// Returns the kinds that occur, commonest first. If there are several, each of `kinds` is replaced by its
/// rank.
fn rank(kinds: &mut [u32]) -> Vec<usize> {
    let (least, most) =
        kinds.iter().fold((u32::MAX, 0), |(least, most), &kind| (least.min(kind), most.max(kind)));
    if least == most {
        return vec![least as usize];
    }
    let mut counts = vec![0; most as usize + 1];
    kinds.chunk_by(|first, second| first == second).for_each(|run| counts[run[0] as usize] += run.len());
    let mut ranked: Vec<usize> = (0..counts.len()).filter(|&kind| counts[kind] > 0).collect();
    ranked.sort_by_key(|&kind| std::cmp::Reverse(counts[kind]));
    ranked.iter().enumerate().for_each(|(rank, &kind)| counts[kind] = rank);
    kinds.iter_mut().for_each(|kind| *kind = counts[*kind as usize] as u32);
    ranked
}
