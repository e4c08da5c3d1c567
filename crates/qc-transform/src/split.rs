//! Cutting data into segments, and sorting those into streams.

use std::ops::Range;

use crate::controls::Scanned;
use crate::kind::{Kind, kind_of};
use crate::letters::{Dna, Radix};
use crate::repeats::Repeat;
use crate::segment::{Form, Segment};
use crate::survey::Survey;
use crate::{noise, regions, runs};

/// Some data, cut wherever its kind or its spelling changes.
#[derive(Clone, Debug)]
pub struct Segments<'data> {
    data: &'data [u8],
    segments: Vec<Segment>,
}

impl<'data> Segments<'data> {
    /// Finds the copies, UTF-16, UTF-32, base64, hex, DNA, text, binary and noise in `data`.
    ///
    /// # Panics
    /// If `survey` is of other data.
    pub fn find(data: &'data [u8], survey: &Survey, dna: Dna) -> Self {
        Self::around_copies(data, survey, |range| {
            between_copies(Scanned { data, cells: &survey.cells }, range, dna)
        })
    }

    /// Finds only the copies, and treats everything else as binary.
    ///
    /// # Panics
    /// If `survey` is of other data.
    #[doc(hidden)]
    pub fn copies(data: &'data [u8], survey: &Survey) -> Self {
        Self::around_copies(data, survey, |range| vec![Segment::plain(range.len(), Kind::Binary)])
    }

    /// `cut` gives the segments of each range between the copies.
    fn around_copies(data: &'data [u8], survey: &Survey, cut: impl Fn(Range<usize>) -> Vec<Segment>) -> Self {
        assert_eq!(data.len(), survey.len, "the survey is of other data");
        let (mut segments, mut done) = (Vec::new(), 0);
        for &Repeat { start, len, distance } in &survey.repeats {
            segments.extend(cut(done..start));
            segments.push(Segment { len, form: Form::Copy { distance }, stream: Kind::Text });
            done = start + len;
        }
        segments.extend(cut(done..data.len()));
        segments.retain(|segment| segment.len > 0);
        Self { data, segments }
    }

    /// The number of bytes that splitting would treat differently. That is all bytes except the plain
    /// segments of the commonest kind.
    #[doc(hidden)]
    pub fn special_bytes(&self) -> usize {
        let mut plain = [0; Kind::EVERY.len()];
        for segment in self.segments.iter().filter(|segment| segment.form == Form::Plain) {
            plain[segment.stream as usize] += segment.len;
        }
        self.data.len() - plain.into_iter().fold(0, usize::max)
    }

    /// The recipe, and a stream for each of [`Kind::EVERY`]. [`join`](fn@crate::join) is the inverse.
    pub fn split(self) -> (Vec<u8>, [Vec<u8>; Kind::EVERY.len()]) {
        let (mut recipe, mut streams, mut rest) = (Vec::new(), <[Vec<u8>; _]>::default(), self.data);
        for mut segment in self.segments {
            let bytes;
            (bytes, rest) = rest.split_at(segment.len);
            match segment.form {
                Form::Plain => streams[segment.stream as usize].extend(bytes),
                Form::Copy { .. } => {}
                Form::Unicode(encoding) => encoding.to_utf8(bytes, &mut streams[segment.stream as usize]),
                Form::Letters(radix, _) => {
                    let mut packed = Vec::new();
                    radix.pack(bytes, &mut packed);
                    segment.stream = match radix {
                        Radix::Bases => Kind::Bases,
                        Radix::Dna | Radix::LowerDna => Kind::Binary,
                        Radix::Hex | Radix::UpperHex | Radix::Base64 => kind_of(&packed),
                    };
                    streams[segment.stream as usize].extend(packed);
                }
            }
            segment.write(&mut recipe);
        }
        (recipe, streams)
    }
}

/// Finds large regions, then short noise within them, then base64, hex and DNA within text.
fn between_copies(scanned: Scanned<'_>, range: Range<usize>, dna: Dna) -> Vec<Segment> {
    let segments = refine(range.start, regions::find(scanned, range.clone()), |range, kind| {
        (kind != Kind::Noise).then(|| noise::separate(scanned, range, kind))
    });
    refine(range.start, segments, |range, kind| {
        (kind == Kind::Text).then(|| runs::find(&scanned.data[range], dna))
    })
}

/// Replaces each plain segment with those that `cut` makes of it, if any. The first begins at `start`.
fn refine(
    mut start: usize,
    segments: Vec<Segment>,
    cut: impl Fn(Range<usize>, Kind) -> Option<Vec<Segment>>,
) -> Vec<Segment> {
    let mut refined = Vec::new();
    for segment in segments {
        let range = start..start + segment.len;
        start = range.end;
        match (segment.form == Form::Plain).then(|| cut(range, segment.stream)).flatten() {
            Some(pieces) => refined.extend(pieces),
            None => refined.push(segment),
        }
    }
    refined
}
