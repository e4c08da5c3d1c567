#![doc = include_str!("../README.md")]

mod code;
mod description;
mod encoder;
mod geometry;
mod group;
mod locate;
mod mend;
mod patchwork;
mod rolling;
mod scan;

#[doc(hidden)]
pub use self::{
    description::{Description, PERCENTS},
    encoder::{Encoder, Frame},
    geometry::max_frame_len,
    mend::{Mended, Mender},
    patchwork::{Extent, Patches, Patchwork},
    scan::{Remains, scan},
};
