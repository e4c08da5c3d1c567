//! The distinct grams of one kind.

use hashbrown::HashSet;

/// Grams are entered in batches, so that their cache misses overlap.
const BATCH_LEN: usize = 256;

pub(super) struct GramSet {
    /// `None` once there are too many.
    grams: Option<HashSet<u64>>,
    limit: usize,
    batch: [u64; BATCH_LEN],
    batch_len: usize,
    /// The previous gram, which is not entered twice. Neighbouring long grams are mostly the same.
    latest: Option<u64>,
}

impl GramSet {
    pub(super) fn new(limit: usize) -> Self {
        Self { grams: Some(HashSet::new()), limit, batch: [0; BATCH_LEN], batch_len: 0, latest: None }
    }

    #[inline(always)]
    pub(super) fn insert_if(&mut self, is_gram: bool, gram: u64) {
        self.batch[self.batch_len % BATCH_LEN] = gram;
        self.batch_len += usize::from(is_gram & (self.latest != Some(gram)));
        self.latest = is_gram.then_some(gram);
        if self.batch_len == BATCH_LEN {
            self.enter_batch();
        }
    }

    #[inline(never)]
    fn enter_batch(&mut self) {
        let batch = &self.batch[..std::mem::take(&mut self.batch_len)];
        self.grams.iter_mut().for_each(|grams| grams.extend(batch));
        self.grams.take_if(|grams| grams.len() > self.limit);
    }

    /// Takes the grams, or returns `None` if there were more than the limit.
    pub(super) fn finish(&mut self) -> Option<HashSet<u64>> {
        self.enter_batch();
        self.grams.take()
    }
}
