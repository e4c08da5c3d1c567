//! Moving a stream's bytes between the caller's buffers.

use std::ffi::c_int;

use quasicryth::Options;

use crate::direction::Direction;
use crate::ffi::output::Output;
use crate::status::{Failure, Status};

/// What follows an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Directive {
    Continue,
    Flush,
    End,
}

impl Directive {
    pub(crate) fn new(number: c_int) -> Result<Self, Failure> {
        match number {
            0 => Ok(Self::Continue),
            1 => Ok(Self::Flush),
            2 => Ok(Self::End),
            _ => Err(Failure::argument(format!("{number} is not a directive"))),
        }
    }
}

pub(crate) struct Stream<D> {
    coder: D,
    /// The latest directive that the coder has been given, or `Continue` if input has come since.
    given: Directive,
}

impl<D: Direction> Stream<D> {
    pub(crate) fn new(options: &Options) -> Result<Self, Failure> {
        Ok(Self { coder: D::begin(options)?, given: Directive::Continue })
    }

    pub(crate) fn is_ending(&self) -> bool {
        self.given == Directive::End
    }

    /// Works until `output` is full, or else until all of `input` is taken and the `directive` is carried out.
    pub(crate) fn advance(
        &mut self,
        input: &mut &[u8],
        output: &mut Output<'_>,
        directive: Directive,
    ) -> Result<Status, Failure> {
        loop {
            if let pending @ [_, ..] = self.coder.pending()? {
                match output.fill(pending) {
                    0 => return Ok(Status::More),
                    len => self.coder.consume(len),
                }
            } else if !input.is_empty() {
                *input = &input[self.coder.push(input)?..];
                self.given = Directive::Continue;
            } else if directive == Directive::Continue || directive == self.given {
                return Ok(Status::Ok);
            } else {
                self.given = directive;
                if self.is_ending() { self.coder.finish() } else { self.coder.flush() }?;
            }
        }
    }
}
