//! Which flags apply to which action, so that `qc` can warn about the flags that it ignores.

use clap::{ArgMatches, Command};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Compress,
    CompressQm56,
    Decompress,
    Test,
    Repair,
    List,
    Report,
    Certify,
    Train,
    Benchmark,
}

use Action::{Benchmark, Certify, Compress, CompressQm56, Decompress, List, Repair, Report, Test, Train};

/// Flags, named by their fields in `Args`, with the actions that they apply to. A flag that is not listed
/// never draws a warning. `tar -I` passes the same flags in both directions, so levels, `--long`, `--index`
/// and `--protect` are allowed when decompressing.
const RELEVANCE: [(&[&str], &[Action]); 16] = [
    (&["block_size", "job_size"], &[Compress, Train, Benchmark]),
    (&["lines", "maxdict"], &[Train]),
    (&["dictionary_path", "patch_from"], &[Compress, Decompress, Test, Repair, List, Benchmark]),
    (&["method", "rsyncable"], &[Compress, Benchmark]),
    (&["shape", "flush_timeout"], &[Compress]),
    (
        &["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "extreme"],
        &[Compress, Decompress, Train, Certify, Benchmark],
    ),
    (&["long"], &[Compress, Decompress, Train, Benchmark]),
    (&["index", "protect"], &[Compress, Decompress, Benchmark]),
    (&["verify", "exclude_compressed"], &[Compress, CompressQm56]),
    (&["tiling"], &[CompressQm56, Report]),
    (&["sparse", "no_sparse", "pass_through", "no_pass_through"], &[Decompress]),
    (&["single_stream"], &[Decompress, Test]),
    (&["remove"], &[Compress, CompressQm56, Decompress]),
    (&["output_dir_flat", "output_dir_mirror"], &[Compress, CompressQm56, Decompress, Repair]),
    (&["output"], &[Compress, CompressQm56, Decompress, Repair, Report, Certify, Train, Benchmark]),
    (&["format"], &[Compress, CompressQm56, Decompress, Test, List]),
];

/// The flags that were given but do not apply to `action`, spelled as on the command line.
pub(super) fn irrelevant_flags(command: &Command, matches: &ArgMatches, action: Action) -> Vec<String> {
    let irrelevant =
        RELEVANCE.iter().filter(|(_, actions)| !actions.contains(&action)).flat_map(|(names, _)| *names);
    let spell = |name: &&str| {
        let flag = command.get_arguments().find(|flag| flag.get_id() == name)?;
        flag.get_long().map(|long| format!("--{long}")).or(flag.get_short().map(|short| format!("-{short}")))
    };
    irrelevant.filter(|name| super::is_given(matches, name)).filter_map(spell).collect()
}
