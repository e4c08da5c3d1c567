//! `-l --json`. Scripts rely on the keys, so a released key must not change.

use quasicryth::{Column, Listing, Step};
use serde_json::{Value, json};

pub(super) fn archive(name: &str, listing: &Listing) -> Value {
    let qm56 = (listing.qm56_frames > 0).then(|| "qm56".to_owned());
    let mut entry = json!({
        "name": name,
        "archive_bytes": listing.archive_bytes,
        "original_bytes": listing.original_bytes,
        "frames": listing.frames,
        "blocks": listing.blocks,
        "memory_bytes": listing.memory_bytes,
        "methods": listing.methods.iter().map(ToString::to_string).chain(qm56).collect::<Value>(),
        "transforms": listing.transforms,
        "dictionaries": listing.dictionaries,
        "index_bytes": listing.index_bytes,
        "parity_bytes": listing.parity_bytes,
        "parity_percent": listing.parity_percent,
        "protected_bytes": listing.protected_bytes,
    });
    if !listing.plans.is_empty() {
        entry["plans"] = listing.plans.iter().map(step).collect();
    }
    entry
}

fn step(plan: &Step) -> Value {
    json!({
        "stream": plan.stream,
        "method": plan.method,
        "original_bytes": plan.original_bytes,
        "coded_bytes": plan.coded_bytes,
        "streams": plan.streams.iter().map(step).collect::<Value>(),
        "columns": plan.columns.iter().map(column).collect::<Value>(),
    })
}

fn column(column: &Column) -> Value {
    json!({
        "name": String::from_utf8_lossy(&column.name),
        "kind": column.kind,
        "original_bytes": column.original_bytes,
        "coded_bytes": column.coded_bytes,
    })
}

pub(super) fn dictionary(name: &str, len: u64, id: &str) -> Value {
    json!({ "name": name, "bytes": len, "id": id })
}

/// The whole JSON document, as one line of printable ASCII, so that no file name can control a terminal.
pub(super) fn document(archives: Vec<Value>, dictionaries: Vec<Value>, total: &Listing) -> String {
    let total = json!({
        "archives": archives.len(),
        "archive_bytes": total.archive_bytes,
        "original_bytes": total.original_bytes,
        "frames": total.frames,
        "blocks": total.blocks,
        "memory_bytes": total.memory_bytes,
    });
    let text = json!({ "archives": archives, "dictionaries": dictionaries, "total": total }).to_string();
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ b' '..=b'~') => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    text.encode_utf16().map(escape).collect::<String>() + "\n"
}
