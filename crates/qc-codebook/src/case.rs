//! ASCII case, so that `word`, `Word` and `WORD` share one stem in the codebook.

/// How a token is made from its stem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Case {
    Verbatim,
    Capitalised,
    Upper,
}

impl Case {
    pub(crate) const ALL: [Self; 3] = [Self::Verbatim, Self::Capitalised, Self::Upper];

    pub(crate) fn of(token: &[u8]) -> Self {
        match token {
            [b'A'..=b'Z', tail @ ..] if !tail.iter().any(u8::is_ascii_uppercase) => Self::Capitalised,
            [b'A'..=b'Z', tail @ ..] if !tail.iter().any(u8::is_ascii_lowercase) => Self::Upper,
            _ => Self::Verbatim,
        }
    }

    /// Turns a token of this case into its stem.
    pub(crate) fn fold(self, token: &mut [u8]) {
        if self != Self::Verbatim {
            token.make_ascii_lowercase();
        }
    }

    /// Turns a stem into the token of this case.
    pub(crate) fn apply(self, stem: &mut [u8]) {
        match (self, stem) {
            (Self::Capitalised, [first, ..]) => first.make_ascii_uppercase(),
            (Self::Upper, stem) => stem.make_ascii_uppercase(),
            _ => {}
        }
    }
}
