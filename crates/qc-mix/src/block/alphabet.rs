//! What the model is told about each symbol of a codebook. All of this is part of the format.

use qc_codebook::{Codebook, Role, Symbol};

use crate::SymbolInfo;

pub(super) fn describe(codebook: &Codebook) -> Vec<SymbolInfo> {
    codebook.symbols().map(|symbol| describe_symbol(&symbol, codebook)).collect()
}

fn describe_symbol(symbol: &Symbol<'_>, codebook: &Codebook) -> SymbolInfo {
    let implied_space = usize::from(matches!(symbol.role, Role::Word | Role::OpeningByte));
    let mut info = SymbolInfo {
        weight_class: symbol.weight_class,
        group: symbol.group() as u8,
        shape: shape(symbol),
        width: saturated(symbol.text.len() + implied_space),
        ..SymbolInfo::default()
    };
    // Most symbols are words, for which this one check saves the several passes of `describe_layout`.
    if symbol.text.iter().any(|&byte| IS_LAYOUT[usize::from(byte)]) {
        describe_layout(symbol.text, &mut info);
    }
    let last_stem = || symbol.phrase.iter().rev().find_map(|&token| stem(&codebook.get(token)?));
    info.stem = if symbol.phrase.is_empty() { stem(symbol) } else { last_stem() }.unwrap_or(0);
    info.is_number = symbol.text.iter().all(u8::is_ascii_digit);
    info
}

static IS_LAYOUT: [bool; 256] = {
    let (mut table, mut left) = ([false; 256], b"\n\"()[]{}<>".as_slice());
    while let [byte, rest @ ..] = left {
        (table[*byte as usize], left) = (true, rest);
    }
    table
};

fn describe_layout(text: &[u8], info: &mut SymbolInfo) {
    let count = |wanted: u8| text.iter().filter(|&&byte| byte == wanted).count();
    info.width = text.iter().rev().position(|&byte| byte == b'\n').map_or(info.width, saturated);
    info.line_breaks = saturated(count(b'\n'));
    info.quotes = count(b'"') % 2 == 1;
    (info.closes, info.opens) = brackets(text);
}

fn saturated(count: usize) -> u8 {
    u8::try_from(count).unwrap_or(u8::MAX)
}

fn stem(token: &Symbol<'_>) -> Option<u32> {
    let is_word =
        if token.role == Role::Mark { token.opens_with_ideograph() } else { !token.text[0].is_ascii_digit() };
    is_word.then_some(token.stem + 1)
}

fn shape(symbol: &Symbol<'_>) -> u8 {
    const SPACED: u8 = 0x80;
    let last = symbol.text.iter().copied().rfind(|&byte| byte != b' ').unwrap_or(b' ');
    match (symbol.last_role, symbol.text[0]) {
        (Role::InnerByte, _) => 0,
        (Role::OpeningByte, _) => b'b',
        (Role::Word | Role::Glued, _) if last.is_ascii_digit() => b'0',
        (Role::Word | Role::Glued, b'A'..=b'Z') => b'A',
        (Role::Word | Role::Glued, _) => b'a',
        (Role::Mark, _) if symbol.opens_with_ideograph() => b'a',
        _ if symbol.text.ends_with(b" ") => (last ^ SPACED).max(1),
        _ => last.max(1),
    }
}

/// Whether `text` closes a bracket from before it, and the one it leaves open.
fn brackets(text: &[u8]) -> (bool, u8) {
    text.iter().fold((false, 0), |(closes, open), &byte| match byte {
        b'(' | b'[' | b'{' | b'<' => (closes, byte),
        b')' | b']' | b'}' | b'>' => (closes || open == 0, 0),
        _ => (closes, open),
    })
}
