//! Coding *series* of integers, each in the form that suits it. This is part of the format.
//!
//! A series that is mostly one value is split into the other values and the gaps between them, and one of long runs likewise, since a prefix code spends
//! at least a bit on each. A long one is a *leaf*, with a code of its own. Short ones and single numbers share *pools*.

mod alphabet;
mod leaf;
mod plan;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use plan::cost;
pub(crate) use reader::{Reader, Series};
pub(crate) use writer::Writer;

/// What a number is for. Each role has a pool.
#[derive(Clone, Copy)]
pub(crate) enum Role {
    Form,
    Count,
    Gap,
    Symbol,
    Residual,
}

const ROLES: usize = Role::Residual as usize + 1;

mod form {
    pub(super) const POOLED: usize = 0;
    pub(super) const CONSTANT: usize = 1;
    pub(super) const SPARSE: usize = 2;
    pub(super) const LEAF: usize = 3;
    pub(super) const RUNS: usize = 4;
}

/// A series of up to this length is pooled, and has no form.
const MAX_FORMLESS: usize = 2;

/// A series may lie within this many others.
const MAX_DEPTH: usize = 4;

/// The integers of a series have at most this many bits, beside the sign.
const MAX_BITS: u32 = 55;

pub(crate) trait Integer:
    Copy + PartialEq + Into<i64> + bytemuck::Zeroable + Send + Sync + 'static
{
    fn wrapped(integer: i64) -> Self;
}

impl Integer for u32 {
    #[inline(always)]
    fn wrapped(integer: i64) -> Self {
        integer as Self
    }
}

impl Integer for i64 {
    #[inline(always)]
    fn wrapped(integer: i64) -> Self {
        integer
    }
}
