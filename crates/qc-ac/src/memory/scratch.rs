//! Buffers that outlive a block.
//!
//! The owner of a [`Scratch`] lends it to the current thread for the length of a call. A codec can then take
//! and return buffers at any depth, without an extra argument in its public functions. While no scratch is
//! lent, buffers are simply allocated and freed.

use std::any::Any;
use std::cell::RefCell;
use std::fmt;

/// Smaller buffers are not kept, because the allocator reuses them without going to the system.
const MIN_KEPT_BYTES: usize = 32 << 10;

const MAX_BUFFERS: usize = 32;

/// A buffer is reused only if it is at most this many times the request, so that a small request does not
/// take the one large buffer.
const MAX_EXCESS: usize = 4;

/// A kept buffer is freed when it falls short of a request by at most one part in this many.
const OUTGROWN_FRACTION: usize = 2;

thread_local!(static LENT: RefCell<Scratch> = const { RefCell::new(Scratch::new(0)) });

/// Keeps vectors for reuse, and at most one value of each type for [`with_kept`].
pub struct Scratch {
    /// Each vector with its capacity in bytes, the oldest first.
    buffers: Vec<(usize, Box<dyn Any + Send + Sync>)>,
    max_bytes: usize,
    values: Vec<Box<dyn Any + Send + Sync>>,
}

/// Takes the buffers back from the thread, even if the work unwinds.
struct Loan<'owner>(&'owner mut Scratch);

impl Loan<'_> {
    fn exchange(&mut self) {
        let _ = LENT.try_with(|lent| std::mem::swap(&mut *lent.borrow_mut(), self.0));
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        self.exchange();
    }
}

impl Scratch {
    /// An empty scratch that keeps up to `max_bytes` of vectors.
    pub const fn new(max_bytes: usize) -> Self {
        Self { buffers: Vec::new(), max_bytes, values: Vec::new() }
    }

    /// Changes the limit on kept bytes. Lowering it frees all the kept vectors.
    pub fn keep_up_to(&mut self, max_bytes: usize) {
        if std::mem::replace(&mut self.max_bytes, max_bytes) > max_bytes {
            self.buffers.clear();
        }
    }

    /// Runs `work` with this scratch lent to the thread, so that its buffers are taken from here and recycled
    /// to here.
    pub fn lend<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let mut loan = Loan(self);
        loan.exchange();
        work()
    }

    /// The total capacity of the kept vectors, in bytes.
    fn bytes(&self) -> usize {
        self.buffers.iter().map(|(bytes, _)| bytes).sum()
    }
}

impl fmt::Debug for Scratch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Scratch").field("bytes", &self.bytes()).finish_non_exhaustive()
    }
}

/// The smallest kept vector that has room for `capacity` items, emptied.
pub(super) fn take<T: 'static>(capacity: usize) -> Option<Vec<T>> {
    let mut kept = take_as_left(capacity)?;
    kept.clear();
    Some(kept)
}

/// As [`take`], but the vector still holds the items that its last user left in it.
pub(super) fn take_as_left<T: 'static>(capacity: usize) -> Option<Vec<T>> {
    let wanted = capacity.checked_mul(size_of::<T>()).filter(|&bytes| bytes >= MIN_KEPT_BYTES)?;
    let take = |lent: &RefCell<Scratch>| {
        let buffers = &mut lent.borrow_mut().buffers;
        let fits = |&at: &usize| {
            let (bytes, buffer) = &buffers[at];
            buffer.is::<Vec<T>>() && (bytes / MAX_EXCESS..=*bytes).contains(&wanted)
        };
        let Some(at) = (0..buffers.len()).filter(fits).min_by_key(|&at| buffers[at].0) else {
            // A buffer that is slightly too small has been outgrown, and is unlikely to be used again.
            let is_outgrown = |(bytes, buffer): &(usize, Box<dyn Any + Send + Sync>)| {
                buffer.is::<Vec<T>>() && (wanted - wanted / OUTGROWN_FRACTION..wanted).contains(bytes)
            };
            if let Some(at) = buffers.iter().position(is_outgrown) {
                buffers.remove(at);
            }
            return None;
        };
        buffers.remove(at).1.downcast().ok().map(|buffer| *buffer)
    };
    LENT.try_with(take).ok()?
}

/// Runs `work` on the kept value of type `T`, or on a default value if there is none. The value is kept
/// afterwards.
pub fn with_kept<T: Default + Send + Sync + 'static, R>(work: impl FnOnce(&mut T) -> R) -> R {
    let take = |lent: &RefCell<Scratch>| {
        let values = &mut lent.borrow_mut().values;
        let at = values.iter().position(|value| value.is::<T>())?;
        values.swap_remove(at).downcast().ok()
    };
    let mut value: Box<T> = LENT.try_with(take).ok().flatten().unwrap_or_default();
    let result = work(&mut value);
    let _ = LENT.try_with(|lent| {
        let values = &mut lent.borrow_mut().values;
        // A nested call within `work` may already have left a value of this type.
        if !values.iter().any(|other| other.is::<T>()) {
            values.push(value);
        }
    });
    result
}

/// Offers a buffer that is no longer needed for later use. Dropping it instead costs only time.
pub fn recycle<T: Send + Sync + 'static>(mut buffer: Vec<T>) {
    let bytes = buffer.capacity() * size_of::<T>();
    if std::mem::needs_drop::<T>() {
        buffer.clear();
    }
    let _ = LENT.try_with(|lent| {
        let scratch = &mut *lent.borrow_mut();
        if (MIN_KEPT_BYTES..=scratch.max_bytes).contains(&bytes) {
            while scratch.buffers.len() == MAX_BUFFERS || scratch.bytes() + bytes > scratch.max_bytes {
                scratch.buffers.remove(0);
            }
            scratch.buffers.push((bytes, Box::new(buffer)));
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::memory::zeroed;

    const LEN: usize = MIN_KEPT_BYTES;

    #[test]
    fn a_buffer_comes_back_cleared_in_a_later_loan_and_nowhere_else() {
        let (mut scratch, used) = (Scratch::new(4 * LEN), vec![7_u16; LEN]);
        let address = used.as_ptr();
        scratch.lend(|| recycle(used));
        assert!(take::<u16>(LEN).is_none() && scratch.lend(|| take::<u8>(LEN)).is_none());
        let again = scratch.lend(|| zeroed::<u16>(LEN)).unwrap();
        assert!(again.as_ptr() == address && again == vec![0; LEN] && scratch.bytes() == 0);
    }

    #[test]
    fn the_oldest_buffers_make_room() {
        let mut scratch = Scratch::new(4 * LEN);
        scratch.lend(|| [3, 2, 5, 1].map(|times| recycle(vec![0_u8; times * LEN])));
        assert_eq!(scratch.bytes(), 3 * LEN);
    }
}
