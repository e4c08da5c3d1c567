//! The local time zone.

use jiff::tz::TimeZone;

/// The zone that `TZ` names, or the system's zone if `TZ` is not set. A zone that cannot be read gives UTC.
///
/// This avoids `TimeZone::system`, which keeps a cache under a lock. A forked child could inherit that lock
/// while another thread holds it.
#[cfg(unix)]
pub(super) fn local() -> TimeZone {
    let read = |path: &str| TimeZone::tzif("local", &std::fs::read(path).ok()?).ok();
    let named = |name: &str| {
        let name = name.strip_prefix(':').unwrap_or(name);
        let in_database = || jiff::tz::TimeZoneDatabase::from_env().get(name).ok();
        if name.starts_with('/') { read(name) } else { TimeZone::posix(name).ok().or_else(in_database) }
    };
    std::env::var("TZ").map_or_else(|_| read("/etc/localtime"), |name| named(&name)).unwrap_or(TimeZone::UTC)
}

#[cfg(not(unix))]
pub(super) fn local() -> TimeZone {
    TimeZone::system()
}
