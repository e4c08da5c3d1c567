//! `--repair`: restoring a damaged archive from its parity.

use std::io::Seek;
use std::path::Path;

use quasicryth::Repair;

use super::common::check_archive_output;
use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::output::Output;
use crate::progress::Progress;
use crate::{names, removal};

/// Only this many repaired places are listed, unless `-v` is given. The others are still counted.
const MAX_LISTED_PLACES: usize = 10;

pub(super) fn run(args: &Args, path: &Path) -> Result<(), Failure> {
    let mut input = Input::open_archive(path, true)?;
    let mut output = Output::for_new_version(args, &input)?;
    check_archive_output(args, &output)?;
    let mut archive = input.seekable()?;
    let progress = Progress::named(args, &input.name, None, Some(&output));
    let repair =
        quasicryth::repair(&archive, &mut output, &progress.attach(args.options())).for_file(&input.name)?;
    drop(progress);
    let mut saved_in = output.name.clone();
    match (input.path.is_some() && !args.places_output(), repair.is_changed) {
        (false, _) => output.commit(&input)?,
        (true, false) => {}
        (true, true) if repair.is_whole => removal::commit_over_source(&input, output)?,
        // A partial repair goes to a new file. The original is kept, since another copy or another tool may
        // recover more from it.
        (true, true) => {
            let mut partial = Output::open(args, &input, |path| Ok(names::of_partial_repair(path)))?;
            archive.rewind().for_file(&input.name)?;
            quasicryth::repair(&archive, &mut partial, &args.options()).for_file(&input.name)?;
            saved_in.clone_from(&partial.name);
            partial.commit(&input)?;
        }
    }
    list_places(args, &input.name, &repair);
    let verdict = match (repair.is_whole, repair.has_parity, repair.is_changed) {
        (true, _, true) => summary(&repair),
        (true, true, false) => "is not damaged".to_owned(),
        (true, false, false) => "is not damaged, and has no parity; qc --protect adds some".to_owned(),
        (false, false, _) => "cannot be repaired, since it has no parity or none is left".to_owned(),
        (false, true, false) => "cannot be repaired, since the damage is beyond its parity".to_owned(),
        (false, true, true) => format!("cannot be repaired in full; what could be mended is in {saved_in}"),
    };
    if !repair.is_whole {
        return Err(Failure::Damage(format!("{}: {verdict}", input.name)));
    }
    args.warn(format_args!("{}: {verdict}", input.name));
    Ok(())
}

fn list_places(args: &Args, name: &str, repair: &Repair) {
    let listed = if args.verbose { usize::MAX } else { MAX_LISTED_PLACES };
    for place in repair.rebuilt.iter().take(listed) {
        args.warn(format_args!("{name}: rebuilt bytes {}..{}", place.start, place.end));
    }
}

fn summary(repair: &Repair) -> String {
    let (places, discarded) = (repair.rebuilt.len(), repair.discarded_bytes);
    let rebuilt: u64 = repair.rebuilt.iter().map(|place| place.end - place.start).sum();
    let plural = if places == 1 { "" } else { "s" };
    format!(
        "repaired: {rebuilt} bytes were rebuilt in {places} place{plural}, and {discarded} damaged or stray bytes were discarded"
    )
}
