//! The experiments. Each gives bits per byte, and says how it reads the write-up.

use crate::model::{BASELINE, BYTES, Distribution, Escape, Model, ORDER, Settings};

type Measure = fn(&[u8]) -> f64;

pub(crate) const CHANGES: [(&str, Measure); 10] = [
    ("No exclusion", |data| single(data, Settings { exclusion: false, ..BASELINE })),
    ("No online update", frozen),
    ("Skip-gram", |data| blended(data, 3, 0.2)),
    // A context that has been seen once is pruned, as it saves less than it costs to describe.
    ("MDL pruning", |data| single(data, Settings { min_visits: 2, ..BASELINE })),
    ("12-bit CDF", quantised),
    // A context's other parent is its prefix, which lacks the nearest byte.
    ("Dual parent", |data| blended(data, 1, 0.1)),
    ("Forward filter", filtered),
    ("Second-order escape", |data| single(data, Settings { escape: Escape::Recent, ..BASELINE })),
    ("Bayesian escape", |data| single(data, Settings { escape: Escape::Bayesian, ..BASELINE })),
    ("KT estimator", |data| single(data, Settings { escape: Escape::KrichevskyTrofimov, ..BASELINE })),
];

/// `chance` is given each history with the byte that follows it.
fn bits_per_byte(data: &[u8], mut chance: impl FnMut(&[u8], u8) -> f64) -> f64 {
    (0..data.len()).map(|at| -chance(&data[..at], data[at]).log2()).sum::<f64>() / data.len() as f64
}

/// Predicts, and then learns.
fn step(model: &mut Model, history: &[u8], byte: u8) -> Distribution {
    let distribution = model.predict(history, ORDER);
    model.learn(history, byte);
    distribution
}

pub(crate) fn baseline(data: &[u8]) -> f64 {
    single(data, BASELINE)
}

fn single(data: &[u8], settings: Settings) -> f64 {
    let mut model = Model::new(settings);
    bits_per_byte(data, |history, byte| step(&mut model, history, byte)[usize::from(byte)])
}

/// The counts stay as they are after the first half, since a model that never learns predicts nothing.
fn frozen(data: &[u8]) -> f64 {
    let mut model = Model::new(BASELINE);
    bits_per_byte(data, |history, byte| {
        let is_learning = 2 * history.len() < data.len();
        let distribution =
            if is_learning { step(&mut model, history, byte) } else { model.predict(history, ORDER) };
        distribution[usize::from(byte)]
    })
}

/// A second model of the same order, whose contexts omit one byte, has `weight`.
fn blended(data: &[u8], omitted: usize, weight: f64) -> f64 {
    let (mut main, mut second) =
        (Model::new(BASELINE), Model::new(Settings { omitted: Some(omitted), ..BASELINE }));
    bits_per_byte(data, |history, byte| {
        let [main, second] =
            [&mut main, &mut second].map(|model| step(model, history, byte)[usize::from(byte)]);
        (1.0 - weight) * main + weight * second
    })
}

/// Frequencies are rounded to 4,096ths, none is less than one, and their sum is the total.
fn quantised(data: &[u8]) -> f64 {
    const STEPS: f64 = 4096.0;
    let mut model = Model::new(BASELINE);
    bits_per_byte(data, |history, byte| {
        let frequencies: [f64; BYTES] =
            step(&mut model, history, byte).map(|share| (share * STEPS).round().max(1.0));
        frequencies[usize::from(byte)] / frequencies.iter().sum::<f64>()
    })
}

/// The models of orders 0 to 5 are averaged by their posterior, whose logarithm decays at each byte.
fn filtered(data: &[u8]) -> f64 {
    const FORGETTING: f64 = 0.99;
    let (mut model, mut weights) = (Model::new(BASELINE), [1.0_f64; ORDER + 1]);
    bits_per_byte(data, |history, byte| {
        let prior = weights.map(|weight| weight.max(f64::MIN_POSITIVE).powf(FORGETTING));
        let total: f64 = prior.iter().sum();
        let joint: [f64; ORDER + 1] = std::array::from_fn(|order| {
            prior[order] / total * model.predict(history, order)[usize::from(byte)]
        });
        let chance = joint.iter().sum();
        weights = joint.map(|joint| joint / chance);
        model.learn(history, byte);
        chance
    })
}
