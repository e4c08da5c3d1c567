use std::ffi::c_int;
use std::io;

use quasicryth::{Dictionary, Error};

use super::calls;
use super::pointers::{Buffer, Out, required};
use crate::status::{Failure, Status, report};

type Owned = Option<Box<Dictionary>>;

fn give(place: Out<'_, Owned>, make: impl FnOnce() -> Result<Dictionary, Failure>) -> c_int {
    report(|| {
        let place = required(place, "dictionary")?.write(None);
        *place = Some(Box::new(make()?));
        Ok(Status::Ok)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qc_dictionary_load(dictionary: Out<'_, Owned>, file: *const u8, size: usize) -> c_int {
    // SAFETY: the header asks this of the caller.
    let file = unsafe { Buffer::whole(file, size).bytes("file") };
    give(dictionary, || Ok(Dictionary::load(file?)?))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn qc_dictionary_new(dictionary: Out<'_, Owned>, content: *const u8, size: usize) -> c_int {
    // SAFETY: the header asks this of the caller.
    let content = unsafe { Buffer::whole(content, size).bytes("content") };
    give(dictionary, || {
        let (content, mut copy) = (content?, Vec::new());
        copy.try_reserve_exact(size).map_err(|error| Error::from(io::Error::from(error)))?;
        copy.extend_from_slice(content);
        Ok(Dictionary::from_content(copy))
    })
}

#[unsafe(no_mangle)]
extern "C" fn qc_dictionary_free(dictionary: Owned) {
    calls::free(dictionary);
}
