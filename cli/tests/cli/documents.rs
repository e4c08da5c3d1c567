use crate::sandbox::Sandbox;

fn show(args: &str) -> String {
    String::from_utf8(Sandbox::new().ok(args)).unwrap()
}

#[test]
fn the_help_fits_a_screen_and_has_examples() {
    let help = show("--help");
    assert!(help.lines().count() < 24 && help.lines().all(|line| line.len() <= 80), "{help}");
    assert!(help.contains("qc -d notes.txt.qc") && help == show("-h"));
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
