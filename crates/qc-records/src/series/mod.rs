//! Coding *series* of integers, each in the form that suits it. This is part of the format.
//!
//! A prefix code spends at least a bit on each integer. So a series that is mostly one value is coded as its
//! exceptions and the gaps between them, and a series of long runs is coded as its changes and the gaps
//! between them. Any other long series is a *leaf*, which has a code of its own. Short series and single
//! numbers share *pools*.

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

/// Sparse series and runs hold nested series, up to this depth.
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
