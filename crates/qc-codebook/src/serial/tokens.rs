//! The tokens, as front-coded stems and their forms.

use super::field::{END, Field, FieldContexts};
use super::reader::{OVER_LIMITS, Reader, require};
use crate::case::Case;
use crate::token::MAX_TOKEN_BYTES;
use crate::{Codebook, Error, Role};

/// The fields coded so far for the current stem and the previous one, from which the contexts are made.
#[derive(Default)]
struct StemState {
    current: Vec<u8>,
    /// Hashes of the last one, two, three and four bytes of `current`.
    suffix_hashes: [u32; 4],
    shared: usize,
    /// The previous stem's first byte after the shared prefix.
    replaced: Option<u8>,
    /// One more than the code of the stem's latest form, or 0 before its first.
    form: u32,
    previous_forms: u32,
    forms: u32,
    weight: u32,
}

#[inline(always)]
fn extend_hashes([one, two, three, _]: [u32; 4], byte: u8) -> [u32; 4] {
    [0, one, two, three].map(|suffix| suffix * 67 + u32::from(byte) + 1)
}

impl StemState {
    #[inline]
    fn shared_length_contexts(&self) -> FieldContexts {
        let (len, shared) = (self.current.len() as u32, self.shared as u32);
        let with_length = |value: u32| value << 8 | len;
        Field::SharedLength.contexts(
            len.min(15) << 4 | shared.min(15),
            [0, len, shared, with_length(shared), with_length(self.suffix_hashes[1])],
        )
    }

    fn begin(&mut self, shared: usize) {
        self.replaced = self.current.get(shared).copied();
        self.current.truncate(shared);
        let suffix = &self.current[shared.saturating_sub(self.suffix_hashes.len())..];
        self.suffix_hashes = suffix.iter().copied().fold([0; 4], extend_hashes);
        self.shared = shared;
        self.previous_forms = std::mem::take(&mut self.forms);
        self.form = 0;
    }

    #[inline]
    fn push(&mut self, byte: u8) {
        self.current.push(byte);
        self.suffix_hashes = extend_hashes(self.suffix_hashes, byte);
    }

    /// Whether the stem sorts after the previous one, and `shared` is their whole common prefix.
    fn is_in_order(&self) -> bool {
        self.current.get(self.shared).copied() > self.replaced
    }

    #[inline]
    fn byte_contexts(&self) -> FieldContexts {
        let [one, two, three, four] = self.suffix_hashes;
        let new_bytes = self.current.len() - self.shared;
        if new_bytes > 0 {
            return Field::Byte.contexts(one, [self.current.len().min(12) as u32, one, two, three, four]);
        }
        // The stems are sorted, so this byte is greater than the one it replaces.
        let replaced = self.replaced.map_or(END, u16::from);
        let mut contexts = Field::FirstByte
            .contexts(replaced.into(), [replaced.into(), 0, 0, 0, one << 9 | u32::from(replaced)]);
        contexts.values[1..4].copy_from_slice(&Field::Byte.contexts(0, [0, one, two, three, 0]).values[1..4]);
        contexts
    }

    #[inline]
    fn form_contexts(&self) -> FieldContexts {
        let (len, after) = (self.current.len().min(15) as u32, |value: u32| value << 5 | self.form);
        let history = self.previous_forms << 3 | self.shared.min(7) as u32;
        let values = [len, self.weight, history, self.suffix_hashes[0], self.suffix_hashes[2]];
        Field::Form.contexts(
            self.form << 3 | if self.form == 0 { self.previous_forms & 7 } else { self.weight.min(7) },
            values.map(after),
        )
    }

    #[inline]
    fn weight_contexts(&self) -> FieldContexts {
        let (len, of_form) = (self.current.len().min(15) as u32, |value: u32| value << 5 | self.form);
        let history = self.weight << 4 | ((self.current.len() - self.shared).min(7) as u32) << 1;
        let is_first = u32::from(self.forms.count_ones() == 1);
        Field::Weight.contexts(
            self.form << 3 | if is_first == 1 { len / 4 } else { 3 + self.weight.div_ceil(2).min(4) },
            [is_first, len, history | is_first, self.forms, self.suffix_hashes[1]].map(of_form),
        )
    }

    fn set_form(&mut self, code: u16) {
        self.form = u32::from(code) + 1;
        self.forms |= 1 << code;
    }
}

impl Codebook {
    pub(super) fn write_tokens(&self, put: &mut impl FnMut(u16, FieldContexts)) {
        let mut stems = StemState::default();
        let mut stem = Vec::new();
        for forms in self.entries[..self.token_count()].chunk_by(|left, right| left.stem == right.stem) {
            self.text(&forms[0]).clone_into(&mut stem);
            forms[0].case.fold(&mut stem);
            let shared = stem.iter().zip(&stems.current).take_while(|(left, right)| left == right).count();
            put(shared as u16, stems.shared_length_contexts());
            stems.begin(shared);
            for &byte in &stem[shared..] {
                put(byte.into(), stems.byte_contexts());
                stems.push(byte);
            }
            put(END, stems.byte_contexts());
            for form in forms {
                let code = form.role as u16 * Case::ALL.len() as u16 + form.case as u16;
                put(code, stems.form_contexts());
                stems.set_form(code);
                put(form.weight_class.into(), stems.weight_contexts());
                stems.weight = form.weight_class.into();
            }
            put(END, stems.form_contexts());
        }
        put(END, stems.shared_length_contexts());
    }
}

impl<Get: FnMut(FieldContexts) -> u16> Reader<Get> {
    pub(super) fn tokens(&mut self) -> Result<(), Error> {
        let mut stems = StemState::default();
        while let Some(shared) = self.item(stems.shared_length_contexts()) {
            require(
                usize::from(shared) <= stems.current.len(),
                "a shared length above the length of the previous stem",
            )?;
            stems.begin(shared.into());
            while let Some(byte) = self.item(stems.byte_contexts()) {
                require(stems.current.len() < MAX_TOKEN_BYTES, "a stem of more than 128 bytes")?;
                stems.push(byte as u8);
            }
            require(
                stems.is_in_order(),
                "a stem whose first new byte is missing or not above the previous stem's",
            )?;
            self.forms(&mut stems)?;
        }
        Ok(())
    }

    fn forms(&mut self, stems: &mut StemState) -> Result<(), Error> {
        while let Some(code) = self.item(stems.form_contexts()) {
            let (role, case) = (usize::from(code) / Case::ALL.len(), usize::from(code) % Case::ALL.len());
            require(role < Role::ALL.len(), "a form above 17")?;
            require(u32::from(code) >= stems.form, "a form that is not above the previous form of its stem")?;
            let fits_text = self.codebook.bytes.len() + stems.current.len() <= self.text_len;
            require(fits_text, "tokens whose total length is above the original's")?;
            require(self.codebook.has_room(stems.current.len()), OVER_LIMITS)?;
            self.codebook.push_token(&stems.current, stems.form > 0, Role::ALL[role], Case::ALL[case]);
            stems.set_form(code);
            stems.weight = self.weight(stems.weight_contexts())?.into();
        }
        require(stems.form > 0, "a stem with 0 forms, where at least 1 is needed")
    }
}
