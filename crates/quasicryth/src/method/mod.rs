//! The traits that every codec and transform implements, ours and a user's, and what they are given.

mod column;
mod names;
mod progress;
mod registry;
mod stream;
mod task;
mod traits;

pub use column::Column;
pub use names::Method;
pub(crate) use progress::{Cancellation, Meter, Progress};
pub(crate) use registry::Registry;
pub use stream::{Content, Stream};
pub use task::Task;
pub use traits::{Codec, Coded, Fit, Split, Transform};
