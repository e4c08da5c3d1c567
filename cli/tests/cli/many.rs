//! Many files, which threads code ahead of their turn.

use crate::sandbox::{Sandbox, text};

#[test]
fn output_and_messages_keep_the_order_of_the_arguments() {
    let sandbox = Sandbox::new();
    let names: Vec<String> = (0..60).map(|number| format!("f{}", number * 7 % 60)).collect();
    let contents: Vec<Vec<u8>> =
        (0..60).map(|number| text([3000, 0, 2, 40][number % 4] + number / 2)).collect();
    names.iter().zip(&contents).for_each(|(name, data)| sandbox.write(name, data));
    let files = format!("{} absent {}", names[..30].join(" "), names[30..].join(" "));
    let [alone, together] =
        [1, 4].map(|threads| sandbox.command(&format!("-cv -T{threads} {files}")).output().unwrap());
    assert!(together.status.code() == Some(1) && together.stdout == alone.stdout);
    assert!(sandbox.filter("-d", &together.stdout) == contents.concat());
    let messages = String::from_utf8(together.stderr).unwrap();
    let named = messages.lines().map(|line| line.trim_start_matches("qc: ").split(':').next().unwrap());
    assert_eq!(named.collect::<Vec<_>>().join(" "), files);

    sandbox.ok(&format!("-T4 --rm {}", names.join(" ")));
    sandbox.write("f7.qc", b"junk");
    let archives: Vec<String> = names.iter().map(|name| format!("{name}.qc")).collect();
    let decoded =
        sandbox.fails(&format!("-dc -T4 {}", archives.join(" ")), 1, "f7.qc: not a Quasicryth archive");
    assert!(decoded == [&contents[..1], &contents[2..]].concat().concat());
}

#[test]
fn a_file_that_an_earlier_one_makes_is_read_in_its_turn() {
    let sandbox = Sandbox::new();
    let archive = sandbox.ok("-c a");
    sandbox.ok("-f -T4 a a.qc");
    assert_eq!(sandbox.ok("-dc a.qc.qc"), archive);
}
