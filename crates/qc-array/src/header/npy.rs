//! The headers of NumPy's `.npy` files, in versions 1 to 3.

use crate::element::{Class, Element};
use crate::layout::Layout;

/// NumPy's own limit.
const MAX_AXES: usize = 64;

/// NumPy writes a type as its kind and size, but reads these spellings too, and other writers use them. The
/// sizes of C's types are those of 64-bit Unix. A wrong size only worsens compression.
const SPELLINGS: [(&str, &[&str]); 16] = [
    ("b1", &["?", "bool", "bool_"]),
    ("i1", &["b", "int8", "byte"]),
    ("u1", &["B", "uint8", "ubyte"]),
    ("i2", &["h", "int16", "short"]),
    ("u2", &["H", "uint16", "ushort"]),
    ("i4", &["i", "int32", "intc"]),
    ("u4", &["I", "uint32", "uintc"]),
    ("i8", &["l", "q", "n", "p", "int64", "int", "int_", "intp", "long", "longlong"]),
    ("u8", &["L", "Q", "N", "P", "uint64", "uint", "uintp", "ulong", "ulonglong"]),
    ("f2", &["e", "float16", "half"]),
    ("f4", &["f", "float32", "single"]),
    ("f8", &["d", "float64", "double", "float"]),
    ("c8", &["F", "complex64", "csingle"]),
    ("c16", &["D", "complex128", "cdouble", "complex"]),
    ("M8", &["M", "datetime64"]),
    ("m8", &["m", "timedelta64"]),
];

pub(super) fn header(data: &[u8]) -> Option<(usize, Layout)> {
    let (len, rest) = match data.strip_prefix(b"\x93NUMPY")? {
        [1, 0, low, high, rest @ ..] => (u16::from_le_bytes([*low, *high]).into(), rest),
        [2 | 3, 0, rest @ ..] => {
            rest.split_first_chunk().map(|(len, rest)| (u32::from_le_bytes(*len), rest))?
        }
        _ => return None,
    };
    let text = str::from_utf8(rest.get(..len as usize)?).ok()?;
    let (shape, _) = value(text, "shape")?.strip_prefix('(')?.split_once(')')?;
    let sides = shape.split(',').map(str::trim).filter(|side| !side.is_empty());
    // Python 2 wrote an L after long integers.
    let mut sides: Vec<u64> = sides
        .take(MAX_AXES + 1)
        .map(|side| side.trim_end_matches('L').parse().ok())
        .collect::<Option<_>>()?;
    if value(text, "fortran_order")?.starts_with("True") {
        sides.reverse();
    }
    let (element, parts) = element(value(text, "descr")?)?;
    sides.extend((parts > 1).then_some(parts));
    let layout = Layout { element, sides };
    (layout.sides.len() <= MAX_AXES).then_some((data.len() - rest.len() + text.len(), layout))
}

/// What follows `key` in a Python dictionary.
fn value<'text>(text: &'text str, key: &str) -> Option<&'text str> {
    let (_, after) = text.split_once(key)?;
    Some(after.strip_prefix(['\'', '"'])?.trim_start().strip_prefix(':')?.trim_start())
}

/// The element, and how many make an item: a complex number is two floats.
fn element(description: &str) -> Option<(Element, u64)> {
    let (code, _) = description.strip_prefix(['\'', '"'])?.split_once(['\'', '"'])?;
    // Dates and durations are 64-bit integers, with their unit in brackets.
    let name = code.trim_start_matches(['<', '>', '|', '=']).split('[').next()?;
    let usual = SPELLINGS.iter().find(|(_, others)| others.contains(&name)).map_or(name, |(usual, _)| usual);
    let (kind, size) = usual.split_at_checked(1)?;
    let (class, parts) = match (kind, size) {
        ("b", "1") | ("u", "1" | "2" | "4" | "8") => (Class::Unsigned, 1),
        ("i", "1" | "2" | "4" | "8") | ("M" | "m", "8") => (Class::Signed, 1),
        ("f", "2" | "4" | "8") => (Class::Float, 1),
        ("c", "8" | "16") => (Class::Float, 2),
        _ => return None,
    };
    let bits = u8::BITS * size.parse::<u32>().ok()? / parts;
    Some((Element { bits, class, is_big_endian: code.starts_with('>') }, parts.into()))
}
