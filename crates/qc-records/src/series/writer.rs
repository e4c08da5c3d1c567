//! Writing series, and choosing the form of each.

use qc_ac::memory::{recycle, with_capacity};
use qc_ac::{Instructions, varint};

use super::{Integer, MAX_DEPTH, MAX_FORMLESS, ROLES, Role, form, leaf, plan};

/// A series is sparse if fewer than this many in 100 differ from its commonest integer.
const SPARSE_PERCENT: usize = 42;

/// A series is written as runs if its integers, not counting a commonest one, outnumber its changes by this
/// factor.
const RUN_LEN: usize = 6;

/// Before all of a series is counted for either form, a sample of about this many integers is checked.
const SAMPLE_LEN: usize = 96;

/// A series shorter than this range is pooled. Within the range it is pooled if that is cheaper than a leaf.
const POOLED_LENS: std::ops::Range<usize> = 8..200;

pub(crate) struct Writer {
    pools: [Vec<i64>; ROLES],
    leaves: Vec<u8>,
    instructions: Instructions,
}

impl Writer {
    pub(crate) fn new(instructions: Instructions) -> Self {
        Self { pools: Default::default(), leaves: Vec::new(), instructions }
    }

    /// The leaves so far.
    pub(crate) fn leaves(&self) -> &[u8] {
        &self.leaves
    }

    pub(crate) fn number(&mut self, role: Role, number: usize) {
        self.pools[role as usize].push(number as i64);
    }

    /// Writes a series. Its length is not stored, so the reader must know it.
    pub(crate) fn series<T: Integer>(&mut self, role: Role, values: &[T]) {
        self.nested(role, values, 0);
    }

    fn nested<T: Integer>(&mut self, role: Role, values: &[T], depth: usize) {
        if values.len() <= MAX_FORMLESS {
            return self.pool(role, values);
        }
        let (common, can_nest) =
            (self.commonest(values), depth < MAX_DEPTH && values.len() >= POOLED_LENS.start);
        let others = common.map_or(values.len(), |(_, others)| others);
        let changes = (can_nest && others >= RUN_LEN)
            .then(|| self.changes(values))
            .flatten()
            .filter(|changes| RUN_LEN * changes <= others);
        match (common, changes) {
            (Some((common, 0)), _) => {
                self.number(Role::Form, form::CONSTANT);
                self.pool(role, &[common]);
            }
            (_, Some(count)) => self.exceptions(
                role,
                (form::RUNS, values[0]),
                depth,
                self.split(values, count, |at| values[at.max(1) - 1]),
            ),
            (Some((common, count)), _) if can_nest => {
                self.exceptions(role, (form::SPARSE, common), depth, self.split(values, count, |_| common))
            }
            _ => self.dense(role, values),
        }
    }

    fn exceptions<T: Integer>(
        &mut self,
        role: Role,
        (form, usual): (usize, T),
        depth: usize,
        (gaps, others): (Vec<u32>, Vec<T>),
    ) {
        self.number(Role::Form, form);
        self.pool(role, &[usual]);
        self.number(Role::Count, others.len());
        self.nested(Role::Gap, &gaps, depth + 1);
        self.nested(role, &others, depth + 1);
        recycle(gaps);
        recycle(others);
    }

    /// How many of `values` differ from the one before, unless a sample shows that they are many.
    fn changes<T: Integer>(&self, values: &[T]) -> Option<usize> {
        let pairs = || values.iter().zip(&values[1..]);
        let sample = || pairs().step_by((values.len() / SAMPLE_LEN) | 1);
        (RUN_LEN * sample().filter(|(before, value)| before != value).count() <= sample().len()).then(|| {
            self.instructions.run(
                #[inline(always)]
                || pairs().map(|(before, value)| u32::from(before != value)).sum::<u32>() as usize,
            )
        })
    }

    /// Finds the `count` exceptions, which are the integers that differ from `usual` at their position.
    /// Returns the gap before each exception, and the exceptions themselves.
    fn split<T: Integer>(
        &self,
        values: &[T],
        count: usize,
        usual: impl Fn(usize) -> T,
    ) -> (Vec<u32>, Vec<T>) {
        const GROUP: usize = u32::BITS as usize;
        let (mut gaps, mut others, mut next) = (with_capacity(count), with_capacity(count), 0);
        self.instructions.run(
            #[inline(always)]
            || {
                for (first, values) in (0..).step_by(GROUP).zip(values.chunks(GROUP)) {
                    let mut found = values
                        .iter()
                        .enumerate()
                        .fold(0, |found, (at, &value)| found | u32::from(value != usual(first + at)) << at);
                    while found != 0 {
                        let at = found.trailing_zeros() as usize;
                        gaps.push((first + at - std::mem::replace(&mut next, first + at + 1)) as u32);
                        others.push(values[at]);
                        found &= found - 1;
                    }
                }
            },
        );
        (gaps, others)
    }

    fn dense<T: Integer>(&mut self, role: Role, values: &[T]) {
        let planned = (values.len() >= POOLED_LENS.start).then(|| plan::best(values));
        match planned.filter(|&(_, cost)| values.len() >= POOLED_LENS.end || cost < plan::pooled_cost(values))
        {
            Some((coding, _)) => {
                self.number(Role::Form, form::LEAF);
                leaf::write(values, coding, self.instructions, &mut self.leaves);
            }
            None => {
                self.number(Role::Form, form::POOLED);
                self.pool(role, values);
            }
        }
    }

    fn pool<T: Integer>(&mut self, role: Role, values: &[T]) {
        self.pools[role as usize].extend(values.iter().map(|&value| value.into()));
    }

    /// The integer that makes `values` sparse, if any, and how many differ from it.
    fn commonest<T: Integer>(&self, values: &[T]) -> Option<(T, usize)> {
        let sample = || values.iter().copied().step_by((values.len() / SAMPLE_LEN) | 1);
        // The majority vote of Boyer and Moore.
        let vote = |(leader, lead): (T, usize), value| match value == leader {
            true => (leader, lead + 1),
            false => lead.checked_sub(1).map_or((value, 1), |lead| (leader, lead)),
        };
        let (common, _) = sample().fold((values[0], 0), vote);
        if 3 * sample().filter(|&value| value == common).count() < sample().len() {
            return None;
        }
        let others = self.instructions.run(
            #[inline(always)]
            || values.iter().map(|&value| u32::from(value != common)).sum::<u32>() as usize,
        );
        (100 * (others as u64) < (SPARSE_PERCENT as u64) * values.len() as u64).then_some((common, others))
    }

    /// Returns the coded bytes: the pools, and then the leaves.
    pub(crate) fn finish(self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for pool in &self.pools {
            varint::write(&mut bytes, pool.len() as u64);
            if !pool.is_empty() {
                leaf::write(pool, plan::best(pool).0, self.instructions, &mut bytes);
            }
        }
        bytes.extend(self.leaves);
        bytes
    }
}
