/// Why a coded stream was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// More has been decoded than the bytes can hold.
    #[error("a coded stream runs past its end")]
    Overrun,
}
