//! `qc`, the command line of Quasicryth.

fn main() -> std::process::ExitCode {
    qc_cli::qc()
}
