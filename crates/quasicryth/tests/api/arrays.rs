use std::io::{Cursor, Write};

use proptest::collection::vec;
use proptest::prelude::*;
use quasicryth::*;

use crate::samples::{image, noise, prose, terrain};

fn npy(version: u8, descr: &str, order: &str, shape: &str, body: &[u8]) -> Vec<u8> {
    let text = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}   \n");
    let len = (text.len() as u32).to_le_bytes();
    [b"\x93NUMPY", &[version, 0][..], &len[..if version == 1 { 2 } else { 4 }], text.as_bytes(), body]
        .concat()
}

/// `sides` are fastest first, and the voxels are at `offset`, or just after the header if that is later.
fn nifti(
    version: u8,
    is_big_endian: bool,
    datatype: u64,
    sides: &[u64],
    offset: u64,
    body: &[u8],
) -> Vec<u8> {
    let len = if version == 1 { 348 } else { 540 };
    let mut header = vec![0; offset.max(len + 4) as usize];
    let mut put = |at: usize, width: usize, value: u64| {
        header[at..][..width].copy_from_slice(&value.to_le_bytes()[..width]);
        if is_big_endian {
            header[at..][..width].reverse();
        }
    };
    put(0, 4, len);
    put(if version == 1 { 70 } else { 12 }, 2, datatype);
    let (dim, width) = if version == 1 { (40, 2) } else { (16, 8) };
    [&[sides.len() as u64], sides]
        .concat()
        .iter()
        .zip(0..)
        .for_each(|(&side, axis)| put(dim + axis * width, width, side));
    if version == 1 {
        put(108, 4, (offset as f32).to_bits().into());
        header[344..348].copy_from_slice(b"n+1\0");
    } else {
        put(168, 8, offset);
        header[4..12].copy_from_slice(b"n+2\0\r\n\x1a\n");
    }
    [&header, body].concat()
}

/// What the archive lists, once it is known to come back.
fn listed(data: &[u8], options: &Options) -> Listing {
    let archive = compress_with(data, options).unwrap();
    assert!(decompress(&archive).unwrap() == data);
    list(Cursor::new(archive)).unwrap()
}

fn is_an_array(data: &[u8]) -> bool {
    listed(data, &Options::new()).methods.contains(&Method::Srlz)
}

#[test]
fn netpbm_is_recognised_however_it_is_spelled() {
    let grey = terrain(120 * 150, 150, 1);
    let bits: Vec<u8> = grey.iter().map(|level| level / 64 * 0x55).collect();
    for (header, body) in [
        ("P5\n150 120\n255\n", &grey),
        ("P5 #a comment\r\t0150#another\n120 255#last\n", &grey),
        ("P6\n50 120\n255\n", &grey),
        ("P5\n75 120\n65535\n", &terrain(120 * 75, 75, 2)),
        ("P6\n25 120\n1000\n", &terrain(120 * 75, 75, 2)),
        ("P4\n1197 120\n", &bits),
        ("P7\nWIDTH 50\nHEIGHT 120\nDEPTH 3\nMAXVAL 255\nTUPLTYPE RGB\nENDHDR\n", &grey),
        (
            "P7\n#ENDHDR\n\n MAXVAL\t65535 \nTUPLTYPE A\nTUPLTYPE B C\nDEPTH 1\nHEIGHT 120\nWIDTH 75\nENDHDR\n",
            &grey,
        ),
    ] {
        assert!(is_an_array(&[header.as_bytes(), body, b"trailing bytes"].concat()), "{header}");
    }
}

#[test]
fn a_comment_may_be_anywhere_in_a_netpbm_header() {
    // With samples of two bytes, a raster that is taken to start one byte off costs far more.
    let (header, body) = ("P5\n75 120\n65535\n", terrain(120 * 75, 75, 2));
    let size = |header: &str| listed(&[header.as_bytes(), &body].concat(), &Options::new()).archive_bytes;
    for at in 1..header.len() {
        for comment in ["#\n", "# 12 #3\r", "#a\n#b\n"] {
            let commented = [&header[..at], comment, &header[at..]].concat();
            assert!(size(&commented).abs_diff(size(header)) < 20, "{commented:?}");
        }
    }
}

