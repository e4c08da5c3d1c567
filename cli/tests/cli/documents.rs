use std::fs;
use std::path::{Path, PathBuf};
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
    let reference = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/command.md")).unwrap();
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
    let page = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/format/README.md")).unwrap();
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

/// The anchors that a page's headings get when it is rendered.
fn anchors(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let headings = text.lines().filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        title.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect()
    };
    headings.map(anchor).collect()
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let docs = walkdir::WalkDir::new(root.join("docs")).into_iter().map(|entry| entry.unwrap().into_path());
    let pages: Vec<PathBuf> = docs
        .filter(|path| path.extension().is_some_and(|suffix| suffix == "md"))
        .chain(["README.md", "CHANGELOG.md"].map(|name| root.join(name)))
        .collect();
    assert!(pages.len() > 20);
    for page in pages {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.contains(' ') && !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            assert!(target.exists(), "{link} in {page:?}");
            assert!(
                anchor.is_empty() || anchors(&target).iter().any(|other| other == anchor),
                "{link} in {page:?}"
            );
        }
    }
}
