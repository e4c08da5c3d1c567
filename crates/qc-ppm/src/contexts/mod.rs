//! Stores how often each byte has followed each context: in a trie for the main model, and in hash tables for
//! the skip-gram model.

mod skip_gram;
mod store;
mod table;
mod trie;

pub(crate) use self::skip_gram::SkipGrams;
pub(crate) use self::store::{Contexts, Entry};
pub(crate) use self::trie::Trie;
