//! A lane's past, in two registers from which a mask picks any [`Context`].

use crate::hash::{GOLDEN, fold};
use crate::{Context, SymbolInfo};

const SYMBOL_BITS: u32 = 21;
const SYMBOL: u64 = (1 << SYMBOL_BITS) - 1;

/// Where things are in the layout register. The four shapes take its low half.
const BRACKET_SHIFT: u32 = 32;
const COLUMN_SHIFT: u32 = 40;
const INDENT_SHIFT: u32 = 48;

/// Columns from the last of these on tell nothing about where a line will wrap.
pub(crate) const COLUMNS: usize = 128;

/// The bit of a bracket that says a quotation is open.
const QUOTED: u8 = 0x80;

/// What a symbol does to the layout, as masks and shifts: its kind is too unpredictable to branch on.
#[derive(Clone, Copy)]
pub(crate) struct Effect {
    shape: u8,
    shape_shift: u8,
    width: u8,
    /// All ones unless the symbol breaks the line.
    same_line: i8,
    /// How many bits of the stack of brackets it drops, then how many it makes room for.
    pop: u8,
    push: u8,
    flip: u8,
}

impl Effect {
    pub(crate) fn of(info: &SymbolInfo) -> Self {
        Self {
            shape: info.shape,
            shape_shift: if info.shape == 0 { 0 } else { 8 },
            width: info.width,
            same_line: if info.line_breaks == 0 { -1 } else { 0 },
            // A new paragraph ends whatever was left open.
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
    /// A stack, a byte to each bracket, that forgets its oldest.
    brackets: u32,
}

impl History {
    #[inline(always)]
    pub(crate) fn push(&mut self, symbol: u32, effect: Effect) {
        self.symbols = self.symbols << SYMBOL_BITS | u64::from(symbol + 1);
        self.brackets =
            ((u64::from(self.brackets) >> effect.pop) << effect.push) as u32 ^ u32::from(effect.flip);
        let (same_line, width) = (effect.same_line as u64, u64::from(effect.width));
        let shapes = (self.layout as u32) << effect.shape_shift | u32::from(effect.shape);
        let column = ((self.column() as u64 & same_line) + width).min(COLUMNS as u64 - 1);
        let indent = (self.layout >> INDENT_SHIFT & same_line) | (width & !same_line);
        let bracket = u64::from(self.brackets as u8);
        self.layout =
            u64::from(shapes) | bracket << BRACKET_SHIFT | column << COLUMN_SHIFT | indent << INDENT_SHIFT;
    }

    /// Puts a place in a row and the symbol above it where the third last symbol was. The next push drops them.
    #[inline(always)]
    pub(crate) fn replace_third(&mut self, place: usize, above: u32) {
        let third = u64::from(above) ^ GOLDEN.wrapping_mul(place as u64) >> (u64::BITS - SYMBOL_BITS);
        self.symbols = self.symbols & (SYMBOL << SYMBOL_BITS | SYMBOL) | third << (2 * SYMBOL_BITS);
    }

    #[inline(always)]
    pub(crate) fn column(&self) -> usize {
        (self.layout >> COLUMN_SHIFT) as usize % COLUMNS
    }

    /// The last four shapes, the open bracket, the column and the indentation.
    #[inline(always)]
    pub(crate) fn layout(&self) -> [u32; 4] {
        let byte = |shift: u32| u32::from((self.layout >> shift) as u8);
        [self.layout as u32, byte(BRACKET_SHIFT), byte(COLUMN_SHIFT), byte(INDENT_SHIFT)]
    }

    #[inline(always)]
    pub(crate) fn hash(&self, selector: &Selector) -> u64 {
        fold(self.symbols & selector.symbols ^ selector.salt, self.layout & selector.layout ^ GOLDEN)
    }
}

/// A [`Context`] as masks.
#[derive(Clone, Copy)]
pub(crate) struct Selector {
    symbols: u64,
    layout: u64,
    salt: u64,
}

impl Selector {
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
