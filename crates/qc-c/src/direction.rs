//! What differs between compressing and decompressing.

use std::ffi::c_int;
use std::io::Write;

use quasicryth::{Error, Options};

/// The parameters of the header.
pub(crate) const LEVEL: c_int = 1;
pub(crate) const THREADS: c_int = 2;
pub(crate) const MEMORY_LIMIT: c_int = 3;
pub(crate) const OUTPUT_LIMIT: c_int = 4;

/// One direction's streams and whole buffers.
pub trait Direction: Sized {
    /// What codes whole buffers, and keeps its tables between them.
    type Reusable;

    /// The options that a context starts from.
    fn options() -> Options;

    /// Sets a parameter that only this direction has, or gives `None` if it is not one.
    fn set(options: Options, parameter: c_int, value: u64) -> Option<Result<Options, Error>>;

    /// Prepares for whole buffers.
    fn reusable(options: &Options) -> Result<Self::Reusable, Error>;

    /// Codes one of those.
    fn code(reusable: &mut Self::Reusable, input: &[u8], output: &mut impl Write) -> Result<(), Error>;

    /// Begins a stream.
    fn begin(options: &Options) -> Result<Self, Error>;

    /// Takes some of `input`, and says how much. It is called only when nothing is pending.
    fn push(&mut self, input: &[u8]) -> Result<usize, Error>;

    /// Makes all that was pushed pending.
    fn flush(&mut self) -> Result<(), Error>;

    /// Says that nothing more will be pushed.
    fn finish(&mut self) -> Result<(), Error>;

    /// The next output, which is empty until there is more input.
    fn pending(&mut self) -> Result<&[u8], Error>;

    /// Passes over `len` bytes of that.
    fn consume(&mut self, len: usize);
}
