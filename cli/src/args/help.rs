//! What `qc` prints about itself: the help, the manual, shell completions and the entry for file(1).

use std::io::{self, Write};

use clap::{Arg, Command, ValueEnum};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::table::{row, table};

/// The heading of the options that `-h` describes in full.
pub(super) const COMMON: &str = "Options";

const COLUMNS: usize = 80;

const EXAMPLES: [[&str; 2]; 3] = [
    ["qc notes.txt", "Write notes.txt.qc"],
    ["qc -d notes.txt.qc", "Restore notes.txt"],
    ["tar -I qc -cf src.tar.qc src", "Archive a directory"],
];

const EXIT_STATUS: &str = "0 for success, 1 if any file failed, 2 for bad usage.";
const SIZES: &str = "A size is a number of bytes, or of K, M, G or T, which are powers of 1,024.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Document {
    #[value(skip)]
    Help,
    #[value(skip)]
    LongHelp,
    #[value(skip)]
    Memory,
    Man,
    Magic,
    Bash,
    Fish,
    Powershell,
    Zsh,
}

impl Document {
    /// Prints the document for `command` to standard output. The `appendix` is added to the manual only.
    pub(crate) fn print(self, mut command: Command, appendix: &Roff) -> io::Result<()> {
        let (name, mut text) = (command.get_name().to_owned(), Vec::new());
        let mut complete = |shell: Shell| clap_complete::generate(shell, &mut command, &name, &mut text);
        match self {
            Self::Bash => complete(Shell::Bash),
            Self::Fish => complete(Shell::Fish),
            Self::Powershell => complete(Shell::PowerShell),
            Self::Zsh => complete(Shell::Zsh),
            Self::Help => text = short_help(&command).into(),
            Self::LongHelp => {
                writeln!(text, "{}\n{SIZES}\nExit status: {EXIT_STATUS}", command.render_help())?
            }
            Self::Memory => match crate::system::memory() {
                Some(bytes) => {
                    writeln!(text, "Memory of this machine or container: {} MiB ({bytes} B)", bytes >> 20)?
                }
                None => writeln!(text, "The system does not report how much memory there is")?,
            },
            Self::Magic => text = include_bytes!("../../quasicryth.magic").into(),
            Self::Man => {
                Man::new(command).render(&mut text)?;
                appendix.to_writer(&mut text)?;
            }
        }
        crate::blocking::print(same_file::Handle::stdout(), &text)
    }
}

/// The text of `-h`, which must fit a screen of 24 lines. It describes the common options, and only names the
/// others, leaving out those that exist for scripts written for zstd and xz.
fn short_help(command: &Command) -> String {
    let options = command.get_arguments().filter(|arg| !arg.is_positional() && !arg.is_hide_set());
    let options = options.filter(|arg| arg.get_help_heading() != Some(super::SCRIPTS));
    let (common, others): (Vec<&Arg>, Vec<&Arg>) =
        options.partition(|arg| arg.get_help_heading() == Some(COMMON));
    let describe = |arg: &&Arg| row(["", &flag_usage(arg), &arg.get_help().unwrap_or_default().to_string()]);
    let mut more = String::from("More (see qc -H):");
    for arg in others.iter().filter(|arg| !arg.get_id().as_str().ends_with("help")) {
        let name = arg.get_short().map_or_else(|| long_flag(arg), |short| format!("-{short}"));
        let used = more.rsplit('\n').next().map_or(0, str::len);
        more += &format!("{} {name}", if used + name.len() < COLUMNS { "" } else { "\n " });
    }
    // The heading stands beside the first example, which saves a line.
    let headings = ["Examples:"].into_iter().chain(std::iter::repeat(""));
    let examples: Vec<_> =
        headings.zip(EXAMPLES).map(|(heading, [example, effect])| row([heading, example, effect])).collect();
    format!(
        "Usage: qc [OPTIONS] [FILE]...  {}\n{}{more}\n{}",
        command.get_about().unwrap_or_default(),
        table(&common.iter().map(describe).collect::<Vec<_>>(), &[1, 2]),
        table(&examples, &[1, 2]),
    )
}

fn long_flag(arg: &Arg) -> String {
    format!("--{}", arg.get_long().unwrap_or_default())
}

fn flag_usage(arg: &Arg) -> String {
    let spellings =
        [arg.get_short().map(|short| format!("-{short}")), arg.get_long().map(|_| long_flag(arg))];
    let flags = spellings.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let value = arg.get_value_names().filter(|_| arg.get_action().takes_values());
    flags + &value.map(|names| format!(" {}", names[0])).unwrap_or_default()
}

/// The sections that follow the flags in the manual of `qc`.
pub(crate) fn appendix() -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", ["SIZES"]).text([roman(SIZES)]);
    roff.control("SH", ["EXIT STATUS"]).text([roman(EXIT_STATUS)]);
    roff.control("SH", ["EXAMPLES"]);
    for [example, effect] in EXAMPLES {
        roff.control("TP", []).text([roman(example)]).text([roman(effect)]);
    }
    roff
}
