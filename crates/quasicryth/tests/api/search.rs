//! Searching, against a plain model of what should be found.

use std::io::{BufReader, Cursor, Write};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use quasicryth::{
    Encoder, Error, Method, Options, Pattern, Query, Search, SearchStats, add_index, compress_with, tail,
};

use crate::samples::noise;

/// Its number, its text, and whether it is context.
type Found = (u64, Vec<u8>, bool);

const WORDS: [&str; 12] = [
    "Timeout",
    "\u{212A}elvin",
    "kelvin",
    "Ошибка",
    "ошибка",
    "STRAẞE",
    "ſtatus",
    "10.20.30.140",
    "4821937",
    "a3f9c2e",
    "req_8F3A9B2C-77d1-4e0f",
    "x",
];

fn all(mut search: Search<'_>) -> Result<(Vec<Found>, SearchStats), Error> {
    let mut found = Vec::new();
    while let Some(line) = search.next_line()? {
        found.push((line.number, line.text.to_vec(), line.is_context));
    }
    Ok((found, search.stats()))
}

fn search(archive: &[u8], query: &Query) -> Result<(Vec<Found>, SearchStats), Error> {
    all(Search::new(Cursor::new(archive), query, &Options::new())?)
}

fn time(minute: u32) -> String {
    format!("2025-03-01T{:02}:{:02}:00Z", minute / 60, minute % 60)
}

/// A line's minute if it has one, and its text.
fn line() -> impl Strategy<Value = (Option<u32>, Vec<u8>)> {
    let word = prop_oneof![1 => select(&WORDS[..]).prop_map(|word| word.as_bytes().to_vec()), 1 => vec(11..=u8::MAX, 0..9), 30 => Just(b"- - - - - - - -".to_vec())];
    let padding = prop_oneof![200 => Just(0), 2 => 1000..2500_usize, 1 => Just(34_000)];
    (proptest::option::weighted(0.6, 0..3_u32), vec(word, 0..4), padding)
        .prop_map(|(minute, words, padding)| (minute, [vec![b'='; padding], words.join(&b' ')].concat()))
}

/// A regular expression that is made of parts of words.
fn regex() -> impl Strategy<Value = String> {
    let part = (select(&WORDS[..]), 0..3_usize, 0..3_usize).prop_map(|(word, skipped, cut)| {
        let kept = word.chars().count().saturating_sub(cut).max(1);
        word.chars().take(kept).skip(skipped.min(kept - 1)).collect::<String>().replace('.', r"\.")
    });
    let forms = [
        "A",
        "A|B",
        "A.*B",
        "(A)+ ?B?",
        "(A|B){1,2}",
        "^A",
        "A$",
        "[ x]A",
        "A[a-z0-9]*",
        r"\bA(?:\w|B)",
        "(?-i:A)|B ",
    ];
    (select(forms.to_vec()), part.clone(), part)
        .prop_map(|(form, first, second)| form.replace('A', "\0").replace('B', &second).replace('\0', &first))
}

#[derive(Clone, Debug)]
struct Asked {
    regex: Option<String>,
    ignores_case: bool,
    is_inverted: bool,
    minutes: Option<(u32, u32)>,
    context: (usize, usize),
    max_count: usize,
}

fn asked() -> impl Strategy<Value = Asked> {
    let context = || prop_oneof![3 => Just(0), 2 => 1..4_usize, 1 => 20..90_usize];
    let minutes = proptest::option::weighted(
        0.4,
        (0..100_u32, 1..20_u32).prop_map(|(start, len)| (start, start + len)),
    );
    (
        proptest::option::weighted(0.85, regex()),
        any::<bool>(),
        proptest::bool::weighted(0.1),
        minutes,
        (context(), context()),
        prop_oneof![3 => Just(usize::MAX), 1 => 0..4_usize],
    )
        .prop_map(|(regex, ignores_case, is_inverted, minutes, context, max_count)| Asked {
            regex,
            ignores_case,
            is_inverted,
            minutes,
            context,
            max_count,
        })
}

impl Asked {
    fn pattern(&self) -> Option<Pattern> {
        self.regex
            .as_ref()
            .map(|regex| Pattern::builder().ignore_case(self.ignores_case).build([regex]).unwrap())
    }

