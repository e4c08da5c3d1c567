//! Translates grep's basic and extended regular expressions to the library's syntax.

type Translated<T> = Result<T, &'static str>;

/// The characters that are special in the library's syntax, inside or outside brackets, and so need escaping.
const SPECIAL: &[u8] = br"\.+*?()|[]{}^$#&-~";

/// The classes that cover all of Unicode in grep, with their translations. The library's classes of the same
/// names cover only ASCII.
const WIDE_CLASSES: [(&[u8], &str); 6] = [
    (b"alpha", r"\p{Alphabetic}"),
    (b"alnum", r"\p{Alphabetic}0-9"),
    (b"upper", r"\p{Uppercase}"),
    (b"lower", r"\p{Lowercase}"),
    (b"space", r"\s"),
    (b"print", r"\P{Control}"),
];
const ASCII_CLASSES: [&[u8]; 6] = [b"blank", b"cntrl", b"digit", b"graph", b"punct", b"xdigit"];

pub(super) fn translate(pattern: &[u8], is_extended: bool) -> Translated<Vec<u8>> {
    let mut translator = Translator {
        unread: pattern,
        is_extended,
        regex: Vec::new(),
        groups: Vec::new(),
        atom: None,
        is_repeated: false,
        is_at_start: true,
    };
    while let Some(&byte) = translator.unread.split_off_first() {
        translator.add(byte)?;
    }
    if translator.groups.is_empty() { Ok(translator.regex) } else { Err("a ( is not closed") }
}

struct Translator<'pattern> {
    unread: &'pattern [u8],
    is_extended: bool,
    regex: Vec<u8>,
    /// Where each open group begins in `regex`.
    groups: Vec<usize>,
    /// Where in `regex` the atom begins that a repetition would apply to, and whether it is already repeated.
    atom: Option<usize>,
    is_repeated: bool,
    /// Whether nothing has come since the start of the pattern, of a group or of an alternative.
    is_at_start: bool,
}

