//! Our own codecs and transforms: one file for each, which adapts another crate to the traits.

mod direction;
mod double_byte;
mod mix;
mod patch;
mod phrase;
mod planes;
pub(crate) mod ppm;
mod program;
pub(crate) mod records;
mod segments;
pub(crate) mod small;
pub(crate) mod srlz;
mod store;

use std::sync::Arc;

use once_cell::race::OnceBox;

use self::direction::{BothWays, Decoding, Direction};
use crate::method::{Content, Method, Registry};

/// The codec of recipes and headers. This identifier and those below are part of the format.
pub(crate) const METADATA_CODEC: u32 = 16;
/// `phrase` is written under this identifier, so that a release that knows only its first layout reports the
/// block as unsupported rather than damaged.
const PHRASE_CODEC: u32 = 11;
/// For the same reason, `mix` is written under this identifier where its model may use strides.
const STRIDED_MIX_CODEC: u32 = 13;
pub(crate) const SEGMENTS_TRANSFORM: u32 = 1;
const FIRST_RECORDS_TRANSFORM: u32 = 2;
const PLANES_TRANSFORM: u32 = 3;
const DOUBLE_BYTE_TRANSFORM: u32 = 4;
const PATCH_TRANSFORM: u32 = 5;
/// `records` is written under this identifier, so that a release that knows only its first version reports
/// the block as unsupported rather than damaged.
pub(crate) const RECORDS_TRANSFORM: u32 = 6;
const PROGRAM_TRANSFORM: u32 = 7;

/// The identifier that `method` is written under, for a stream of this `content`.
pub(crate) fn codec_of(method: Method, content: Content) -> u32 {
    match (method, content) {
        (Method::Phrase, _) => PHRASE_CODEC,
        (Method::Mix, Content::Table | Content::Short) => STRIDED_MIX_CODEC,
        _ => method.id(),
    }
}

/// The method that listings show for the codec `id`. If there is one, a block's header can name the codec
/// directly, without a plan.
pub(crate) fn method_of(id: u32) -> Option<Method> {
    match id {
        PHRASE_CODEC => Some(Method::Phrase),
        STRIDED_MIX_CODEC => Some(Method::Mix),
        _ => Method::with_id(id).or_else(|| small::Small::with_id(id).map(|small| small.family)),
    }
}

/// The registry of built-in codecs and transforms, which every [`Options`](crate::Options) starts with.
pub(crate) fn registry() -> Arc<Registry> {
    // Racing threads each build a registry and one is kept, so there is no lock for a forked child to
    // inherit.
    static REGISTRY: OnceBox<Arc<Registry>> = OnceBox::new();
    REGISTRY.get_or_init(|| Box::new(Arc::new(new_registry::<BothWays>()))).clone()
}

/// Like [`registry`], without the encoders.
pub(crate) fn decoding_registry() -> Arc<Registry> {
    static REGISTRY: OnceBox<Arc<Registry>> = OnceBox::new();
    REGISTRY.get_or_init(|| Box::new(Arc::new(new_registry::<Decoding>()))).clone()
}

fn new_registry<D: Direction>() -> Registry {
    let mut registry = Registry::default();
    registry.add_codec(Method::Store.id(), D::codec(store::Store));
    registry.add_codec(Method::Mix.id(), D::codec(mix::Mix));
    registry.add_codec(STRIDED_MIX_CODEC, D::codec(mix::Mix));
    registry.add_codec(Method::Phrase.id(), D::codec(phrase::Phrase));
    registry.add_codec(PHRASE_CODEC, D::codec(phrase::Phrase));
    registry.add_codec(Method::Ppm.id(), D::codec(ppm::Ppm));
    registry.add_codec(Method::Srlz.id(), D::codec(srlz::Srlz));
    registry.add_codec(METADATA_CODEC, D::codec(ppm::Metadata));
    small::Small::EVERY
        .into_iter()
        .for_each(|small| registry.add_codec(small.method.into(), D::codec(small)));
    registry.add_transform(PATCH_TRANSFORM, D::transform(patch::Patch::Sure));
    registry.offer_again(PATCH_TRANSFORM, D::transform(patch::Patch::Doubtful));
    // Addresses refer to positions in the program, so `program` must run before `segments` removes any bytes.
    registry.add_transform(PROGRAM_TRANSFORM, D::transform(program::Program));
    // `planes` runs before `segments`, since removing copies would misalign the records. It is offered again
    // to the streams that `segments` produces.
    registry.add_transform(PLANES_TRANSFORM, D::transform(planes::Planes));
    registry.add_transform(SEGMENTS_TRANSFORM, D::transform(segments::Segments));
    registry.offer_to_later_streams(PLANES_TRANSFORM);
    registry.add_transform(RECORDS_TRANSFORM, D::transform(records::Records));
    registry.add_former_id(FIRST_RECORDS_TRANSFORM, RECORDS_TRANSFORM);
    registry.add_transform(DOUBLE_BYTE_TRANSFORM, D::transform(double_byte::DoubleByte));
    registry
}
