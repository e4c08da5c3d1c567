//! The line of sizes that `-v` prints for each file, and the line of totals that ends a run at a terminal.

use std::time::Duration;

use crate::size;

pub(super) struct Summary {
    pub(super) name: String,
    pub(super) original: u64,
    pub(super) archive: u64,
}

/// The files that have been done.
#[derive(Default)]
pub(super) struct Totals {
    pub(super) files: u64,
    /// The summed sizes, under the name of the latest file.
    sum: Option<Summary>,
}

impl Summary {
    pub(super) fn line(&self, took: Duration) -> String {
        self.describe("an archive", took)
    }

    fn describe(&self, holder: &str, took: Duration) -> String {
        let Self { name, original, archive } = self;
        let (ratio, rate) =
            (size::ratio(*archive, *original), size::show((*original as f64 / took.as_secs_f64()) as u64));
        format!(
            "{name}: {} in {holder} of {} ({ratio}), {rate}/s",
            size::show(*original),
            size::show(*archive)
        )
    }
}

impl Totals {
    pub(super) fn add(&mut self, Summary { name, original, archive }: Summary) {
        let (originals, archives) = self.sum.take().map_or((0, 0), |sum| (sum.original, sum.archive));
        self.sum = Some(Summary { name, original: originals + original, archive: archives + archive });
        self.files += 1;
    }

    pub(super) fn line(self, took: Duration) -> Option<String> {
        self.sum.map(|sum| match self.files {
            1 => sum.line(took),
            files => {
                Summary { name: format!("{} files", size::count(files)), ..sum }.describe("archives", took)
            }
        })
    }
}
