//! The commands `qc` and `qcgrep`. This library exists so that they can share code, and has no public interface.

mod ahead;
mod args;
mod blocking;
mod commands;
mod dictionary;
mod failure;
mod formats;
mod grep;
mod input;
mod links;
mod names;
mod output;
mod picture;
mod progress;
mod protected;
mod removal;
mod samples;
mod size;
mod system;
mod table;
mod text;
mod walk;

use std::process::ExitCode;

use args::Args;
use clap::CommandFactory;
use failure::{Failure, ForFile};

const FAILURE_STATUS: u8 = 1;

#[doc(hidden)]
pub fn qcgrep() -> ExitCode {
    grep::run()
}

#[doc(hidden)]
pub fn qc() -> ExitCode {
    system::prepare(system::OutOfMemory {
        message: "qc: out of memory; try fewer threads, a lower level or a smaller --block-size\n",
        status: FAILURE_STATUS,
    });
    let mut args = Args::from_command_line();
    let mut status = ExitCode::SUCCESS;
    let mut report = |result: Result<(), Failure>| {
        if let Err(failure) = result {
            failure.report();
            status = FAILURE_STATUS.into();
        }
        system::stop_if_requested();
    };
    if let Some(document) = args.document() {
        report(document.print(Args::command(), &args::appendix()).for_file("(stdout)"));
    } else if args.train {
        report(commands::train::run(&args));
    } else {
        match dictionary::load(&args) {
            Ok(dictionary) => {
                args.dictionary = dictionary;
                let mut run = commands::Run::new(&args);
                ahead::for_each(&args, walk::files(&args), |path, ready| {
                    report(path.and_then(|path| run.file(&path, ready)));
                });
                report(run.finish());
            }
            Err(failure) => report(Err(failure)),
        }
    }
    status
}
