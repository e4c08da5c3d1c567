//! The layout whose streams use rANS. It is slower than a prefix code, but it spends less than a bit on a
//! likely symbol, and it has a context for every common byte. So levels 1 to 3 use it for bytes, and for text
//! that the prefix layout declines: text with no words, or with too few or too many different ones.
//! `docs/format/phrase.md` is the specification.

pub(crate) mod alphabet;
pub(crate) mod layout;
mod ranking;
mod read;
mod tokens;
mod tuning;
mod write;

use qc_ac::field::{FieldError, check, put_section, take_number, take_section};
use qc_ac::varint;
use qc_codebook::{Codebook, Parse, Size, Units, lz, rarity};

use crate::Error;
use crate::prices::{Estimated, Literal, Measured, table_memory};
use alphabet::{COPY, Detail, MAX_CLASSES};

/// The number of encoding stages, which are the units of progress.
const STAGES: usize = 4;

/// The only parameter of a block whose codebook is the fixed one of bytes.
const FIXED_BYTES: u8 = 0;

/// The parameters and the payload of data that `units` has [parsed](Units::parse).
pub(crate) fn encode_parsed(
    Parse { mut codebook, mut symbols, .. }: Parse,
    units: Units,
    level: u8,
    progress: &dyn Fn(usize, usize),
) -> (Vec<u8>, Vec<u8>) {
    let (effort, token_count) = (tuning::effort(level, units), symbols.len());
    let detail = tuning::detail(level, token_count);
    progress(1, STAGES);
    let typical_uses = codebook.symbols().map(|symbol| (3 << symbol.weight_class.min(30)) / 4);
    let mut repeats = lz::greedy(&symbols, effort.greedy, &Estimated::new(typical_uses, token_count));
    progress(2, STAGES);
    if let Some(reach) = effort.cheapest {
        codebook.weigh(lz::items(&symbols, &repeats));
        let literals = price_literals(&codebook, detail, token_count);
        let prices = Measured::new(literals, &symbols, &std::mem::take(&mut repeats));
        repeats = lz::cheapest(&symbols, reach, &prices);
    }
    progress(3, STAGES);
    lz::remove(&mut symbols, &repeats);
    let mut payload = Vec::new();
    varint::write(&mut payload, symbols.len() as u64);
    varint::write(&mut payload, token_count as u64);
    let (params, classes) = if units == Units::FixedBytes {
        (vec![FIXED_BYTES], alphabet::classes(&Codebook::of_bytes(), Detail::FINEST))
    } else {
        codebook.weigh(symbols.iter().copied());
        put_section(&mut payload, &codebook.to_bytes());
        let size = Size { symbols: token_count, entries: codebook.len() }.to_bytes();
        (
            [detail.singletons, detail.contexts].into_iter().chain(size.into_iter().flatten()).collect(),
            alphabet::classes(&codebook, detail),
        )
    };
    payload.extend(write::write(&classes, codebook.len(), symbols, &repeats));
    (params, payload)
}

fn price_literals(codebook: &Codebook, detail: Detail, tokens: usize) -> Vec<Literal> {
    let classes = alphabet::classes(codebook, detail);
    let literal = |(class, _): (u16, u32)| match &classes[usize::from(class)] {
        _ if class == COPY => Literal::unused(rarity(1, tokens as u32)),
        found => Literal {
            class,
            place_price: rarity(1, found.members.len() as u32) as u16,
            context: found.context,
        },
    };
    alphabet::places(&classes, codebook.len()).into_iter().map(literal).collect()
}

pub(crate) fn decode(params: &[u8], mut payload: &[u8], len: usize) -> Result<Vec<u8>, Error> {
    let size = stated_size(params, len);
    let item_count = take_number(&mut payload, "item count", size.symbols)?;
    let token_count = take_number(&mut payload, "token count", size.symbols)?;
    let (codebook, detail) = match *params {
        [FIXED_BYTES] => (Codebook::of_bytes(), Detail::FINEST),
        [singletons, contexts] | [singletons, contexts, _, _] => {
            check("number of singletons", singletons.into(), 0..=Detail::FINEST.singletons.into())?;
            let codebook =
                Codebook::from_bytes(take_section(&mut payload, "codebook's length")?, len, size.entries)?;
            (codebook, Detail { singletons, contexts })
        }
        _ => return Err(FieldError::Unreadable("pair of phrase parameters").into()),
    };
    read::read(&codebook, &alphabet::classes(&codebook, detail), payload, [item_count, token_count], len)
}

fn stated_size(params: &[u8], len: usize) -> Size {
    match *params {
        [FIXED_BYTES] => Size { symbols: len, entries: 1 << u8::BITS },
        [_, _, symbols, entries] => Size::from_bytes(Some([symbols, entries]), len),
        _ => Size::limit(len),
    }
}

/// About the most working memory that coding a parse of this `size` takes at `level`.
pub(crate) fn encoding_memory(size: Size, level: u8) -> u64 {
    /// The memory for the copies, and for the values that the table coder buffers.
    const BYTES_PER_SYMBOL: u64 = 3;
    let effort = tuning::effort(level, Units::Words);
    BYTES_PER_SYMBOL * size.symbols as u64
        + table_memory([Some(effort.greedy), effort.cheapest], size.symbols)
        + shared_memory(size)
}

/// About the most working memory that decoding to `len` bytes takes under `params`.
pub(crate) fn decoding_memory(params: &[u8], len: usize) -> u64 {
    let size = stated_size(params, len);
    size.symbols as u64 + shared_memory(size)
}

/// The memory that both directions need: for the symbols, the codebook and the coder's tables. The tables
/// that code the codebook itself are freed before those exist.
fn shared_memory(size: Size) -> u64 {
    /// A context has a table of its own only if many items use it.
    const TABLE_BYTES_PER_SYMBOL: u64 = 8;
    let tables: u64 = layout::families(MAX_CLASSES).iter().map(|family| family.memory()).sum();
    Codebook::table_memory(size.entries)
        .max(tables.min(TABLE_BYTES_PER_SYMBOL * size.symbols as u64) + size.memory())
}
