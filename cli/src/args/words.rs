//! Rewrites the command line before clap parses it. zstd's levels and some other spellings of zstd and xz
//! become those of `qc`, and the flags implied by the names `unqc` and `qccat` are added.

use std::ffi::OsString;
use std::path::Path;

/// The short flags that take a value. In a cluster such as `-9T4`, all that follows one is its value.
const TAKE_VALUES: &[u8] = b"ToSMBFCDi";

/// zstd's flags for choosing a training algorithm. `qc` has only one, so they all mean `--train`.
const TRAINERS: [&str; 3] = ["--train-cover", "--train-fastcover", "--train-legacy"];

/// The values of xz's `--check`. zstd's `--check` takes no value, so any other word after it is a file.
const CHECKS: [&str; 4] = ["none", "crc32", "crc64", "sha256"];

/// The flags whose value may start with a minus sign, as in `--range -64K:`, and is then not a level.
const TAKE_NEGATIVES: [&str; 3] = ["--range", "--since", "--until"];

/// Other names that the command can be run under, each with the flags that it implies.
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

/// Maps each number in a `cluster` of short flags to a level of one digit. Otherwise clap would read `-12` as
/// `-1 -2`.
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
