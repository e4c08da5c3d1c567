//! `qc`, the command line of Quasicryth.

mod args;
mod attributes;
mod cleanup;
mod commands;
mod failure;
mod input;
mod names;
mod output;
mod picture;
mod size;
mod table;
mod text;

use std::process::ExitCode;

use args::Args;
use failure::Failure;

fn main() -> ExitCode {
    let args = Args::from_command_line();
    let mut status = ExitCode::SUCCESS;
    let mut report = |result: Result<(), Failure>| {
        if let Err(failure) = result {
            failure.report();
            status = ExitCode::FAILURE;
        }
    };
    for path in args.inputs() {
        report(commands::run(&args, path));
    }
    status
}
