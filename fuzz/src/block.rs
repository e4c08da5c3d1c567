//! Blocks without their checksums, so that every mutation reaches a method's decoder.
//!
//! An input is a byte for the form, the original length in two bytes, the parameters behind their
//! length, and the payload.

use qc_format::{Block, FrameWriter, MAX_EXPANSION, PLANNED, varint};

/// The numbers of each target's methods.
pub const METHODS: [(&str, &[u8]); 5] =
    [("mix", &[1, 5, 13]), ("phrase", &[2, 6, 11]), ("ppm", &[3]), ("srlz", &[4]), ("plan", &[PLANNED])];

/// The form of `plan` in which the parameters are a recipe of `segments`, and the payload is every other stream.
pub const BARE_SEGMENTS: u8 = 1;

/// Decoding takes time in proportion to the length, and the parameters choose the model whatever that is.
const LENGTHS: u16 = 1 << 12;

const SEGMENTS_TAG: u8 = 3;

/// The input that stands for `block` to a target of these `methods`.
pub fn to_input(block: &Block, methods: &[u8]) -> Option<Vec<u8>> {
    let form = methods.iter().position(|&method| method == block.header.method)?;
    let [low, high] =
        u16::try_from(block.header.original_len).ok().filter(|&len| len < LENGTHS)?.to_le_bytes();
    let params = &block.header.params;
    Some([&[form as u8, low, high, u8::try_from(params.len()).ok()?], &params[..], &block.payload].concat())
}

/// Runs `input` through the decoder of the target `name`, with and without SIMD.
pub fn decode(name: &str, input: &[u8]) {
    let (_, methods) = METHODS.into_iter().find(|&(target, _)| target == name).expect("a method's target");
    if let Some(archive) = archive(methods, input) {
        let options = crate::limited().simd(input.len().is_multiple_of(2));
        let _ = quasicryth::decompress_with(&archive, &options);
    }
}

fn archive(methods: &[u8], input: &[u8]) -> Option<Vec<u8>> {
    let (&[form, low, high, params_len], rest) = input.split_first_chunk()?;
    let (params, payload) = rest.split_at_checked(params_len.into())?;
    let mut block = Block::stored(Vec::new());
    block.header.original_len = (u16::from_le_bytes([low, high]) % LENGTHS).into();
    block.header.method = methods[usize::from(form).min(methods.len() - 1)];
    (block.header.params, block.payload) = match (form, methods) {
        (BARE_SEGMENTS, [PLANNED]) => {
            stored_streams(SEGMENTS_TAG, &[params, payload, payload, payload, payload])
        }
        _ => (params.to_vec(), payload.to_vec()),
    };
    block.payload.resize(block.payload.len().max(block.header.original_len.div_ceil(MAX_EXPANSION)), 0);
    let (mut archive, mut frame) = (Vec::new(), FrameWriter::new());
    frame.write_block(&mut archive, block).and_then(|()| frame.finish(&mut archive)).ok()?;
    Some(archive)
}

/// The parameters and payload of a plan of one transform, whose streams are all stored.
fn stored_streams(tag: u8, streams: &[&[u8]]) -> (Vec<u8>, Vec<u8>) {
    let mut params = vec![tag, 0, streams.len() as u8];
    for stream in streams {
        varint::write(&mut params, stream.len() as u64);
        params.extend((!stream.is_empty()).then_some(qc_format::STORED));
    }
    (params, streams.concat())
}
