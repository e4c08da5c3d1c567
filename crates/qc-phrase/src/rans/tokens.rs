//! The tokens that have been decoded so far.

/// Tokens move this many at a time, and the excess is overwritten.
pub(crate) const STRIDE: usize = 8;

type Stride = [u32; STRIDE];

/// A buffer of tokens. The methods that add tokens return `None` if there is no room, or nothing to copy
/// from.
pub(crate) struct Tokens<'tokens> {
    buffer: &'tokens mut [u32],
    pub(crate) len: usize,
}

impl<'tokens> Tokens<'tokens> {
    /// The last [`STRIDE`] of `buffer` is for the excess.
    pub(crate) fn new(buffer: &'tokens mut [u32]) -> Self {
        Self { buffer, len: 0 }
    }

    /// Adds the first `count` of `source`, which has at least [`STRIDE`] more.
    #[inline(always)]
    pub(crate) fn extend(&mut self, source: &[u32], count: usize) -> Option<()> {
        self.fill(count, |_, done| stride(source, done))
    }

    /// Adds `count` tokens, each a copy of the token `distance` before it.
    #[inline(always)]
    pub(crate) fn repeat(&mut self, distance: usize, count: usize) -> Option<()> {
        let start = self.len.checked_sub(distance)?;
        if distance >= STRIDE {
            return self.fill(count, |buffer, done| stride(buffer, start + done));
        }
        let run = self.buffer.get_mut(start..self.len + count)?;
        (distance..run.len()).for_each(|at| run[at] = run[at - distance]);
        self.len += count;
        Some(())
    }

    #[inline(always)]
    fn fill(&mut self, count: usize, read: impl Fn(&[u32], usize) -> Option<Stride>) -> Option<()> {
        let mut done = 0;
        loop {
            let (tokens, at) = (read(self.buffer, done)?, self.len + done);
            self.buffer.get_mut(at..at + STRIDE)?.copy_from_slice(&tokens);
            done += STRIDE;
            if done >= count {
                self.len += count;
                return Some(());
            }
        }
    }
}

#[inline(always)]
fn stride(tokens: &[u32], at: usize) -> Option<Stride> {
    tokens.get(at..at + STRIDE)?.try_into().ok()
}
