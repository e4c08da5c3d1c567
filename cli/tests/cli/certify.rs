use sha2::{Digest, Sha256};

use crate::sandbox::{Sandbox, text};

#[test]
fn the_certificate_names_the_file_and_counts_the_bits_of_its_code() {
    let sandbox = Sandbox::new();
    let report = String::from_utf8(sandbox.ok("--certify a")).unwrap();
    assert!(report.contains(&format!("{:x}", Sha256::digest(text(200)))) && report.contains("order 5"));
    let bound = report.split_once("K(x) ≤ ").unwrap().1.split_once(" + c").unwrap().0;
    let frame_bits =
        8 * sandbox.ok("--method ppm -c a").len() - bound.replace(',', "").parse::<usize>().unwrap();
    assert!((8 * 12..8 * 24).contains(&frame_bits), "{frame_bits}");
    assert_eq!(sandbox.names(), ["a"]);
}

#[test]
fn it_takes_an_empty_input_and_keeps_to_the_memory_limit() {
    let sandbox = Sandbox::new();
    assert!(String::from_utf8(sandbox.filter("--certify", b"")).unwrap().contains("K(x) ≤ 1 + c"));
    sandbox.fails("--certify --memlimit 1K a", 1, "of memory are needed");
}
