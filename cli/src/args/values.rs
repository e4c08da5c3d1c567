//! The values that flags take.

use std::ops::Range;

use clap::builder::{PossibleValuesParser, TypedValueParser};

type Parsed<T> = Result<T, &'static str>;

/// Parses the name of one of the library's `choices`.
pub(super) fn one_of<T: Copy + ToString + Send + Sync>(
    choices: &'static [T],
) -> impl TypedValueParser<Value = T> {
    let choose = |name: String| {
        choices.iter().copied().find(|choice| choice.to_string() == name).ok_or("unknown name")
    };
    PossibleValuesParser::new(choices.iter().map(T::to_string)).try_map(choose)
}

/// A number of bytes. As in xz and zstd, K, KB and KiB all mean 1,024.
pub(super) fn size(text: &str) -> Parsed<u64> {
    const EXPECTED: &str = "expected a whole number of bytes, optionally followed by K, M, G or T";
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let power = match unit.to_ascii_lowercase().as_bytes() {
        [] | [b'b'] => 0,
        [prefix] | [prefix, b'b' | b'i'] | [prefix, b'i', b'b'] => {
            1 + b"kmgt".iter().position(|known| known == prefix).ok_or(EXPECTED)?
        }
        _ => return Err(EXPECTED),
    };
    digits
        .parse::<u64>()
        .map_err(|_| EXPECTED)?
        .checked_mul(1 << (10 * power))
        .ok_or("the size does not fit in 64 bits")
}

/// A size, or a percentage of the machine's or container's memory. As in xz, 0 and `max` mean no limit.
pub(crate) fn memory(text: &str) -> Parsed<u64> {
    match text.strip_suffix('%').map(str::parse::<u64>) {
        Some(Ok(percent @ 1..=100)) => {
            Ok(crate::system::memory().ok_or("the system does not report how much memory there is")? / 100
                * percent)
        }
        Some(_) => Err("expected a percentage from 1% to 100%"),
        None if text == "max" || size(text)? == 0 => Ok(u64::MAX),
        None => size(text),
    }
}

pub(super) fn suffix(text: &str) -> Parsed<String> {
    let is_valid = !text.is_empty() && !text.contains(std::path::is_separator);
    is_valid.then(|| text.to_owned()).ok_or("expected a suffix that is not empty and has no slash")
}

pub(super) fn percent(text: &str) -> Parsed<u8> {
    let percent =
        text.strip_suffix('%').unwrap_or(text).parse().ok().filter(|percent| (1..=100).contains(percent));
    percent.ok_or("expected a whole percentage from 1 to 100")
}

/// As in xz, `max` means one for each core, as 0 does.
pub(crate) fn threads(text: &str) -> Parsed<usize> {
    if text == "max" { Ok(0) } else { text.parse().map_err(|_| "expected a number of threads, or max") }
}

/// As in xz, 0 stands for the default.
pub(super) fn block_size(text: &str) -> Parsed<usize> {
    let is_allowed = |size: &usize| *size == 0 || quasicryth::Options::BLOCK_SIZES.contains(size);
    usize::try_from(size(text)?)
        .ok()
        .filter(is_allowed)
        .ok_or("expected a size from 1K to 1G, or 0 for the level's own")
}

pub(super) fn dictionary_size(text: &str) -> Parsed<usize> {
    let size = usize::try_from(size(text)?).unwrap_or(usize::MAX);
    (size >= quasicryth::Dictionary::MIN_BYTES).then_some(size).ok_or("expected at least 256 bytes")
}

pub(super) fn window_log(text: &str) -> Parsed<u8> {
    let log = text.parse().ok().filter(|log| quasicryth::Options::WINDOW_LOGS.contains(log));
    log.ok_or("expected a number from 10 to 31")
}

pub(super) fn shape(text: &str) -> Parsed<Box<[u64]>> {
    let side =
        |side: &str| side.trim().parse().map_err(|_| "expected lengths joined by x, such as 19x512x512");
    text.split(['x', 'X', ',']).map(side).collect()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ByteRange {
    start: u64,
    is_from_end: bool,
    len: u64,
}

impl ByteRange {
    /// The range within contents of `total` bytes. As with `tail`, a start that counts back past the
    /// beginning is moved to the beginning. The end may lie beyond `total`.
    pub(crate) fn within(self, total: u64) -> Range<u64> {
        let start = if self.is_from_end { total.saturating_sub(self.start) } else { self.start };
        start..start.saturating_add(self.len)
    }
}

/// `START:LENGTH`, or `START:` for all from there on. A negative start counts from the end.
pub(super) fn range(text: &str) -> Parsed<ByteRange> {
    let (start, len) = text.split_once(':').ok_or("expected START:LENGTH, such as 2G:4K")?;
    let (is_from_end, start) = (start.starts_with('-'), size(start.strip_prefix('-').unwrap_or(start))?);
    Ok(ByteRange { start, is_from_end, len: if len.is_empty() { u64::MAX } else { size(len)? } })
}

pub(super) fn delimiter(text: &str) -> Parsed<u8> {
    match text.as_bytes() {
        br"\t" | b"tab" => Ok(b'\t'),
        &[byte] if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err(r"expected \t, or one ASCII character other than a double quote or a line end"),
    }
}
