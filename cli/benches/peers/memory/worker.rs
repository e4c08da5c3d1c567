//! A process that times one build of the library. Each build has its own, so that neither inherits the other's heap.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::{env, fs};

use super::laps::Lap;

const MAIN: &str = "mod laps;\n\nfn main() -> std::io::Result<()> {\n    laps::serve()\n}\n";

pub(super) struct Worker {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Worker {
    /// Builds the library of a `commit`, or of the working tree, as a program that depends on it would: with Cargo's own
    /// release profile and the system's allocator.
    pub(super) fn build(commit: Option<&str>) -> io::Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").canonicalize()?;
        let folder =
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("laps-{}", commit.unwrap_or("today")));
        let sources = commit.map_or_else(|| root.clone(), |_| folder.join("sources"));
        if let Some(commit) = commit.filter(|_| !sources.exists()) {
            run(Command::new("git").args(["clone", "--quiet", "--no-checkout"]).args([&root, &sources]))?;
            run(Command::new("git").args(["checkout", "--quiet", commit]).current_dir(&sources))?;
        }
        write_package(&folder.join("laps"), &sources)?;
        run(Command::new(env!("CARGO"))
            .args(["build", "--quiet", "--release", "--target-dir", "target"])
            .current_dir(folder.join("laps")))?;
        let mut process = Command::new(folder.join("laps/target/release/laps"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let answers = BufReader::new(process.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?);
        Ok(Self { process, answers })
    }

    pub(super) fn lap(
        &mut self,
        level: u8,
        len: usize,
        has_dictionary: bool,
        file: &Path,
    ) -> io::Result<Lap> {
        let requests = self.process.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        writeln!(requests, "{level} {len} {has_dictionary} {}", file.display())?;
        let mut answer = String::new();
        self.answers.read_line(&mut answer)?;
        let figures: Vec<f64> = answer.split_whitespace().filter_map(|figure| figure.parse().ok()).collect();
        figures.try_into().map_err(|_| io::Error::other(format!("no figures came for {file:?}")))
    }
}

fn write_package(folder: &Path, sources: &Path) -> io::Result<()> {
    let library = sources.join("crates/quasicryth");
    let manifest = format!(
        "[package]\nname = \"laps\"\nedition = \"2024\"\n\n[workspace]\n\n\
         [dependencies]\nquasicryth = {{ path = {library:?}, default-features = false }}\n"
    );
    fs::create_dir_all(folder.join("src"))?;
    fs::copy(sources.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/main.rs"), MAIN)?;
    fs::write(folder.join("src/laps.rs"), include_str!("laps.rs"))
}

fn run(command: &mut Command) -> io::Result<()> {
    let status = command.status()?;
    if status.success() { Ok(()) } else { Err(io::Error::other(format!("{command:?} ended with {status}"))) }
}
