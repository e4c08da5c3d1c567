//! The ways that a stream might be coded, in the order in which they are run.

use qc_codebook::Units;

use super::levels::Policy;
use super::sample::{SHORT_BYTES, UNSAMPLED_SPLIT_BYTES};
use super::signs;
use super::way::{Candidate, Entry, PARTS, Turns, Way};
use crate::builtin::{METADATA_CODEC, codec_of};
use crate::method::{Content, Fit, Method, Registry, Stream, Task};
use crate::{Error, Options};

/// The percentages of the usual size that a sample must come below. A sample lacks the far repeats that a codec would find
/// without a split, and has more new words than the whole. Rows do without phrases, which gain more from the rest. Keys are
/// there for their speed, and win only alone.
const SPLIT_PERCENT: usize = 97;
const BYTES_PERCENT: usize = 90;
const ROWS_PERCENT: usize = 94;
const KEYS_PERCENT: usize = 1;

/// The model of tables is slower, so it must gain a little. Only this level has it, and higher ones borrow it.
const TABLE_PERCENT: usize = 95;
const TABLE_LEVEL: u8 = 6;

/// On a shorter stream it is seldom the worse of the two, and a sample would not show all that it gains.
const MIN_RACED_TABLE_BYTES: usize = 1 << 20;

/// Text that even the model of keys brings below half is language.
const LANGUAGE_SIZES: std::ops::Range<usize> = 0..PARTS / 2;

/// A stream that shrinks this far may be copies with edits. Copies of bytes say that in the fewest steps.
const COPIES_SIZES: std::ops::Range<usize> = 0..PARTS / 64;

/// The level whose model finds a recurring row again soonest, below the highest.
const RECURRING_ROWS_LEVEL: u8 = 6;

/// On a shorter stream a second opinion has too little to gain.
const MIN_SECOND_BYTES: usize = 4 << 10;

/// The candidates of `stream` at its next turn. The last of them never declines.
pub(super) fn list(
    stream: &Stream<'_>,
    turns: Turns,
    policy: &Policy,
    registry: &Registry,
    task: &Task<'_>,
) -> Result<Vec<Candidate>, Error> {
    let code = |codec: u32, content| Candidate::new(Way::Code { codec, content, level: policy.level });
    if !stream.slabs.is_empty() {
        // A piece of an array has no shape, so only the whole can tell.
        let bytes = policy.allows_bytes(stream.len(), stream.slabs).then(|| Candidate::new(Way::Bytes));
        return Ok([code(Method::Srlz.id(), Content::Array)].into_iter().chain(bytes).collect());
    }
    if stream.len() == 0 || policy.method == Method::Store {
        return Ok(Vec::new());
    }
    if let Some(field) = split(stream, &turns, true, policy, registry, task) {
        return Ok(field);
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
        // The codec tells words from other bytes as it goes, so the label does not matter.
        return Ok(
            [vec![code(codec_of(policy.method, Content::Text), Content::Text).sampled(100)], rivals].concat()
        );
    }
    if let Some(field) = split(stream, &turns, false, policy, registry, task) {
        return Ok(field);
    }
    let mut field = match stream.content {
        Content::Noise => vec![code(Method::Store.id(), Content::Noise).sampled(100)],
        Content::Metadata => vec![code(METADATA_CODEC, Content::Metadata).sampled(100)],
        _ => models(stream, policy)?,
    };
    let at = field.iter().take_while(|candidate| candidate.sample_percent.is_some()).count();
    field.splice(at..at, rivals);
    Ok(field)
}

/// Whether a codec or a transform of the caller's would take `data`, or compete for it.
pub(crate) fn is_wanted_by_caller(data: &[u8], options: &Options) -> bool {
    let (stream, task) = (Stream::offered(data, Content::Unknown), || Policy::new(options).task(options, 0));
    !data.is_empty()
        && (options.registry.private_transforms().any(|transform| transform.fit(&stream, &task()) != Fit::No)
            || options.registry.private_codecs().any(|(_, codec)| codec.fit(&stream, &task()) != Fit::No))
}

/// The next of the caller's transforms that fits, or the next of ours, and then doing without it.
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
        (Candidate::new(Way::Split(turn)), Candidate::new(Way::Pass(turns.start..turn + 1)));
    // Ours are sure of a gain only against the codecs of long streams.
    let is_short = !is_private && policy.small.is_some_and(|small| small.competes(stream.len()));
    Some(match fit {
        Fit::Yes if !is_short => vec![with, without.entering(Entry::RESERVE)],
        Fit::Trial if is_private => vec![with.sampled(SPLIT_PERCENT), without.sampled(100)],
        Fit::Trial => {
            // A quick codec tells whether the slow one has a chance.
            let (content, level) = (stream.content(), u8::from(policy.method == Method::Mix));
            let quick = (stream.len() <= UNSAMPLED_SPLIT_BYTES).then(|| Way::Code {
                codec: codec_of(Method::Phrase, content),
                content,
                level,
            });
            let without = without.sampled(100).entering(Entry::UnlessExplained);
            [with.sampled(SPLIT_PERCENT)]
                .into_iter()
                .chain(quick.map(Candidate::new))
                .chain([without])
                .collect()
        }
        _ => vec![with, without],
    })
}

