//! Writing an input's tokens, under the dictionary's codes or under one of its own.

use super::alphabet::TOKENS;
use super::bits::BitWriter;
use super::code::Code;
use super::parse::{Parser, Search};

/// Sending a code takes at least this many bits, so no code is made for a shorter payload.
const MIN_SENT_BITS: u32 = 160;

pub(crate) fn write(parser: &mut Parser, search: Search<'_>, data: &[u8], output: &mut Vec<u8>) {
    parser.parse(search, data);
    let (codes, tokens) = (search.codes, || parser.tokens(data, search.content.len()));
    let (mut counts, mut trained_bits) = ([0; TOKENS], 0);
    for token in tokens() {
        counts[token.coded.symbol] += 1;
        trained_bits += Code::bits(&codes.for_token(token.context).lengths, token.coded.symbol);
    }
    let own = (trained_bits > MIN_SENT_BITS).then(|| Code::lengths_for(&counts)).filter(|lengths| {
        let word_bits = counts.iter().zip(lengths).map(|(count, &len)| count * u32::from(len));
        word_bits.chain(Code::fields(lengths).map(|(_, bits)| bits)).sum::<u32>() < trained_bits
    });
    let mut writer = BitWriter::new(output);
    writer.put(own.is_some().into(), 1);
    own.iter().flat_map(Code::fields).for_each(|(field, bits)| writer.put(field, bits));
    let own = own.map(Code::new);
    for token in tokens() {
        own.as_ref().unwrap_or_else(|| codes.for_token(token.context)).write(&mut writer, token.coded);
        if let Some((number, source)) = token.source {
            codes.sources[number].write(&mut writer, source);
        }
    }
    writer.finish();
}
