//! The progress bar.

use std::fmt;
use std::io::{IsTerminal, stderr};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};
use quasicryth::Options;

use crate::args::Args;
use crate::input::Input;
use crate::output::Output;
use crate::text;

const NAME_COLUMNS: usize = 24;

/// Smaller inputs get no bar, because they finish before it could be read.
const MIN_BYTES: u64 = 32 << 10;

const KNOWN_LENGTH: &str = "{prefix} {wide_bar} {percent:>3}% {binary_bytes_per_sec:>13} {time_left:>3} left";
const UNKNOWN_LENGTH: &str = "{prefix} {binary_bytes} {binary_bytes_per_sec}";

/// A block reports little progress while its plan is chosen. So the time left is estimated only once this
/// share of the work is done, or this much time has passed.
const MIN_ESTIMATE_SHARE: f32 = 0.1;
const MIN_ESTIMATE_TIME: Duration = Duration::from_secs(10);

/// Estimates the time left from the average speed, once a `share` of the work has taken `elapsed`.
fn time_left(share: f32, elapsed: Duration) -> Option<Duration> {
    let is_reliable = share >= MIN_ESTIMATE_SHARE || elapsed >= MIN_ESTIMATE_TIME;
    Duration::try_from_secs_f32(elapsed.as_secs_f32() * (1.0 - share) / share).ok().filter(|_| is_reliable)
}

fn show_time_left(state: &ProgressState, text: &mut dyn fmt::Write) {
    let _ = match time_left(state.fraction(), state.elapsed()) {
        Some(left) => write!(text, "{:#}", HumanDuration(left)),
        None => text.write_str("--"),
    };
}

/// A progress bar, if one is shown. It is cleared when dropped.
pub(crate) struct Progress(Option<ProgressBar>);

impl Progress {
    /// Starts a bar for reading `input`. There is none if the output is a terminal, or a pipe without `-v`,
    /// since the output could then reach the same screen. `--progress` overrides that.
    pub(crate) fn start(args: &Args, input: &Input, output: Option<&Output>) -> Self {
        Self::named(args, &input.name, input.len(), output)
    }

    /// Like [`start`](Self::start), for any work on `len` bytes.
    pub(crate) fn named(args: &Args, name: &str, len: Option<u64>, output: Option<&Output>) -> Self {
        let shares_screen =
            output.is_some_and(|output| output.is_terminal() || (output.is_pipe() && !args.verbose));
        let is_useful = !args.quiet && !shares_screen && len.is_none_or(|len| len >= MIN_BYTES);
        if args.no_progress || !(is_useful || args.progress) || !stderr().is_terminal() {
            return Self(None);
        }
        let template = if len.is_some() { KNOWN_LENGTH } else { UNKNOWN_LENGTH };
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = len
            .map_or_else(ProgressBar::no_length, ProgressBar::new)
            .with_style(style.with_key("time_left", show_time_left))
            .with_prefix(text::shorten(name, NAME_COLUMNS));
        // The bar has no thread of its own, since the system may allow no more. The threads that report
        // progress draw it.
        bar.tick();
        Self(Some(bar))
    }

    /// `options`, reporting to this bar.
    pub(crate) fn attach(&self, options: Options) -> Options {
        match self.0.clone() {
            Some(bar) => options.progress(move |bytes| bar.inc(bytes)),
            None => options,
        }
    }

    /// Starts again, for a second pass over `len` bytes.
    pub(crate) fn restart(&self, label: &'static str, len: u64) {
        if let Some(bar) = &self.0 {
            bar.reset();
            bar.set_length(len);
            bar.set_prefix(label);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_time_is_estimated_from_the_first_few_bytes() {
        let seconds =
            |share, elapsed| time_left(share, Duration::from_secs(elapsed)).map(|left| left.as_secs());
        assert_eq!([seconds(0.001, 1), seconds(0.0, 60)], [None, None]);
        assert_eq!([seconds(0.25, 1), seconds(1.0 / 64.0, 10)], [Some(3), Some(630)]);
    }
}