/// The ways that our codecs might model `stream`.
fn models(stream: &Stream<'_>, policy: &Policy) -> Result<Vec<Candidate>, Error> {
    let code = |codec: u32, content, level| Candidate::new(Way::Code { codec, content, level });
    let model = |content| code(codec_of(policy.method, content), content, policy.level);
    let (content, len) = (stream.content(), stream.len());
    let small = policy
        .small
        .filter(|small| small.competes(len) && (content != Content::Noise || small.has_dictionary));
    let as_small = small.map(|small| code(small.codec.method.into(), Content::Short, policy.level));
    let mut field = match content {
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
    field.extend(as_small);
    if policy.takes_second_opinions
        && len >= MIN_SECOND_BYTES
        && matches!(content, Content::Text | Content::Binary)
    {
        field.extend(second_opinions(stream, policy));
    }
    Ok(field)
}

/// Other codecs for what no sample shows: far repeats, and the long run of a model that never settles.
fn second_opinions(stream: &Stream<'_>, policy: &Policy) -> Vec<Candidate> {
    let code = |method: Method, content, level| {
        Candidate::new(Way::Code { codec: codec_of(method, content), content, level })
    };
    let tables = |content, level, entry| code(Method::Phrase, content, level).entering(entry);
    let (is_text, mut field) = (stream.content() == Content::Text, Vec::new());
    if policy.method == Method::Phrase && is_text {
        // A sample that has preferred bytes knows too few of the tokens that runs make.
        field.push(tables(Content::Text, policy.level, Entry::IfBestIs(COPIES_SIZES)));
    }
    if policy.method == Method::Mix || is_text {
        field.push(tables(Content::Binary, 1, Entry::IfBestIs(COPIES_SIZES)));
    }
    if policy.method == Method::Mix {
        field.push(tables(Content::Binary, 3, Entry::IfPreviousIsNear));
        // Static tables do not follow chance.
        let random = Entry::IfBestIs(signs::random_sizes(stream.data()));
        field.push(tables(Content::Binary, 1, random.clone()));
        field.extend((stream.len() < SHORT_BYTES).then(|| tables(Content::Short, 1, random.clone())));
        field.extend(is_text.then(|| tables(Content::Text, 1, random)));
        if is_text && policy.level != RECURRING_ROWS_LEVEL && signs::has_recurring_rows(stream) {
            field.push(code(Method::Mix, Content::Text, RECURRING_ROWS_LEVEL));
        }
    }
    field
}

/// The level's `model` of text or binary data, and the other contents that it might take the stream for.
fn variants(
    stream: &Stream<'_>,
    policy: &Policy,
    model: impl Fn(Content) -> Candidate,
) -> Result<Vec<Candidate>, Error> {
    let (data, content) = (stream.data(), stream.content());
    let mut field = vec![model(content).sampled(100)];
    if content == Content::Binary && policy.method == Method::Mix && policy.level >= TABLE_LEVEL {
        let table = Way::Code {
            codec: codec_of(Method::Mix, Content::Table),
            content: Content::Table,
            level: TABLE_LEVEL,
        };
        field.retain(|_| policy.level > TABLE_LEVEL || data.len() >= MIN_RACED_TABLE_BYTES);
        field.push(Candidate::new(table).sampled(TABLE_PERCENT));
    }
    if data.len() < SHORT_BYTES && !(content == Content::Text && signs::is_language(data)) {
        field.push(model(Content::Short).sampled(100));
    }
    if content != Content::Text || data.len() < signs::MIN_ROW_TOKENS {
        return Ok(field);
    }
    if policy.method == Method::Phrase {
        // It cuts its own words, and counting them beforehand would take as long again. Bytes take several times as long,
        // and seldom change what a sample is taken for.
        let may_lack_words = data.len() >= SHORT_BYTES && !policy.is_for_sample && !signs::is_language(data);
        field.extend(may_lack_words.then(|| model(Content::Binary).sampled(BYTES_PERCENT)));
        return Ok(field);
    }
    let words = stream.parse(Units::Words)?;
    if data.len() >= SHORT_BYTES && signs::may_lack_words(&words, data) {
        field.push(model(Content::Binary).sampled(BYTES_PERCENT));
    }
    if signs::may_be_rows(&words) {
        field.push(model(Content::Rows).sampled(ROWS_PERCENT));
    }
    if signs::may_be_keys(&words, data.len()) {
        field.iter_mut().for_each(|candidate| candidate.entry = Entry::IfBestIs(LANGUAGE_SIZES));
        field.insert(0, model(Content::Keys).sampled(KEYS_PERCENT));
    }
    stream.keep_words(words);
    Ok(field)
}
