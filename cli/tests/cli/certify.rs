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

#[test]
fn a_level_chooses_the_model_without_a_warning() {
    let report = String::from_utf8(Sandbox::new().ok("--certify -5 a")).unwrap();
    assert!(report.contains("order 5") && !report.contains("skip-gram"));
}

#[test]
fn the_report_says_what_the_bound_rests_on() {
    let report = String::from_utf8(Sandbox::new().ok("--certify a")).unwrap();
    let labels: Vec<_> = report.lines().skip(5).map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(labels, ["Bound", "Proved", "Tested", "Trusted"]);
}

#[test]
fn the_file_begins_with_the_report_which_is_shown_once() {
    let sandbox = Sandbox::new();
    let report = sandbox.ok("--certify a");
    assert_eq!(sandbox.ok("--certify -o c a"), report);
    let file = sandbox.read("c");
    assert!(file.strip_prefix(&report[..]).unwrap().starts_with(b"\nFormat         1\n"));
    assert_eq!(sandbox.ok("--certify -o - a"), file);
    sandbox.fails("--certify -o c a", 1, "already exists");
    assert_eq!((sandbox.ok("--certify -qf -o c a"), sandbox.read("c")), (Vec::new(), file));
}

/// `qc-check` against the command. `.ci/certificates` runs these.
mod extracted_checker {
    use std::path::PathBuf;
    use std::process::{Command, Output};

    use sha2::{Digest, Sha256};

    use crate::sandbox::{Sandbox, failed, succeeded, text};

    fn run(sandbox: &Sandbox, args: &str) -> Output {
        let program = PathBuf::from(std::env::var_os("QC_PROVED").expect("QC_PROVED")).join("qc-check");
        Command::new(program).args(args.split_whitespace()).current_dir(sandbox.path("")).output().unwrap()
    }

    fn check(certificate: impl AsRef<[u8]>, original: &[u8]) -> Output {
        let sandbox = Sandbox::new();
        sandbox.write("certificate", certificate.as_ref());
        sandbox.write("original", original);
        run(&sandbox, "certificate original")
    }

    #[track_caller]
    fn refused(certificate: impl AsRef<[u8]>, original: &[u8], reason: &str) {
        assert!(failed(check(certificate, original), 1, reason).is_empty());
    }

    fn certify(original: &[u8]) -> String {
        String::from_utf8(Sandbox::new().filter("--certify -o -", original)).unwrap()
    }

    /// It is seeded by the same variable as the property tests.
    fn noise(len: usize) -> Vec<u8> {
        let seed = std::env::var("PROPTEST_RNG_SEED").expect("PROPTEST_RNG_SEED");
        (0..).flat_map(|block: u64| Sha256::digest(format!("{seed} {len} {block}"))).take(len).collect()
    }

    fn words(count: usize) -> Vec<u8> {
        let source = text(40);
        let vocabulary: Vec<_> = source.split_inclusive(u8::is_ascii_whitespace).collect();
        noise(count)
            .iter()
            .flat_map(|&pick| vocabulary[usize::from(pick) % vocabulary.len()])
            .copied()
            .collect()
    }

    fn line<'a>(text: &'a str, label: &str) -> &'a str {
        text.split_inclusive('\n').find(|line| line.starts_with(label)).unwrap()
    }

    /// Replaces a line and mends the checksum, as a forger would.
    fn forge(certificate: &str, label: &str, replacement: &str) -> String {
        let body = certificate.replace(line(certificate, "Checksum"), "");
        let body = body.replacen(line(&body, label), replacement, 1);
        let low = 1 + body.bytes().map(usize::from).sum::<usize>();
        let weighted = (1..).zip(body.bytes().rev()).map(|(times, byte)| times * usize::from(byte));
        let high = body.len() + weighted.sum::<usize>();
        format!("{body}Checksum       {:04x}{:04x}\n", high % 65_521, low % 65_521)
    }

    #[test]
    #[ignore = "needs QC_PROVED"]
    fn it_confirms_the_bound_of_fresh_inputs() {
        let run = noise(1).repeat(3000);
        for original in [Vec::new(), noise(1), noise(500), run, words(3000)] {
            let certificate = certify(&original);
            let verdict = String::from_utf8(succeeded(check(&certificate, &original))).unwrap();
            let [confirmed, claimed] =
                [verdict, certificate].map(|text| line(&text, "Bound").replace(',', ""));
            assert_eq!(confirmed, claimed);
        }
    }

    #[test]
    #[ignore = "needs QC_PROVED"]
    fn it_refuses_other_originals() {
        let original = words(60);
        let certificate = certify(&original);
        for at in [0, original.len() / 2, original.len() - 1] {
            let mut other = original.clone();
            other[at] ^= 1;
            refused(&certificate, &other, &format!("the original's byte at offset {at}\n"));
        }
        refused(&certificate, &original[1..], "bytes, and the original has");
        refused(&certificate, &[&original[..], b"\0"].concat(), "bytes, and the original has");
    }

    #[test]
    #[ignore = "needs QC_PROVED"]
    fn it_refuses_every_cut_and_changed_byte_and_any_padding() {
        let original = words(10);
        let certificate = certify(&original).into_bytes();
        for (at, pick) in noise(certificate.len()).into_iter().enumerate() {
            refused(&certificate[..at], &original, "cut short");
            let mut damaged = certificate.clone();
            damaged[at] ^= pick.max(1);
            refused(damaged, &original, "refused: it");
        }
        for padding in [&b"\0"[..], b"\n", b"Code           00\n"] {
            refused([&certificate, padding].concat(), &original, "padded");
        }
        refused(certificate.repeat(2), &original, "damaged");
        refused(noise(1 << 20), &original, "not a certificate");
    }

    #[test]
    #[ignore = "needs QC_PROVED"]
    fn it_refuses_false_claims_under_a_right_checksum() {
        let original = words(100);
        let certificate = certify(&original);
        let (bound, code) = (line(&certificate, "Bound"), line(&certificate, "Code"));
        assert_eq!(forge(&certificate, "Bound", bound), certificate);
        for (label, replacement, reason) in [
            ("Bound", "Bound          K(x) ≤ 9 + c bits, where c is the decoder's length\n", "claims 9 bits"),
            ("Bound", &bound.repeat(2), "its Bound line"),
            ("Bound", "", "its Bound line"),
            ("Format", "Format         2\n", "format is not 1"),
            ("Parameters", "Parameters     000314030002\n", "does not decode"),
            ("Parameters", "Parameters     ff0314030002\n", "its Parameters line"),
            ("Length", "Length         999999999999999999\n", "is for 999999999999999999 bytes"),
            ("Length", &format!("Length         {}\n", "9".repeat(1 << 20)), "its Length line"),
            ("Code", "", "its length and code take"),
            ("Code", &format!("{code}Code           00\n"), "its length and code take"),
            ("Code", &code.replace(|digit: char| digit.is_ascii_digit(), "f"), "does not decode"),
            ("Code", "Code           0\n", "its Code line"),
        ] {
            refused(forge(&certificate, label, replacement), &original, reason);
        }
    }

    #[test]
    #[ignore = "needs QC_PROVED"]
    fn it_tells_unusable_arguments_from_a_refusal() {
        let sandbox = Sandbox::new();
        sandbox.write("large", &vec![0; (4 << 20) + 1]);
        for (args, reason) in [
            ("a", "usage"),
            ("none a", "none: No such file"),
            (". a", "directory"),
            ("a large", "limit of 4 MiB"),
        ] {
            failed(run(&sandbox, args), 2, reason);
        }
    }
}
