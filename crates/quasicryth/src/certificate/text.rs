//! The text of a certificate: a report, and then what the checker needs. `docs/format/ppm.md` describes it.

use super::Certificate;

const FORMAT: &str = "1";
const LABEL_COLUMNS: usize = 15;
const CODE_BYTES_PER_LINE: usize = 48;
const ADLER_MODULUS: u32 = 65_521;

const BASIS: [(&str, &str); 3] = [
    ("Proved", "in Coq, that the model and coder round-trip any input in the bits counted here"),
    ("Tested", "that qc computes what the Coq definitions do, on fixed and generated inputs"),
    ("Trusted", "Coq, and qc with its compiler; qc-check confirms the file of -o without qc"),
];

impl Certificate {
    /// A report for people to read. It states the bound for the input, which it calls `name`, and says what
    /// was proved, tested and trusted.
    pub fn report(&self, name: &str) -> String {
        let Self { bits, model, original_len, sha256, .. } = self;
        let rate = match original_len {
            0 => "-".to_owned(),
            _ => format!("{:.4}", *bits as f64 / *original_len as f64),
        };
        let escape = |letter: char| {
            if letter.is_control() { letter.escape_default().to_string() } else { letter.into() }
        };
        let name: String = name.chars().map(escape).collect();
        let mut text = [
            line("x", &format!("{name}, {} bytes", grouped(*original_len))),
            line("SHA-256", &hex(sha256)),
            line("Model", &format!("PPM-C: {model}")),
            line("Round trip", "decoded and compared"),
            line("Bits per byte", &rate),
            // The checker takes its claim from this line, so the wording is fixed.
            line("Bound", &format!("K(x) ≤ {} + c bits, where c is the decoder's length", grouped(*bits))),
        ]
        .concat();
        text.extend(BASIS.map(|(label, value)| line(label, value)));
        text
    }

    /// The text of the file that the checker `qc-check` verifies: the [report](Self::report), and then the
    /// code.
    pub fn file(&self, name: &str) -> String {
        let mut text = self.report(name) + "\n";
        text += &line("Format", FORMAT);
        text += &line("Parameters", &hex(&self.parameters));
        text += &line("Length", &self.original_len.to_string());
        text.extend(self.code.chunks(CODE_BYTES_PER_LINE).map(|bytes| line("Code", &hex(bytes))));
        text += &line("Checksum", &hex(&adler32(text.as_bytes()).to_be_bytes()));
        text
    }
}

/// With commas between the thousands.
fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

fn line(label: &str, value: &str) -> String {
    format!("{label:LABEL_COLUMNS$}{value}\n")
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn adler32(bytes: &[u8]) -> u32 {
    let (low, high) = bytes.iter().fold((1, 0), |(low, high), &byte| {
        let low = (low + u32::from(byte)) % ADLER_MODULUS;
        (low, (high + low) % ADLER_MODULUS)
    });
    high << u16::BITS | low
}
