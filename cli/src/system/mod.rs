//! What differs between operating systems: signals, descriptors, permissions and the allocator.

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
    /// The users that the directory's default access list allows, or else the umask.
    Usual,
}

/// A device, and a file's number on it.
pub(crate) type FileNumber = (u64, u64);

/// How a program ends if it runs out of memory.
#[cfg_attr(not(unix), expect(dead_code))]
pub(crate) struct OutOfMemory {
    /// A whole line, since nothing can be formatted without memory.
    pub(crate) message: &'static str,
    pub(crate) status: u8,
}

/// Must be called first, while there is only one thread.
#[cfg_attr(not(unix), expect(unused_variables))]
pub(crate) fn prepare(out_of_memory: OutOfMemory) {
    #[cfg(target_os = "linux")]
    allocator::tune();
    #[cfg(unix)]
    catch_signals(out_of_memory);
}

/// The memory of the machine or its container, whichever is less. On Linux `sysinfo` is asked too, since the
/// library cannot find the machine's memory without `/proc`.
pub(crate) fn memory() -> Option<u64> {
    let known = quasicryth::available_memory().into_iter();
    #[cfg(target_os = "linux")]
    let known = {
        let machine = rustix::system::sysinfo();
        known.chain([machine.totalram as u64 * u64::from(machine.mem_unit)])
    };
    known.min()
}
