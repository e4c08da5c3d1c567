//! Reading some columns of a table.

use std::io::Read;

use quasicryth::{Columns, Decoder, Error, Options, compress_with, list_plans};

use crate::samples::noise;

fn read(archive: &[u8], columns: Columns) -> Result<Vec<u8>, Error> {
    let mut rows = Vec::new();
    Decoder::new(archive).columns(columns).read_to_end(&mut rows)?;
    Ok(rows)
}

fn selected(text: &str, columns: Columns) -> Result<String, String> {
    let archive = compress_with(text.as_bytes(), &Options::new().level(1)).unwrap();
    read(&archive, columns).map(|rows| String::from_utf8(rows).unwrap()).map_err(|error| error.to_string())
}

#[test]
fn fields_come_in_the_order_asked_for_as_they_were_spelled() {
    for (text, names, rows) in [
        ("a,b,c\n1,2,3\n", &["c", "a", "c"][..], "c,a,c\n3,1,3\n"),
        (
            "a,\"b \"\"x\"\"\"\r\n\"1,\r\n5\",\"\"\r\n2,5\"",
            &["b \"x\"", "1"],
            "\"b \"\"x\"\"\",a\r\n\"\",\"1,\r\n5\"\r\n5\",2",
        ),
        ("a;b\r1,5;2,5\r3;4\r", &["b"], "b\r2,5\r4\r"),
        (
            "Report, March\n\na\tb\tc\n1\t2\t3\n\n4\n5\t6\t7\t8\n9\t0\t1\n",
            &["c", "a"],
            "c\ta\n3\t1\n\n\t4\n7\t5\n1\t9\n",
        ),
        ("\u{FEFF}\"a\"|b\n1|2\n", &["a"], "\"a\"\n1\n"),
        ("2,1,x\n7,8,9\n", &["1", "3"], "1,x\n8,9\n"),
        ("a, b\n1, 2\n", &["b"], " b\n 2\n"),
        ("one\n1\n", &["one", "1"], "one,one\n1,1\n"),
        ("", &["a"], ""),
    ] {
        assert_eq!(selected(text, Columns::new(names)).unwrap(), rows, "{text:?}");
    }
    let ragged = format!("a,b\n{}3\n4\n", "1,x;y\n".repeat(30));
    assert!(selected(&ragged, Columns::new(["b"])).unwrap().starts_with("b\nx;y\n"));
    assert_eq!(selected("a:b,c\n1:2,3\n", Columns::new(["2"]).delimiter(b':')).unwrap(), "b,c\n2,3\n");
}

