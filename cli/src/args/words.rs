//! The command line in our own spelling: without zstd's levels, and with the flags that the command's name implies.

use std::ffi::OsString;
use std::path::Path;

/// In a cluster of short flags, what follows one of these is its value.
const TAKE_VALUES: &[u8] = b"ToSMBFCDi";

/// zstd's choices of a way to train. There is one here.
const TRAINERS: [&str; 3] = ["--train-cover", "--train-fastcover", "--train-legacy"];

/// xz takes the word after `--check` as its value, and zstd takes none. Any word but these is a file.
const CHECKS: [&str; 4] = ["none", "crc32", "crc64", "sha256"];

/// The word after one of these is its value, though it may look like a level.
const TAKE_NEGATIVES: [&str; 3] = ["--range", "--since", "--until"];

/// The names that the command answers to.
const ALIASES: [(&str, &str); 2] = [("unqc", "-d"), ("qccat", "-dcf")];

pub(super) fn normalise(mut words: impl Iterator<Item = OsString>) -> Result<Vec<OsString>, &'static str> {
    let command = words.next().unwrap_or_default();
    let alias = ALIASES.iter().find(|(name, _)| Path::new(&command).file_stem() == Some(name.as_ref()));
    let mut normal: Vec<OsString> =
        [command].into_iter().chain(alias.map(|(_, flags)| flags.into())).collect();
    for word in words.by_ref() {
        if CHECKS.iter().any(|check| word == *check) && normal.last().is_some_and(|flag| flag == "--check") {
            normal.pop();
            continue;
        }
        let is_last_flag = word == "--";
        let is_value = normal.last().is_some_and(|flag| TAKE_NEGATIVES.iter().any(|name| flag == name));
        normal.push(match word.to_str().filter(|_| !is_value) {
            Some(flag) if flag.starts_with("--fast=") => "-0".into(),
            Some(flag) if flag.split('=').next().is_some_and(|name| TRAINERS.contains(&name)) => {
                "--train".into()
            }
            Some(flag) if flag.starts_with('-') && !flag.starts_with("--") => with_our_levels(flag)?.into(),
            _ => word,
        });
        if is_last_flag {
            break;
        }
    }
    normal.extend(words);
    Ok(normal)
}

/// Each number in a `cluster` becomes one digit. `-12` would otherwise be read as `-1 -2`.
fn with_our_levels(cluster: &str) -> Result<String, &'static str> {
    let value = cluster.bytes().position(|letter| TAKE_VALUES.contains(&letter)).unwrap_or(cluster.len());
    let (mut flags, mut normal) = (&cluster[..value], String::new());
    while let Some(start) = flags.find(|letter: char| letter.is_ascii_digit()) {
        let rest = flags[start..].trim_start_matches(|letter: char| letter.is_ascii_digit());
        let level = match flags[start..flags.len() - rest.len()].parse() {
            Ok(level @ 0..=9_u8) => level,
            Ok(10..=22) => 9,
            _ => return Err("levels go from -0 to -9, and zstd's -10 to -22 mean -9"),
        };
        normal += &format!("{}{level}", &flags[..start]);
        flags = rest;
    }
    Ok(normal + flags + &cluster[value..])
}
