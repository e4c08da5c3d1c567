//! A lane's recent symbols and text layout, packed in two 64-bit registers so that any [`Context`] is two
//! masks and one hash.

use crate::hash::{GOLDEN, fold};
use crate::{Context, SymbolInfo};

const SYMBOL_BITS: u32 = 21;
const SYMBOL: u64 = (1 << SYMBOL_BITS) - 1;

/// Bit offsets in the layout register. The last four shapes take its low 32 bits.
const BRACKET_SHIFT: u32 = 32;
const COLUMN_SHIFT: u32 = 40;
const INDENT_SHIFT: u32 = 48;

/// Columns saturate below this, because larger ones do not help to predict line breaks.
pub(crate) const COLUMNS: usize = 128;

/// Set in a bracket's byte while a quotation is open inside it.
const QUOTED: u8 = 0x80;

/// How a symbol changes the layout. It is stored as masks and shifts, because a branch on the kind of symbol
/// would be mispredicted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LayoutUpdate {
    shape: u8,
    shape_shift: u8,
    width: u8,
    /// All ones unless the symbol breaks the line.
    same_line: i8,
    /// The bracket stack is shifted right by `pop` bits, then left by `push` bits, then XORed with `flip`.
    pop: u8,
    push: u8,
    flip: u8,
}

impl LayoutUpdate {
    pub(crate) fn of(info: &SymbolInfo) -> Self {
        Self {
            shape: info.shape,
            shape_shift: if info.shape == 0 { 0 } else { 8 },
            width: info.width,
            same_line: if info.line_breaks == 0 { -1 } else { 0 },
            // A blank line closes all open brackets.
            pop: if info.line_breaks > 1 && info.width == 0 { 32 } else { 8 * u8::from(info.closes) },
            push: if info.opens == 0 { 0 } else { 8 },
            flip: info.opens ^ if info.quotes { QUOTED } else { 0 },
        }
    }

    #[inline(always)]
    pub(crate) fn ends_row(self, row_end: u8) -> bool {
        (self.same_line == 0) | (self.shape == row_end)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct History {
    symbols: u64,
    layout: u64,
    /// A stack of open brackets, one byte each. The oldest is dropped on overflow.
    brackets: u32,
}

impl History {
    #[inline(always)]
    pub(crate) fn push(&mut self, symbol: u32, layout_update: LayoutUpdate) {
        self.symbols = self.symbols << SYMBOL_BITS | u64::from(symbol + 1);
        self.brackets = ((u64::from(self.brackets) >> layout_update.pop) << layout_update.push) as u32
            ^ u32::from(layout_update.flip);
        let (same_line, width) = (layout_update.same_line as u64, u64::from(layout_update.width));
        let shapes = (self.layout as u32) << layout_update.shape_shift | u32::from(layout_update.shape);
        let column = ((self.column() as u64 & same_line) + width).min(COLUMNS as u64 - 1);
        let indent = (self.layout >> INDENT_SHIFT & same_line) | (width & !same_line);
        let bracket = u64::from(self.brackets as u8);
        self.layout =
            u64::from(shapes) | bracket << BRACKET_SHIFT | column << COLUMN_SHIFT | indent << INDENT_SHIFT;
    }

    /// Replaces the third last symbol with a hash of the position in the row and the symbol above. The next
    /// push shifts it out.
    #[inline(always)]
    pub(crate) fn replace_third(&mut self, place: usize, above: u32) {
        let third = u64::from(above) ^ GOLDEN.wrapping_mul(place as u64) >> (u64::BITS - SYMBOL_BITS);
        self.symbols = self.symbols & (SYMBOL << SYMBOL_BITS | SYMBOL) | third << (2 * SYMBOL_BITS);
    }

    /// Replaces the bracket, the column and the indentation, which mean nothing in binary data. `column` is below [`COLUMNS`].
    #[inline(always)]
    pub(crate) fn replace_layout(&mut self, [bracket, column, indent]: [u8; 3]) {
        self.layout = u64::from(self.layout as u32)
            | u64::from(bracket) << BRACKET_SHIFT
            | u64::from(column) << COLUMN_SHIFT
            | u64::from(indent) << INDENT_SHIFT;
    }

    #[inline(always)]
    pub(crate) fn column(&self) -> usize {
        (self.layout >> COLUMN_SHIFT) as usize % COLUMNS
    }

    #[inline(always)]
    pub(crate) fn shapes_and_column(&self) -> u64 {
        self.layout & (u64::from(u32::MAX) | 0xFF << COLUMN_SHIFT)
    }

    /// The last four shapes, the open bracket, the column and the indentation.
    #[inline(always)]
    pub(crate) fn layout(&self) -> [u32; 4] {
        let byte = |shift: u32| u32::from((self.layout >> shift) as u8);
        [self.layout as u32, byte(BRACKET_SHIFT), byte(COLUMN_SHIFT), byte(INDENT_SHIFT)]
    }

    #[inline(always)]
    pub(crate) fn hash(&self, mask: &ContextMask) -> u64 {
        fold(self.symbols & mask.symbols ^ mask.salt, self.layout & mask.layout ^ GOLDEN)
    }
}

/// The masks that select a [`Context`] from the two registers.
#[derive(Clone, Copy)]
pub(crate) struct ContextMask {
    symbols: u64,
    layout: u64,
    salt: u64,
}

impl ContextMask {
    pub(crate) fn new(context: Context) -> Self {
        let mask = |part: Context, bits: u64| if context.0 & part.0 == 0 { 0 } else { bits };
        Self {
            symbols: mask(Context::LAST, SYMBOL)
                | mask(Context::SECOND_LAST, SYMBOL << SYMBOL_BITS)
                | mask(Context::THIRD_LAST, SYMBOL << (2 * SYMBOL_BITS)),
            layout: mask(Context::SHAPES, 0xFFFF)
                | mask(Context::OLDER_SHAPES, 0xFFFF << 16)
                | mask(Context::BRACKET, 0xFF << BRACKET_SHIFT)
                | mask(Context::COLUMN, 0xFF << COLUMN_SHIFT)
                | mask(Context::INDENT, 0xFF << INDENT_SHIFT),
            salt: GOLDEN.wrapping_mul(context.0.into()),
        }
    }
}
