//! The memory that a block is likely to take, from the plan of its sample.
//!
//! The worst case for a length is several times what text takes, since any byte might be a new word.

use qc_codebook::{Parse, Size, Units};

use super::chooser::Chooser;
use super::levels::Policy;
use super::sample;
use crate::array::Slab;
use crate::builtin::{self, RECORDS_TRANSFORM};
use crate::method::{Content, Method, Stream};
use crate::plan::{BASE_MEMORY, Plan};
use crate::{Error, Options};

/// Higher levels choose the same plans, but their trials take far more memory.
const MAX_TRIAL_LEVEL: u8 = 6;

/// While it finds records, that transform holds this many bytes for each of the text's. Its mixing model, which the
/// levels above the trials have, takes at most the second figure.
const RECORDS_BYTES_PER_BYTE: u64 = 3;
const RECORDS_MODEL_BYTES: u64 = 44 << 20;

/// A stream that is not split is held once more as it is coded, at about this fraction of its length.
const CODED_FRACTION: usize = 4;

/// A split that leaves less than this fraction wins its first trial, and gets no larger one.
const CLEAR_FRACTION: usize = 64;

/// A forecast is rounded up to this many bits after its first.
const PRECISION_BITS: u32 = 3;

/// What the allocator and the rounding of tables to huge pages add: a share, and a sum that a long block reaches.
const SLACK_PERCENT: u64 = 8;
const SLACK_BYTES: u64 = 7 << 20;
const SLACK_BYTES_PER_BYTE: u64 = 8;

/// The memory to set aside for a block. It is the worst case unless the caller's limit makes a closer look worthwhile.
pub(crate) fn block_memory(data: &[u8], slabs: &[Slab], options: &Options) -> Result<u64, Error> {
    let policy = Policy::new(options);
    let worst = policy.memory(data.len(), slabs);
    // Counting the cores reads files of the system's, so it comes last.
    let is_ample = || worst.saturating_mul(options.thread_count() as u64 + 1) <= options.memory_limit;
    if options.memory_limit == u64::MAX || !slabs.is_empty() || !policy.allows_transforms || is_ample() {
        return Ok(worst);
    }
    let (held, working) = forecast(data, policy, options)?;
    let working = working.max(policy.small_or_patch_memory(data.len()));
    let slack = working * SLACK_PERCENT / 100 + SLACK_BYTES.min(SLACK_BYTES_PER_BYTE * data.len() as u64);
    // Rounding makes like blocks ask for the same, so that the amount in a refusal serves the later ones too.
    let memory = BASE_MEMORY + held as u64 + working + slack;
    Ok(worst.min(memory.next_multiple_of(1 << (memory.ilog2() - PRECISION_BITS))))
}

/// The bytes of a block and its streams, and the most that any step takes beside those.
fn forecast(data: &[u8], policy: Policy, options: &Options) -> Result<(usize, u64), Error> {
    let whole = Stream::new(data, Content::Unknown);
    let sample = if data.len() < sample::SHORT_BYTES {
        Stream::new(data, Content::Unknown)
    } else {
        sample::large(&whole)
    };
    let trial_options = options.clone().level(policy.level.min(MAX_TRIAL_LEVEL));
    let prepared = Chooser::new(Policy::new(&trial_options), &trial_options, 0).block(sample.data(), &[])?;
    let novel = qc_transform::novel_bytes(data);
    let scale = |bytes: usize| (bytes as u64 * novel as u64 / sample.len().min(novel).max(1) as u64) as usize;
    let (mut held, mut working) = (data.len() + if novel < data.len() { data.len() } else { 0 }, 0);
    for (stream, len) in prepared.streams() {
        held += if matches!(prepared.plan, Plan::Split { .. }) {
            scale(len)
        } else {
            scale(len) / CODED_FRACTION
        };
        working = working.max(codec_memory(stream, scale(len), policy)?);
    }
    if prepared.plan.uses(RECORDS_TRANSFORM) {
        let model = if policy.level > MAX_TRIAL_LEVEL { RECORDS_MODEL_BYTES } else { 0 };
        working = working.max(RECORDS_BYTES_PER_BYTE * novel as u64 + model);
    }
    let plain = Stream::new(sample.data(), Content::of(whole.survey().kind()));
    if let Plan::Code { content, .. } = prepared.plan {
        // Text is cut into words before bytes are preferred.
        if content == Content::Binary {
            working = working.max(codec_memory(&plain, novel, policy)?);
        }
    } else {
        // The trial of a transform also codes a sample without it, and the allocator keeps some of that.
        let is_clear = CLEAR_FRACTION * prepared.streams().map(|(_, len)| len).sum::<usize>() < sample.len();
        if !is_clear && policy.takes_large_samples() && policy.level <= MAX_TRIAL_LEVEL {
            working = working.max(codec_memory(&plain, sample.len(), policy)?);
        }
        working += codec_memory(&plain, sample::len_of(data.len()), policy)?;
    }
    Ok((held, working))
}

/// What the level's codec takes for `len` bytes that are like `sample`.
fn codec_memory(sample: &Stream<'_>, len: usize, policy: Policy) -> Result<u64, Error> {
    if sample.len() == 0 || matches!(sample.content(), Content::Noise | Content::Metadata) {
        return Ok(0);
    }
    let parse = |data: &[u8]| units(sample.content(), policy).parse(data).map_err(Error::from_codebook);
    let (whole, half) = (parse(sample.data())?, parse(&sample.data()[..sample.len() / 2])?);
    let times = len as f64 / sample.len() as f64;
    // By Heaps' law a vocabulary grows by the same factor whenever its text doubles.
    let growth =
        (whole.codebook.len() as f64 / half.codebook.len().max(1) as f64).min(2.0).powf(times.log2());
    let entries = Size::limit(len).entries.min((whole.codebook.len() as f64 * growth) as usize);
    let size = Size { symbols: (whole.symbols.len() as f64 * times) as usize, entries };
    Ok(parse_memory(&whole, size, sample.content(), policy))
}

fn units(content: Content, policy: Policy) -> Units {
    if policy.method == Method::Mix {
        builtin::mix::preset(content).units()
    } else {
        builtin::phrase::units(content)
    }
}

/// What the level's codec takes for a parse of this `size`, which is `like` the one given.
fn parse_memory(like: &Parse, size: Size, content: Content, policy: Policy) -> u64 {
    if policy.method == Method::Mix {
        qc_mix::block::encoding_memory(size, &like.codebook, builtin::mix::preset(content), policy.level)
    } else {
        qc_phrase::encoding_memory(size, policy.level)
    }
}

/// The least that a block of `block_len` bytes takes to code `stream`, now that its symbols can be counted.
pub(super) fn stream_memory(
    stream: &Stream<'_>,
    content: Content,
    block_len: usize,
    policy: Policy,
) -> Result<u64, Error> {
    let (units, held) = (units(content, policy), BASE_MEMORY + block_len as u64);
    let parse = stream.parse(units)?;
    let memory = held + parse_memory(&parse, parse.size(), content, policy);
    if units == Units::Words {
        stream.keep_words(parse);
    }
    Ok(memory)
}