#[test]
fn a_name_that_does_not_fit_is_an_error_that_says_why() {
    let error = |text: &str, name: &str| selected(text, Columns::new([name])).unwrap_err();
    assert_eq!(error("a,\u{1B}b\n1,2\n", "3"), r#"there is no column "3"; the columns are "a", "\u{1b}b""#);
    assert!(error("a,b\n1,2\n", "0").starts_with("there is no column"));
    assert_eq!(
        error("a,b,a\n1,2,3\n", "a"),
        r#"columns 1 and 3 are both called "a"; give the number of one"#
    );
    assert!(error("a\0,\0b\0\n\0x\0,\0y\0", "a").contains("UTF-16"));
    assert!(selected("a\n", Columns::new([""; 0])).unwrap_err().contains("no column"));
    assert!(selected("a\n", Columns::new(["a"]).delimiter(b'"')).unwrap_err().contains("delimiter"));
}

/// The fields of a table with every kind of column, and now and then an `odd` row.
fn table(rows: usize, odd: &[&[&str]]) -> Vec<Vec<String>> {
    let row = |(number, bytes): (usize, &[u8; 4])| match odd.get(number % 1700) {
        Some(row) if number > 1000 => row.iter().map(ToString::to_string).collect(),
        _ => vec![
            number.to_string(),
            "2024".to_owned(),
            ["", "Lima", "\"Paris, TX\"", "\"two\nlines\"", "\"say \"\"hi\"\"\""][usize::from(bytes[0]) % 5]
                .to_owned(),
            if bytes[1] < 9 { "NA".to_owned() } else { format!("{}.{:02}", bytes[1], bytes[2] % 100) },
            format!("\"{}\"", bytes[3]),
            format!("N{}-{}", bytes[0], bytes[3]),
            (u32::from(bytes[3]) * 3).to_string(),
        ],
    };
    let heading = ["id", "year", "city", "price", "code", "tail", "triple"].map(str::to_owned).into();
    [heading].into_iter().chain(noise(4 * rows, 1).as_chunks().0.iter().enumerate().map(row)).collect()
}

fn text(table: &[Vec<String>], fields: Option<&[usize]>, ending: &str) -> Vec<u8> {
    let picked = |row: &Vec<String>| match fields {
        Some(fields) if !row.is_empty() => {
            fields.iter().map(|&field| row.get(field).cloned().unwrap_or_default()).collect()
        }
        _ => row.clone(),
    };
    table.iter().flat_map(|row| (picked(row).join(",") + ending).into_bytes()).collect()
}

#[test]
fn every_level_and_every_cut_into_blocks_gives_the_same_rows() {
    let odd: [&[&str]; 4] = [
        &["7", "2024"],
        &[],
        &["8", "1999", "5\"", "1", "2", "3", "4", "extra"],
        &["", "", "", "", "", "", ""],
    ];
    for (odd, ending) in [(&[][..], "\n"), (&odd, "\r\n"), (&[], "\r")] {
        let table = table(14_000, odd);
        let whole = [format!("A title{ending}").as_bytes(), &text(&table, None, ending)].concat();
        for (level, block_size) in
            [(0, 1024), (1, 1 << 20), (1, 140_001), (2, 150_007), (3, 131_077), (6, 200_003)]
        {
            let archive = compress_with(&whole, &Options::new().level(level).block_size(block_size)).unwrap();
            for fields in [&[3, 0][..], &[2], &[6, 1, 4], &[5, 5]] {
                let rows =
                    read(&archive, Columns::new(fields.iter().map(|&field| &table[0][field]))).unwrap();
                assert!(
                    rows == text(&table, Some(fields), ending),
                    "{fields:?} at level {level} in blocks of {block_size}"
                );
            }
        }
    }
}

#[test]
fn damage_to_one_column_spares_the_others_and_never_gives_wrong_rows() {
    let table = table(5000, &[]);
    let archive = compress_with(&text(&table, None, "\n"), &Options::new().level(3)).unwrap();
    let (expected, mut outcomes) = (text(&table, Some(&[3, 0]), "\n"), [0; 2]);
    for at in (0..archive.len()).step_by(29) {
        let mut damaged = archive.clone();
        damaged[at] ^= 1 << (at % 8);
        let rows = read(&damaged, Columns::new(["price", "id"]));
        outcomes[usize::from(rows.is_ok())] += 1;
        assert!(rows.ok().is_none_or(|rows| rows == expected), "flipped at {at}");
    }
    assert!(outcomes.iter().all(|&count| count > archive.len() / 29 / 4), "{outcomes:?}");
}

#[test]
fn the_last_row_comes_before_the_error_about_trailing_bytes_and_a_cut_one_never() {
    let archive = compress_with(b"a,b\n1,2", &Options::new()).unwrap();
    let (trailed, mut rows) = ([&archive[..], b"junk"].concat(), Vec::new());
    let error = Decoder::new(&trailed[..]).columns(Columns::new(["b"])).read_to_end(&mut rows).unwrap_err();
    assert!(matches!(error.into(), Error::TrailingBytes { .. }) && rows == b"b\n2");
    assert!(matches!(read(&archive[..archive.len() - 1], Columns::new(["b"])), Err(Error::Truncated)));
}

#[test]
fn the_columns_of_later_blocks_have_the_headings_of_the_first() {
    let archive =
        compress_with(&text(&table(9000, &[]), None, "\r\n"), &Options::new().level(1).block_size(150_000))
            .unwrap();
    let plans = list_plans(&archive[..], &Options::new()).unwrap().plans;
    assert!(plans.len() > 2);
    for block in plans {
        let names: Vec<_> =
            block.columns.iter().map(|column| String::from_utf8_lossy(&column.name)).collect();
        assert!(names.contains(&"triple".into()) && names.contains(&"price".into()), "{names:?}");
    }
}
