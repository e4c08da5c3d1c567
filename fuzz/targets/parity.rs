//! A protected archive after any edits, which may give a record of parity other fields under a valid checksum.

#![no_main]

use std::io::{Cursor, Read};

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use qc_format::sections;
use quasicryth::{Decoder, Method};

#[derive(Arbitrary, Debug)]
struct Case<'input> {
    percent: u8,
    len: u16,
    edits: Vec<Edit<'input>>,
}

#[derive(Arbitrary, Debug)]
enum Edit<'input> {
    Replace {
        at: u16,
        len: u8,
        bytes: &'input [u8],
    },
    Cut {
        len: u16,
    },
    /// Changes one byte in the body of each record that has its bit in `records`.
    Forge {
        records: u32,
        at: u8,
        byte: u8,
    },
    Append {
        body: &'input [u8],
    },
}

impl Edit<'_> {
    fn apply(&self, archive: &mut Vec<u8>, parity_start: usize) {
        match *self {
            Self::Replace { at, len, bytes } => {
                let at = usize::from(at) % (archive.len() + 1);
                archive.splice(at..archive.len().min(at + usize::from(len)), bytes.iter().copied());
            }
            Self::Cut { len } => archive.truncate(len.into()),
            Self::Forge { records, at, byte } => {
                let mut start = parity_start + sections::HEADER_BYTES as usize;
                for number in 0..u32::BITS {
                    let Some(Ok(mut body)) = archive.get(start..).map(|rest| sections::read(rest, u64::MAX))
                    else {
                        return;
                    };
                    body.get_mut(usize::from(at))
                        .into_iter()
                        .filter(|_| records >> number & 1 == 1)
                        .for_each(|old| *old = byte);
                    let section = sections::section(&body);
                    archive[start..][..section.len()].copy_from_slice(&section);
                    start += section.len();
                }
            }
            Self::Append { body } => archive.extend(sections::section(body)),
        }
    }
}

libfuzzer_sys::fuzz_target!(|case: Case<'_>| {
    let data: Vec<u8> = (0..u32::from(case.len % 3000)).map(|at| (at * at / 7) as u8).collect();
    let options = quasicryth_fuzz::limited().method(Method::Store).block_size(1024);
    let [plain, archive] = [0, case.percent % 100 + 1]
        .map(|percent| quasicryth_fuzz::round_trip(&data, &options.clone().protect(percent)));
    let (mut damaged, mut repaired) = (archive.clone(), Vec::new());
    case.edits.iter().for_each(|edit| edit.apply(&mut damaged, plain.len()));
    _ = Decoder::with_options(&damaged[..], &options).check_sections().read_to_end(&mut Vec::new());
    _ = quasicryth::list(Cursor::new(&damaged));
    _ = quasicryth::add_parity(Cursor::new(&damaged), Vec::new(), &options);
    if quasicryth::repair(Cursor::new(&damaged), &mut repaired, &options)
        .is_ok_and(|repair| repair.is_whole && !repair.rebuilt.is_empty())
    {
        assert!(repaired.windows(plain.len()).any(|part| part == plain));
    }
});
