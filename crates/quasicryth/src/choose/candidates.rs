//! The ways that a stream might be coded, in the order in which they are run.

use qc_codebook::Units;

use super::levels::Policy;
use super::sample::{SHORT_BYTES, UNSAMPLED_SPLIT_BYTES};
use super::signs;
use super::way::{Candidate, Condition, RATIO_SCALE, Turns, Way};
use crate::builtin::{METADATA_CODEC, codec_of};
use crate::method::{Content, Fit, Method, Registry, Stream, Task};
use crate::{Error, Options};

/// To win on a sample, these candidates must come below these percentages of the usual candidate's size. A
/// split needs a margin because a sample lacks the far repeats that a codec would find without it. Bytes need
/// one because a sample has more new words than the whole stream. Rows need one because they do without
/// phrases, which gain more on the whole stream. Keys are chosen for speed, and in effect win only when no
/// other candidate enters.
const SPLIT_PERCENT: usize = 97;
const BYTES_PERCENT: usize = 90;
const ROWS_PERCENT: usize = 94;
const KEYS_PERCENT: usize = 1;

/// The model of tables is slower, so it must come below this percentage to win.
const TABLE_PERCENT: usize = 95;
/// Only this level has the model of tables. Higher levels run it at this level.
const TABLE_LEVEL: u8 = 6;

/// At that level, a shorter binary stream goes to the model of tables without a race. That model is seldom
/// worse there, and a sample would not show all that it gains.
const MIN_RACED_TABLE_BYTES: usize = 1 << 20;

/// Text that even the model of keys compresses to below half is language, so the other models are tried on
/// it.
const LANGUAGE_SIZES: std::ops::Range<usize> = 0..RATIO_SCALE / 2;

/// A stream that shrinks this far may consist of copies with edits, which `phrase` over bytes codes most
/// compactly.
const COPIES_SIZES: std::ops::Range<usize> = 0..RATIO_SCALE / 64;

/// Short of the highest level, this level's model is the quickest to find a recurring row again.
const RECURRING_ROWS_LEVEL: u8 = 6;

/// A shorter stream has too little to gain from second opinions.
const MIN_SECOND_BYTES: usize = 4 << 10;

/// The candidates for `stream`, given the transforms that it has been offered. The last candidate always
/// gives a plan.
pub(super) fn list(
    stream: &Stream<'_>,
    turns: Turns,
    policy: &Policy,
    registry: &Registry,
    task: &Task<'_>,
) -> Result<Vec<Candidate>, Error> {
    let code = |codec: u32, content| Candidate::new(Way::Code { codec, content, level: policy.level });
    if !stream.slabs.is_empty() {
        // A sample of an array has no shape, so these candidates are compared on the whole stream.
        let bytes = policy.allows_bytes(stream.len(), stream.slabs).then(|| Candidate::new(Way::Bytes));
        return Ok([code(Method::Srlz.id(), Content::Array)].into_iter().chain(bytes).collect());
    }
    if stream.len() == 0 || policy.method == Method::Store {
        return Ok(Vec::new());
    }
    if let Some(candidates) = split(stream, &turns, true, policy, registry, task) {
        return Ok(candidates);
    }
    let mut rivals = Vec::new();
    for (id, codec) in registry.private_codecs().filter(|_| policy.requested.is_none()) {
        match codec.fit(stream, task) {
            Fit::Yes => return Ok(vec![code(id, stream.content)]),
            Fit::Trial | Fit::Compare => rivals.push(code(id, stream.content).sampled(100)),
            Fit::No => {}
        }
    }
    let alone = policy.small.filter(|small| small.is_alone(stream));
    if let Some(small) = alone {
        return Ok([vec![code(small.codec.method.into(), Content::Short)], rivals].concat());
    }
    if policy.is_one_pass {
        // The codec itself tells words from other bytes, so the stream needs no survey and any label will do.
        return Ok(
            [vec![code(codec_of(policy.method, Content::Text), Content::Text).sampled(100)], rivals].concat()
        );
    }
    if let Some(candidates) = split(stream, &turns, false, policy, registry, task) {
        return Ok(candidates);
    }
    let mut candidates = match stream.content {
        Content::Noise => vec![code(Method::Store.id(), Content::Noise).sampled(100)],
        Content::Metadata => vec![code(METADATA_CODEC, Content::Metadata).sampled(100)],
        _ => models(stream, policy)?,
    };
    let at = candidates.iter().take_while(|candidate| candidate.sample_percent.is_some()).count();
    candidates.splice(at..at, rivals);
    Ok(candidates)
}

