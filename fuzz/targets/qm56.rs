//! The QM56 reader, on the input as it is and with its XZ sections packed for it.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for archive in [Some(input), quasicryth_fuzz::qm56::packed(input).as_deref()].into_iter().flatten() {
        let _ = quasicryth::decompress_with(archive, &quasicryth_fuzz::limited());
    }
});
