//! Escaping file names and contents, so that they cannot send control sequences to the terminal.

use std::fmt::Write;
use std::path::Path;

use unicode_width::UnicodeWidthChar;

/// `bytes` with control characters, direction overrides and invalid UTF-8 written as escapes.
pub(crate) fn escape(bytes: &[u8]) -> String {
    let mut shown = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            let reorders = matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || reorders || matches!(character, '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
            {
                shown.extend(character.escape_default());
            } else {
                shown.push(character);
            }
        }
        for byte in chunk.invalid() {
            let _ = write!(shown, "\\x{byte:02x}");
        }
    }
    shown
}

/// Cuts `text` to at most `columns` columns, marking a cut with an ellipsis. A character of no width counts
/// as one column.
pub(crate) fn shorten(text: &str, columns: usize) -> String {
    let mut used = 0;
    let fits = |character: &char| {
        used += character.width().unwrap_or(1).max(1);
        used < columns
    };
    let kept: String = text.chars().take_while(fits).collect();
    if kept.len() < text.len() { kept + "…" } else { kept }
}

pub(crate) fn name(path: &Path) -> String {
    escape(path.as_os_str().as_encoded_bytes())
}

/// Writes a line to standard error. A failure is ignored, since there is nowhere to report it.
pub(crate) fn note(message: impl std::fmt::Display) {
    let _ = crate::blocking::print(same_file::Handle::stderr(), format!("{message}\n").as_bytes());
}
