//! The CRC of every window of one length in some bytes, each from the one before.

/// The polynomial of gzip's CRC-32, with the highest power in the lowest bit.
const POLYNOMIAL: u32 = 0xEDB8_8320;

pub(crate) struct Rolling {
    len: usize,
    /// What each byte adds to the register when it enters the window, and what it has contributed by the time
    /// that it leaves.
    entering: [u32; 256],
    leaving: [u32; 256],
    /// The CRC of a window of zeros. A CRC is linear once this constant is removed.
    constant: u32,
}

impl Rolling {
    pub(crate) fn new(len: usize) -> Self {
        let shift = |register: u32, _| (register >> 1) ^ (POLYNOMIAL * (register & 1));
        let mut window = vec![0; len + 1];
        let (constant, longer_constant) = (crc32fast::hash(&window[1..]), crc32fast::hash(&window));
        let leaving = std::array::from_fn(|byte| {
            window[0] = byte as u8;
            crc32fast::hash(&window) ^ longer_constant
        });
        Self {
            len,
            entering: std::array::from_fn(|byte| (0..u8::BITS).fold(byte as u32, shift)),
            leaving,
            constant,
        }
    }

    /// The CRC of the window at each position of `bytes`.
    pub(crate) fn crcs(&self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let first = bytes.get(..self.len).map(crc32fast::hash);
        let steps = bytes.iter().zip(bytes.iter().skip(self.len));
        let later = steps.scan(first.unwrap_or(0) ^ self.constant, |register, (&old, &new)| {
            let entered = (*register >> u8::BITS) ^ self.entering[usize::from(*register as u8 ^ new)];
            *register = entered ^ self.leaving[usize::from(old)];
            Some(*register ^ self.constant)
        });
        first.into_iter().chain(later)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_the_crc_of_each_window() {
        let bytes: Vec<u8> = (0..700_u32).map(|at| (at * at / 3) as u8).collect();
        for len in [1, 2, 64, 699, 700, 701] {
            assert!(Rolling::new(len).crcs(&bytes).eq(bytes.windows(len).map(crc32fast::hash)), "{len}");
        }
    }
}
