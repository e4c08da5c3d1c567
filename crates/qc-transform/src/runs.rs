//! Finding base64, hex and DNA in text.

use std::ops::Range;

use crate::kind::Kind;
use crate::letters::{Dna, Lines, Radix};
use crate::segment::{Form, Segment};

/// Text is probed every `STRIDE` bytes for `PROBE` letters in a row. `PROBE` is also the least width of a
/// line.
const STRIDE: usize = 64;
const PROBE: usize = 16;

/// Runs often come close together, as the reads of a sequencer do. So the probes are dense for this many
/// bytes after a run.
const NEIGHBOURHOOD: usize = 1 << 10;

/// Shorter runs, such as digests, are better left as words, which a codec can recognise when they recur.
const MIN_RUN: usize = 256;
const MIN_DNA_RUN: usize = 32;

/// Segments that cover `text`.
pub(crate) fn find(text: &[u8], dna: Dna) -> Vec<Segment> {
    let mut segments = Vec::new();
    // Nothing before `floor` is looked at again, which keeps the time linear.
    let (mut done, mut floor, mut at) = (0, 0, 0);
    while let Some(probe) = text.get(at..at + PROBE) {
        let spells =
            |radix: &Radix| probe.iter().fold(true, |all, &letter| all & radix.value(letter).is_some());
        let Some(radix) =
            Some(Radix::Base64).filter(spells).and_then(|_| dna.radixes().iter().copied().find(spells))
        else {
            at += if done > 0 && at < done + NEIGHBOURHOOD { PROBE } else { STRIDE };
            continue;
        };
        let (run, lines) = extent(text, first_line(text, floor..at, radix), radix);
        if is_encoded_data(&text[run.clone()], radix) {
            segments.push(Segment::plain(run.start - done, Kind::Text));
            segments.push(Segment {
                len: run.len(),
                form: Form::Letters(radix, lines),
                stream: Kind::Binary,
            });
            done = run.end;
            floor = run.end;
        } else {
            floor = run.end.max(at + PROBE);
        }
        at = floor;
    }
    segments.push(Segment::plain(text.len() - done, Kind::Text));
    segments
}

/// Where the letters at the end of `before` begin, going back over whole lines of them.
fn first_line(text: &[u8], before: Range<usize>, radix: Radix) -> usize {
    let start_of = |end: usize| {
        end - text[before.start..end]
            .iter()
            .rev()
            .take_while(|&&letter| radix.value(letter).is_some())
            .count()
    };
    let mut start = start_of(before.end);
    while let Some(line) = text[before.start..start].strip_suffix(b"\n") {
        let end = before.start + line.strip_suffix(b"\r").unwrap_or(line).len();
        if end - start_of(end) < PROBE {
            break;
        }
        start = start_of(end);
    }
    start
}

/// The letters from `start`, through lines of one width.
fn extent(text: &[u8], start: usize, radix: Radix) -> (Range<usize>, Lines) {
    let letters = |from: usize, most: usize| {
        text[from..].iter().take(most).take_while(|&&letter| radix.value(letter).is_some()).count()
    };
    let first = letters(start, usize::MAX);
    let mut end = start + first;
    let mut lines = Lines { has_return: text.get(end) == Some(&b'\r'), ..Lines::default() };
    while text[end..].starts_with(lines.ending()) {
        let len =
            letters(end + lines.ending().len(), if lines.width == 0 { usize::MAX } else { lines.width });
        if len < PROBE {
            break;
        } else if lines.width == 0 {
            lines.width = len.max(first);
            lines.indent = lines.width - first;
        }
        end += lines.ending().len() + len;
        if len < lines.width {
            break;
        }
    }
    (start..end, lines)
}

/// Whether `run` is long enough, and uses so much of its alphabet that it is not words, numbers or proteins.
fn is_encoded_data(run: &[u8], radix: Radix) -> bool {
    let used = || {
        run.iter()
            .filter_map(|&letter| radix.value(letter))
            .fold(0_u64, |used, value| used | 1 << value)
            .count_ones()
    };
    let (min_len, letters) =
        if radix.is_dna() { (MIN_DNA_RUN, Radix::Dna.letters()) } else { (MIN_RUN, radix.letters()) };
    run.len() >= min_len && 4 * used() as usize >= 3 * letters.len()
}
