//! `qcgrep`, which searches archives, other compressed files and plain text.

fn main() -> std::process::ExitCode {
    qc_cli::qcgrep()
}
