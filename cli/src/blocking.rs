//! Writing to descriptors that the parent process has made non-blocking.

use std::fs::File;
use std::io::{self, Write};

use same_file::Handle;

use crate::system::{self, Direction};

/// Waits where a write would block.
pub(crate) struct Blocking<'file>(pub(crate) &'file File);

impl Write for Blocking<'_> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        loop {
            match self.0.write(data) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    system::wait(self.0, Direction::Write, None)
                }
                result => return result,
            };
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes all of `text` to standard output or standard error.
pub(crate) fn print(stream: io::Result<Handle>, text: &[u8]) -> io::Result<()> {
    Blocking(stream?.as_file()).write_all(text)
}
