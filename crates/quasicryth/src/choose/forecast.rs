//! The memory that a block is likely to take, from what each step asks for while its sample is planned.
//!
//! The worst case for a length is several times what text takes, since any byte might be a new word.

use std::cell::Cell;

use qc_array::Slab;

use super::chooser::{Chooser, MemoryEstimate, Purpose};
use super::levels::Policy;
use super::{sample, signs};
use crate::method::{Content, Stream, Task};
use crate::plan::{BASE_MEMORY, Plan};
use crate::{Error, Options};

/// Higher levels choose the same plans, but their trials take far more memory.
const MAX_TRIAL_LEVEL: u8 = 6;

/// The payload of a stream that is not split is assumed to take one part in this many of its length.
const CODED_FRACTION: usize = 4;

/// A split whose result is below one part in this many wins on the first sample, so its rival never runs on a
/// larger one.
const CLEAR_FRACTION: usize = 64;

/// A forecast is rounded up so that it has this many significant bits after the leading 1.
const PRECISION_BITS: u32 = 3;

/// The allowance for the allocator and for rounding tables up to huge pages. It is this percentage of the
/// working memory, plus `SLACK_BYTES_PER_BYTE` for each byte of the block up to `SLACK_BYTES`.
const SLACK_PERCENT: u64 = 8;
const SLACK_BYTES: u64 = 7 << 20;
const SLACK_BYTES_PER_BYTE: u64 = 20;

/// The memory to set aside for a block. This is the worst case, unless the caller's limit is tight enough to
/// make a forecast worthwhile.
pub(crate) fn block_memory(data: &[u8], slabs: &[Slab], options: &Options) -> Result<u64, Error> {
    let policy = Policy::new(options);
    let worst = policy.memory(data.len(), slabs);
    if options.memory_limit == u64::MAX {
        return Ok(worst);
    }
    let (whole, task) = (Stream::offered(data, Content::Unknown), policy.task(options, 0));
    let worst = worst.saturating_add(options.registry.private_memory(&whole, &task)?);
    // Counting the cores reads system files, so this is tested last.
    let is_ample = || worst.saturating_mul(options.thread_count() as u64 + 1) <= options.memory_limit;
    if !slabs.is_empty() || !policy.allows_transforms || policy.is_one_pass || is_ample() {
        return Ok(worst);
    }
    let (held, working) = forecast(&whole, policy, options, &task)?;
    let working = working.max(policy.small_or_patch_memory(data.len()));
    let slack = working / 100 * SLACK_PERCENT + SLACK_BYTES.min(SLACK_BYTES_PER_BYTE * data.len() as u64);
    // Rounding makes similar blocks ask for the same amount, so a limit raised to the figure in an error is
    // enough for later blocks too.
    let memory = working.saturating_add(BASE_MEMORY + held as u64 + slack);
    let rounded = memory.checked_next_multiple_of(1 << (memory.ilog2() - PRECISION_BITS));
    Ok(worst.min(rounded.unwrap_or(u64::MAX)))
}

/// Returns the bytes that the block and its streams occupy, and the most working memory that any one step
/// adds.
fn forecast(
    whole: &Stream<'_>,
    policy: Policy,
    options: &Options,
    task: &Task<'_>,
) -> Result<(usize, u64), Error> {
    let (len, novel) = (whole.len(), qc_transform::novel_bytes(whole.data()));
    let mut sample = sample::take(whole, sample::large_len(len));
    let sample_len = sample.len();
    let scale = |bytes: usize| (bytes as u64 * novel as u64 / sample_len.min(novel).max(1) as u64) as usize;
    let most = Cell::new(0);
    let memory_check = |stream: &Stream<'_>, estimate: &MemoryEstimate<'_>| {
        estimate(scale(stream.len()), task).map(|memory| most.set(memory.max(most.get())))
    };
    let trial_options = options.clone().level(policy.level.min(MAX_TRIAL_LEVEL));
    let mut trial = Policy::new(&trial_options).for_samples();
    // The sample is raced in the way that the whole stream will be.
    trial.whole_race_bytes = if len <= trial.whole_race_bytes { len } else { 0 };
    let chooser = Chooser {
        policy: trial,
        registry: &options.registry,
        purpose: Purpose::Forecast,
        memory_check: Some(&memory_check),
    };
    let plan = chooser.plan(&mut sample, 0..0, &trial.task(&trial_options, 0))?;
    let codec = options.registry.codec(policy.method.id())?;
    let unsplit = |len: usize| match sample.content() {
        Content::Noise => Ok(0),
        _ => codec.encoding_memory(&sample, len, task),
    };
    let held = len + if novel < len { len } else { 0 };
    if !matches!(plan, Plan::Split { .. }) {
        // Text is cut into words even if bytes are then preferred.
        return Ok((held + scale(sample_len) / CODED_FRACTION, most.get().max(unsplit(novel)?)));
    }
    // The candidate that does without the split also runs on samples, and the allocator keeps some of its
    // memory.
    let left = plan.size();
    let rival_len = if signs::has_recurring_rows(whole) {
        novel
    } else if CLEAR_FRACTION * left < sample_len {
        0
    } else {
        sample_len
    };
    let streams =
        plan.sum(&|step| if let Plan::Split { len, .. } = step { *len } else { 0 }) - sample_len + left;
    Ok((
        held + scale(streams),
        most.get().max(unsplit(rival_len)?).saturating_add(unsplit(sample::small_len(len))?),
    ))
}
