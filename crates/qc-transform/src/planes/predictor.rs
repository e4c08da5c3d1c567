//! Predicting a byte from the bytes *above* it, which are at the same place in the preceding records. The
//! byte is treated as one digit of a long subtraction.

pub(super) const MAX_WIDTH: usize = 32;

/// What is subtracted from the bytes of a plane. The modes are in the order of their numbers in the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Plain,
    /// The byte above. This suits the lowest byte of a number, which has no carry.
    Above,
    /// The byte above, with the carry.
    Difference,
    /// The line through the two bytes above, with the carry.
    Slope,
}

impl Mode {
    pub(super) const EVERY: [Self; 4] = [Self::Plain, Self::Above, Self::Difference, Self::Slope];
}

pub(super) struct Predictor {
    /// The last byte of each plane, and the one before it.
    above: [[u8; 2]; MAX_WIDTH],
    /// The carries for `Difference` and `Slope`. Both are updated whatever the modes are, so each plane can
    /// choose its mode independently.
    carries: [i32; 2],
}

impl Predictor {
    pub(super) fn new() -> Self {
        Self { above: [[0; 2]; MAX_WIDTH], carries: [0; 2] }
    }

    #[inline]
    pub(super) fn predict(&self, plane: usize, mode: Mode) -> u8 {
        let [difference, slope] = self.with_carries(plane);
        [0, self.above[plane][0], difference as u8, slope as u8][mode as usize]
    }

    #[inline]
    pub(super) fn learn(&mut self, plane: usize, byte: u8) {
        // Digits run from -128 to 127, so that a small difference of either sign leaves the higher ones 0.
        let carry = |prediction: i32| (i32::from(byte) - prediction - i32::from(i8::MIN)) >> u8::BITS;
        self.carries = self.with_carries(plane).map(carry);
        self.above[plane] = [byte, self.above[plane][0]];
    }

    #[inline]
    fn with_carries(&self, plane: usize) -> [i32; 2] {
        let [last, older] = self.above[plane].map(i32::from);
        [last - self.carries[0], 2 * last - older - self.carries[1]]
    }
}
