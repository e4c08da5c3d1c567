//! Making a dictionary of samples: choosing its content, and fitting the codecs' parameters to it.

mod select;

use crate::dictionary::MAX_CONTENT_BYTES;
use crate::mixing::{self, Effort};
use crate::parameters::Parameters;
use crate::{Dictionary, copies, prefix};

/// Longer samples are cut, so that the best parts of them can be chosen.
const PIECE_BYTES: usize = 8 << 10;

/// If the samples have more bytes than this, an evenly spread selection of them is used.
const MAX_SAMPLE_BYTES: usize = 32 << 20;

/// The parameters are fitted to about this many bytes of samples.
const TRIAL_BYTES: usize = 1 << 20;

/// The content is at most this many times the size that it is packed into, which bounds the time to prime a model.
const MAX_CONTENT_RATIO: usize = 6;

/// The packed sizes of the mixer's weights and of the other parameters. A dictionary gets each only if it may
/// be at least `PARAMETERS_FRACTION` times that size.
const WEIGHTS_BYTES: usize = 6 << 10;
const GAINS_BYTES: usize = 2 << 10;
const PARAMETERS_FRACTION: usize = 4;

/// A dictionary may have one code for tokens for every this many bytes of its size.
const BYTES_PER_CODE: usize = 1 << 10;

/// A form feed follows each sample, so that content made of text is still text. An input is coded as if it
/// followed one.
const SEPARATOR: u8 = 0x0C;

/// Progress is counted in four stages of this many units: selection, the tokens' codes, and each effort.
const STAGE_UNITS: usize = 100;
const TOTAL_UNITS: usize = 4 * STAGE_UNITS;

/// A sample to be coded against the first `known` bytes of the content, which do not include the sample
/// itself.
#[derive(Clone, Copy)]
pub(crate) struct Trial<'samples> {
    pub(crate) known: usize,
    pub(crate) sample: &'samples [u8],
}

/// Trains a dictionary for inputs like `samples`. `packed_len` gives the size of some bytes once stored, and
/// by that measure the [parameters](Dictionary::parameters) and the content together take at most
/// `max_bytes`. `progress` is told how much is done, and of how much.
pub fn train(
    samples: &[&[u8]],
    max_bytes: usize,
    packed_len: &dyn Fn(&[u8]) -> usize,
    progress: &dyn Fn(usize, usize),
) -> Dictionary {
    let pieces = spread(
        samples.iter().flat_map(|sample| sample.chunks(PIECE_BYTES)).collect(),
        MAX_SAMPLE_BYTES,
        |piece| piece.len(),
    );
    let max_content = max_bytes.saturating_mul(MAX_CONTENT_RATIO).min(MAX_CONTENT_BYTES - PIECE_BYTES);
    let order = select::select(&pieces, max_content, &|bytes| {
        progress(STAGE_UNITS * bytes.min(max_content) / max_content.max(1), TOTAL_UNITS)
    });
    let mut content = Content::new(&pieces, &order, max_content);
    let fits = |bytes: usize| if max_bytes >= PARAMETERS_FRACTION * bytes { bytes } else { 0 };
    content.shrink(max_bytes - fits(GAINS_BYTES) - fits(WEIGHTS_BYTES), packed_len);
    let trials = content.trials(&pieces, &order);
    let parameters = (fits(GAINS_BYTES) > 0 && !trials.is_empty()).then(|| {
        let max_codes = (max_bytes / BYTES_PER_CODE).min(u8::MAX.into());
        fit(&content.bytes, &trials, max_codes, fits(WEIGHTS_BYTES) > 0, &|stage| {
            progress(stage * STAGE_UNITS, TOTAL_UNITS)
        })
    });
    let parameters = parameters.filter(|parameters| packed_len(&parameters.to_bytes()) <= max_bytes / 2);
    let stored = parameters.as_ref().map(Parameters::to_bytes).unwrap_or_default();
    content.shrink(max_bytes.saturating_sub(packed_len(&stored)), packed_len);
    progress(TOTAL_UNITS, TOTAL_UNITS);
    Dictionary::new(content.bytes, parameters)
}

fn fit(
    content: &[u8],
    trials: &[Trial<'_>],
    max_codes: usize,
    fits_weights: bool,
    begin: &dyn Fn(usize),
) -> Parameters {
    begin(1);
    let codes = copies::fit(content, trials, max_codes);
    let mut counts = [1; mixing::BYTES];
    trials.iter().flat_map(|trial| trial.sample).for_each(|&byte| counts[usize::from(byte)] += 1);
    let tree = prefix::lengths(&counts, prefix::MAX_BITS);
    let mixers = Effort::EVERY.map(|effort| {
        begin(2 + effort as usize);
        mixing::fit(effort, &tree, content, trials, fits_weights)
    });
    Parameters { tree, mixers, codes }
}

/// An evenly spread selection of `items` whose lengths come to about `max_bytes`.
fn spread<T>(mut items: Vec<T>, max_bytes: usize, len: impl Fn(&T) -> usize) -> Vec<T> {
    let (total, mut credit) = (items.iter().map(len).sum::<usize>().max(max_bytes), 0);
    items.retain(|_| {
        credit += max_bytes;
        credit.checked_sub(total).inspect(|&left| credit = left).is_some()
    });
    items
}

struct Content {
    bytes: Vec<u8>,
    /// Where each chosen piece starts.
    starts: Vec<usize>,
}

impl Content {
    fn new(pieces: &[&[u8]], order: &[usize], max_len: usize) -> Self {
        let mut content = Self { bytes: Vec::new(), starts: Vec::new() };
        for &number in order {
            content.starts.push(content.bytes.len());
            content.bytes.extend(pieces[number].iter().chain(&[SEPARATOR]));
        }
        content.truncate(max_len);
        content
    }

    /// Shortens the content to at most `len` bytes. It keeps only whole pieces, unless even the first is too
    /// long.
    fn truncate(&mut self, len: usize) {
        if len < self.bytes.len() {
            self.starts.retain(|&start| start <= len);
            self.bytes.truncate(self.starts.pop().filter(|&start| start > 0).unwrap_or(len));
        }
    }

    /// Drops pieces from the end until the rest packs into `room` bytes.
    fn shrink(&mut self, room: usize, packed_len: &dyn Fn(&[u8]) -> usize) {
        /// Aiming lower by one part in this many saves many small steps.
        const MARGIN_FRACTION: u64 = 400;
        while !self.bytes.is_empty()
            && let packed = packed_len(&self.bytes)
            && packed > room
        {
            let len = self.bytes.len() as u64 * room as u64 / packed as u64;
            self.truncate((len - len / MARGIN_FRACTION) as usize);
        }
    }

    /// The samples to fit the parameters to. A chosen piece is coded against the content before it, and any
    /// other piece against all the content. Pieces in the first third are skipped, since too little precedes
    /// them to resemble a real input.
    fn trials<'samples>(&self, pieces: &[&'samples [u8]], order: &[usize]) -> Vec<Trial<'samples>> {
        let mut known = vec![self.bytes.len(); pieces.len()];
        order.iter().zip(&self.starts).for_each(|(&number, &start)| known[number] = start);
        let all = known.into_iter().zip(pieces).map(|(known, sample)| Trial { known, sample });
        let later = all.filter(|trial| 3 * trial.known >= self.bytes.len()).collect();
        let mut trials = spread(later, TRIAL_BYTES, |trial| trial.sample.len());
        trials.sort_by_key(|trial| trial.known);
        trials
    }
}
