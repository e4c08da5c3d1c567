#![doc = include_str!("../README.md")]

mod cascade;
mod coder;
mod config;
mod contexts;
mod error;
mod escape;
mod predictor;

pub use coder::{Decoder, Encoder, certified_bits};
pub use config::Config;
pub use error::Error;
pub use predictor::Predictor;
