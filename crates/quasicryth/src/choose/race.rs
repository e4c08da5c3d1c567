//! Finding the best of a stream's candidates. They are compared on samples first, and those that remain are
//! run on the whole stream.

use super::sample::{self, UNSAMPLED_BYTES, UNSAMPLED_SPLIT_BYTES};
use super::signs::has_recurring_rows;
use super::way::{Candidate, Condition, RATIO_SCALE, Way};
use crate::Error;
use crate::method::{Stream, Task};
use crate::plan::Plan;

/// A sample overstates the cost of a split, since describing and learning a structure is paid for only once.
/// That setup is estimated at `LIKELY_SETUP` times the size of the split's metadata. It is at most
/// `MAX_SETUP` times that size, plus `START_BYTES` for the codecs to start.
const LIKELY_SETUP: usize = 3;
const MAX_SETUP: usize = 4;
const START_BYTES: usize = 512;

/// A sample also overstates the cost of a codec, which may fall to this percentage once the codec has learnt
/// from the whole stream.
const LEARNT_PERCENT: usize = 75;

/// A split is certain to win if its likely size is below `SURE_PERCENT` of its rival's. In a stream that is
/// at least `MIN_AMORTISING_SAMPLES` times the sample, the setup hardly counts. There the split is also
/// certain to win if its least size is below `AMORTISED_SURE_PERCENT` of its rival's.
const SURE_PERCENT: usize = 90;
const MIN_AMORTISING_SAMPLES: usize = 24;
const AMORTISED_SURE_PERCENT: usize = 85;

/// A split *explains* a stream if it leaves at most the first percentage of the stream to models of text or
/// bytes, and its metadata is at most the second percentage of its coded size.
const EXPLAINED_LEFT_PERCENT: usize = 30;
const EXPLAINED_METADATA_PERCENT: usize = 15;

/// A candidate that lost on the sample is run after all if the winner's ratio on the whole stream is above
/// this percentage of the loser's ratio on the sample.
const SURPRISE_PERCENT: usize = 125;

/// `phrase` at level 1 writes up to this percentage of what `mix` writes, and so does level 0 against level
/// 3. If the quick codec comes within this percentage of the best result, the slower codec may still win.
const NEAR_PERCENT: usize = 140;

/// Runs a way on a stream. `None` if a transform declines it.
pub(super) type Run<'run> = dyn Fn(&Way, &mut Stream<'_>, &Task<'_>) -> Result<Option<Plan>, Error> + 'run;

/// Estimates of a candidate's size on the whole stream, scaled to the length of the sample.
struct Price {
    least: usize,
    likely: usize,
    most: usize,
}

/// How the whole stream differs from a sample.
#[derive(Clone, Copy)]
struct SampleBias {
    /// On the whole stream, an unsplit candidate may cost as little as this percentage of its rate on the
    /// sample.
    codec_percent: usize,
    is_amortised: bool,
}

/// Whether `stream` is long enough that its `candidates` should be compared on a sample first.
pub(super) fn is_worth_sampling(candidates: &[Candidate], stream: &Stream<'_>) -> bool {
    let has_split = candidates.iter().any(|candidate| matches!(candidate.way, Way::Split(_)));
    stream.len() > if has_split { UNSAMPLED_SPLIT_BYTES } else { UNSAMPLED_BYTES }
}