    fn query(&self) -> Query {
        let query = self.pattern().iter().fold(Query::new(), Query::pattern).invert(self.is_inverted);
        let query =
            query.context(self.context.0 as u64, self.context.1 as u64).max_count(self.max_count as u64);
        self.minutes.iter().fold(query, |query, &(since, until)| {
            query.since(time(since).parse().unwrap()).until(time(until).parse().unwrap())
        })
    }

    /// `lines` have the minutes that they have or inherit.
    fn expected(&self, lines: &[(Option<u32>, Vec<u8>)]) -> Vec<Found> {
        let regex = self.regex.as_ref().map(|regex| {
            regex::bytes::RegexBuilder::new(regex).case_insensitive(self.ignores_case).build().unwrap()
        });
        let is_in_window = |at: &usize| {
            self.minutes.is_none_or(|(since, until)| {
                lines[*at].0.is_some_and(|minute| (since..until).contains(&minute))
            })
        };
        let matches = |at: &usize| {
            regex.as_ref().is_none_or(|regex| {
                regex.is_match(lines[*at].1.strip_suffix(b"\n").unwrap_or(&lines[*at].1)) != self.is_inverted
            })
        };
        let selected: Vec<usize> =
            (0..lines.len()).filter(is_in_window).filter(matches).take(self.max_count).collect();
        let is_near = |&at: &usize| {
            selected.iter().any(|&line| at + self.context.0 >= line && at <= line + self.context.1)
        };
        (0..lines.len())
            .filter(is_in_window)
            .filter(is_near)
            .map(|at| (at as u64 + 1, lines[at].1.clone(), !selected.contains(&at)))
            .collect()
    }
}

/// Times mostly rise, but not always. The second line has one in any case.
fn log(lines: Vec<(Option<u32>, Vec<u8>)>, ends_in_newline: bool) -> Vec<(Option<u32>, Vec<u8>)> {
    let (mut latest, count) = (None, lines.len());
    let stamp = |(at, (jitter, words)): (usize, (Option<u32>, Vec<u8>))| {
        let minute = jitter
            .filter(|_| at / 40 % 3 != 2)
            .or((at == 1).then_some(0))
            .map(|jitter| at as u32 / 3 + jitter);
        latest = minute.or(latest);
        let end: &[u8] = if at + 1 < count || ends_in_newline { b"\n" } else { b"." };
        (
            latest,
            [minute.map(|minute| time(minute) + " ").unwrap_or_default().as_bytes(), &words, end].concat(),
        )
    };
    lines.into_iter().enumerate().map(stamp).collect()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(150))]

    #[test]
    fn an_index_never_changes_the_answer(
        lines in vec(line(), 2..300),
        ends_in_newline: bool,
        queries in vec(asked(), 6),
        joint: Index,
        damage: Index,
    ) {
        let lines = log(lines, ends_in_newline);
        let text: Vec<u8> = lines.iter().flat_map(|(_, line)| line.clone()).collect();
        let options = Options::new().method(Method::Store).block_size(1024);
        let [plain, indexed] = [false, true].map(|index| compress_with(&text, &options.clone().index(index)).unwrap());
        let (first, second) = text.split_at(joint.index(text.len()));
        let mut live = Encoder::with_options(compress_with(first, &options.clone().index(true)).unwrap(), &Options::new().block_size(1024).index(true)).unwrap();
        second.chunks(300).for_each(|piece| live.write_all(piece).and_then(|()| live.flush()).unwrap());
        let (joined, mut damaged) = (live.finish().unwrap(), indexed.clone());
        damaged[plain.len() + damage.index(indexed.len() - plain.len())] ^= 0x10;
        let reversed: Vec<u8> = text.iter().rev().copied().collect();
        let foreign = [&plain[..], &compress_with(&reversed, &options.index(true)).unwrap()[plain.len()..]].concat();
        for asked in queries {
            let (query, expected) = (asked.query(), asked.expected(&lines));
            for (kind, archive) in [&plain, &indexed, &joined, &damaged, &foreign].into_iter().enumerate() {
                prop_assert!(search(archive, &query).unwrap().0 == expected, "archive {}, {:?}", kind, asked);
            }
            let in_text = Search::in_text(BufReader::with_capacity(97, &text[..]), &query, &Options::new());
            prop_assert!(all(in_text).unwrap().0 == expected, "{:?}", asked);
        }
    }

    #[test]
    fn the_tail_is_the_last_lines(lines in vec(line(), 0..100), ends_in_newline: bool, count in 0..120_usize, has_limit: bool) {
        let lines: Vec<Vec<u8>> = log(lines, ends_in_newline).into_iter().map(|(_, line)| line).collect();
        let options = Options::new().method(Method::Store).block_size(1024).memory_limit(if has_limit { 1 << 30 } else { u64::MAX });
        let mut last = Vec::new();
        tail(Cursor::new(compress_with(&lines.concat(), &options).unwrap()), count as u64, &mut last, &options).unwrap();
        prop_assert!(last == lines[lines.len().saturating_sub(count)..].concat());
    }
}

