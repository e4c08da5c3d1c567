use std::process::Command;

use crate::sandbox::{Sandbox, succeeded};

fn show(args: &str) -> String {
    String::from_utf8(Sandbox::new().ok(args)).unwrap()
}

#[test]
fn the_help_fits_a_screen_and_has_examples() {
    let help = show("--help");
    assert!(help.lines().count() < 24 && help.lines().all(|line| line.len() <= 80), "{help}");
    assert!(help.contains("qc -d notes.txt.qc") && !help.contains("-- ") && help == show("-h"));
    assert!(help.contains(" --columns ") && !help.contains("--single-thread"), "{help}");
}

#[test]
fn the_manual_the_completions_and_the_reference_have_every_flag() {
    let long_help = show("-H");
    let flags: Vec<&str> = long_help
        .split_whitespace()
        .filter_map(|word| word.strip_prefix("--")?.split(['[', ',']).next())
        .collect();
    assert!(flags.len() > 20);
    let reference =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/command.md")).unwrap();
    let generated =
        ["man", "bash", "fish", "powershell", "zsh"].map(|what| show(&format!("--generate {what}")));
    for document in generated.into_iter().chain([reference]).map(|document| document.replace('\\', "")) {
        flags.iter().for_each(|flag| assert!(document.contains(flag), "{flag} is missing from {document}"));
    }
}

#[test]
fn qcgrep_has_a_manual_and_completions_of_its_own() {
    for what in ["man", "bash", "zsh"] {
        let output = Command::new(env!("CARGO_BIN_EXE_qcgrep")).args(["--generate", what]).output().unwrap();
        let document = String::from_utf8(succeeded(output)).unwrap().replace('\\', "");
        assert!(
            document.contains("qcgrep") && document.contains("no-index") && !document.contains("notes.txt")
        );
    }
}

#[test]
fn the_archives_of_the_format_overview_hold_what_it_says() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/format/README.md")).unwrap();
    let examples: Vec<&str> = page.split(" holds `").skip(1).collect();
    assert_eq!(examples.len(), 2);
    for example in examples {
        let (contents, rest) = example.split_once('`').unwrap();
        let lines = rest.split("```").nth(1).unwrap().lines().skip(1);
        let digits = lines.flat_map(|line| line.split("  ").next().unwrap().split_whitespace());
        let archive: Vec<u8> = digits.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
        assert_eq!(Sandbox::new().filter("-d", &archive), contents.as_bytes());
    }
}