/// Whether any codec or transform that the caller registered fits `data`.
pub(crate) fn is_wanted_by_caller(data: &[u8], options: &Options) -> bool {
    let (stream, task) = (Stream::offered(data, Content::Unknown), || Policy::new(options).task(options, 0));
    !data.is_empty()
        && (options.registry.private_transforms().any(|transform| transform.fit(&stream, &task()) != Fit::No)
            || options.registry.private_codecs().any(|(_, codec)| codec.fit(&stream, &task()) != Fit::No))
}

/// Finds the next transform that fits, among the caller's if `is_private` and otherwise among the built-in
/// ones. The candidates are to split with it and to do without it.
fn split(
    stream: &Stream<'_>,
    turns: &Turns,
    is_private: bool,
    policy: &Policy,
    registry: &Registry,
    task: &Task<'_>,
) -> Option<Vec<Candidate>> {
    let offered = registry.transforms.iter().enumerate().skip(turns.end).filter(|&(turn, (id, _))| {
        policy.allows_transforms
            && Registry::PRIVATE_IDS.contains(id) == is_private
            && !registry.has_had_turn(turns.start, turn)
    });
    let mut fits = offered.map(|(turn, (_, transform))| (turn, transform.fit(stream, task)));
    let (turn, fit) = fits.find(|&(_, fit)| fit != Fit::No)?;
    let (with, without) =
        (Candidate::new(Way::Split(turn)), Candidate::new(Way::Without(turns.start..turn + 1)));
    // A built-in transform's `Fit::Yes` holds only against the codecs of long streams, so a short stream is
    // coded both ways.
    let is_short = !is_private && policy.small.is_some_and(|small| small.competes(stream.len()));
    Some(match fit {
        Fit::Yes if !is_short => vec![with, without.when(Condition::LAST_RESORT)],
        Fit::Trial if is_private => vec![with.sampled(SPLIT_PERCENT), without.sampled(100)],
        Fit::Trial => {
            // The result of a quick codec shows whether the level's slower codec has a chance against the
            // split.
            let (content, level) = (stream.content(), u8::from(policy.method == Method::Mix));
            let quick = (stream.len() <= UNSAMPLED_SPLIT_BYTES).then(|| Way::Code {
                codec: codec_of(Method::Phrase, content),
                content,
                level,
            });
            let without = without.sampled(100).when(Condition::UnlessExplained);
            [with.sampled(SPLIT_PERCENT)]
                .into_iter()
                .chain(quick.map(Candidate::new))
                .chain([without])
                .collect()
        }
        _ => vec![with, without],
    })
}

/// The candidates that code `stream` with a built-in codec.
fn models(stream: &Stream<'_>, policy: &Policy) -> Result<Vec<Candidate>, Error> {
    let code = |codec: u32, content, level| Candidate::new(Way::Code { codec, content, level });
    let model = |content| code(codec_of(policy.method, content), content, policy.level);
    let (content, len) = (stream.content(), stream.len());
    let small = policy
        .small
        .filter(|small| small.competes(len) && (content != Content::Noise || small.has_dictionary));
    let as_small = small.map(|small| code(small.codec.method.into(), Content::Short, policy.level));
    let mut candidates = match content {
        Content::Noise => vec![code(Method::Store.id(), content, policy.level).sampled(100)],
        Content::Text
            if small.is_some_and(|small| small.takes_text(len)) && signs::is_words(stream.data()) =>
        {
            return Ok(as_small.into_iter().collect());
        }
        Content::Text | Content::Binary if matches!(policy.method, Method::Mix | Method::Phrase) => {
            variants(stream, policy, model)?
        }
        _ => vec![model(content).sampled(100)],
    };
    candidates.extend(as_small);
    if policy.takes_second_opinions
        && len >= MIN_SECOND_BYTES
        && matches!(content, Content::Text | Content::Binary)
    {
        candidates.extend(second_opinions(stream, policy));
    }
    Ok(candidates)
}

