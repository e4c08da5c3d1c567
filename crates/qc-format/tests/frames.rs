//! Frames, whole and damaged.

use proptest::collection::vec;
use proptest::prelude::*;
use qc_format::{
    Block, BlockHeader, Error, FrameReader, FrameWriter, MAX_EXPANSION, MAX_PLAN_BYTES, PLANNED, field,
    varint,
};

fn write(blocks: &[Block]) -> Vec<u8> {
    let (mut bytes, mut writer) = (Vec::new(), FrameWriter::new());
    blocks.iter().for_each(|block| writer.write_block(&mut bytes, block.clone()).unwrap());
    writer.finish(&mut bytes).unwrap();
    bytes
}

/// Method 1 here stands for "the payload, ten times over".
fn block(payload: Vec<u8>, params: Option<Vec<u8>>) -> Block {
    match params {
        Some(params) => Block::coded(payload.repeat(10), 1, params, payload),
        None => Block::stored(payload),
    }
}

fn read(input: &mut &[u8]) -> Result<Vec<Block>, Error> {
    let (mut blocks, mut reader) = (Vec::new(), FrameReader::open(&mut *input)?);
    while let Some(header) = reader.next_header(&mut *input)? {
        let block = header.read_payload(&mut *input)?;
        block.verify(&block.payload.repeat(if block.header.method == 1 { 10 } else { 1 }))?;
        blocks.push(block);
    }
    Ok(blocks)
}

fn blocks() -> impl Strategy<Value = Vec<Block>> {
    let parts = (vec(any::<u8>(), 1..40), proptest::option::of(vec(any::<u8>(), 0..5)));
    vec(parts.prop_map(|(payload, params)| block(payload, params)), 0..4)
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn a_frame_is_read_to_its_last_byte_and_no_further(blocks in blocks()) {
        let bytes = [write(&blocks), b"next".to_vec()].concat();
        let mut input = bytes.as_slice();
        let contents = |blocks: Vec<Block>| blocks.into_iter().map(|block| (block.header.params, block.payload)).collect::<Vec<_>>();
        prop_assert_eq!(contents(read(&mut input).unwrap()), contents(blocks));
        prop_assert_eq!(input, b"next");
    }

    #[test]
    fn every_truncation_says_so(blocks in blocks()) {
        let bytes = write(&blocks);
        for len in 0..bytes.len() {
            prop_assert!(matches!(read(&mut &bytes[..len]), Err(Error::Truncated)), "at {}", len);
        }
    }

    #[test]
    fn every_flipped_bit_is_an_error(blocks in blocks()) {
        let bytes = write(&blocks);
        for bit in 0..8 * bytes.len() {
            let mut damaged = bytes.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            prop_assert!(read(&mut damaged.as_slice()).is_err(), "bit {}", bit);
        }
    }

    #[test]
    fn numbers_come_back(value: u64, shift in 0..64) {
        let mut bytes = Vec::new();
        varint::write(&mut bytes, value >> shift);
        prop_assert_eq!(varint::read(&mut bytes.as_slice()).unwrap(), value >> shift);
    }
}

#[test]
fn blocks_that_are_missing_repeated_reordered_or_foreign_are_noticed() {
    let frame = |fill: u8| write(&[0, 1, 2].map(|n| Block::stored(vec![fill + n; 10])));
    let (ours, theirs) = (frame(b'a'), frame(b'x'));
    let len = Block::stored(vec![0; 10]).header.block_len() as usize;
    let part = |frame: &[u8], n: usize| frame[5 + n * len..][..len].to_vec();
    let with = |parts: Vec<Vec<u8>>| {
        read(&mut [&ours[..5], &parts.concat(), &ours[5 + 3 * len..]].concat().as_slice())
    };
    assert!(with([0, 1, 2].map(|n| part(&ours, n)).to_vec()).is_ok());
    for order in [&[0, 2][..], &[0, 1], &[0, 1, 1, 2], &[1, 0, 2], &[]] {
        assert!(
            matches!(with(order.iter().map(|&n| part(&ours, n)).collect()), Err(Error::Damaged(_))),
            "{order:?}"
        );
    }
    assert!(matches!(with(vec![part(&ours, 0), part(&theirs, 1), part(&ours, 2)]), Err(Error::Damaged(_))));
}

#[test]
fn a_frame_of_one_block_adds_at_most_32_bytes() {
    assert_eq!(write(&[]).len(), 13);
    for len in [1, 127, 128, 16_383, 16_384, 2_000_000] {
        assert!(write(&[Block::stored(vec![7; len])]).len() <= len + 32, "{len}");
    }
}

#[test]
fn only_a_plan_may_have_more_than_255_bytes_of_parameters() {
    let written = |method: u8, len: usize| {
        let (block, mut bytes) = (Block::coded(vec![0; 9000], method, vec![7; len], vec![1]), Vec::new());
        FrameWriter::new().write_block(&mut bytes, block).ok()?;
        Some(BlockHeader::read(&bytes[5..]).unwrap().params.len())
    };
    for len in [254, 255, 256, 400, MAX_PLAN_BYTES] {
        assert_eq!(written(PLANNED, len), Some(len));
    }
    assert_eq!(
        [written(PLANNED, MAX_PLAN_BYTES + 1), written(1, 255), written(1, 256)],
        [None, Some(255), None]
    );
}

#[test]
fn a_bad_field_is_named_with_its_value_and_limit() {
    let number = field::take_number(&mut &[9][..], "count", 8).unwrap_err();
    assert_eq!(number.to_string(), "the count is 9, above the limit of 8");
    let section = field::take_section(&mut &[3, 0, 0][..], "name's length").unwrap_err();
    assert_eq!(section.to_string(), "the name's length is 3, above the limit of 2");
}

#[test]
fn a_payload_is_padded_to_bound_expansion() {
    assert_eq!(Block::coded(vec![0; 3 * MAX_EXPANSION], 1, Vec::new(), vec![9]).payload, [9, 0, 0]);
}

#[test]
fn other_formats_and_versions_are_named() {
    assert!(matches!(FrameReader::open(&b"\xFD7zXZ\0"[..]), Err(Error::NotAnArchive(Some("xz")))));
    assert!(matches!(FrameReader::open(&b"hi"[..]), Err(Error::NotAnArchive(None))));
    assert!(matches!(FrameReader::open(&b"\x8FQC\x1A\x02"[..]), Err(Error::Version(2))));
}

#[test]
fn overlong_numbers_are_refused() {
    for bytes in [&[0x80, 0][..], &[0xFF; 10], &[0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 2]] {
        assert!(matches!(varint::read(&mut &*bytes), Err(Error::Damaged(_))));
    }
}
