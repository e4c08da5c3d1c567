use crate::sandbox::Sandbox;

fn slope() -> Vec<u8> {
    (0..200_u16).flat_map(|y| (0..300).flat_map(move |x| (x * y / 7 + x).to_be_bytes())).collect()
}

#[test]
fn an_image_from_a_pipe_is_recognised_and_a_range_of_it_can_be_read() {
    let (sandbox, image) = (Sandbox::new(), [b"P5 300 200 65535\n".to_vec(), slope()].concat());
    sandbox.write("image.qc", &sandbox.filter("--block-size 40K", &image));
    assert!(String::from_utf8(sandbox.ok("-l image.qc")).unwrap().contains("srlz"));
    assert_eq!(sandbox.ok("-dc image.qc"), image);
    assert_eq!(sandbox.ok("-d --range 100000:99 image.qc"), image[100_000..][..99]);
}

#[test]
fn raw_data_takes_a_shape_that_fits() {
    let sandbox = Sandbox::new();
    sandbox.write("raw", &slope());
    sandbox.fails("--shape 200x300 raw", 1, "calls for 60000 bytes, but the input has 120000");
    sandbox.fails("--shape 200by300 raw", 2, "19x512x512");
    sandbox.fails("--dtype u16be raw", 2, "--shape");
    assert_eq!(sandbox.names(), ["a", "raw"]);
    let archive = sandbox.ok("-c --shape 200x300 --dtype u16be raw");
    assert!(
        3 * archive.len() < sandbox.ok("-c --method mix raw").len()
            && sandbox.filter("-d", &archive) == slope()
    );
}
