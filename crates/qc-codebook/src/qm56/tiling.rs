//! The trait through which a tiling limits phrase selection.

use bitvec::field::BitField;
use bitvec::vec::BitVec;
use qc_tiling::{DeepPosition, Pool, Tile, cover};

/// Decides where QM56's encoder may use a phrase. The decoder never sees a tiling, and only phrases that
/// match the text are used, so an implementation can change an archive's size but not its contents.
///
/// ```
/// use qc_codebook::qm56::{Lexicon, PhraseTiling, Text};
/// use qc_tiling::Tile;
///
/// /// LS repeated, which deflates once: it offers phrases of three words, and none longer.
/// struct Triples;
///
/// impl PhraseTiling for Triples {
///     fn rows(&self, words: usize) -> Vec<Vec<Tile>> {
///         vec![[Tile::L, Tile::S].repeat(words.div_ceil(3))]
///     }
/// }
///
/// let lexicon = Lexicon::new(&Text::new(b"a b c a b c a b c ")?);
/// let lengths: Vec<usize> = lexicon.events_with_tiling(&Triples).iter().map(|event| event.words()).collect();
/// assert_eq!(lengths, [3, 3, 3]);
/// # Ok::<(), qc_codebook::Error>(())
/// ```
pub trait PhraseTiling {
    /// Any number of bottom rows for a text of `words` words, of which an L covers two and an S one.
    /// A row that is too long is cut, and one that is too short is continued with S tiles.
    fn rows(&self, words: usize) -> Vec<Vec<Tile>>;

    /// A test of whether a phrase may be used at a position in a text of `words` words.
    ///
    /// By default a pair is allowed anywhere, and a longer phrase at the
    /// [`deep_positions`](qc_tiling::deep_positions) of any of the [`rows`](Self::rows). Override this
    /// to apply another rule, or to find the same positions faster.
    fn offers(&self, words: usize) -> impl Fn(DeepPosition) -> bool {
        let pool = pool_of(self.rows(words), words);
        move |position| position.level.row() == 0 || pool.contains(position)
    }
}

fn pool_of(rows: Vec<Vec<Tile>>, words: usize) -> Pool {
    let mut pool = Pool::new(words);
    for row in rows {
        // Every word starts a tile except the second word of an L, so any words beyond the row are S tiles.
        let mut starts: BitVec = BitVec::repeat(true, words);
        cover(row, words)
            .filter(|span| span.tile == Tile::L)
            .for_each(|span| starts.set(span.start + 1, false));
        pool.add(starts.chunks(u64::BITS as usize).map(BitField::load_le));
    }
    pool
}
