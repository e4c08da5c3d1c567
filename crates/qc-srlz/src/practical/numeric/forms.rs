//! The forms that the code of an array of numbers takes, and the choice among them.

use qc_ac::memory::zeroed;
use qc_ac::{RangeDecoder, RangeEncoder};

use super::keys::Number;
use super::{plan, ranks, rounding, sample, scan};
use crate::practical::params::Params;
use crate::{Error, Shape};

// A code begins with its form.
const PREDICTED: u8 = 0;
/// Predicted as integers, which for floats is nearly to predict their logarithms.
const LOGARITHMIC: u8 = 1;
const RANKED: u8 = 2;
const ROUNDED: u8 = 3;

#[derive(Clone, Copy)]
pub(super) struct Array<'call> {
    pub(super) params: &'call Params,
    pub(super) number: Number,
    pub(super) shape: Shape,
    pub(super) progress: &'call dyn Fn(usize),
}

/// A form that is worth a trial, with what was learned in finding that out.
enum Trial {
    Predicted,
    Logarithmic,
    /// The list of numbers, and its code.
    Ranked(Vec<u64>, Vec<u8>),
    Rounded(u32),
}

impl Array<'_> {
    fn trials(self, words: &[u64], may_round: bool) -> Result<Vec<Trial>, Error> {
        let mut trials = Vec::new();
        if let Some(list) = ranks::list(words, self.number)? {
            let (len, progress) = (list.len(), |_| (self.progress)(0));
            let listed = scan::encode(self.params, &list, self.number, Shape::new(&[len])?, &progress)?;
            trials.push(Trial::Ranked(list, listed));
            if len <= ranks::FEW_NUMBERS {
                return Ok(trials);
            }
        }
        trials.push(Trial::Predicted);
        trials.extend(plan::spans_magnitudes(words, self.number).then_some(Trial::Logarithmic));
        trials.extend(may_round.then(|| rounding::choose_bits(words)).flatten().map(Trial::Rounded));
        Ok(trials)
    }

    pub(super) fn encode(self, words: &[u64], may_round: bool) -> Result<Vec<u8>, Error> {
        let (mut trials, mut best) = (self.trials(words, may_round)?, Vec::new());
        if trials.len() > 1 {
            trials = self.shortlist(trials, words)?;
        }
        let count = trials.len();
        for (done, trial) in trials.into_iter().enumerate() {
            let progress = |sites: usize| (self.progress)(done * (words.len() / count) + sites / count);
            let code = Array { progress: &progress, ..self }.encode_as(&trial, words)?;
            if best.is_empty() || code.len() < best.len() {
                best = code;
            }
        }
        Ok(best)
    }

    /// The trial that does best on a band of a large array, or all of them for a small one.
    fn shortlist(self, trials: Vec<Trial>, words: &[u64]) -> Result<Vec<Trial>, Error> {
        let Some((band, shape)) = sample::band(words, self.shape) else { return Ok(trials) };
        let (array, mut sized) = (Array { shape, progress: &|_| (self.progress)(0), ..self }, Vec::new());
        for trial in trials {
            let shared = if let Trial::Ranked(_, listed) = &trial { listed.len() } else { 0 };
            let own = array.encode_as(&trial, &band)?.len() - shared;
            sized.push((shared as u64 + own as u64 * words.len() as u64 / band.len() as u64, trial));
        }
        Ok(sized.into_iter().min_by_key(|(size, _)| *size).map(|(_, trial)| trial).into_iter().collect())
    }

    fn encode_as(self, trial: &Trial, words: &[u64]) -> Result<Vec<u8>, Error> {
        let Self { params, number, shape, progress } = self;
        Ok(match trial {
            Trial::Predicted => {
                [vec![PREDICTED], scan::encode(params, words, number, shape, progress)?].concat()
            }
            Trial::Logarithmic => {
                [vec![LOGARITHMIC], scan::encode(params, words, Number::Integer, shape, progress)?].concat()
            }
            Trial::Ranked(list, listed) => {
                let ranks = params.encode_with_progress(&ranks::of(words, list)?, shape, progress)?;
                [&[RANKED][..], &length(list.len())?, &length(listed.len())?, listed, &ranks].concat()
            }
            &Trial::Rounded(bits) => {
                let (mut rounded, mut encoder) = (zeroed(words.len())?, RangeEncoder::new());
                rounded.copy_from_slice(words);
                rounding::code(&mut encoder, &mut rounded, bits)?;
                rounded.iter_mut().for_each(|word| *word = rounding::round(*word, bits));
                let (corrections, rounded) = (encoder.finish(), self.encode(&rounded, false)?);
                [&[ROUNDED, bits as u8][..], &length(corrections.len())?, &corrections, &rounded].concat()
            }
        })
    }

    pub(super) fn decode(self, code: &[u8], may_round: bool) -> Result<Vec<u64>, Error> {
        let Self { params, number, shape, progress } = self;
        match *code {
            [PREDICTED, ref code @ ..] => scan::decode(params, code, number, shape, progress),
            [LOGARITHMIC, ref code @ ..] => scan::decode(params, code, Number::Integer, shape, progress),
            [RANKED, ref code @ ..] => {
                let (len, code) = split_length(code)?;
                if !(1..=shape.sites()).contains(&len) {
                    return Err(Error::Malformed("lists no numbers, or more than it has sites"));
                }
                let (listed, code) = split_part(code)?;
                let list = scan::decode(params, listed, number, Shape::new(&[len])?, &|_| progress(0))?;
                ranks::undo(&params.decode_with_progress(code, shape, progress)?, &list)
            }
            [ROUNDED, bits, ref code @ ..]
                if may_round && (1..=rounding::MAX_BITS).contains(&bits.into()) =>
            {
                let (corrections, code) = split_part(code)?;
                let mut words = self.decode(code, false)?;
                rounding::code(&mut RangeDecoder::new(corrections), &mut words, bits.into())?;
                Ok(words)
            }
            _ => Err(Error::Malformed("has an unknown form, or rounds twice, or by other than 1 to 52 bits")),
        }
    }
}

fn length(len: usize) -> Result<[u8; 4], Error> {
    u32::try_from(len).map(u32::to_le_bytes).map_err(|_| Error::TooLarge)
}

fn split_length(code: &[u8]) -> Result<(usize, &[u8]), Error> {
    let (len, rest) = code.split_first_chunk().ok_or(Error::Malformed("ends within a length"))?;
    Ok((u32::from_le_bytes(*len) as usize, rest))
}

/// The part whose length `code` begins with, and the rest.
fn split_part(code: &[u8]) -> Result<(&[u8], &[u8]), Error> {
    let (len, rest) = split_length(code)?;
    rest.split_at_checked(len).ok_or(Error::Malformed("has a part that is longer than the rest of it"))
}
