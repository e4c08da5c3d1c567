//! The output of `qcgrep`, in the format of GNU grep.

use std::io::{IsTerminal, Write};

use qc_search::Highlighter;
use quasicryth::{Line, Pattern, QueryError};

use super::args::Args;
use crate::text;

/// The SGR parameters of the colours, which are GNU grep's defaults.
const MATCH: &str = "01;31";
const NAME: &str = "35";
const NUMBER: &str = "32";
const SEPARATOR: &str = "36";

pub(super) struct Printer<'args> {
    args: &'args Args,
    has_names: bool,
    has_colour: bool,
    /// At a terminal, names and lines are escaped.
    is_terminal: bool,
    highlighter: Option<Highlighter>,
}

impl<'args> Printer<'args> {
    pub(super) fn new(
        args: &'args Args,
        pattern: &Pattern,
        has_many_files: bool,
    ) -> Result<Self, QueryError> {
        let (has_names, has_colour) =
            (args.with_filename || (has_many_files && !args.no_filename), args.has_colour());
        let highlighter =
            (has_colour || args.only_matching).then(|| Highlighter::new(pattern)).transpose()?;
        Ok(Self { args, has_names, has_colour, is_terminal: std::io::stdout().is_terminal(), highlighter })
    }

    pub(super) fn name(&self, name: &[u8], output: &mut Vec<u8>) {
        self.paint(NAME, name, output);
        output.push(b'\n');
    }

    pub(super) fn count(&self, name: &[u8], count: u64, output: &mut Vec<u8>) {
        self.name_before(name, b":", output);
        _ = writeln!(output, "{count}");
    }

    /// Prints the `--` that separates groups of lines, if context was asked for.
    pub(super) fn gap(&self, output: &mut Vec<u8>) {
        if self.args.context().is_some() {
            self.paint(SEPARATOR, b"--", output);
            output.push(b'\n');
        }
    }

    pub(super) fn line(&self, name: &[u8], line: Line<'_>, output: &mut Vec<u8>) {
        let text = line.text.strip_suffix(b"\n").unwrap_or(line.text);
        let highlighter = self.highlighter.as_ref().filter(|_| line.is_context == self.args.invert_match);
        let matches = highlighter.into_iter().flat_map(|highlighter| highlighter.matches(text));
        if self.args.only_matching {
            return matches.for_each(|found| {
                self.prefix(name, line, output);
                self.paint(MATCH, &text[found], output);
                output.push(b'\n');
            });
        }
        self.prefix(name, line, output);
        let mut printed = 0;
        for found in matches {
            self.plain(&text[printed..found.start], output);
            printed = found.end;
            self.paint(MATCH, &text[found], output);
        }
        let rest = &text[printed..];
        self.plain(rest.strip_suffix(b"\r").filter(|_| self.is_terminal).unwrap_or(rest), output);
        output.push(b'\n');
    }

    fn prefix(&self, name: &[u8], line: Line<'_>, output: &mut Vec<u8>) {
        let separator = if line.is_context { b"-" } else { b":" };
        self.name_before(name, separator, output);
        if self.args.line_number {
            self.paint(NUMBER, line.number.to_string().as_bytes(), output);
            self.paint(SEPARATOR, separator, output);
        }
    }

    fn name_before(&self, name: &[u8], separator: &[u8], output: &mut Vec<u8>) {
        if self.has_names {
            self.paint(NAME, name, output);
            self.paint(SEPARATOR, separator, output);
        }
    }

    fn paint(&self, colour: &str, text: &[u8], output: &mut Vec<u8>) {
        if !self.has_colour {
            return self.plain(text, output);
        }
        _ = write!(output, "\x1B[{colour}m\x1B[K");
        self.plain(text, output);
        output.extend(b"\x1B[m\x1B[K");
    }

    fn plain(&self, text: &[u8], output: &mut Vec<u8>) {
        if self.is_terminal {
            output.extend(
                text.split(|&byte| byte == b'\t').map(text::escape).collect::<Vec<_>>().join("\t").bytes(),
            );
        } else {
            output.extend_from_slice(text);
        }
    }
}
