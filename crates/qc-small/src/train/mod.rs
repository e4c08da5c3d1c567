//! Making a dictionary of samples: choosing its content, and fitting the codecs' parameters to it.

mod select;

use crate::dictionary::MAX_CONTENT_BYTES;
use crate::mixing::{self, Effort};
use crate::parameters::Parameters;
use crate::{Dictionary, copies, prefix};

/// Longer samples are cut, so that the best parts of them can be chosen.
const PIECE_BYTES: usize = 8 << 10;

/// Of more samples than this, an even share is used.
const MAX_SAMPLE_BYTES: usize = 32 << 20;

/// The parameters are fitted to about this much.
const TRIAL_BYTES: usize = 1 << 20;

/// The content is at most this many times the size that it is packed into, which bounds the time to prime a model.
const MAX_CONTENT_RATIO: usize = 6;

/// What the mixer's weights, and the other parameters, take once packed. A dictionary has them if it is this many
/// times as large.
const WEIGHTS_BYTES: usize = 6 << 10;
const GAINS_BYTES: usize = 2 << 10;
const PARAMETERS_FRACTION: usize = 4;

/// A dictionary has one code for tokens in this many bytes.
const BYTES_PER_CODE: usize = 1 << 10;

/// A form feed after each sample, which leaves the content text. An input starts as if it followed one.
const SEPARATOR: u8 = 0x0C;

/// The stages that progress is counted in: selection, the tokens' codes, and each effort.
const STAGE_UNITS: usize = 100;
const TOTAL_UNITS: usize = 4 * STAGE_UNITS;

/// A sample to be coded against the start of the content, which does not hold it.
#[derive(Clone, Copy)]
pub(crate) struct Trial<'samples> {
    pub(crate) known: usize,
    pub(crate) sample: &'samples [u8],
}

/// A dictionary for inputs like `samples`, whose [parameters](Dictionary::parameters) and content take at most
/// `max_bytes` as `packed_len` counts each. `progress` is told how much is done, and of how much.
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

/// An even share of `items` that comes to about `max_bytes`.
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

    /// Keeps whole pieces, or else part of the first.
    fn truncate(&mut self, len: usize) {
        if len < self.bytes.len() {
            self.starts.retain(|&start| start <= len);
            self.bytes.truncate(self.starts.pop().filter(|&start| start > 0).unwrap_or(len));
        }
    }

    /// Drops pieces from the end until the rest packs into `room` bytes.
    fn shrink(&mut self, room: usize, packed_len: &dyn Fn(&[u8]) -> usize) {
        /// Aiming this fraction lower saves many small steps.
        const MARGIN_FRACTION: u64 = 400;
        while !self.bytes.is_empty()
            && let packed = packed_len(&self.bytes)
            && packed > room
        {
            let len = self.bytes.len() as u64 * room as u64 / packed as u64;
            self.truncate((len - len / MARGIN_FRACTION) as usize);
        }
    }

    /// The later pieces against those before them, and the pieces that were left out against all. The first third has too
    /// little before it to be like a real input.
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