#[test]
fn nifti_is_recognised_in_each_version_and_byte_order() {
    for (version, is_big_endian, offset) in
        [(1, false, 352), (1, true, 0), (1, false, 1040), (2, false, 544), (2, true, 800)]
    {
        let orders = [[Dtype::I16Le, Dtype::F32Le], [Dtype::I16Be, Dtype::F32Be]][usize::from(is_big_endian)];
        for (datatype, dtype, bytes) in [(4, orders[0], 2), (16, orders[1], 4)] {
            let mut body = terrain(20_000, 50, bytes);
            body.chunks_mut(bytes).filter(|_| !is_big_endian).for_each(<[u8]>::reverse);
            let raw = listed(&body, &Options::new().array(&[8, 50, 50], dtype)).archive_bytes;
            let file = listed(
                &nifti(version, is_big_endian, datatype, &[50, 50, 8, 1], offset, &body),
                &Options::new(),
            );
            assert!(file.methods == [Method::Srlz] && file.archive_bytes < raw + 100, "{version} {dtype}");
        }
    }
}

#[test]
fn floats_come_back_to_the_bit() {
    let odd = [
        -0.0,
        0.0,
        f64::from_bits(0x7FF0_0000_0000_0001),
        f64::from_bits(0xFFF8_0000_DEAD_BEEF),
        f64::MIN_POSITIVE / 9.0,
    ];
    let samples: Vec<f64> = (0..40_000)
        .map(|site| if site % 97 == 0 { odd[site % 5] } else { (site as f64 / 300.0).sin() })
        .collect();
    let archive = compress_array(&samples, &[200, 200], &Options::new()).unwrap();
    assert!(decompress(&archive).unwrap().chunks(8).eq(samples.iter().map(|sample| sample.to_le_bytes())));
    let every_half: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
    assert_eq!(listed(&every_half, &Options::new().array(&[256, 256], Dtype::F16Le)).methods, [Method::Srlz]);
}

#[test]
fn npy_is_recognised_in_each_version_order_and_type() {
    for (version, descr, bytes) in [
        (1, "|b1", 1),
        (2, "|i1", 1),
        (3, ">u2", 2),
        (1, "<i2", 2),
        (1, ">i4", 4),
        (1, "<u4", 4),
        (1, "<f2", 2),
        (1, ">f4", 4),
        (1, "<f8", 8),
        (1, ">i8", 8),
        (1, "<u8", 8),
        (1, "<M8[ns]", 8),
        (1, "<c8", 8),
        (1, "uint8", 1),
        (1, "|B", 1),
        (1, ">h", 2),
        (1, "float64", 8),
        (1, "datetime64[s]", 8),
    ] {
        let body = terrain(20_000, 50, bytes);
        let size =
            |order, shape| listed(&npy(version, descr, order, shape, &body), &Options::new()).archive_bytes;
        assert!(is_an_array(&npy(version, descr, "False", "(2, 2, 1, 2, 50, 50)", &body)), "{descr}");
        assert!(size("False", "(400, 50)").abs_diff(size("True", "(50, 400)")) < 5);
    }
}

#[test]
fn what_only_resembles_an_array_gets_another_method() {
    let body = terrain(40_000, 200, 1);
    for data in [
        npy(1, "<f16", "False", "(50, 50)", &body),
        npy(1, "<U1", "False", "(100, 100)", &body),
        [b"P7\nWIDTH 200\nHEIGHT 200\nMAXVAL 255\nENDHDR\n", &body[..]].concat(),
        nifti(1, false, 2, &[200, 201], 352, &body),
        nifti(1, false, 1, &[200, 200], 352, &body),
        nifti(2, true, 2, &[], 544, &body),
        npy(1, "|u1", "False", "(200, 201)", &body),
        npy(1, "|u1", "False", "(99999999999, 99999999999)", &body),
        npy(1, "|u1", "False", "(0, 5)", &body),
        npy(4, "|u1", "False", "(200, 200)", &body),
        [b"P5 200 200 0 ", &body[..]].concat(),
        [b"P5 2 2 255 ", &prose(2_000_000, 1)[..]].concat(),
    ] {
        assert_eq!(listed(&data, &Options::new().method(Method::Srlz)).methods, [Method::Mix]);
    }
}

#[test]
fn several_images_share_a_block_and_long_text_after_them_does_not() {
    let images = [image(28, 28).repeat(300), b"\n".to_vec(), image(900, 400)].concat();
    assert_eq!(listed(&images, &Options::new()).blocks, 1);
    assert_eq!(
        listed(&[images, prose(600_000, 1)].concat(), &Options::new()).methods,
        [Method::Mix, Method::Srlz]
    );
}

