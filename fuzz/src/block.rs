//! Blocks without their checksums, so that every mutation reaches a method's decoder.
//!
//! An input is a byte for the form, the original length in two bytes, the parameters behind their
//! length, and the payload.

use qc_format::{Block, FrameWriter, MAX_EXPANSION, varint};

/// The numbers of each target's method, whole and in parts.
pub const METHODS: [(&str, &[u8]); 4] =
    [("mix", &[1, 5]), ("phrase", &[2, 6]), ("ppm", &[3]), ("srlz", &[4])];

/// The form in which the parameters are a recipe in the clear, and the payload is every stream.
pub const BARE_PARTS: u8 = 2;

/// The input that stands for `block` to a target of these `methods`.
pub fn to_input(block: &Block, methods: &[u8]) -> Option<Vec<u8>> {
    let form = methods.iter().position(|&method| method == block.header.method)?;
    let [low, high] = u16::try_from(block.header.original_len).ok()?.to_le_bytes();
    let params = &block.header.params;
    Some([&[form as u8, low, high, params.len() as u8], &params[..], &block.payload].concat())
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
    block.header.original_len = u16::from_le_bytes([low, high]).into();
    block.header.method = methods[usize::from(form).min(methods.len() - 1)];
    (block.header.params, block.payload) = match (form, methods) {
        (BARE_PARTS, [_, _]) => stored_parts(params, payload)?,
        _ => (params.to_vec(), payload.to_vec()),
    };
    block.payload.resize(block.payload.len().max(block.header.original_len.div_ceil(MAX_EXPANSION)), 0);
    let (mut archive, mut frame) = (Vec::new(), FrameWriter::new());
    frame.write_block(&mut archive, block).and_then(|()| frame.finish(&mut archive)).ok()?;
    Some(archive)
}

/// The parameters and payload of a block in parts whose four streams are all `stream`.
fn stored_parts(recipe: &[u8], stream: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
    let mut config = qc_ppm::Config::default();
    (config.order, config.skip_percent, config.memory_mib) = (4, 0, 64);
    let mut encoder = qc_ppm::Encoder::new(&config).ok()?;
    encoder.push(recipe).ok()?;
    let (code, mut params, mut payload) = (encoder.finish(), Vec::new(), Vec::new());
    for number in [recipe.len()].into_iter().chain([stream.len(), 0].repeat(4)) {
        varint::write(&mut params, number as u64);
    }
    for section in [&code, stream, stream, stream, stream] {
        varint::write(&mut payload, section.len() as u64);
        payload.extend(section);
    }
    Some((params, payload))
}
