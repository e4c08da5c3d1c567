//! Finding the best of a stream's candidates: on samples while the result is close and the budget lasts, and then by running
//! what is left on the whole.

use super::sample::{self, UNSAMPLED_BYTES, UNSAMPLED_SPLIT_BYTES};
use super::signs::has_recurring_rows;
use super::way::{Candidate, Entry, PARTS, Way};
use crate::Error;
use crate::method::{Stream, Task};
use crate::plan::Plan;

/// A sample is unfair to a split, which describes a structure and then learns it. Those costs are paid once, and are likely
/// to be the first of these multiples of its metadata. At most they are the second, and these bytes for its codecs to start.
const LIKELY_SETUP: usize = 3;
const MAX_SETUP: usize = 4;
const START_BYTES: usize = 512;

/// It is unfair to a codec too, which may cost only this percentage once it has learnt from the whole.
const LEARNT_PERCENT: usize = 75;

/// A split is sure of a gain if its likely size is below the first percentage of its rival's. In a stream of this many samples
/// its setup hardly counts, so it is also sure if its least size is below the second.
const SURE_PERCENT: usize = 90;
const MIN_AMORTISING_SAMPLES: usize = 24;
const AMORTISED_SURE_PERCENT: usize = 85;

/// A split explains a stream if it leaves at most this percentage to models, and its metadata is at most this percentage
/// of its size.
const EXPLAINED_LEFT_PERCENT: usize = 30;
const EXPLAINED_METADATA_PERCENT: usize = 15;

/// A result is a surprise above this percentage of what its rival took on the sample.
const SURPRISE_PERCENT: usize = 125;

/// `phrase` at level 1 takes up to this percentage of what `mix` does, and at level 0 of what it does at level 3. So within it
/// the slower codec may yet win.
const NEAR_PERCENT: usize = 140;

/// Runs a way on a stream. `None` if a transform declines it.
pub(super) type Run<'run> = dyn Fn(&Way, &mut Stream<'_>, &Task<'_>) -> Result<Option<Plan>, Error> + 'run;

/// The bounds of what a candidate will take, in the scale of a sample.
struct Price {
    least: usize,
    likely: usize,
    most: usize,
}

/// How the whole stream differs from a sample.
#[derive(Clone, Copy)]
struct Terms {
    /// What is not split may cost only this percentage of what it does on the sample.
    codec_percent: usize,
    is_amortised: bool,
}

/// Whether `field` is better raced on a sample of `stream` first.
pub(super) fn is_worth_sampling(field: &[Candidate], stream: &Stream<'_>) -> bool {
    let has_split = field.iter().any(|candidate| matches!(candidate.way, Way::Split(_)));
    stream.len() > if has_split { UNSAMPLED_SPLIT_BYTES } else { UNSAMPLED_BYTES }
}

/// Puts in reserve each candidate that samples rule out. More than one is left only if the stream is within `whole_bytes`,
/// or its rows recur. A split or its rival comes back if the other does far worse on the whole than it did on the sample.
pub(super) fn narrow(
    field: &mut [Candidate],
    stream: &Stream<'_>,
    whole_bytes: usize,
    run: &Run<'_>,
    task: &Task<'_>,
) -> Result<(), Error> {
    let is_contender =
        |candidate: &Candidate| candidate.sample_percent.is_some() && !candidate.entry.is_reserve();
    for (len, is_last) in [(sample::small_len(stream.len()), false), (sample::large_len(stream.len()), true)]
    {
        let contenders: Vec<&mut Candidate> = field.iter_mut().filter(|each| is_contender(each)).collect();
        if contenders.len() < 2 {
            break;
        }
        // Codecs are as fair to each other as a sample can be, so their percentages settle it.
        let has_split = matches!(contenders[0].way, Way::Split(_));
        let codec_percent = match has_split {
            // No sample shows what a codec gains from those, so the budget does not hold.
            true if has_recurring_rows(stream) => stream.novel_percent(),
            true if stream.len() <= whole_bytes => LEARNT_PERCENT,
            _ => 100,
        };
        let terms = Terms { codec_percent, is_amortised: stream.len() >= MIN_AMORTISING_SAMPLES * len };
        let prices = price(&contenders, &mut sample::take(stream, len), terms, run, task)?;
        let can_run_all = codec_percent < 100;
        let leader =
            (0..prices.len()).min_by_key(|&at| prices[at].as_ref().map_or(usize::MAX, |price| price.likely));
        let bar = prices.iter().flatten().map(|price| price.most).min().unwrap_or(0);
        for (at, (candidate, price)) in contenders.into_iter().zip(prices).enumerate() {
            candidate.entry = match price {
                _ if Some(at) == leader => Entry::Always,
                Some(price) if has_split && !is_last && price.least < bar => Entry::Always,
                Some(price) if has_split => Entry::Reserve(parts(price.likely, len) * SURPRISE_PERCENT / 100),
                _ => Entry::RESERVE,
            };
        }
        if can_run_all {
            break;
        }
    }
    field.sort_by_key(|candidate| candidate.entry.is_reserve());
    Ok(())
}

