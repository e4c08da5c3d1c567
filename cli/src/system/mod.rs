//! What the operating system does differently: signals, descriptors and rights.

#[cfg(unix)]
mod access;
#[cfg(unix)]
mod acl;
#[cfg(target_os = "linux")]
mod allocator;
#[cfg(unix)]
mod creation;
#[cfg(unix)]
mod descriptors;
#[cfg(not(unix))]
mod fallback;
#[cfg(unix)]
mod signals;

#[cfg(not(unix))]
pub(crate) use fallback::*;
#[cfg(unix)]
pub(crate) use {access::*, creation::*, descriptors::*, signals::*};

/// What to wait for on a descriptor.
#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Read,
    Write,
}

/// Who may use a new file.
#[derive(Clone, Copy)]
pub(crate) enum Access {
    /// Only its owner.
    Private,
    /// Those whom its directory's default access list allows, or else the umask.
    Usual,
}

/// A device, and a file's number on it.
pub(crate) type FileNumber = (u64, u64);

/// Called first, while there is one thread. A lack of memory will end the process with `failure_status`.
#[cfg_attr(not(unix), expect(unused_variables))]
pub(crate) fn prepare(failure_status: u8) {
    #[cfg(target_os = "linux")]
    allocator::tune();
    #[cfg(unix)]
    catch_signals(failure_status);
}

/// The memory of the machine or its container. The library needs `/proc` for the first.
pub(crate) fn memory() -> Option<u64> {
    let known = quasicryth::available_memory().into_iter();
    #[cfg(target_os = "linux")]
    let known = {
        let machine = rustix::system::sysinfo();
        known.chain([machine.totalram as u64 * u64::from(machine.mem_unit)])
    };
    known.min()
}
