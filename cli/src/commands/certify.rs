//! `--certify`: a bound on a file's Kolmogorov complexity, and with `-o` a certificate of it.

use std::io::Read;
use std::path::Path;

use quasicryth::{Certificate, certify};

use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::output::Output;
use crate::progress::Progress;

pub(super) fn run(args: &Args, path: &Path) -> Result<(), Failure> {
    let mut input = Input::open(path, true)?;
    let output = Output::for_report(args, &input)?;
    // Reading one byte past the limit is enough for `certify` to refuse the input.
    let most = Certificate::MAX_BYTES.min(args.memory_limit().unwrap_or(u64::MAX)) + 1;
    let mut data = Vec::new();
    input.by_ref().take(most).read_to_end(&mut data).for_file(&input.name)?;
    let progress = Progress::start(args, &input, None);
    let claim = certify(&data, &progress.attach(args.options())).for_file(&input.name)?;
    drop(progress);
    let report = claim.report(&input.name);
    if args.output.is_none() {
        return output.deliver(report, &input);
    }
    // A certificate begins with the report, so on standard output it is not shown twice.
    let shows_report = !args.quiet && !output.is_standard();
    // The certificate is over twice the size of the compressed data, so the input is freed first to stay
    // within the memory limit.
    drop(data);
    output.deliver(claim.file(&input.name), &input)?;
    if shows_report { Output::standard(&input)?.deliver(report, &input) } else { Ok(()) }
}