/// A minute for each line, and a random identifier.
fn requests() -> Vec<String> {
    let line = |(minute, &id): (u32, &[u8; 16])| {
        format!("{} Served request={:032x} for a client\n", time(minute), u128::from_le_bytes(id))
    };
    (0..).zip(noise(16 * 1400, 1).as_chunks().0).map(line).collect()
}

#[test]
fn an_index_rules_out_the_blocks_that_a_search_does_not_need() {
    let mut lines = requests();
    lines[700] = lines[700].replace("client", "Ошибка 4821937 deadlock");
    let (text, options, mut added) = (lines.concat(), Options::new().level(1).block_size(4096), Vec::new());
    add_index(Cursor::new(compress_with(text.as_bytes(), &options).unwrap()), &mut added, &options).unwrap();
    for archive in [compress_with(text.as_bytes(), &options.index(true)).unwrap(), added] {
        let decoded = |query: Query| {
            search(&archive, &query)
                .map(|(found, stats)| (found.len(), stats.decoded_blocks, stats.has_bad_index))
                .unwrap()
        };
        let matching = |regex: &str| Query::new().pattern(&Pattern::new(regex).unwrap());
        let (id, blocks) = (&lines[700][36..68], text.len().div_ceil(4096) as u64);
        for regex in [id, &id[1..], "(?i)DEADLOCK", "(?i)ошибка", "eadloc|livelock", "[Dd]ead.*lock"] {
            assert_eq!(decoded(matching(regex)), (1, 1, false), "{regex}");
        }
        assert_eq!(decoded(matching("0123456789abcdef0123456789abcdef")), (0, 0, false));
        assert_eq!(decoded(matching(id).ignore_index(true)), (1, blocks, false));
        assert_eq!(decoded(matching("^.{9}$")), (0, blocks, false));
        assert_eq!(
            decoded(Query::new().since(time(700).parse().unwrap()).until(time(702).parse().unwrap())),
            (2, 1, false)
        );
    }
}

#[test]
fn blocks_with_the_same_length_and_checksum_keep_their_own_summaries() {
    let needles = ["jtzmddvhkxmr", "poipovppuqhj"];
    let texts = needles.map(|needle| format!("first\nneedle {needle}\nlast\n"));
    assert_eq!(crc32fast::hash(texts[0].as_bytes()), crc32fast::hash(texts[1].as_bytes()));
    for are_indexed in [[true, true], [true, false], [false, true]] {
        let options = |part: usize| Options::new().method(Method::Store).index(are_indexed[part]);
        let joined =
            [0, 1].map(|part| compress_with(texts[part].as_bytes(), &options(part)).unwrap()).concat();
        let mut amended = Vec::new();
        add_index(Cursor::new(&joined), &mut amended, &Options::new()).unwrap();
        for archive in [joined, amended] {
            for needle in needles {
                let query = Query::new().pattern(&Pattern::new(needle).unwrap());
                let (found, stats) = search(&archive, &query).unwrap();
                assert_eq!((found.len(), stats.has_bad_index), (1, false), "{needle}, {are_indexed:?}");
            }
        }
    }
}

