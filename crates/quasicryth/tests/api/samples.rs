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

/// `base` over and over, with a byte taken from elsewhere in it about every `gap`.
pub(crate) fn edited(base: &[u8], len: usize, gap: u64) -> Vec<u8> {
    let edit = |(&byte, number): (&u8, u64)| {
        if number % gap == 0 { base[(number >> 32) as usize % base.len()] } else { byte }
    };
    base.iter().cycle().zip(numbers(3)).map(edit).take(len).collect()
}

pub(crate) fn utf16(text: &[u8], bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    String::from_utf8_lossy(text).encode_utf16().flat_map(bytes_of).collect()
}

pub(crate) const BASE64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// The bits of `data` in `letters`, in lines of `width` that each end with `ending`.
pub(crate) fn spelled(data: &[u8], letters: &[u8], width: usize, ending: &str) -> Vec<u8> {
    let bits: Vec<u8> = data.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1)).collect();
    let letter = |bits: &[u8]| letters[bits.iter().fold(0, |value, &bit| 2 * value + usize::from(bit))];
    let text: Vec<u8> = bits.chunks_exact(letters.len().ilog2() as usize).map(letter).collect();
    text.chunks(width).flat_map(|line| [line, ending.as_bytes()].concat()).collect()
}

/// A stretch of everything that a block can be taken apart into.
pub(crate) fn medley() -> Vec<u8> {
    let text = [edited(&prose(3000, 1), 20_000, 200), "Ωμέγα 日本語 😀 ".repeat(20).into_bytes()].concat();
    [
        utf16(&text, u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        records(20_000, 1),
        text.clone(),
        spelled(&prose(900, 2), BASE64, 76, "\r\n"),
        b">one\n".to_vec(),
        spelled(&noise(200, 1), b"ACGT", 60, "\n"),
        b">two\n".to_vec(),
        spelled(&noise(200, 2), b"acgt", 70, "\n"),
        spelled(&noise(300, 3), b"0123456789abcdef", usize::MAX, "; "),
        spelled(&noise(300, 4), b"0123456789ABCDEF", 64, "\n"),
        prose(6000, 3),
        text,
    ]
    .concat()
}

pub(crate) fn counting(lines: usize) -> Vec<u8> {
    (0..lines).flat_map(|line| format!("{line}\n").into_bytes()).collect()
}

/// `count` versions of a genome of `len` bases, in lines, each with its own mutations and unknown bases.
pub(crate) fn strains(len: usize, count: usize) -> Vec<u8> {
    let genome = spelled(&noise(len / 4, 1), b"ACGT", usize::MAX, "");
    let mutate = |(&base, number): (&u8, u64)| *b"ACGTN".get(number as usize % 250).unwrap_or(&base);
    let bases: Vec<u8> = genome.repeat(count).iter().zip(numbers(5)).map(mutate).collect();
    bases.chunks(70).flat_map(|line| [line, b"\n"].concat()).collect()
}

/// A table in which a station implies its region, and a level drifts.
pub(crate) fn readings(rows: usize, seed: u64) -> Vec<u8> {
    const STATIONS: [&str; 6] =
        ["Aare,north", "Rhône,west", "Inn,east", "Reuss,north", "Doubs,west", "Maggia,south"];
    let mut levels = [50_000; STATIONS.len()];
    let row = |(row, random): (usize, u64)| {
        let (station, minutes) = (random as usize % 4096 % STATIONS.len(), 7 * row);
        levels[station] = levels[station] + (random >> 12) % 101 - 50;
        let time = format!(
            "2024-{:02}-{:02} {:02}:{:02}",
            1 + minutes / 40_320,
            1 + minutes / 1440 % 28,
            minutes / 60 % 24,
            minutes % 60
        );
        format!(
            "{time},{},{}.{:02},{}\n",
            STATIONS[station],
            levels[station] / 100,
            levels[station] % 100,
            (random >> 32) % 9
        )
    };
    ("time,station,region,level,gates\n".to_owned()
        + &(0..rows).zip(numbers(seed)).map(row).collect::<String>())
        .into_bytes()
}

/// A log with a few kinds of message.
pub(crate) fn server_log(lines: usize, seed: u64) -> Vec<u8> {
    let (mut millis, mut offset) = (0, 0);
    let line = |random: u64| {
        let (host, len) = ((random >> 8) % 12, (random >> 16) % 3000);
        (millis, offset) = (millis + (random >> 40) % 200, offset + len);
        let message = match random % 8 {
            0 => format!("WARN Connection from 10.0.{host}.{} was reset", 7 * host),
            1 | 2 => format!("INFO Flushed the journal up to offset {offset}"),
            _ => format!("INFO Wrote {len} bytes for client web-{host} at offset {offset}"),
        };
        format!(
            "[{:02}:{:02}:{:02}.{:03}] {message}\n",
            millis / 3_600_000,
            millis / 60_000 % 60,
            millis / 1000 % 60,
            millis % 1000
        )
    };
    numbers(seed).take(lines).map(line).collect::<String>().into_bytes()
}

/// A line of `width` letters over and over, with one more letter changed each time.
pub(crate) fn near_duplicates(width: usize, len: usize) -> Vec<u8> {
    let mut line: Vec<u8> = prose(width, 1).iter().map(|&byte| byte.clamp(b' ', b'z')).collect();
    let next = |number: u64| {
        line[number as usize % width] = b'a' + ((number >> 40) % 26) as u8;
        [&line[..], b"\n"].concat()
    };
    numbers(1).flat_map(next).take(len).collect()
}

pub(crate) fn utf32(text: &[u8], bytes_of: fn(u32) -> [u8; 4]) -> Vec<u8> {
    String::from_utf8_lossy(text).chars().flat_map(|character| bytes_of(character.into())).collect()
}

/// Prose with a pair of high bytes for each two letters and no blanks, as in the code pages of Chinese.
pub(crate) fn double_byte(len: usize) -> Vec<u8> {
    let text = prose(len, 1);
    let pair = |letters: &[u8]| [0xB0 + letters[0] % 64, 0xA1 + letters[letters.len() - 1] % 94];
    let line = |line: &[u8]| {
        line.split(|&byte| byte == b' ').flat_map(|word| word.chunks(2)).flat_map(pair).collect()
    };
    text.split(|&byte| byte == b'\n').map(line).collect::<Vec<Vec<u8>>>().join(&b'\n')
}

fn series<T: IntoIterator<Item = u8>>(len: usize, item: impl FnMut((u64, u64)) -> T) -> Vec<u8> {
    (0..).zip(numbers(1)).flat_map(item).take(len).collect()
}

/// A name, and what makes about so many bytes of it.
pub(crate) type Kind = (&'static str, fn(usize) -> Vec<u8>);

/// Inputs that are not made of words, or not in the usual way.
pub(crate) const KINDS: [Kind; 16] = [
    ("near-duplicates-200", |len| near_duplicates(200, len)),
    ("near-duplicates-2000", |len| near_duplicates(2000, len)),
    ("near-duplicates-20000", |len| near_duplicates(20_000, len)),
    ("decimal-counter", |len| counting(len / 7)),
    ("hex-counter", |len| series(len, |(count, _)| format!("{count:08x}\n").into_bytes())),
    ("u32-counter", |len| series(len, |(count, _)| (count as u32).to_le_bytes())),
    ("u64-big-endian-times", |len| series(len, |(count, random)| ((count << 10) + random % 9).to_be_bytes())),
    ("f64-ramp", |len| series(len, |(count, _)| (count as f64 / 4.0).to_le_bytes())),
    ("packed-records", |len| {
        series(len, |(count, random)| [&(3 * count).to_le_bytes()[..], &[random as u8 % 5, 0, 7]].concat())
    }),
    ("utf-32", |len| utf32(&prose(len / 4, 1), u32::to_le_bytes)),
    ("double-byte", double_byte),
    ("random-bits", |len| spelled(&noise(len / 8, 1), b"01", usize::MAX, "")),
    ("random-digits", |len| series(len, |(_, random)| [b'0' + (random % 10) as u8])),
    ("runs", |len| {
        series(len, |(_, random)| vec![b"abc \n"[(random % 5) as usize]; (random >> 56) as usize])
    }),
    ("sparse", |len| series(len, |(_, random)| [if random % 600 == 0 { (random >> 56) as u8 } else { 0 }])),
    ("repeated-noise", |len| series(len, |(_, random)| noise(700, random % 200))),
];

/// JSON records of about 200 bytes, which share their keys and many of their words.
pub(crate) fn orders(count: usize, seed: u64) -> Vec<Vec<u8>> {
    let words = String::from_utf8(prose(2000, 7)).unwrap();
    let words: Vec<&str> = words.split_whitespace().collect();
    let order = |dice: &[u8]| {
        let (word, id) =
            (|at: usize| words[usize::from(dice[at])], u32::from_le_bytes([dice[0], dice[1], dice[2], 0]));
        let status = ["pending", "shipped", "returned"][usize::from(dice[3] % 3)];
        format!(
            r#"{{"id":{id},"status":"{status}","customer":{{"name":"{} {}","country":"NZ"}},"items":[{{"title":"{}","quantity":{}}}],"link":"https://shop.example/orders/{id}"}}"#,
            word(4),
            word(5),
            word(6),
            dice[7] % 4
        )
    };
    noise(8 * count, seed).chunks(8).map(|dice| order(dice).into_bytes()).collect()
}

/// What passes for a program: code for x86-64, x86 and AArch64 that calls a few functions, each followed by a table of relocations.
pub(crate) fn program(instructions: usize) -> Vec<u8> {
    let mut file = Vec::new();
    for (machine, columns) in [(64, 6), (32, 2), (0, 1)] {
        let start = file.len();
        file.extend(b"\x7FELF");
        for &[choice, operand] in noise(2 * instructions, machine).as_chunks().0 {
            let (address, target) = ((file.len() - start) as u32, 4096 * u32::from(operand % 23));
            file.extend(if machine == 0 {
                arm(choice, target, address)
            } else {
                x86(choice, target, address, machine == 64)
            });
        }
        file.resize(file.len().next_multiple_of(8), 0);
        let word =
            |at: u32| if at.is_multiple_of(columns) { 0x20_0000 + 8 * at + at % 7 } else { at % columns };
        file.extend((0..instructions as u32).flat_map(|at| word(at).to_le_bytes()));
    }
    file
}

fn x86(choice: u8, target: u32, address: u32, is_64_bit: bool) -> Vec<u8> {
    let relative = |head: &[u8], tail: &[u8]| {
        let end = address + (head.len() + 4 + tail.len()) as u32;
        [head, &target.wrapping_sub(end).to_le_bytes(), tail].concat()
    };
    match choice % 32 {
        0..4 => relative(&[0xE8], &[]),
        4 => relative(&[0xE9], &[]),
        5 => relative(&[0x0F, 0x85], &[]),
        6 => relative(&[0x83, 0x3D], &[choice]),
        7 => relative(&[0x66, 0xC7, 0x05], &[1, 0]),
        8 => relative(&[0xC4, 0xE3, 0x79, 0x0F, 0x05], &[4]),
        9 => relative(&[0xF7, 0x05], &[1, 0, 0, 0]),
        10 => relative(&[0x62, 0xF1, 0x7C, 0x48, 0x10, 0x05], &[]),
        11 => {
            vec![0xE8, 0, 0, 0, 0, 0xF6, 0xD8, 0xC5, 0xF8, 0x77, 0x0F, 0x38, 0x00, 0x04, 0x25, 0xE8, 0, 0, 0]
        }
        12 if is_64_bit => vec![0x48, 0xB8, 0xE8, 0, 0, 0, 0xE8, 0, 0, 0],
        _ if is_64_bit => vec![0x48, 0x8B, 0x45, choice & 0xF8],
        _ => vec![0x8B, 0x44, 0x24, choice & 0x1C],
    }
}

fn arm(choice: u8, target: u32, address: u32) -> Vec<u8> {
    let pages = (target >> 12).wrapping_sub(address >> 12);
    let instruction = match choice % 8 {
        0 | 1 => 0x9400_0000 | (target.wrapping_sub(address) / 4 % (1 << 26)),
        2 => 0x9000_0001 | (pages % 4) << 29 | (pages / 4 % (1 << 19)) << 5,
        3 => 0xAA00_03E0 | u32::from(choice / 8) << 16,
        _ => 0xF940_0000 | u32::from(choice & 0xE0),
    };
    instruction.to_le_bytes().to_vec()
}

/// Binary rows of 44 bytes, each of which is one of the last three with two bytes changed.
pub(crate) fn changing_rows(rows: usize) -> Vec<u8> {
    const WIDTH: usize = 44;
    let mut table: Vec<u8> = noise(3 * WIDTH, 1).iter().map(|byte| byte % 64).collect();
    for &[back, first, second, value] in noise(4 * rows, 2).as_chunks().0 {
        let (start, above) = (table.len(), table.len() - WIDTH * usize::from(1 + back / 120));
        table.extend_from_within(above..above + WIDTH);
        (table[start + usize::from(first) % WIDTH], table[start + usize::from(second) % WIDTH]) =
            (value % 64, value / 4);
    }
    table
}