#[test]
fn a_large_array_is_cut_into_slabs_that_cost_little() {
    let (data, options) = (image(500, 600), Options::new().block_size(50_000));
    let (whole, cut) = (listed(&data, &Options::new()), listed(&data, &options));
    assert!(
        cut.blocks >= 6 && cut.methods == [Method::Srlz] && cut.archive_bytes < whole.archive_bytes * 11 / 10
    );
}

#[test]
fn signed_samples_cross_zero_smoothly() {
    let levels: Vec<i16> = terrain(40_000, 200, 1).into_iter().map(i16::from).collect();
    let size = |shift: i16| {
        let samples: Vec<i16> = levels.iter().map(|level| level - shift).collect();
        let archive = compress_array(&samples, &[200, 200], &Options::new()).unwrap();
        assert!(
            decompress(&archive).unwrap().chunks(2).eq(samples.iter().map(|sample| sample.to_le_bytes()))
        );
        archive.len()
    };
    assert!(size(0).abs_diff(size(100)) < 100);
}

#[test]
fn a_wrong_shape_is_an_error_with_both_lengths() {
    for len in [599, 601, 100_000] {
        let error =
            compress_with(&vec![0; len], &Options::new().block_size(1024).array(&[10, 30], Dtype::U16Be))
                .unwrap_err();
        assert_eq!(error.to_string(), format!("the shape calls for 600 bytes, but the input has {len}"));
    }
    assert!(decompress(&compress_array(&[0_u8; 0], &[0, 7], &Options::new()).unwrap()).unwrap().is_empty());
}

#[test]
fn random_images_grow_no_more_than_other_noise() {
    let images =
        (1..200).flat_map(|side| [format!("P5 {side} 9 255 ").into_bytes(), noise(9 * side, side as u64)]);
    let data = [images.flatten().collect(), noise(1000, 0)].concat();
    assert!(listed(&data, &Options::new()).archive_bytes <= data.len() as u64 + 32);
}

fn piece() -> impl Strategy<Value = Vec<u8>> {
    (0..8_usize, 0..70_usize, 0..70_usize, 0..40_usize).prop_map(|(kind, width, height, cut)| {
        let mut piece = match kind {
            0 | 1 => image(width, height),
            2 => {
                [format!("P4 {width} {height}\n").into_bytes(), noise(width.div_ceil(8) * height, 1)].concat()
            }
            3 => npy(
                1,
                "<i2",
                "False",
                &format!("(2, {height}, {width})"),
                &terrain(2 * width * height, width, 2),
            ),
            4 => npy(2, ">u4", "True", "()", &[1; 4]),
            5 => npy(1, "<f8", "False", &format!("({height}, {width})"), &terrain(width * height, width, 8)),
            6 => nifti(1, true, 16, &[width as u64, height as u64], 400, &terrain(width * height, width, 4)),
            _ => prose(width * height, 1),
        };
        piece.truncate(piece.len().saturating_sub(usize::from(cut == 0) * 9));
        piece
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(200))]

    #[test]
    fn any_run_of_arrays_comes_back_across_blocks_and_flushes(pieces in vec(piece(), 1..5), block_size in 1024..30_000_usize, flush_every in 500..30_000_usize) {
        let (data, options) = (pieces.concat(), Options::new().level(1).block_size(block_size).threads(1));
        let mut encoder = Encoder::with_options(Vec::new(), &options).unwrap();
        data.chunks(flush_every).for_each(|chunk| encoder.write_all(chunk).and_then(|()| encoder.flush()).unwrap());
        prop_assert!(decompress(&encoder.finish().unwrap()).unwrap() == data);
        let mut encoder = Encoder::with_options(Vec::new(), &options).unwrap();
        data.chunks(flush_every / 10).for_each(|chunk| encoder.write_all(chunk).unwrap());
        let archive = encoder.finish().unwrap();
        prop_assert!(archive == compress_with(&data, &options).unwrap() && decompress(&archive).unwrap() == data);
    }
}

#[test]
fn input_beyond_a_shape_fails_a_flush_and_cannot_go_on_for_ever() {
    let encoder = || Encoder::with_options(Vec::new(), &Options::new().array(&[3], Dtype::U8)).unwrap();
    let mut flushed = encoder();
    assert!(flushed.write_all(b"four").and_then(|()| flushed.flush()).is_err());
    let (mut endless, zeros) = (encoder(), vec![0; 1 << 20]);
    let error = (0..5000).find_map(|_| endless.write_all(&zeros).err()).unwrap();
    assert!(error.to_string().contains("calls for 3 bytes, but the input has more than"));
}
