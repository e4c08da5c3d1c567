//! The real binary, run in scratch folders.

mod arrays;
mod basics;
mod certify;
#[cfg(unix)]
mod collisions;
mod columns;
mod dictionaries;
mod documents;
#[cfg(unix)]
mod files;
#[cfg(unix)]
mod grep;
#[cfg(unix)]
mod hosts;
#[cfg(unix)]
mod interruption;
#[cfg(unix)]
mod logs;
mod many;
mod parity;
mod parts;
#[cfg(unix)]
mod pipes;
mod qm56;
#[cfg(unix)]
mod removal;
mod reports;
#[cfg(target_os = "linux")]
mod rights;
mod sandbox;
mod scripts;
#[cfg(unix)]
mod terminal;
