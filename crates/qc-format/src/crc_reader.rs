//! Reading a record while computing its CRC.

use std::io::{self, Read};

use crc32fast::Hasher;

use crate::Error;

pub(crate) struct CrcReader<R> {
    input: R,
    crc: Hasher,
    len: u64,
}

impl<R: Read> CrcReader<R> {
    pub(crate) fn new(input: R) -> Self {
        Self { input, crc: Hasher::new(), len: 0 }
    }

    pub(crate) fn array<const LEN: usize>(&mut self) -> Result<[u8; LEN], Error> {
        let mut bytes = [0; LEN];
        self.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// The bytes read so far.
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    pub(crate) fn crc(&self) -> u32 {
        self.crc.clone().finalize()
    }

    /// Reads a CRC and says whether it is that of everything before it.
    pub(crate) fn crc_agrees(&mut self) -> Result<bool, Error> {
        let expected = self.crc();
        Ok(u32::from_le_bytes(self.array()?) == expected)
    }
}

impl<R: Read> Read for CrcReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        self.crc.update(&buffer[..len]);
        self.len += len as u64;
        Ok(len)
    }
}

/// Up to `len` bytes, allocating only as they arrive.
pub(crate) fn read_up_to(input: impl Read, len: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(len).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn read_all(input: impl Read, len: u64) -> Result<Vec<u8>, Error> {
    Some(read_up_to(input, len)?).filter(|bytes| bytes.len() as u64 == len).ok_or(Error::Truncated)
}
