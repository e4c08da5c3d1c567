//! What each level spends on choosing predictors and on coding. Only the model is written in the block.

use crate::model::Model;

#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) model: Model,
    /// The most guesses for a column.
    pub(crate) guesses: usize,
    /// How many of the columns before it are tried as its parents.
    pub(crate) parents: usize,
    /// Its sample is its changes of value over this, and at most `max_sample` cells.
    pub(crate) sample_fraction: usize,
    pub(crate) max_sample: usize,
    /// Whether pairs of parents, sums and ratios are tried.
    pub(crate) tries_pairs: bool,
}

pub(crate) fn env(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
} //DBG

impl Effort {
    pub(crate) fn of(level: u8) -> Self {
        let (model, guesses, parents, sample_fraction, max_sample) = match level {
            ..=1 => (Model::Tabled, 2, 6, 32, 256),
            2 => (Model::Tabled, 2, 12, 16, 512),
            3 => (Model::Tabled, 3, 16, 8, 1024),
            4 => (Model::BlendOfOne, 3, 12, 16, 512),
            5 => (Model::BlendOfOne, 3, 16, 12, 1024),
            6 => (Model::BlendOfTwo, 3, 16, 12, 1024),
            7 => (Model::Mixing, 4, 24, 4, 2048),
            8 => (Model::Mixing, 4, 32, 2, 4096),
            _ => (Model::Mixing, 4, 48, 1, 8192),
        };
        let (guesses, parents, sample_fraction, max_sample) =
            (env("G", guesses), env("K", parents), env("SF", sample_fraction), env("SM", max_sample)); //DBG
        Self { model, guesses, parents, sample_fraction, max_sample, tries_pairs: level >= 3 }
    }
}
