//! The headers of binary Netpbm images: P4, P5 and P6.

use crate::dtype::Dtype;
use crate::element::Element;
use crate::layout::Layout;

/// What a comment, from `#` through the next line break, stands for.
#[derive(Clone, Copy, PartialEq)]
enum Comments {
    /// The specification ignores it, so it may be within a number, and the raster needs a blank after it.
    Nothing,
    /// Netpbm's own programs treat a comment as a blank, and some files rely on that.
    Blank,
}

pub(super) fn header(data: &[u8]) -> Option<(usize, Layout)> {
    // Some writers end an image with a line break, which then precedes the next image's header.
    let rest = data.trim_ascii_start().strip_prefix(b"P")?;
    [Comments::Nothing, Comments::Blank].into_iter().find_map(|comments| {
        let mut reader = Reader { rest, comments };
        let layout = reader.layout()?;
        Some((data.len() - reader.rest.len(), layout))
    })
}

/// The element of an image whose largest sample value is `max_value`.
pub(super) fn element(max_value: u64) -> Option<Element> {
    match max_value {
        1..=0xFF => Some(Dtype::U8.element()),
        0x100..=0xFFFF => Some(Dtype::U16Be.element()),
        _ => None,
    }
}

/// As C's `isspace`.
pub(super) fn is_blank(byte: &u8) -> bool {
    const VERTICAL_TAB: u8 = 0x0B;
    byte.is_ascii_whitespace() || *byte == VERTICAL_TAB
}

struct Reader<'data> {
    rest: &'data [u8],
    comments: Comments,
}

impl Reader<'_> {
    fn layout(&mut self) -> Option<Layout> {
        let kind = self.byte().filter(|kind| (b'4'..=b'6').contains(kind))?;
        self.byte().filter(is_blank)?;
        let (width, height) = (self.number()?, self.number()?);
        Some(if kind == b'4' {
            Layout { element: Element::BIT, sides: vec![height, width.div_ceil(u8::BITS.into())] }
        } else {
            Layout {
                element: element(self.number()?)?,
                sides: vec![height, width, if kind == b'5' { 1 } else { 3 }],
            }
        })
    }

    fn byte(&mut self) -> Option<u8> {
        while self.rest.starts_with(b"#") {
            self.rest = &self.rest[self.rest.iter().position(|byte| b"\r\n".contains(byte))? + 1..];
            if self.comments == Comments::Blank {
                return Some(b' ');
            }
        }
        self.rest.split_off_first().copied()
    }

    /// Takes any blanks, a number, and the one blank that ends it.
    fn number(&mut self) -> Option<u64> {
        let (mut byte, mut number) =
            (std::iter::from_fn(|| self.byte()).find(|byte| !is_blank(byte))?, 0_u64);
        while !is_blank(&byte) {
            number = number.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())?;
            byte = self.byte()?;
        }
        Some(number)
    }
}
