//! `--columns`.

use crate::sandbox::Sandbox;

fn with_table(text: &[u8]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", text);
    sandbox.ok("--rm t.csv");
    sandbox
}

#[test]
fn they_go_to_standard_output_or_a_named_file_and_the_archive_stays() {
    let sandbox = with_table(b"id,\"a,b\",c\n1,2,3\n");
    assert_eq!(sandbox.ok("-d --columns c,\"a,b\",1 t.csv.qc"), b"c,\"a,b\",id\n3,2,1\n");
    assert_eq!(sandbox.filter("-d --columns id", &sandbox.read("t.csv.qc")), b"id\n1\n");
    sandbox.ok("-dq --rm --columns c -o c.csv t.csv.qc");
    assert_eq!(sandbox.read("c.csv"), b"c\n3\n");
    assert_eq!(sandbox.names(), ["a", "c.csv", "t.csv.qc"]);
}

#[test]
fn a_flag_overrides_the_delimiter() {
    let sandbox = with_table(b"a,b\tc,d,e\n1,2\t3,4,5\n");
    assert_eq!(sandbox.ok("-d --columns 2 --delimiter , t.csv.qc"), b"b\tc\n2\t3\n");
    assert_eq!(sandbox.ok(r"-d --columns 1 --delimiter \t t.csv.qc"), b"a,b\n1,2\n");
}

#[test]
fn mistakes_are_named() {
    let sandbox = with_table(b"id,name\n1,x\n");
    assert!(
        sandbox
            .fails("-d --columns nmae t.csv.qc", 1, r#"no column "nmae"; the columns are "id", "name""#)
            .is_empty()
    );
    sandbox.fails("--columns id t.csv.qc", 2, "--decompress");
    sandbox.fails("-d --columns id --range 0:5 t.csv.qc", 2, "cannot be used with");
    sandbox.fails("-d --columns id --delimiter ab t.csv.qc", 2, "one ASCII character");
}
