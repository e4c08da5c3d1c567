//! The trained parameters of both codecs, and their stored form.

use qc_ac::field::{FieldError, check};

use crate::copies::{self, Lengths};
use crate::mixing::{self, BYTES, Effort};
use crate::{prefix, prior};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Parameters {
    /// The length of each byte's path in the mixing models.
    pub(crate) tree: [u8; BYTES],
    pub(crate) mixers: [mixing::Parameters; Effort::EVERY.len()],
    pub(crate) codes: Lengths,
}

impl Parameters {
    pub(crate) fn untrained(content_len: usize) -> Self {
        Self {
            tree: prefix::lengths(&prior::counts(), prefix::MAX_BITS),
            mixers: Effort::EVERY.map(mixing::Parameters::untrained),
            codes: Lengths::untrained(content_len),
        }
    }

    pub(crate) fn read(mut bytes: &[u8]) -> Result<Self, FieldError> {
        let tree: [u8; BYTES] = copies::take_array(&mut bytes)?;
        tree.iter().try_for_each(|&len| {
            check("length of a byte's path", len.into(), 1..=prefix::MAX_BITS.into()).map(drop)
        })?;
        if prefix::fullness(&tree).is_ne() {
            return Err(FieldError::Unreadable("tree of bytes"));
        }
        let [normal, best] = Effort::EVERY.map(|effort| mixing::Parameters::read(&mut bytes, effort));
        let parameters = Self { tree, mixers: [normal?, best?], codes: Lengths::read(&mut bytes)? };
        check("number of bytes after the parameters", bytes.len() as u64, 0..=0).map(|_| parameters)
    }

    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = self.tree.to_vec();
        self.mixers.iter().for_each(|mixer| mixer.write(&mut bytes));
        self.codes.write(&mut bytes);
        bytes
    }
}
