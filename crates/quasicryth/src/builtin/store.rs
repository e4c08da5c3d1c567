//! `store`: the bytes as they are.

use crate::Error;
use crate::method::{Codec, Coded, Method, Stream, Task};

pub(super) struct Store;

impl Codec for Store {
    fn name(&self) -> &str {
        Method::Store.name()
    }

    fn encode(&self, stream: &Stream<'_>, _: &Task<'_>) -> Result<Coded, Error> {
        Ok(Coded { params: Vec::new(), payload: stream.data().to_vec() })
    }

    fn decode(&self, _: &[u8], payload: &[u8], _: usize, _: &Task<'_>) -> Result<Vec<u8>, Error> {
        Ok(payload.to_vec())
    }
}
