//! The bodies of the functions that both kinds of context have.

use std::ffi::c_int;

use super::pointers::{Buffer, Out, open, required};
use crate::context::Context;
use crate::direction::Direction;
use crate::status::{Failure, Status, report};
use crate::stream::Directive;

/// Drops an object. Dropping a context joins its threads and so may panic, which must not unwind into C.
pub(super) fn free<T>(owned: Option<Box<T>>) {
    report(|| {
        drop(owned);
        Ok(Status::Ok)
    });
}

pub(super) fn change<D: Direction>(
    context: Option<&mut Context<D>>,
    change: impl FnOnce(&mut Context<D>) -> Result<(), Failure>,
) -> c_int {
    report(|| change(required(context, "context")?).map(|()| Status::Ok))
}

pub(super) fn reset<D: Direction>(context: Option<&mut Context<D>>) -> c_int {
    change(context, |context| {
        context.reset();
        Ok(())
    })
}

/// # Safety
/// As for [`open`].
pub(super) unsafe fn whole<D: Direction>(
    context: Result<&mut Context<D>, Failure>,
    output: Buffer,
    written: Out<'_, usize>,
    input: Buffer,
) -> c_int {
    report(|| {
        let written = required(written, "written")?.write(0);
        // SAFETY: the caller's promise.
        let (input, mut output) = unsafe { open(input, output) }?;
        let result = context?.code(input, &mut output);
        *written = output.written();
        result.map(|()| Status::Ok)
    })
}

/// # Safety
/// As for [`open`].
pub(super) unsafe fn stream<D: Direction>(
    context: Option<&mut Context<D>>,
    output: Option<&mut Buffer>,
    input: Option<&mut Buffer>,
    directive: c_int,
) -> c_int {
    report(|| {
        let (context, directive) = (required(context, "context")?, Directive::new(directive)?);
        let (output, input) = (required(output, "output")?, required(input, "input")?);
        // SAFETY: the caller's promise.
        let (given, mut room) = unsafe { open(*input, *output) }?;
        let mut left = given;
        let result = context.stream(&mut left, &mut room, directive);
        input.position += given.len() - left.len();
        output.position += room.written();
        result
    })
}