/// Further codecs to try on the whole stream, for what no sample shows: far repeats, and data on which an
/// adaptive model never settles. Most of them run only if the best result so far suggests such data.
fn second_opinions(stream: &Stream<'_>, policy: &Policy) -> Vec<Candidate> {
    let code = |method: Method, content, level| {
        Candidate::new(Way::Code { codec: codec_of(method, content), content, level })
    };
    let tables = |content, level, condition| code(Method::Phrase, content, level).when(condition);
    let (is_text, mut candidates) = (stream.content() == Content::Text, Vec::new());
    if policy.method == Method::Phrase && is_text {
        // The sample may have chosen bytes over words only because it was too short to learn the tokens that
        // runs make.
        candidates.push(tables(Content::Text, policy.level, Condition::IfBestIs(COPIES_SIZES)));
    }
    if policy.method == Method::Mix || is_text {
        candidates.push(tables(Content::Binary, 1, Condition::IfBestIs(COPIES_SIZES)));
    }
    if policy.method == Method::Mix {
        candidates.push(tables(Content::Binary, 3, Condition::IfPreviousIsNear));
        // On random data an adaptive model loses by following chance patterns, and static tables do not.
        let random = Condition::IfBestIs(signs::random_sizes(stream.data()));
        candidates.push(tables(Content::Binary, 1, random.clone()));
        candidates.extend((stream.len() < SHORT_BYTES).then(|| tables(Content::Short, 1, random.clone())));
        candidates.extend(is_text.then(|| tables(Content::Text, 1, random)));
        if is_text && policy.level != RECURRING_ROWS_LEVEL && signs::has_recurring_rows(stream) {
            candidates.push(code(Method::Mix, Content::Text, RECURRING_ROWS_LEVEL));
        }
    }
    candidates
}

/// The level's `model` for the stream's own content, and for each other content that the stream might really
/// be.
fn variants(
    stream: &Stream<'_>,
    policy: &Policy,
    model: impl Fn(Content) -> Candidate,
) -> Result<Vec<Candidate>, Error> {
    let (data, content) = (stream.data(), stream.content());
    let mut candidates = vec![model(content).sampled(100)];
    if content == Content::Binary && policy.method == Method::Mix && policy.level >= TABLE_LEVEL {
        let table = Way::Code {
            codec: codec_of(Method::Mix, Content::Table),
            content: Content::Table,
            level: TABLE_LEVEL,
        };
        candidates.retain(|_| policy.level > TABLE_LEVEL || data.len() >= MIN_RACED_TABLE_BYTES);
        candidates.push(Candidate::new(table).sampled(TABLE_PERCENT));
    }
    if data.len() < SHORT_BYTES && !(content == Content::Text && signs::is_language(data)) {
        candidates.push(model(Content::Short).sampled(100));
    }
    if content != Content::Text || data.len() < signs::MIN_ROW_TOKENS {
        return Ok(candidates);
    }
    if policy.method == Method::Phrase {
        // `phrase` tokenises for itself, and parsing here to count words would double its time. Coding as
        // bytes is several times slower and seldom changes a choice between samples, so it is not tried
        // within a sample.
        let may_lack_words = data.len() >= SHORT_BYTES && !policy.is_for_sample && !signs::is_language(data);
        candidates.extend(may_lack_words.then(|| model(Content::Binary).sampled(BYTES_PERCENT)));
        return Ok(candidates);
    }
    let words = stream.parse(Units::Words)?;
    if data.len() >= SHORT_BYTES && signs::may_lack_words(&words, data) {
        candidates.push(model(Content::Binary).sampled(BYTES_PERCENT));
    }
    if signs::may_be_rows(&words) {
        candidates.push(model(Content::Rows).sampled(ROWS_PERCENT));
    }
    if signs::may_be_keys(&words, data.len()) {
        candidates.iter_mut().for_each(|candidate| candidate.condition = Condition::IfBestIs(LANGUAGE_SIZES));
        candidates.insert(0, model(Content::Keys).sampled(KEYS_PERCENT));
    }
    stream.keep_words(words);
    Ok(candidates)
}
