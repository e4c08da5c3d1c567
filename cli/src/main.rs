//! `qc`, the command line of Quasicryth.

mod args;
mod commands;
mod failure;
mod input;
mod names;
mod output;
mod patient;
mod picture;
mod progress;
mod removal;
mod size;
mod system;
mod table;
mod text;
mod walk;

use std::process::ExitCode;

use args::Args;
use clap::CommandFactory;
use failure::{Failure, ForFile};

fn main() -> ExitCode {
    system::prepare();
    let args = Args::from_command_line();
    let mut status = ExitCode::SUCCESS;
    let mut report = |result: Result<(), Failure>| {
        if let Err(failure) = result {
            failure.report();
            status = ExitCode::FAILURE;
        }
        system::stop_if_requested();
    };
    if let Some(document) = args.document() {
        report(document.print(Args::command()).for_file("(stdout)"));
    } else {
        walk::files(&args).for_each(|path| report(path.and_then(|path| commands::run(&args, &path))));
    }
    status
}
