//! What each level spends on choosing predictors and on coding. Only the model is written in the block.

use crate::model::Model;

#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) model: Model,
    /// The most guesses and contexts for a column.
    pub(crate) guesses: usize,
    pub(crate) contexts: usize,
    /// How many of the preceding columns are tried as parents of a column. A *parent* is a column that helps
    /// to predict another.
    pub(crate) parents: usize,
    /// A column's sample has √(changes · cells) / `sample_fraction` cells, and at most `max_sample`.
    pub(crate) sample_fraction: usize,
    pub(crate) max_sample: usize,
    /// Whether pairs of parents, sums and ratios are tried.
    pub(crate) tries_pairs: bool,
}

impl Effort {
    pub(crate) fn of(level: u8) -> Self {
        let (model, guesses, contexts, parents, sample_fraction, max_sample) = match level {
            ..=1 => (Model::Listed, 1, 0, 6, 32, 256),
            // Level 4 gains over level 3 only by the codec that the caller uses for the strings.
            2..=4 => (Model::Listed, 1, 0, 16, 16, 768),
            5..=6 => (Model::Blended, 1, 1, 16, 16, 768),
            7 => (Model::Mixing, 2, 5, 16, 8, 1024),
            _ => (Model::Mixing, 4, 5, 24, 4, 2048),
        };
        Self { model, guesses, contexts, parents, sample_fraction, max_sample, tries_pairs: level > 1 }
    }

    /// The effort for a column of this many `cells`. A long column takes so long to code that any level can
    /// afford to try pairs.
    pub(crate) fn for_column(self, cells: usize) -> Self {
        const LONG_CELLS: usize = 30_000;
        Self { tries_pairs: self.tries_pairs || cells >= LONG_CELLS, ..self }
    }
}