fn price(
    contenders: &[&mut Candidate],
    sample: &mut Stream<'_>,
    Terms { codec_percent, is_amortised }: Terms,
    run: &Run<'_>,
    task: &Task<'_>,
) -> Result<Vec<Option<Price>>, Error> {
    let (mut prices, mut best) = (Vec::new(), None);
    for candidate in contenders {
        let enters = match (&candidate.entry, best) {
            (Entry::IfBestIs(sizes), Some(best)) => sizes.contains(&parts(best, sample.len())),
            _ => true,
        };
        let plan = if enters { run(&candidate.way, sample, &task.unmetered())? } else { None };
        best = plan.iter().map(Plan::size).chain(best).min();
        prices.push(plan.map(|plan| {
            let scaled = |size: usize| 100 * size / candidate.sample_percent.unwrap_or(100);
            let less_setup = |times: usize| scaled(plan.size().saturating_sub(times * plan.metadata_size()));
            let (size, likely) = (less_setup(0), less_setup(LIKELY_SETUP));
            match candidate.way {
                Way::Split(_) => {
                    let least = less_setup(MAX_SETUP).saturating_sub(START_BYTES);
                    let amortised = if is_amortised { 100 * least / AMORTISED_SURE_PERCENT } else { size };
                    let most = size.min(100 * likely / SURE_PERCENT).min(amortised);
                    Price { least, likely: likely.min(most), most }
                }
                _ => Price { least: size * codec_percent / 100, likely: size, most: size },
            }
        }));
    }
    Ok(prices)
}

/// Runs each candidate that enters on the whole of `stream`, unless its way has been run, and returns the smallest plan. The first wins a tie.
pub(super) fn finish(
    field: &[Candidate],
    stream: &mut Stream<'_>,
    run: &Run<'_>,
    task: &Task<'_>,
) -> Result<Plan, Error> {
    let (mut best, mut previous_size, mut tried) = (None::<Plan>, None, Vec::new());
    for (at, candidate) in field.iter().enumerate() {
        let is_near =
            |best: &Plan| previous_size.is_some_and(|size| 100 * size <= NEAR_PERCENT * best.size());
        let enters = best.as_ref().is_none_or(|best| match &candidate.entry {
            Entry::Always => true,
            &Entry::Reserve(most) => parts(best.size(), stream.len()) > most,
            Entry::IfBestIs(sizes) => sizes.contains(&parts(best.size(), stream.len())),
            Entry::IfPreviousIsNear => is_near(best),
            Entry::UnlessExplained => is_near(best) || !explains(best, stream),
        });
        let enters = enters && !tried.contains(&&candidate.way);
        tried.extend(enters.then_some(&candidate.way));
        // It shares the progress with the later ones that are sure to run.
        let sharers = 1 + field[at + 1..].iter().filter(|later| matches!(later.entry, Entry::Always)).count();
        let plan = if enters {
            task.during(sharers as u64, |task| run(&candidate.way, stream, task))?
        } else {
            None
        };
        previous_size = plan.as_ref().filter(|plan| !matches!(plan, Plan::Split { .. })).map(Plan::size);
        best = best.into_iter().chain(plan).min_by_key(Plan::size);
    }
    Ok(best.unwrap_or(Plan::stored(stream.len())))
}

fn parts(size: usize, len: usize) -> usize {
    (PARTS as u64 * size as u64 / len.max(1) as u64) as usize
}

fn explains(plan: &Plan, stream: &Stream<'_>) -> bool {
    plan.modelled_len() <= stream.len() / 100 * EXPLAINED_LEFT_PERCENT
        && plan.metadata_size() <= plan.size() / 100 * EXPLAINED_METADATA_PERCENT
        && !has_recurring_rows(stream)
}
