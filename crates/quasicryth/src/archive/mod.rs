//! Whole archives: writing, reading, seeking, listing and recovering, with blocks spread over threads.

mod appending;
mod bound;
mod columns;
mod decoder;
mod encoder;
mod entry;
mod frames;
mod input;
mod listing;
mod locate;
mod machine;
mod oneshot;
mod pipeline;
mod pool;
mod push_decoder;
mod push_encoder;
mod recovery;
mod reusable;
mod seekable;
mod span;
mod split;

pub use appending::{Ending, ending};
pub use bound::max_archive_len;
pub use columns::Columns;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use listing::{Listing, list, list_partly, list_plans};
pub use machine::available_memory;
pub use oneshot::{compress, compress_array, compress_with, decompress, decompress_with};
pub use pipeline::Pipeline;
pub use push_decoder::PushDecoder;
pub use push_encoder::PushEncoder;
#[cfg(feature = "qm56")]
pub(crate) use push_encoder::verify;
pub use recovery::{Loss, Recovery, recover};
pub use reusable::{Compressor, Decompressor};
pub use seekable::SeekableDecoder;
pub use split::SplitDecoder;
