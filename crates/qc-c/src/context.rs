//! What a compressor and a decompressor have in common: their settings, and the state of their stream.

use std::ffi::c_int;
use std::fmt;

use quasicryth::{Dictionary, Options};

use crate::direction::{Direction, MEMORY_LIMIT, THREADS};
use crate::ffi::output::Output;
use crate::status::{Failure, Status, catching};
use crate::stream::{Directive, Stream};

/// A `qc_compressor` or a `qc_decompressor`.
pub struct Context<D: Direction> {
    /// The options without the dictionary. That is kept apart, since `Options` has no way to remove one.
    options: Options,
    dictionary: Option<Dictionary>,
    reusable: Option<D::Reusable>,
    stream: Option<Result<Stream<D>, Failure>>,
}

impl<D: Direction> Context<D> {
    pub(crate) fn new() -> Self {
        Self { options: D::options().threads(1), dictionary: None, reusable: None, stream: None }
    }

    /// Makes later streams call `report` with each further number of input bytes that they have processed.
    pub fn set_progress(&mut self, report: impl Fn(u64) + Send + Sync + 'static) {
        (self.options, self.reusable) = (self.options.clone().progress(report), None);
    }

    pub(crate) fn set(&mut self, parameter: c_int, value: u64) -> Result<(), Failure> {
        self.before_change()?;
        let options = self.options.clone();
        self.options = match parameter {
            THREADS => options.threads(value.try_into().unwrap_or(usize::MAX)),
            MEMORY_LIMIT => options.memory_limit(value),
            _ => D::set(options, parameter, value).ok_or_else(|| {
                Failure::argument(format!("{parameter} is not a parameter of this context"))
            })??,
        };
        Ok(())
    }

    pub(crate) fn set_dictionary(&mut self, dictionary: Option<&Dictionary>) -> Result<(), Failure> {
        self.before_change().map(|()| self.dictionary = dictionary.cloned())
    }

    fn before_change(&mut self) -> Result<(), Failure> {
        if self.stream.is_some() {
            return Err(Failure::argument("settings cannot change until the stream is ended or reset"));
        }
        self.reusable = None;
        Ok(())
    }

    fn full_options(&self) -> Options {
        self.dictionary.iter().fold(self.options.clone(), Options::dictionary)
    }

    pub(crate) fn code(&mut self, input: &[u8], output: &mut Output<'_>) -> Result<(), Failure> {
        // The coder is taken out of the context during the call, so that a panic drops it.
        let mut reusable = self.reusable.take().map_or_else(|| D::reusable(&self.full_options()), Ok)?;
        let result = D::code(&mut reusable, input, output);
        self.reusable = Some(reusable);
        Ok(result?)
    }

    /// Runs one streaming call, and advances `input` past the bytes that it consumes.
    pub(crate) fn stream(
        &mut self,
        input: &mut &[u8],
        output: &mut Output<'_>,
        directive: Directive,
    ) -> Result<Status, Failure> {
        if matches!(&self.stream, Some(Ok(stream)) if stream.is_ending())
            && (directive != Directive::End || !input.is_empty())
        {
            return Err(Failure::argument("the stream is ending, and takes only QC_END with no more input"));
        }
        let step = catching(|| {
            let mut stream = self.stream.take().unwrap_or_else(|| Stream::new(&self.full_options()))?;
            let status = stream.advance(input, output, directive)?;
            self.stream = (status == Status::More || directive != Directive::End).then_some(Ok(stream));
            Ok(status)
        });
        step.inspect_err(|failure| self.stream = Some(Err(failure.clone())))
    }

    pub(crate) fn reset(&mut self) {
        self.stream = None;
    }
}

impl<D: Direction> fmt::Debug for Context<D> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Context").field("options", &self.options).finish_non_exhaustive()
    }
}
