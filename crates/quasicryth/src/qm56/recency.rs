//! A level's most recently used indices, newest first.

pub(super) const CAPACITY: usize = 64;

#[derive(Clone)]
pub(super) struct Recency {
    indices: [u16; CAPACITY],
    len: usize,
}

impl Recency {
    pub(super) const EMPTY: Self = Self { indices: [0; CAPACITY], len: 0 };

    #[inline]
    pub(super) fn get(&self, rank: usize) -> Option<u16> {
        self.indices[..self.len].get(rank).copied()
    }

    /// Compares every place, which vectorises and has no branch to mispredict.
    #[inline]
    pub(super) fn rank(&self, index: u16) -> Option<usize> {
        let place = |rank: usize| if self.indices[rank] == index { rank as i16 } else { CAPACITY as i16 };
        Some((0..CAPACITY).map(place).fold(CAPACITY as i16, i16::min) as usize)
            .filter(|&rank| rank < self.len)
    }

    /// Puts `index`, which has that `rank` if it is here already, in front.
    #[inline]
    pub(super) fn promote(&mut self, index: u16, rank: Option<usize>) {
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
