//! Columns that are read alone are those that splitting the whole text gives.

#![no_main]

use qc_records::Selector;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let &[first, second, at, flip, ref rows @ ..] = input else { return };
    let repeats = quasicryth_fuzz::words::LONG_BYTES.div_ceil(rows.len().max(1));
    let (text, names) =
        (rows.repeat(repeats), [first, second].map(|number| (1 + number % 4).to_string().into_bytes()));
    let mut streams = qc_records::encode(&text, 1, &|_, _| {}).expect("any bytes are coded");
    let (mut split, mut projected) =
        (Selector::new(names.to_vec(), None), Selector::new(names.to_vec(), None));
    let (mut expected, mut found) = (Vec::new(), Vec::new());
    // The second time, the text begins wherever the first has ended.
    for _ in 0..2 {
        let outcome = split.feed(&text, &mut expected);
        if !projected.feed_records(streams.borrowed(), text.len(), true, &mut found) {
            assert_eq!(projected.feed(&text, &mut found), outcome);
        }
        if outcome.is_err() {
            return;
        }
    }
    assert!(split.finish(&mut expected) == projected.finish(&mut found) && expected == found);
    let at = usize::from(at) * streams.cells.len() / 256;
    streams.cells[at] ^= flip;
    projected.feed_records(streams.borrowed(), text.len(), true, &mut found);
});
