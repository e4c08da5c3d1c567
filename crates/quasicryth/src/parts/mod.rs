//! Taking a block apart, so that each kind of content meets the model that suits it.
//!
//! Long repeats become copies, UTF-16 becomes UTF-8, base64 and hex become bytes, and DNA is set apart.
//! What is left is sorted into text, binary and noise.

mod copies;
mod letters;
mod noise;
mod regions;
mod runs;
mod segment;
mod utf16;

use std::ops::Range;

pub(crate) use self::copies::novel_bytes;
pub(crate) use self::letters::Dna;
use self::letters::Radix;
use self::segment::{Form, Segment};
use crate::Error;
use crate::survey::{Content, survey};

pub(crate) const STREAMS: [Content; 4] =
    [Content::Text, Content::Binary, Content::Incompressible, Content::Bases];

/// A block stays whole unless this many times the bytes that are special would fill it.
const MAX_RARITY: usize = 64;

#[derive(Default)]
pub(crate) struct Parts {
    /// How to put the block together again.
    pub(crate) recipe: Vec<u8>,
    /// In the order of [`STREAMS`].
    pub(crate) streams: [Vec<u8>; STREAMS.len()],
}

/// The segments of a block, unless it is nearly all of one plain kind.
fn segments(data: &[u8], dna: Dna) -> Option<Vec<Segment>> {
    let (mut segments, mut done) = (Vec::new(), 0);
    for (range, distance) in copies::find(data) {
        segments.extend(describe(data, done..range.start, dna));
        segments.push(Segment { len: range.len(), form: Form::Copy { distance }, stream: Content::Text });
        done = range.end;
    }
    segments.extend(describe(data, done..data.len(), dna));
    segments.retain(|segment| segment.len > 0);
    let plain = |stream: Content| {
        segments
            .iter()
            .filter(|segment| (segment.form, segment.stream) == (Form::Plain, stream))
            .map(|segment| segment.len)
            .sum()
    };
    let special = data.len() - STREAMS.map(plain).into_iter().fold(0, usize::max);
    (MAX_RARITY * special >= data.len()).then_some(segments)
}

fn describe(data: &[u8], range: Range<usize>, dna: Dna) -> Vec<Segment> {
    let (stretch, regions) = (&data[range.clone()], regions::find(data, range));
    let sifted = refine(stretch, regions, |bytes, content| {
        (content != Content::Incompressible).then(|| noise::sift(bytes, content))
    });
    refine(stretch, sifted, |bytes, content| (content == Content::Text).then(|| runs::find(bytes, dna)))
}

/// Replaces each plain segment of `data` with those that `split` makes of it, if any.
fn refine(
    mut data: &[u8],
    segments: Vec<Segment>,
    split: impl Fn(&[u8], Content) -> Option<Vec<Segment>>,
) -> Vec<Segment> {
    let mut refined = Vec::new();
    for segment in segments {
        let bytes;
        (bytes, data) = data.split_at(segment.len);
        match (segment.form == Form::Plain).then(|| split(bytes, segment.stream)).flatten() {
            Some(pieces) => refined.extend(pieces),
            None => refined.push(segment),
        }
    }
    refined
}

impl Parts {
    /// The parts of `data`, if it is worth taking apart.
    pub(crate) fn split(mut data: &[u8], dna: Dna) -> Option<Self> {
        let mut parts = Self::default();
        for mut segment in segments(data, dna)? {
            let (bytes, mut unspelled) = (data.split_off(..segment.len)?, Vec::new());
            match segment.form {
                Form::Plain => parts.streams[segment.stream as usize].extend(bytes),
                Form::Copy { .. } => {}
                Form::Utf16(order) => {
                    utf16::narrow(bytes, order, &mut parts.streams[segment.stream as usize])
                }
                Form::Letters(radix, _) => {
                    radix.pack(bytes, &mut unspelled);
                    segment.stream = match radix {
                        Radix::Bases => Content::Bases,
                        Radix::Dna | Radix::LowerDna => Content::Binary,
                        Radix::Hex | Radix::UpperHex | Radix::Base64 => survey(&unspelled),
                    };
                    parts.streams[segment.stream as usize].extend(unspelled);
                }
            }
            segment.write(&mut parts.recipe);
        }
        Some(parts)
    }

    /// The block, which must come to `len` bytes.
    pub(crate) fn join(&self, len: usize) -> Result<Vec<u8>, Error> {
        let mut data = Vec::new();
        data.try_reserve_exact(len).map_err(|_| Error::out_of_memory())?;
        let (mut recipe, mut streams) = (self.recipe.as_slice(), self.streams.each_ref().map(Vec::as_slice));
        while !recipe.is_empty() {
            let segment = Segment::read(&mut recipe).filter(|segment| segment.len <= len - data.len());
            segment
                .and_then(|segment| append(segment, &mut streams[segment.stream as usize], &mut data))
                .ok_or_else(|| Error::damaged("a block's parts do not fit together"))?;
        }
        Ok(data)
    }
}

fn append(Segment { len, form, .. }: Segment, stream: &mut &[u8], data: &mut Vec<u8>) -> Option<()> {
    match form {
        Form::Plain => stream.split_off(..len).map(|bytes| data.extend(bytes)),
        Form::Copy { distance } => copies::append(data, distance, len),
        Form::Utf16(order) => utf16::widen(stream, order, len, data),
        Form::Letters(radix, lines) => radix.spell(stream, lines, len, data),
    }
}
