use crate::sandbox::{Sandbox, failed, succeeded, text};

#[test]
fn tar_uses_it_both_ways() {
    let script = "mkdir out; tar --use-compress-program qc -cf t.qc a; qc -t t.qc
        tar --use-compress-program 'qc -d' -xf t.qc -C out; cat out/a";
    assert_eq!(succeeded(Sandbox::new().shell(script)), text(200));
}

#[test]
fn a_reader_that_stops_early_ends_it_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("big", &text(50_000));
    assert_eq!(succeeded(sandbox.shell("qc -1 big; qc -dc big.qc | head -n 1")), text(1));
}

#[test]
fn pieces_compressed_apart_can_be_joined_and_padded() {
    let script = "split -b 2000 a piece; for piece in piece*; do qc -c $piece; printf '\\0\\0'; done | qc -d";
    assert_eq!(succeeded(Sandbox::new().shell(script)), text(200));
}

#[test]
fn trailing_bytes_are_reported_after_the_data() {
    assert_eq!(failed(Sandbox::new().shell("(qc -c a; echo junk) | qc -d"), 1, "trailing bytes"), text(200));
}

#[test]
fn listing_ranges_and_recovery_take_a_pipe() {
    let sandbox = Sandbox::new();
    let piped = |flags: &str| succeeded(sandbox.shell(&format!("qc -c --block-size 1K a | qc {flags}")));
    assert_eq!(piped("-d --range 1000:100"), text(200)[1000..1100]);
    assert_eq!(piped("-d --recover"), text(200));
    assert!(String::from_utf8(piped("-l")).unwrap().contains(&format!(" {} ", text(200).len())));
}
