//! Inputs of our own making.

fn numbers(seed: u64) -> impl Iterator<Item = u64> {
    (1..).map(move |count: u64| {
        let mixed = count.wrapping_add(seed << 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    })
}

pub(crate) fn noise(len: usize, seed: u64) -> Vec<u8> {
    numbers(seed).flat_map(u64::to_le_bytes).take(len).collect()
}

/// Made-up words with a skewed distribution, favourite successors, sentences and wrapped lines.
pub(crate) fn prose(len: usize, seed: u64) -> Vec<u8> {
    const SYLLABLES: [&str; 12] = ["ta", "ri", "on", "que", "si", "la", "mu", "cry", "th", "é", "ko", "an"];
    let (mut text, mut word, mut line_start) = (String::new(), 1, 0);
    for number in numbers(seed) {
        if text.len() >= len {
            break;
        }
        word = if number % 3 == 0 {
            (number >> 8) % (2 << ((number >> 40) % 12))
        } else {
            (word * 7 + number % 2) % 600
        };
        let digits = std::iter::successors(Some(word), |rest| Some(rest / 12).filter(|&rest| rest > 0));
        text.extend(digits.map(|rest| SYLLABLES[rest as usize % 12]));
        text += match number >> 58 {
            0 => ". The",
            1 => " (see page 144 of the Second Book)",
            2..=5 => ",",
            _ => "",
        };
        if text.len() - line_start > 66 {
            line_start = text.len();
        }
        text.push(if line_start == text.len() { '\n' } else { ' ' });
    }
    text.into_bytes()[..len].to_vec()
}

/// Fixed-width binary records.
pub(crate) fn records(len: usize, seed: u64) -> Vec<u8> {
    let record = |(count, number): (u32, u64)| [count.to_le_bytes(), [number as u8 % 9, 0, 0xFE, 1]].concat();
    (0..).zip(numbers(seed)).flat_map(record).take(len).collect()
}

/// Rolling hills with a little noise, in rows of `width`, with each level repeated to fill a sample of `bytes`.
pub(crate) fn terrain(samples: usize, width: usize, bytes: usize) -> Vec<u8> {
    let wave = |at: usize, period: usize| (at % (2 * period)).abs_diff(period);
    let level = |(index, number): (usize, u64)| {
        wave(index / width, 90) + wave(index % width + index / width / 3, 70) + number as usize % 4
    };
    (0..samples).zip(numbers(7)).flat_map(|site| vec![level(site) as u8; bytes]).collect()
}

pub(crate) fn image(width: usize, height: usize) -> Vec<u8> {
    [format!("P5\n{width} {height}\n255\n").into_bytes(), terrain(width * height, width, 1)].concat()
}
