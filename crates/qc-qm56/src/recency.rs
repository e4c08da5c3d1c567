//! A move-to-front list of one level's most recently used indices.

pub(crate) const CAPACITY: usize = 64;

#[derive(Clone)]
pub(crate) struct Recency {
    indices: [u16; CAPACITY],
    len: usize,
}

impl Recency {
    pub(crate) const EMPTY: Self = Self { indices: [0; CAPACITY], len: 0 };

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn get(&self, rank: usize) -> Option<u16> {
        self.indices[..self.len].get(rank).copied()
    }

    /// The position of `index`. All slots are compared, so the loop vectorises and has no branch.
    #[inline]
    pub(crate) fn rank(&self, index: u16) -> Option<usize> {
        let place = |rank: usize| if self.indices[rank] == index { rank as i16 } else { CAPACITY as i16 };
        Some((0..CAPACITY).map(place).fold(CAPACITY as i16, i16::min) as usize)
            .filter(|&rank| rank < self.len)
    }

    /// Moves `index` to the front. `rank` is its position, or `None` if it is not in the list.
    #[inline]
    pub(crate) fn move_to_front(&mut self, index: u16, rank: Option<usize>) {
        match rank {
            Some(rank) => self.indices.copy_within(..rank, 1),
            None => {
                self.indices.copy_within(..CAPACITY - 1, 1);
                self.len = CAPACITY.min(self.len + 1);
            }
        }
        self.indices[0] = index;
    }
}
