//! Buffers that outlive a block.
//!
//! Their owner lends them to the thread for the length of a call. So a codec can take and return a buffer at any depth, and
//! its public functions need no further argument. With nothing lent, buffers are simply allocated and freed.

use std::any::Any;
use std::cell::RefCell;
use std::fmt;

/// The allocator hands out smaller blocks again by itself, without going to the system.
const MIN_KEPT_BYTES: usize = 32 << 10;

const MAX_BUFFERS: usize = 32;

/// A buffer serves a request of down to this fraction of it, so that a small request does not take the one large buffer.
const MAX_EXCESS: usize = 4;

/// A buffer is dropped when one is needed that is larger by up to this fraction.
const OUTGROWN_FRACTION: usize = 2;

thread_local!(static LENT: RefCell<Scratch> = const { RefCell::new(Scratch::new(0)) });

/// Vectors of any type, and one value of any type.
pub struct Scratch {
    /// Each with its capacity in bytes, the oldest first.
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
    /// It will keep up to this many bytes.
    pub const fn new(max_bytes: usize) -> Self {
        Self { buffers: Vec::new(), max_bytes, values: Vec::new() }
    }

    /// Changes that limit. A lower one frees the buffers.
    pub fn keep_up_to(&mut self, max_bytes: usize) {
        if std::mem::replace(&mut self.max_bytes, max_bytes) > max_bytes {
            self.buffers.clear();
        }
    }

    /// Runs `work`, whose buffers come from here and go back here.
    pub fn lend<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let mut loan = Loan(self);
        loan.exchange();
        work()
    }

    /// What it holds now.
    pub fn bytes(&self) -> usize {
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

/// The same, with the items that its last user left in it.
pub(super) fn take_as_left<T: 'static>(capacity: usize) -> Option<Vec<T>> {
    let wanted = capacity.checked_mul(size_of::<T>()).filter(|&bytes| bytes >= MIN_KEPT_BYTES)?;
    let take = |lent: &RefCell<Scratch>| {
        let buffers = &mut lent.borrow_mut().buffers;
        let fits = |&at: &usize| {
            let (bytes, buffer) = &buffers[at];
            buffer.is::<Vec<T>>() && (bytes / MAX_EXCESS..=*bytes).contains(&wanted)
        };
        let Some(at) = (0..buffers.len()).filter(fits).min_by_key(|&at| buffers[at].0) else {
            // One that is just too small has been outgrown, and would be kept for nothing.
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

/// Runs `work` on the kept value of its type, or on a new one, which is kept afterwards.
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
        // A call within `work` may have left one.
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
