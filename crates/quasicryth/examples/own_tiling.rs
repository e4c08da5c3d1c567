//! A tiling of your own drives QM56's phrase selection, and is compared with the built-in modes.
//!
//! The text is a log in which every line has 18 words: a message of 13 and then five that vary. A
//! tiling with that period can offer each message whole.

use quasicryth::qm56::{self, PhraseTiling, Study, Tile, TilingMode};
use quasicryth::{Error, Options};

const LINES: usize = 2000;
const LINE_WORDS: usize = 18;
const MESSAGE_WORDS: usize = 13;

/// Repeats the Fibonacci word's first 11 tiles, of which the first 8 deflate to one L of 13 words.
struct LineTiling;

impl PhraseTiling for LineTiling {
    fn rows(&self, words: usize) -> Vec<Vec<Tile>> {
        use Tile::{L, S};
        vec![[L, S, L, L, S, L, S, L, L, S, L].repeat(words.div_ceil(LINE_WORDS))]
    }
}

fn main() -> Result<(), Error> {
    let (text, options) = (log(), Options::new());
    let study = Study::new(text.as_bytes(), &options)?;
    let own = study.outcome_with_tiling(&LineTiling);

    println!("{:8} {:>6} {:>9}", "Tiling", "Bytes", "13 words");
    let built_in = TilingMode::EVERY.iter().map(|&mode| (mode.to_string(), study.outcome(mode)));
    for (name, outcome) in built_in.chain([("own".to_owned(), own.clone())]) {
        println!("{name:8} {:>6} {:>9}", outcome.archive_bytes, long_phrases(&outcome));
    }

    let archive = qm56::compress_with_tiling(text.as_bytes(), &LineTiling, &options)?;
    assert!(quasicryth::decompress(&archive)? == text.as_bytes(), "decoding needs no tiling");
    assert_eq!(archive.len() as u64, own.archive_bytes, "the study gives the archive's size");
    assert_eq!(long_phrases(&own), LINES as u64, "there is a long phrase for every line");
    let messages = own.opening.phrases.iter().filter(|phrase| phrase.len() == MESSAGE_WORDS);
    assert!(
        messages.map(|phrase| phrase.start).take(20).eq((0..20).map(|line| line * LINE_WORDS)),
        "they start lines"
    );
    // It beats even `all`, because selection is greedy: there a phrase across two lines can block a message.
    for &mode in TilingMode::EVERY {
        assert!(archive.len() < qm56::compress(text.as_bytes(), mode)?.len(), "it beats {mode}");
    }
    Ok(())
}

/// How many events are phrases of a message's length.
fn long_phrases(outcome: &qm56::Outcome) -> u64 {
    outcome.levels.iter().filter(|level| level.words == MESSAGE_WORDS).map(|level| level.hits).sum()
}

fn log() -> String {
    const MESSAGES: [&str; 4] = [
        "the backup of the main volume was finished without any error on host",
        "a request for a page that does not exist was refused by server",
        "free space has fallen below one tenth of the disk in storage node",
        "an unknown user tried to log in with an expired key from client",
    ];
    let mut state = 1_u32;
    let mut random = |below: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 16) as usize % below
    };
    let line = |_| {
        let message = MESSAGES[random(MESSAGES.len())];
        let fields = ["site", "room", "rack", "shelf", "slot"]
            .map(|field| format!("{field}{}", ["a", "b", "c", "d"][random(4)]));
        format!("{message} {}\n", fields.join(" "))
    };
    (0..LINES).map(line).collect()
}
