//! `--train`: training a dictionary, and estimating how much it will save.

use std::path::Path;

use quasicryth::{Compressor, Dictionary, Error, Options};

use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::names::STANDARD_STREAM;
use crate::output::Output;
use crate::progress::Progress;
use crate::samples::Samples;
use crate::{size, text};

/// The default name of the dictionary's file, which is the same as zstd's.
const DEFAULT_NAME: &str = "dictionary";

/// One sample in this many is kept out of training, to measure the dictionary on. Fewer are kept out if they
/// would add up to more than `MAX_SET_ASIDE_BYTES`.
const SET_ASIDE_FRACTION: usize = 20;
const MAX_SET_ASIDE_BYTES: usize = 1 << 20;

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let Samples { kept, most_private, .. } = Samples::read(args)?;
    let Some(source) = most_private.filter(|_| kept.len() > Dictionary::MIN_SAMPLES) else {
        return Err(too_few(args, kept.len()));
    };
    let path =
        args.output.as_deref().unwrap_or(Path::new(if args.stdout { STANDARD_STREAM } else { DEFAULT_NAME }));
    let output = Output::named(args, path, &source)?;
    let name = output.name.clone();
    if output.is_terminal() && !args.force {
        return Err(Failure::new(&name, "will not write a dictionary to a terminal; see qc --help"));
    }
    let (set_aside, samples) = set_aside(kept);
    let progress = Progress::named(args, "training", Some(total(&samples)), Some(&output));
    let max_bytes = args.maxdict.unwrap_or(Dictionary::DEFAULT_BYTES);
    let dictionary =
        Dictionary::train_with(&samples, max_bytes, &progress.attach(Options::new())).for_file(&name)?;
    drop(progress);
    let mut file = Vec::new();
    dictionary.save(&mut file).for_file(&name)?;
    output.deliver(&file, &source)?;
    if !args.quiet {
        let (id, len, count) = (dictionary.id(), size::show(file.len() as u64), samples.len());
        text::note(format_args!(
            "{name}: dictionary {id} of {len}, from {count} samples of {}",
            size::show(total(&samples))
        ));
        text::note(forecast(args, &dictionary, &set_aside).for_file(&name)?);
    }
    Ok(())
}

fn too_few(args: &Args, count: usize) -> Failure {
    let hint = if args.lines { "" } else { "; give a file for each, or use --lines" };
    let needed = Dictionary::MIN_SAMPLES + 1;
    Failure::new(
        "--train",
        format_args!(
            "too few samples: {count}, but training needs {needed} and works best with hundreds{hint}"
        ),
    )
}

fn total(samples: &[Vec<u8>]) -> u64 {
    samples.iter().map(|sample| sample.len() as u64).sum()
}

/// Splits the samples into those that are kept out of training, of which there is at least one, and the rest.
fn set_aside(samples: Vec<Vec<u8>>) -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
    let stride = SET_ASIDE_FRACTION.max(total(&samples) as usize / MAX_SET_ASIDE_BYTES).min(samples.len());
    let mut number = 0;
    samples.into_iter().partition(|_| {
        number += 1;
        number % stride == stride / 2
    })
}

fn forecast(args: &Args, dictionary: &Dictionary, samples: &[Vec<u8>]) -> Result<String, Error> {
    let compressed = |options: &Options| {
        let (mut compressor, mut archives) = (Compressor::new(options)?, Vec::new());
        samples.iter().try_for_each(|sample| compressor.compress(sample, &mut archives))?;
        Ok::<_, Error>(archives.len() as u64)
    };
    let (with, without) = (compressed(&args.options().dictionary(dictionary))?, compressed(&args.options())?);
    let (count, original) = (samples.len() as u64, total(samples));
    let describe =
        |bytes: u64| format!("{} bytes ({})", (bytes + count / 2) / count, size::ratio(bytes, original));
    Ok(format!(
        "{count} samples kept out of training average {} bytes, and compress to {} with the dictionary and {} without",
        (original + count / 2) / count,
        describe(with),
        describe(without)
    ))
}
