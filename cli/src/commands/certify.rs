//! `--certify`: a bound on a file's Kolmogorov complexity.

use std::io::Read;
use std::path::Path;

use quasicryth::{Certificate, certify};
use sha2::{Digest, Sha256};

use crate::args::Args;
use crate::failure::{Failure, ForFile};
use crate::input::Input;
use crate::output::Output;
use crate::progress::Progress;
use crate::size::count;

pub(super) fn run(args: &Args, path: &Path) -> Result<(), Failure> {
    let mut input = Input::open(path, true)?;
    let output = Output::for_report(args, &input)?;
    // Reading one byte past the limit is enough for `certify` to refuse the input.
    let most = Certificate::MAX_BYTES.min(args.memory_limit().unwrap_or(u64::MAX)) + 1;
    let mut data = Vec::new();
    input.by_ref().take(most).read_to_end(&mut data).for_file(&input.name)?;
    let progress = Progress::start(args, &input, None);
    let Certificate { bits, model, .. } =
        certify(&data, &progress.attach(args.options())).for_file(&input.name)?;
    drop(progress);
    let rate =
        if data.is_empty() { "-".to_owned() } else { format!("{:.4}", bits as f64 / data.len() as f64) };
    output.deliver(
        format!(
            "x              {}, {} bytes\n\
         SHA-256        {:x}\n\
         Model          PPM-C: {model}\n\
         Round trip     decoded and compared\n\
         Bits per byte  {rate}\n\
         Bound          K(x) ≤ {} + c bits, where c is the decoder's length\n",
            input.name,
            count(data.len() as u64),
            Sha256::digest(&data),
            count(bits),
        ),
        &input,
    )
}
