//! The headers of PAM images: lines of a name and a value, in any order, with comments and blank lines among them.

use super::netpbm::{element, is_blank};
use crate::layout::Layout;

const NUMBERS: [&[u8]; 4] = [b"HEIGHT", b"WIDTH", b"DEPTH", b"MAXVAL"];

pub(super) fn header(data: &[u8]) -> Option<(usize, Layout)> {
    let mut rest = data.trim_ascii_start().strip_prefix(b"P7")?;
    line(&mut rest)?.iter().all(is_blank).then_some(())?;
    let mut numbers = [None; NUMBERS.len()];
    loop {
        let mut tokens = line(&mut rest)?.split(is_blank).filter(|token| !token.is_empty());
        match tokens.next() {
            Some(b"ENDHDR") => break,
            None | Some([b'#', ..] | b"TUPLTYPE") => {}
            Some(name) => {
                let number = &mut numbers[NUMBERS.iter().position(|&known| known == name)?];
                *number = str::from_utf8(tokens.next()?).ok()?.parse::<u64>().ok();
            }
        }
    }
    let [height, width, depth, max_value] = numbers;
    Some((
        data.len() - rest.len(),
        Layout { element: element(max_value?)?, sides: vec![height?, width?, depth?] },
    ))
}

fn line<'data>(rest: &mut &'data [u8]) -> Option<&'data [u8]> {
    rest.split_off(..=rest.iter().position(|&byte| byte == b'\n')?)
}
