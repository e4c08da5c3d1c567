//! The codecs and transforms that plans can name.

use std::fmt;
use std::ops::RangeFrom;
use std::sync::Arc;

use qc_ac::memory;

use super::stream::Stream;
use super::task::Task;
use super::traits::{Codec, Coded, Transform};
use crate::Error;

#[derive(Clone, Default)]
pub(crate) struct Registry {
    /// In the order of registration.
    pub(crate) codecs: Vec<(u32, Arc<dyn Codec>)>,
    /// In the order in which they are offered a stream: the caller's in order of registration, and then the
    /// built-in ones.
    pub(crate) transforms: Vec<(u32, Arc<dyn Transform>)>,
    /// Pairs of a transform's old identifier, which is still read, and the identifier that it is now written
    /// under.
    former_ids: Vec<(u32, u32)>,
}

impl Registry {
    /// The identifiers that no release will ever use.
    pub(crate) const PRIVATE_IDS: RangeFrom<u32> = 1024..;

    pub(crate) fn add_codec(&mut self, id: u32, codec: impl Codec + 'static) {
        self.codecs.retain(|&(other, _)| other != id);
        self.codecs.push((id, Arc::new(codec)));
    }

    pub(crate) fn add_transform(&mut self, id: u32, transform: impl Transform + 'static) {
        self.transforms.retain(|&(other, _)| other != id);
        self.transforms.push((id, Arc::new(transform)));
        self.transforms.sort_by_key(|(id, _)| !Self::PRIVATE_IDS.contains(id));
    }

    pub(crate) fn add_former_id(&mut self, former: u32, present: u32) {
        self.former_ids.push((former, present));
    }

    /// Adds a second turn for the transform `id`, after all those added so far. The transform that was
    /// registered first joins the splits of both.
    pub(crate) fn offer_again(&mut self, id: u32, transform: impl Transform + 'static) {
        self.transforms.push((id, Arc::new(transform)));
    }

    /// Adds a second turn for the transform `id`, which applies only to streams that later transforms have
    /// produced.
    pub(crate) fn offer_to_later_streams(&mut self, id: u32) {
        let entry = self.transforms.iter().find(|&&(other, _)| other == id).cloned();
        self.transforms.extend(entry);
    }

    /// Whether the transform at turn `number` also has an earlier turn, at or after `first`.
    pub(crate) fn has_had_turn(&self, first: usize, number: usize) -> bool {
        self.transforms[first..number]
            .iter()
            .any(|(_, earlier)| Arc::ptr_eq(earlier, &self.transforms[number].1))
    }

    /// The codecs that the caller registered.
    pub(crate) fn private_codecs(&self) -> impl Iterator<Item = (u32, &dyn Codec)> {
        self.codecs.iter().filter(|(id, _)| Self::PRIVATE_IDS.contains(id)).map(|(id, codec)| (*id, &**codec))
    }

    pub(crate) fn private_transforms(&self) -> impl Iterator<Item = &dyn Transform> {
        self.transforms
            .iter()
            .filter(|(id, _)| Self::PRIVATE_IDS.contains(id))
            .map(|(_, transform)| &**transform)
    }

    /// The most encoding memory that any of the caller's codecs and transforms declares for `stream`.
    pub(crate) fn private_memory(&self, stream: &Stream<'_>, task: &Task<'_>) -> Result<u64, Error> {
        let codecs =
            self.private_codecs().map(|(_, codec)| codec.encoding_memory(stream, stream.len(), task));
        let transforms =
            self.private_transforms().map(|each| each.encoding_memory(stream, stream.len(), task));
        codecs.chain(transforms).try_fold(0, |most, memory| Ok(memory?.max(most)))
    }

    pub(crate) fn codec(&self, id: u32) -> Result<&dyn Codec, Error> {
        find(&self.codecs, "codec", id)
    }

    /// What the codec of this `id` makes of `stream`.
    pub(crate) fn encode(&self, id: u32, stream: &Stream<'_>, task: &Task<'_>) -> Result<Coded, Error> {
        let mut coded = Coded { params: Vec::new(), payload: output_buffer(id, stream.len())? };
        self.codec(id)?.encode_into(stream, task, &mut coded)?;
        if coded.payload.capacity() >= stream.len() {
            let exact = coded.payload.clone();
            memory::recycle(std::mem::replace(&mut coded.payload, exact));
        }
        Ok(coded)
    }

    pub(crate) fn decode(
        &self,
        id: u32,
        params: &[u8],
        payload: &[u8],
        len: usize,
        task: &Task<'_>,
    ) -> Result<Vec<u8>, Error> {
        let mut data = output_buffer(id, len)?;
        self.codec(id)?.decode_into(params, payload, len, task, &mut data).map(|()| data)
    }

    pub(crate) fn transform(&self, id: u32) -> Result<&dyn Transform, Error> {
        let id =
            self.former_ids.iter().find(|&&(former, _)| former == id).map_or(id, |&(_, present)| present);
        find(&self.transforms, "transform", id)
    }
}

/// A buffer of `len` bytes for a caller's codec. A built-in codec gets an empty one, since it takes its
/// buffers from the scratch itself.
fn output_buffer(id: u32, len: usize) -> Result<Vec<u8>, Error> {
    memory::reserved(if Registry::PRIVATE_IDS.contains(&id) { len } else { 0 })
        .map_err(|_| Error::out_of_memory())
}

fn find<'list, T: ?Sized>(list: &'list [(u32, Arc<T>)], kind: &str, id: u32) -> Result<&'list T, Error> {
    let missing = || {
        let private =
            if Registry::PRIVATE_IDS.contains(&id) { "unless it is registered, private " } else { "" };
        Error::Unsupported(format!("{private}{kind} {id}"))
    };
    list.iter().find(|&&(other, _)| other == id).map(|(_, found)| &**found).ok_or_else(missing)
}

impl fmt::Debug for Registry {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let codecs = self.codecs.iter().map(|(_, codec)| codec.name());
        let transforms = self.transforms.iter().map(|(_, transform)| transform.name());
        formatter.debug_list().entries(codecs).entries(transforms).finish()
    }
}
