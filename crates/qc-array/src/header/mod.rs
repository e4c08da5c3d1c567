//! The headers that announce an array.

mod netpbm;
mod nifti;
mod npy;
mod pam;

use crate::layout::Layout;

/// The length of the header that `data` begins with, and the array that it announces.
pub(crate) fn header(data: &[u8]) -> Option<(usize, Layout)> {
    let readers = [netpbm::header, pam::header, npy::header, nifti::header];
    readers.into_iter().find_map(|read| read(data)).filter(|(_, layout)| layout.bytes().is_some())
}
