//! The tokens that have been decoded so far.

/// Tokens move this many at a time, and the excess is overwritten.
pub(super) const STRIDE: usize = 8;

type Stride = [u32; STRIDE];

/// Adding gives `None` where there is no room, or nothing to copy from.
pub(super) struct Tokens<'room> {
    room: &'room mut [u32],
    pub(super) len: usize,
}

impl<'room> Tokens<'room> {
    /// The last [`STRIDE`] of `room` is for the excess.
    pub(super) fn new(room: &'room mut [u32]) -> Self {
        Self { room, len: 0 }
    }

    /// Adds the first `count` of `source`, which has at least [`STRIDE`] more.
    #[inline(always)]
    pub(super) fn extend(&mut self, source: &[u32], count: usize) -> Option<()> {
        self.fill(count, |_, done| stride(source, done))
    }

    /// Adds `count` tokens that are each the one `distance` before.
    #[inline(always)]
    pub(super) fn repeat(&mut self, distance: usize, count: usize) -> Option<()> {
        let start = self.len.checked_sub(distance)?;
        if distance >= STRIDE {
            return self.fill(count, |room, done| stride(room, start + done));
        }
        let run = self.room.get_mut(start..self.len + count)?;
        (distance..run.len()).for_each(|at| run[at] = run[at - distance]);
        self.len += count;
        Some(())
    }

    #[inline(always)]
    fn fill(&mut self, count: usize, read: impl Fn(&[u32], usize) -> Option<Stride>) -> Option<()> {
        let mut done = 0;
        loop {
            let (tokens, at) = (read(self.room, done)?, self.len + done);
            self.room.get_mut(at..at + STRIDE)?.copy_from_slice(&tokens);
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
