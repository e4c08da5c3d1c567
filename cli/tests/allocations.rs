//! A reused compressor and decompressor allocate nothing. This test counts with an allocator of its own.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use quasicryth::{Compressor, Decompressor, Dictionary, Options};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to `System` unchanged, and the counter allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, and `block` came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[test]
fn no_record_allocates_once_a_longer_one_has_been_met() {
    let record = |id: usize| {
        format!(r#"{{"id":{},"note":"{}"}}"#, id * id, "naïve café, ".repeat(id % 40)).into_bytes()
    };
    let mut records: Vec<Vec<u8>> = (0..100).map(record).collect();
    let dictionary = Dictionary::train(&records, 30_000).unwrap();
    records.extend([
        vec![],
        (0..=255).collect(),
        (0..3000_u32).map(|at| (at.wrapping_mul(0x9E37_79B9) >> 13) as u8).collect(),
    ]);
    for (level, has_dictionary) in [1, 3, 6, 9].into_iter().flat_map(|level| [(level, false), (level, true)])
    {
        let options = Options::new().level(level);
        let options = if has_dictionary { options.dictionary(&dictionary) } else { options };
        let (mut compressor, mut decompressor) =
            (Compressor::new(&options).unwrap(), Decompressor::new(&options));
        let (mut archive, mut decoded) = (Vec::with_capacity(4000), Vec::with_capacity(4000));
        let mut round_trip = |record: &[u8]| {
            archive.clear();
            decoded.clear();
            compressor.compress(record, &mut archive).unwrap();
            decompressor.decompress(&archive, &mut decoded).unwrap();
            assert!(decoded == record);
        };
        round_trip(&[b'x'; 3000]);
        let before = ALLOCATIONS.get();
        records.iter().for_each(|record| round_trip(record));
        assert!(before > 0 && ALLOCATIONS.get() == before, "level {level}, dictionary {has_dictionary}");
    }
}
