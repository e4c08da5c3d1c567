//! Races `qc` against whichever peers are installed: `cargo bench -- FOLDER`.

mod chart;
mod contenders;
mod kinds;
mod memory;
mod race;
mod report;
mod small;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use clap::Parser;

use contenders::Contender;
use race::Standing;

/// Race qc against the compressors that are installed, on one thread each.
#[derive(Parser)]
#[command(name = "cargo bench --")]
struct Args {
    /// The folder whose files are compressed, each on its own
    folder: Option<PathBuf>,
    /// Race on generated kinds of input instead, and show which break the rule on sizes
    #[arg(long, conflicts_with_all = ["folder", "only", "chart"])]
    kinds: bool,
    /// Race zstd on the folder's small files, with dictionaries trained on every second one
    #[arg(long, requires = "folder", conflicts_with_all = ["only", "chart"])]
    small: bool,
    /// Race the library in memory instead, against libzstd and an earlier release
    #[arg(long, requires = "folder", conflicts_with_all = ["small", "only", "chart", "earlier"])]
    memory: bool,
    /// With --memory, the levels
    #[arg(long, requires = "memory", value_delimiter = ',', default_value = "1,6")]
    levels: Vec<u8>,
    /// With --memory, the bytes in a call, or 0 for whole files
    #[arg(
        long,
        requires = "memory",
        value_delimiter = ',',
        default_value = "100,1000,10000,20000,50000,200000,1000000,0"
    )]
    calls: Vec<usize>,
    /// With --memory, the commit of the earlier release
    #[arg(long, requires = "memory", default_value = memory::RELEASE)]
    against: String,
    /// With --memory, show instead how the time of a call grows with its length
    #[arg(long, requires = "memory")]
    curve: bool,
    /// With --memory, give ours a dictionary that is trained on the start of each file
    #[arg(long, requires = "memory")]
    dictionary: bool,
    /// Race only these, such as qc-6,ppmd,xz-9
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    only: Vec<String>,
    /// Also race the levels of this other build of qc, as earlier-1 to earlier-9
    #[arg(long, value_name = "PATH", conflicts_with_all = ["kinds", "small"])]
    earlier: Option<PathBuf>,
    /// Keep the best time of this many for each file
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Draw size against speed as an SVG
    #[arg(long, value_name = "PATH")]
    chart: Option<PathBuf>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &Args) -> io::Result<()> {
    if args.kinds {
        let folder = tempfile::tempdir()?;
        kinds::write(folder.path())?;
        let files = files_in(folder.path())?;
        let standings = race_all(entrants(&kinds::CONTENDERS.map(str::to_owned), None)?, &files, args.runs)?;
        print!("{}", kinds::table(&standings, &files));
        return Ok(());
    }
    let Some(folder) = &args.folder else {
        println!("Give a folder of files to race on: cargo bench -- FOLDER");
        return Ok(());
    };
    let files = files_in(&from_shell(folder))?;
    if args.small {
        print!("{}", small::table(&files)?);
        return Ok(());
    }
    if args.memory {
        let (levels, commit) = (&args.levels, &args.against);
        let race =
            memory::Race { files: &files, levels, commit, has_dictionary: args.dictionary, runs: args.runs };
        print!("{}", if args.curve { race.curves() } else { race.table(&args.calls) }?);
        return Ok(());
    }
    let earlier = args.earlier.as_deref().map(from_shell);
    let mut standings = race_all(entrants(&args.only, earlier.as_deref())?, &files, args.runs)?;
    print!("{}", report::tables(&standings, &files));
    standings.retain(|standing| !standing.contender.is_earlier());
    match (&args.chart, report::yardstick(&standings)) {
        (Some(path), Some(yardstick)) => fs::write(from_shell(path), chart::draw(&standings, yardstick)),
        _ => Ok(()),
    }
}

fn race_all(entrants: Vec<Contender>, files: &[PathBuf], runs: u32) -> io::Result<Vec<Standing>> {
    let mut standings: Vec<Standing> = entrants.into_iter().map(Standing::new).collect();
    // File by file, so that a noisy spell on the machine falls on every contender alike.
    for file in files {
        eprintln!("racing on {:?}", file.file_name().unwrap_or_default());
        race::heat(&mut standings, file, runs)?;
    }
    Ok(standings)
}

/// Cargo runs a benchmark in its package's folder, not in the one where the user typed the path.
fn from_shell(path: &Path) -> PathBuf {
    env::var_os("PWD").map(PathBuf::from).unwrap_or_default().join(path)
}

fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(|error| io::Error::other(format!("{folder:?}: {error}")))?;
    let mut files =
        entries.map(|entry| entry?.path().canonicalize()).collect::<io::Result<Vec<PathBuf>>>()?;
    files.retain(|file| file.metadata().is_ok_and(|file| file.is_file() && file.len() > 0));
    files.sort();
    if files.is_empty() { Err(io::Error::other(format!("{folder:?} has no files"))) } else { Ok(files) }
}

fn entrants(only: &[String], earlier: Option<&Path>) -> io::Result<Vec<Contender>> {
    let mut all = contenders::all(earlier);
    if let Some(unknown) = only.iter().find(|name| all.iter().all(|contender| contender.name != **name)) {
        let names: Vec<&str> = all.iter().map(|contender| contender.name.as_str()).collect();
        return Err(io::Error::other(format!("{unknown:?} is not one of {}", names.join(", "))));
    }
    all.retain(|contender| (only.is_empty() && !contender.is_for_tables) || only.contains(&contender.name));
    let (installed, missing): (Vec<Contender>, Vec<Contender>) =
        all.into_iter().partition(Contender::is_installed);
    missing.iter().for_each(|contender| eprintln!("{} is not installed", contender.name));
    Ok(installed)
}