#[test]
fn an_index_lists_blocks_and_flushed_pieces_in_their_order() {
    let text = requests().concat();
    for last_len in [10, 30_000] {
        let options = Options::new().level(1).block_size(20_000).threads(2).index(true);
        let (mut encoder, mut rest) = (Encoder::with_options(Vec::new(), &options).unwrap(), text.as_bytes());
        for len in [100, 200, 45_000, 50, 17_000, 300] {
            encoder.write_all(rest.split_off(..len).unwrap()).and_then(|()| encoder.flush()).unwrap();
        }
        encoder.write_all(&rest[..last_len]).unwrap();
        let archive = encoder.finish().unwrap();
        let (_, stats) = search(&archive, &Query::new().pattern(&Pattern::new("absent").unwrap())).unwrap();
        assert_eq!((stats.decoded_blocks, stats.has_bad_index), (0, false));
        std::io::copy(&mut quasicryth::Decoder::new(&archive[..]).check_sections(), &mut std::io::sink())
            .unwrap();
    }
}

/// A change to the grams, their hashes or the spellings of times would make an old index hide lines.
#[test]
fn a_released_index_still_finds_every_word_and_every_minute() {
    for archive in crate::golden::named("journal.indexed") {
        let text = String::from_utf8(quasicryth::decompress(&archive).unwrap()).unwrap();
        let word = |word: &str| Query::new().pattern(&Pattern::builder().fixed(true).build([word]).unwrap());
        let minute = |minute: u32| {
            Query::new().since(time(minute).parse().unwrap()).until(time(minute + 1).parse().unwrap())
        };
        let (mut decoded, mut blocks) = (0, 0);
        for query in text.split_whitespace().map(word).chain((600..660).map(minute)) {
            let (found, stats) = search(&archive, &query).unwrap();
            assert!(!stats.has_bad_index && found == search(&archive, &query.ignore_index(true)).unwrap().0);
            (decoded, blocks) = (decoded + stats.decoded_blocks, blocks + stats.blocks);
        }
        assert!(2 * decoded < blocks, "{decoded} of {blocks}");
    }
}

#[test]
fn an_indexed_archive_that_is_cut_or_flipped_at_any_byte_gives_an_error_or_the_right_lines() {
    let lines = &requests()[..50];
    let options = Options::new().level(1).block_size(1024).index(true);
    let archive = compress_with(lines.concat().as_bytes(), &options).unwrap();
    let queries = [
        Query::new().pattern(&Pattern::new(&lines[30][36..68]).unwrap()),
        Query::new().since(time(10).parse().unwrap()).until(time(25).parse().unwrap()),
    ];
    for query in queries {
        let (right, stats) = search(&archive, &query).unwrap();
        assert!(!right.is_empty() && stats.decoded_blocks < stats.blocks);
        for at in 0..archive.len() {
            let mut flipped = archive.clone();
            flipped[at] ^= 1 << (at % 8);
            for (damage, damaged) in [("cut", &archive[..at]), ("flipped", &flipped)] {
                assert!(
                    search(damaged, &query).ok().is_none_or(|(found, _)| found == right),
                    "{damage} at {at}"
                );
            }
        }
    }
}

#[test]
fn damage_and_a_log_without_times_are_errors_after_the_lines_before() {
    let text = requests().concat();
    let archive = compress_with(text.as_bytes(), &Options::new().level(1).block_size(4096)).unwrap();
    let (mut damaged, absent) = (archive.clone(), Query::new().pattern(&Pattern::new("absent").unwrap()));
    damaged[archive.len() / 2] ^= 1;
    assert!(matches!(search(&damaged, &absent), Err(Error::Damaged(_))));
    assert!(matches!(search(&archive[..archive.len() / 2], &absent), Err(Error::Truncated)));
    assert_eq!(search(&damaged, &Query::new().max_count(3)).unwrap().0.len(), 3);
    let mut last = Vec::new();
    assert!(matches!(
        tail(Cursor::new(&archive[..archive.len() - 1]), 1, &mut last, &Options::new()),
        Err(Error::Truncated)
    ));
    assert!(last == requests()[1399].as_bytes());
    for index in [false, true] {
        let timeless =
            compress_with(&b"no time here\n".repeat(500), &Options::new().block_size(1024).index(index))
                .unwrap();
        let error = search(&timeless, &Query::new().since("now".parse().unwrap())).unwrap_err();
        assert!(error.to_string().starts_with("no line has a time"));
    }
}
