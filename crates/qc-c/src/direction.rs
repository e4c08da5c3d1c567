//! What differs between compressing and decompressing.

use std::ffi::c_int;
use std::io::Write;

use quasicryth::{Error, Options};

/// The numbers of the parameters, as in the header.
pub(crate) const LEVEL: c_int = 1;
pub(crate) const THREADS: c_int = 2;
pub(crate) const MEMORY_LIMIT: c_int = 3;
pub(crate) const OUTPUT_LIMIT: c_int = 4;

/// Compressing or decompressing. A value is the coder of one stream.
pub trait Direction: Sized {
    /// The coder of whole buffers, which keeps its tables from one buffer to the next.
    type Reusable;

    /// The options that a context starts from.
    fn options() -> Options;

    /// Sets a parameter that only this direction has. Returns `None` if it has no such parameter.
    fn set(options: Options, parameter: c_int, value: u64) -> Option<Result<Options, Error>>;

    /// Creates the coder of whole buffers.
    fn reusable(options: &Options) -> Result<Self::Reusable, Error>;

    /// Codes one whole buffer.
    fn code(reusable: &mut Self::Reusable, input: &[u8], output: &mut impl Write) -> Result<(), Error>;

    /// Begins a stream.
    fn begin(options: &Options) -> Result<Self, Error>;

    /// Consumes some of `input`, and returns how many bytes. It is called only when no output is pending.
    fn push(&mut self, input: &[u8]) -> Result<usize, Error>;

    /// Makes the output for all the input so far pending.
    fn flush(&mut self) -> Result<(), Error>;

    /// Says that nothing more will be pushed.
    fn finish(&mut self) -> Result<(), Error>;

    /// The next bytes of output. They are empty if more input is needed, or the stream has ended.
    fn pending(&mut self) -> Result<&[u8], Error>;

    /// Marks the first `len` pending bytes as delivered.
    fn consume(&mut self, len: usize);
}
