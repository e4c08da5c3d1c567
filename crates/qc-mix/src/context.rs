//! The features from which the 15-way model's contexts are built, as bit flags that fit a parameter byte.

use std::ops::BitOr;

/// A context of the 15-way model: a set of features of the preceding symbols. Combine them with `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context(pub(crate) u8);

impl Context {
    /// The empty set, which ends a list of contexts.
    pub const NONE: Self = Self(0);
    /// The last symbol.
    pub const LAST: Self = Self(1);
    /// The symbol before the last.
    pub const SECOND_LAST: Self = Self(1 << 1);
    /// The third last symbol, or the symbol above if the model [reads rows](crate::SoftmaxParams::row_end).
    pub const THIRD_LAST: Self = Self(1 << 2);
    /// The last two shapes.
    pub const SHAPES: Self = Self(1 << 3);
    /// The two shapes before those.
    pub const OLDER_SHAPES: Self = Self(1 << 4);
    /// The innermost open bracket, and whether a quotation is open inside it.
    pub const BRACKET: Self = Self(1 << 5);
    /// The column.
    pub const COLUMN: Self = Self(1 << 6);
    /// The indentation of the line.
    pub const INDENT: Self = Self(1 << 7);

    /// Both sets together, for use in constants.
    #[must_use]
    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOr for Context {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.with(other)
    }
}
