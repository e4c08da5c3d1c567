//! Real text, which is other people's data: run on request, with its folder in `QC_CORPUS`.

use qc_ppm::{Config, Encoder};

#[test]
#[ignore = "needs QC_CORPUS"]
fn sizes_are_those_of_the_docs() {
    let folder = std::path::PathBuf::from(std::env::var_os("QC_CORPUS").expect("QC_CORPUS")).join("text");
    let settings =
        [(false, false, 0), (true, false, 0), (true, false, 20), (true, true, 0), (true, true, 20)];
    for (name, expected) in
        [("alice29.txt", "2.658 2.232 2.216 2.208 2.200"), ("enwiki.xml", "2.509 2.184 2.151 2.114 2.095")]
    {
        let mut data = std::fs::read(folder.join(name)).unwrap();
        data.truncate(1_000_000);
        let measured = settings.map(|setting| {
            let mut config = Config::default();
            (config.exclusion, config.update_exclusion, config.skip_percent) = setting;
            let mut encoder = Encoder::new(&config).unwrap();
            encoder.push(&data).unwrap();
            format!("{:.3}", 8.0 * encoder.finish().len() as f64 / data.len() as f64)
        });
        assert_eq!(measured.join(" "), expected);
    }
}
