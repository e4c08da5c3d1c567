//! The library in a process that forks. This is a program of its own, since no other test may be running then.

#![cfg(unix)]
#![allow(unsafe_code)]

use std::io::Write;

use quasicryth::{Encoder, Options, compress_with, decompress_with};

#[test]
fn a_forked_child_can_use_new_streams_and_fail_or_drop_old_ones() {
    let (data, options) = (b"some words\n".repeat(20_000), Options::new().threads(2).block_size(100_000));
    let [mut finished, dropped] = [(); 2].map(|()| {
        let mut encoder = Encoder::with_options(Vec::new(), &options).unwrap();
        encoder.write_all(&data).map(|()| encoder).unwrap()
    });
    let archive = compress_with(&data, &options).unwrap();
    // SAFETY: the child only allocates, which the C library makes safe after a fork, and leaves by `_exit`.
    let child = unsafe { libc::fork() };
    if child == 0 {
        drop(dropped);
        let fails = finished.flush().is_err_and(|error| error.to_string().contains("forked"));
        let works = decompress_with(&archive, &options).is_ok_and(|decoded| decoded == data);
        // SAFETY: it ends the process.
        unsafe { libc::_exit(i32::from(!(fails && works))) };
    }
    let mut status = -1;
    // SAFETY: the pointer is to a local.
    assert_eq!((unsafe { libc::waitpid(child, &mut status, 0) }, status), (child, 0));
    assert_eq!(finished.finish().unwrap(), archive);
}
