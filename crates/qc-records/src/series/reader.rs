//! Reading series. The form of a series is read first and its integers later, so that only the wanted series
//! are decoded.

use qc_ac::Instructions;
use qc_ac::field::{FieldError, check, take_number};
use qc_ac::memory::{recycle, uncleared};

use super::leaf::Leaf;
use super::{Integer, MAX_DEPTH, MAX_FORMLESS, ROLES, Role, form};
use crate::Error;

pub(crate) struct Reader<'bytes> {
    pools: [std::vec::IntoIter<i64>; ROLES],
    unread: &'bytes [u8],
    instructions: Instructions,
}

pub(crate) struct Series<'bytes> {
    len: usize,
    form: Form<'bytes>,
    instructions: Instructions,
}

enum Form<'bytes> {
    Pooled(Vec<i64>),
    Constant(i64),
    /// The common integer, and two series: the gaps between the exceptions, and the exceptions.
    Sparse(i64, Box<[Series<'bytes>; 2]>),
    /// The first integer, and the same two series as in `Sparse`. Each exception repeats until the next.
    Runs(i64, Box<[Series<'bytes>; 2]>),
    Leaf(Leaf<'bytes>),
}

impl<'bytes> Reader<'bytes> {
    pub(crate) fn new(mut bytes: &'bytes [u8], instructions: Instructions) -> Result<Self, Error> {
        let mut pools: [std::vec::IntoIter<i64>; ROLES] = Default::default();
        for pool in &mut pools {
            if let len @ 1.. = take_number(&mut bytes, "length of a pool", usize::MAX)? {
                let form = Form::Leaf(Leaf::take(&mut bytes, len)?);
                *pool = Series { len, form, instructions }.decode()?.into_iter();
            }
        }
        Ok(Self { pools, unread: bytes, instructions })
    }

    /// The bytes after the leaves that have been taken so far.
    pub(crate) fn unread(&self) -> &'bytes [u8] {
        self.unread
    }

    pub(crate) fn integer(&mut self, role: Role, field: &'static str) -> Result<i64, FieldError> {
        self.pools[role as usize].next().ok_or(FieldError::Unreadable(field))
    }

    pub(crate) fn number(
        &mut self,
        role: Role,
        field: &'static str,
        limit: usize,
    ) -> Result<usize, FieldError> {
        check(field, self.integer(role, field)? as u64, 0..=limit)
    }

    pub(crate) fn series(&mut self, role: Role, len: usize) -> Result<Series<'bytes>, FieldError> {
        self.nested(role, len, 0)
    }

    fn nested(&mut self, role: Role, len: usize, depth: usize) -> Result<Series<'bytes>, FieldError> {
        let form = if len <= MAX_FORMLESS {
            form::POOLED
        } else {
            self.number(Role::Form, "form of a series", form::RUNS)?
        };
        let form = match form {
            form::POOLED => {
                let pool = &mut self.pools[role as usize];
                check("length of a pooled series", len as u64, 0..=pool.len())?;
                Form::Pooled(pool.take(len).collect())
            }
            form::CONSTANT => Form::Constant(self.integer(role, "constant of a series")?),
            form::SPARSE | form::RUNS => {
                check("depth of a series", depth as u64, 0..=MAX_DEPTH - 1)?;
                let common = self.integer(role, "constant of a series")?;
                let others = self.number(Role::Count, "number of exceptions", len / 2)?;
                let gaps = self.nested(Role::Gap, others, depth + 1)?;
                let parts = Box::new([gaps, self.nested(role, others, depth + 1)?]);
                if form == form::RUNS { Form::Runs(common, parts) } else { Form::Sparse(common, parts) }
            }
            _ => Form::Leaf(Leaf::take(&mut self.unread, len)?),
        };
        Ok(Series { len, form, instructions: self.instructions })
    }
}

impl Series<'_> {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn decode<T: Integer>(&self) -> Result<Vec<T>, Error> {
        let mut values = uncleared(self.len)?;
        self.decode_into(&mut values).map(|()| values)
    }

    /// Decodes the series into `values`, which must have the series' length.
    pub(crate) fn decode_into<T: Integer>(&self, values: &mut [T]) -> Result<(), Error> {
        match &self.form {
            Form::Pooled(pooled) => {
                values.iter_mut().zip(pooled).for_each(|(value, &each)| *value = T::wrapped(each))
            }
            &Form::Constant(constant) => values.fill(T::wrapped(constant)),
            Form::Leaf(leaf) => leaf.decode(values, self.instructions)?,
            Form::Sparse(common, parts) => {
                let (gaps, others, mut next) = (parts[0].decode::<u32>()?, parts[1].decode::<T>()?, 0_usize);
                values.fill(T::wrapped(*common));
                for (&gap, &other) in gaps.iter().zip(&others) {
                    next = next.saturating_add(gap as usize);
                    *values.get_mut(next).ok_or(FieldError::Unreadable("gap in a series"))? = other;
                    next += 1;
                }
                recycle(gaps);
                recycle(others);
            }
            Form::Runs(first, parts) => {
                let (gaps, others, mut rest) = (parts[0].decode::<u32>()?, parts[1].decode::<T>()?, values);
                let (mut value, mut started) = (T::wrapped(*first), 0);
                for (&gap, &other) in gaps.iter().zip(&others) {
                    rest.split_off_mut(..(gap as usize).saturating_add(started))
                        .ok_or(FieldError::Unreadable("gap in a series"))?
                        .fill(value);
                    (value, started) = (other, 1);
                }
                rest.fill(value);
            }
        }
        Ok(())
    }
}
