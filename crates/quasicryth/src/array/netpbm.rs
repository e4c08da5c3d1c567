//! The headers of binary Netpbm images: P4, P5 and P6.

use super::dtype::{Dtype, Element};
use super::layout::Layout;

pub(super) fn header(data: &[u8]) -> Option<(usize, Layout)> {
    // Some writers end an image with a line break, which the next then seems to begin with.
    let [b'P', kind @ b'4'..=b'6', rest @ ..] = data.trim_ascii_start() else { return None };
    let mut rest = rest;
    let (width, height) = (number(&mut rest)?, number(&mut rest)?);
    let (element, sides) = if *kind == b'4' {
        (Element::BIT, vec![height, width.div_ceil(u8::BITS.into())])
    } else {
        let dtype = match number(&mut rest)? {
            1..=0xFF => Dtype::U8,
            0x100..=0xFFFF => Dtype::U16Be,
            _ => return None,
        };
        (dtype.element(), vec![height, width, if *kind == b'5' { 1 } else { 3 }])
    };
    separator(&mut rest)?;
    Some((data.len() - rest.len(), Layout { element, sides }))
}

/// Takes one blank, or one comment with its line break.
fn separator(rest: &mut &[u8]) -> Option<()> {
    const VERTICAL_TAB: u8 = 0x0B;
    let last = match *rest.first()? {
        b'#' => rest.iter().position(|byte| b"\r\n".contains(byte))?,
        byte if byte.is_ascii_whitespace() || byte == VERTICAL_TAB => 0,
        _ => return None,
    };
    *rest = &rest[last + 1..];
    Some(())
}

fn number(rest: &mut &[u8]) -> Option<u64> {
    separator(rest)?;
    while separator(rest).is_some() {}
    let digits = rest.split_off(..rest.iter().take_while(|byte| byte.is_ascii_digit()).count())?;
    str::from_utf8(digits).ok()?.parse().ok()
}
