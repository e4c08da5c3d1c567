//! The local time zone.

use jiff::tz::TimeZone;

/// That of `TZ` or else of the system, or UTC if neither can be read.
///
/// `TimeZone::system` keeps a cache under a lock, which a forked child could inherit while another thread holds it.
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
