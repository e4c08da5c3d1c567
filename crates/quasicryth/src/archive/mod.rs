//! Whole archives: writing, reading, seeking, listing and recovering, with blocks spread over threads.

mod bound;
mod decoder;
mod encoder;
mod entry;
mod frames;
mod listing;
mod machine;
mod oneshot;
mod pipeline;
mod recovery;
mod seekable;
mod span;

pub use bound::max_archive_len;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use listing::{Listing, list, list_plans};
pub use oneshot::{compress, compress_array, compress_with, decompress, decompress_with};
pub use recovery::{Loss, Recovery, recover};
pub use seekable::SeekableDecoder;