impl Translator<'_> {
    fn add(&mut self, mut byte: u8) -> Translated<()> {
        let is_escaped = byte == b'\\';
        if is_escaped {
            byte = *self.unread.split_off_first().ok_or("it ends in a backslash")?;
        }
        // `( ) | + ? {` are operators when bare in an extended expression, and when escaped in a basic one.
        let is_operator = is_escaped != self.is_extended;
        let was_at_start = std::mem::take(&mut self.is_at_start);
        match byte {
            b'(' if is_operator => {
                self.groups.push(self.regex.len());
                self.begin_alternative(b"(?:");
            }
            b'|' if is_operator => self.begin_alternative(b"|"),
            b')' if is_operator && !(self.is_extended && self.groups.is_empty()) => {
                (self.atom, self.is_repeated) =
                    (Some(self.groups.pop().ok_or("a ) has no matching (")?), false);
                self.regex.push(b')');
            }
            b'+' | b'?' if is_operator => self.repeat(&[byte]),
            b'{' if is_operator => self.add_interval()?,
            b'*' if !is_escaped => self.repeat(b"*"),
            b'^' if !is_escaped && (self.is_extended || was_at_start) => self.add_anchor(b"^"),
            b'$' if !is_escaped && (self.is_extended || self.is_at_end()) => self.add_anchor(b"$"),
            b'.' if !is_escaped => self.add_atom(b"."),
            b'[' if !is_escaped => self.add_brackets()?,
            b'1'..=b'9' if is_escaped => return Err("back-references are not supported"),
            b'w' | b'W' | b's' | b'S' | b'd' | b'D' if is_escaped => self.add_atom(&[b'\\', byte]),
            b'b' | b'B' | b'<' | b'>' if is_escaped => self.add_anchor(&[b'\\', byte]),
            b'`' if is_escaped => self.add_anchor(b"^"),
            b'\'' if is_escaped => self.add_anchor(b"$"),
            _ => self.add_literal(byte),
        }
        Ok(())
    }

    fn is_at_end(&self) -> bool {
        matches!(self.unread, [] | [b'\\', b')' | b'|', ..])
    }

    fn begin_alternative(&mut self, regex: &[u8]) {
        self.add_anchor(regex);
        self.is_at_start = true;
    }

    fn add_anchor(&mut self, regex: &[u8]) {
        self.atom = None;
        self.regex.extend(regex);
    }

    fn add_atom(&mut self, regex: &[u8]) {
        (self.atom, self.is_repeated) = (Some(self.regex.len()), false);
        self.regex.extend(regex);
    }

    fn add_literal(&mut self, first: u8) {
        let literal = self.character(first);
        self.add_atom(&literal);
    }

    /// Reads the character that begins with `first`, and returns it with a backslash if it needs one.
    fn character(&mut self, first: u8) -> Vec<u8> {
        let is_continuation = |byte: &&u8| !first.is_ascii() && byte.leading_ones() == 1;
        let (rest, unread) = self.unread.split_at(self.unread.iter().take_while(is_continuation).count());
        self.unread = unread;
        [if SPECIAL.contains(&first) { br"\" } else { &[][..] }, &[first], rest].concat()
    }

    /// With nothing to repeat, the operator is a literal in a basic expression and is left out of an extended one.
    fn repeat(&mut self, operator: &[u8]) {
        let Some(start) = self.atom else {
            let literal = if self.is_extended { &[] } else { operator };
            return literal.iter().for_each(|&byte| self.add_literal(byte));
        };
        // A repeated atom is grouped before it is repeated again, or the library would read `*?` as a lazy
        // `*`.
        if std::mem::replace(&mut self.is_repeated, true) {
            self.regex.splice(start..start, *b"(?:");
            self.regex.push(b')');
        }
        self.regex.extend(operator);
    }

    fn add_interval(&mut self) -> Translated<()> {
        let len = self.unread.iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b',').count();
        let (bounds, rest) = self.unread.split_at(len);
        let closing: &[u8] = if self.is_extended { b"}" } else { br"\}" };
        match rest.strip_prefix(closing).filter(|_| len > 0) {
            Some(rest) => {
                self.unread = rest;
                self.repeat(
                    &[if bounds.starts_with(b",") { &b"{0"[..] } else { b"{" }, bounds, b"}"].concat(),
                );
            }
            None if self.is_extended => self.add_literal(b'{'),
            None => return Err(r"a \{ is not followed by counts and \}"),
        }
        Ok(())
    }

    fn add_brackets(&mut self) -> Translated<()> {
        const UNCLOSED: &str = "a [ is not closed";
        let mut class = b"[".to_vec();
        if let Some(rest) = self.unread.strip_prefix(b"^") {
            (class, self.unread) = (b"[^".to_vec(), rest);
        }
        let (members_start, mut can_start_range) = (class.len(), false);
        loop {
            let byte = *self.unread.split_off_first().ok_or(UNCLOSED)?;
            let is_range = byte == b'-' && can_start_range && !self.unread.starts_with(b"]");
            let ends_in_dash = class.ends_with(b"-") && !class.ends_with(br"\-");
            can_start_range = !is_range && !ends_in_dash;
            match (byte, self.unread) {
                (b']', _) if class.len() > members_start => break,
                (b'[', [mark @ (b':' | b'=' | b'.'), rest @ ..]) => {
                    let len = rest.windows(2).position(|pair| pair == [*mark, b']']).ok_or(UNCLOSED)?;
                    class.extend(named_members(*mark, &rest[..len])?);
                    self.unread = &rest[len + 2..];
                }
                _ if is_range => class.push(b'-'),
                _ => class.extend(self.character(byte)),
            }
        }
        class.push(b']');
        str::from_utf8(&class).map_err(|_| "brackets hold a byte that is not UTF-8")?;
        self.add_atom(&class);
        Ok(())
    }
}

/// Translates `[:name:]`, `[=name=]` or `[.name.]`. `mark` is the colon, the equals sign or the dot.
fn named_members(mark: u8, name: &[u8]) -> Translated<Vec<u8>> {
    let wide = WIDE_CLASSES.iter().find(|(class, _)| *class == name);
    match (mark, name, wide) {
        (b':', _, Some((_, members))) => Ok(members.as_bytes().to_vec()),
        (b':', ..) if ASCII_CLASSES.contains(&name) => Ok([b"[:", name, b":]"].concat()),
        (b':', ..) => Err("a class has an unknown name"),
        (_, &[byte], _) if byte.is_ascii() => Ok(format!(r"\x{byte:02X}").into_bytes()),
        _ => Err("[= =] and [. .] take one ASCII character"),
    }
}
