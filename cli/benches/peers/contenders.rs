//! Who races, and with which commands.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The names of the files in a heat's folder.
pub(crate) const ORIGINAL: &str = "original";
pub(crate) const ARCHIVE: &str = "archive.bin";
pub(crate) const RESTORED: &str = "restored";

/// What the levels of another build of `qc` are named after.
const EARLIER: &str = "earlier";

const QC: &str = env!("CARGO_BIN_EXE_qc");

pub(crate) struct Step {
    pub(crate) args: Vec<String>,
    /// The file that standard output goes to, unless the program writes its own.
    pub(crate) stdout: Option<&'static str>,
}

impl Step {
    fn new(args: &str, stdout: Option<&'static str>) -> Self {
        Self { args: args.split_whitespace().map(str::to_owned).collect(), stdout }
    }
}

pub(crate) struct Contender {
    pub(crate) name: String,
    pub(crate) program: PathBuf,
    pub(crate) compress: Step,
    pub(crate) decompress: Step,
    /// It reads only tables, and keeps their values but not their bytes. So it races only when it is named.
    pub(crate) is_for_tables: bool,
}

impl Contender {
    fn filter(name: &str, program: impl Into<PathBuf>, compress: &str, decompress: &str) -> Self {
        Self {
            name: name.to_owned(),
            program: program.into(),
            compress: Step::new(&format!("{compress} -c {ORIGINAL}"), Some(ARCHIVE)),
            decompress: Step::new(&format!("{decompress} -d -c {ARCHIVE}"), Some(RESTORED)),
            is_for_tables: false,
        }
    }

    fn ppmd(name: &str, order: u8) -> Self {
        let args = format!("a -t7z -m0=PPMd:o={order}:mem=1g -mmt1 {ARCHIVE} {ORIGINAL}");
        Self {
            name: name.to_owned(),
            program: if is_installed("7zz".as_ref()) { "7zz" } else { "7z" }.into(),
            compress: Step::new(&args, None),
            decompress: Step::new(&format!("e -so -mmt1 {ARCHIVE}"), Some(RESTORED)),
            is_for_tables: false,
        }
    }

    fn parquet(level: u8) -> Self {
        let step = |sql: String| Step {
            args: vec!["-c".to_owned(), format!("SET threads = 1; {sql}")],
            stdout: None,
        };
        let options =
            format!("FORMAT parquet, PARQUET_VERSION v2, COMPRESSION zstd, COMPRESSION_LEVEL {level}");
        Self {
            name: format!("parquet-{level}"),
            program: "duckdb".into(),
            compress: step(format!("COPY (FROM read_csv('{ORIGINAL}')) TO '{ARCHIVE}' ({options})")),
            decompress: step(format!("COPY (FROM read_parquet('{ARCHIVE}')) TO '{RESTORED}' (FORMAT csv)")),
            is_for_tables: true,
        }
    }

    pub(crate) fn level(&self) -> Option<&str> {
        self.name.strip_prefix("qc-")
    }

    pub(crate) fn is_earlier(&self) -> bool {
        self.name.starts_with(EARLIER)
    }

    pub(crate) fn is_installed(&self) -> bool {
        is_installed(&self.program)
    }
}

fn is_installed(program: &Path) -> bool {
    Command::new(program).arg("--help").stdin(Stdio::null()).output().is_ok()
}

fn levels(name: &str, program: &Path, first: u8) -> impl Iterator<Item = Contender> {
    (first..=9).map(move |level| {
        Contender::filter(&format!("{name}-{level}"), program, &format!("-{level} -T1"), "-T1")
    })
}

pub(crate) fn all(earlier: Option<&Path>) -> Vec<Contender> {
    let mut all: Vec<Contender> = levels("qc", QC.as_ref(), 0).collect();
    all.extend(earlier.into_iter().flat_map(|program| levels(EARLIER, program, 1)));
    all.extend([
        Contender::filter("qm56", QC, "--format qm56", "-T1"),
        Contender::filter("ppm", QC, "--method ppm -5 -T1", "-T1"),
        Contender::filter("ppm-skip", QC, "--method ppm -T1", "-T1"),
        Contender::filter("gzip-9", "gzip", "-9", ""),
        Contender::filter("zstd-3", "zstd", "-3 --single-thread", ""),
        Contender::filter("zstd-9", "zstd", "-9 --single-thread", ""),
        Contender::filter("zstd-19", "zstd", "-19 --single-thread", ""),
        Contender::filter("bzip2-9", "bzip2", "-9", ""),
        Contender::filter("xz-9", "xz", "-9 -T1", "-T1"),
        Contender::filter("bzip3", "bzip3", "-e -b 64", ""),
        Contender::ppmd("ppmd", 16),
        Contender::ppmd("ppmd-5", 5),
        Contender {
            name: "zpaq-m5".to_owned(),
            program: "zpaq".into(),
            compress: Step::new(&format!("a {ARCHIVE} {ORIGINAL} -m5 -t1"), None),
            decompress: Step::new(&format!("x {ARCHIVE} {ORIGINAL} -to {RESTORED} -t1"), None),
            is_for_tables: false,
        },
        Contender::parquet(3),
        Contender::parquet(19),
    ]);
    all
}