/// Compares the candidates on samples, and puts those that lose in reserve. More than one stays in the race
/// only if the stream is at most `whole_bytes` long or its rows recur. A split or its rival is brought back
/// from reserve if the winner does far worse on the whole stream than on the sample.
pub(super) fn narrow(
    candidates: &mut [Candidate],
    stream: &Stream<'_>,
    whole_bytes: usize,
    run: &Run<'_>,
    task: &Task<'_>,
) -> Result<(), Error> {
    let is_contender =
        |candidate: &Candidate| candidate.sample_percent.is_some() && !candidate.condition.is_reserve();
    for (len, is_last) in [(sample::small_len(stream.len()), false), (sample::large_len(stream.len()), true)]
    {
        let contenders: Vec<&mut Candidate> =
            candidates.iter_mut().filter(|each| is_contender(each)).collect();
        if contenders.len() < 2 {
            break;
        }
        // A sample biases all codecs about equally, so without a split the first sample decides.
        let has_split = matches!(contenders[0].way, Way::Split(_));
        let codec_percent = match has_split {
            // No sample shows what a codec gains from recurring rows, so `whole_bytes` does not apply.
            true if has_recurring_rows(stream) => stream.novel_percent(),
            true if stream.len() <= whole_bytes => LEARNT_PERCENT,
            _ => 100,
        };
        let bias = SampleBias { codec_percent, is_amortised: stream.len() >= MIN_AMORTISING_SAMPLES * len };
        let prices = price(&contenders, &mut sample::take(stream, len), bias, run, task)?;
        let can_run_all = codec_percent < 100;
        let leader =
            (0..prices.len()).min_by_key(|&at| prices[at].as_ref().map_or(usize::MAX, |price| price.likely));
        let bar = prices.iter().flatten().map(|price| price.most).min().unwrap_or(0);
        for (at, (candidate, price)) in contenders.into_iter().zip(prices).enumerate() {
            candidate.condition = match price {
                _ if Some(at) == leader => Condition::Always,
                Some(price) if has_split && !is_last && price.least < bar => Condition::Always,
                Some(price) if has_split => {
                    Condition::Reserve(ratio(price.likely, len) * SURPRISE_PERCENT / 100)
                }
                _ => Condition::LAST_RESORT,
            };
        }
        if can_run_all {
            break;
        }
    }
    candidates.sort_by_key(|candidate| candidate.condition.is_reserve());
    Ok(())
}

fn price(
    contenders: &[&mut Candidate],
    sample: &mut Stream<'_>,
    SampleBias { codec_percent, is_amortised }: SampleBias,
    run: &Run<'_>,
    task: &Task<'_>,
) -> Result<Vec<Option<Price>>, Error> {
    let (mut prices, mut best) = (Vec::new(), None);
    for candidate in contenders {
        let enters = match (&candidate.condition, best) {
            (Condition::IfBestIs(sizes), Some(best)) => sizes.contains(&ratio(best, sample.len())),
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

/// Runs each candidate whose condition holds on the whole of `stream`, and returns the smallest plan. No way
/// is run twice, and the earlier candidate wins a tie.
pub(super) fn finish(
    candidates: &[Candidate],
    stream: &mut Stream<'_>,
    run: &Run<'_>,
    task: &Task<'_>,
) -> Result<Plan, Error> {
    let (mut best, mut previous_size, mut tried) = (None::<Plan>, None, Vec::new());
    for (at, candidate) in candidates.iter().enumerate() {
        let is_near =
            |best: &Plan| previous_size.is_some_and(|size| 100 * size <= NEAR_PERCENT * best.size());
        let enters = best.as_ref().is_none_or(|best| match &candidate.condition {
            Condition::Always => true,
            &Condition::Reserve(most) => ratio(best.size(), stream.len()) > most,
            Condition::IfBestIs(sizes) => sizes.contains(&ratio(best.size(), stream.len())),
            Condition::IfPreviousIsNear => is_near(best),
            Condition::UnlessExplained => is_near(best) || !explains(best, stream),
        });
        let enters = enters && !tried.contains(&&candidate.way);
        tried.extend(enters.then_some(&candidate.way));
        // The remaining progress is shared with the later candidates that are certain to run.
        let sharers = 1 + candidates[at + 1..]
            .iter()
            .filter(|later| matches!(later.condition, Condition::Always))
            .count();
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

/// `size` as a ratio of `len`, in units of 1 / [`RATIO_SCALE`].
fn ratio(size: usize, len: usize) -> usize {
    (RATIO_SCALE as u64 * size as u64 / len.max(1) as u64) as usize
}

fn explains(plan: &Plan, stream: &Stream<'_>) -> bool {
    plan.modelled_len() <= stream.len() / 100 * EXPLAINED_LEFT_PERCENT
        && plan.metadata_size() <= plan.size() / 100 * EXPLAINED_METADATA_PERCENT
        && !has_recurring_rows(stream)
}
