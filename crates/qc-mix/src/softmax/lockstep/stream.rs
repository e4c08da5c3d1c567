//! The entry points. They set up the tables and pick the code that is specialised for the number of contexts.

use qc_ac::{RangeDecoder, RangeEncoder};

use super::super::constants::ARITY;
use super::LANES;
use super::coder::LaneCoder;
use super::distributions::Distributions;
use super::nodes::{Nodes, symbol_of};
use super::params::{LockstepParams, MAX_CONTEXTS};
use super::round::{Places, Rounds, Tables};
use super::runs::{Lane, Text};
use crate::matcher::Entry;
use crate::simd::{Job, Row, Simd};
use crate::strides::StrideTables;
use crate::table::Table;
use crate::tree::Tree;
use crate::{Context, Error, Runtime, SymbolInfo, lanes};

const ROUNDS_PER_REPORT: u32 = 1 << 14;

impl LockstepParams {
    /// Codes `symbols`, which are indices into `alphabet`, and overwrites them.
    pub(crate) fn encode(
        &self,
        alphabet: &[SymbolInfo],
        symbols: &mut [u32],
        runtime: Runtime<'_>,
    ) -> Result<Vec<u8>, Error> {
        crate::alphabet::check(alphabet, symbols)?;
        let encoders = std::array::from_fn(|_| RangeEncoder::new());
        Ok(lanes::join(self.code(alphabet, symbols, encoders, runtime)?.into_iter()))
    }

    /// Decodes into `symbols`, which are zeros. Damaged bytes decode to wrong symbols of the alphabet.
    pub(crate) fn decode(
        &self,
        alphabet: &[SymbolInfo],
        bytes: &[u8],
        symbols: &mut [u32],
        runtime: Runtime<'_>,
    ) -> Result<(), Error> {
        let bytes = lanes::separate(bytes, LANES as u8)?;
        self.code(alphabet, symbols, std::array::from_fn(|lane| RangeDecoder::new(bytes[lane])), runtime)?;
        symbols.iter_mut().for_each(|leaf| *leaf = symbol_of(*leaf));
        Ok(())
    }

    fn code<C: LaneCoder>(
        &self,
        alphabet: &[SymbolInfo],
        symbols: &mut [u32],
        coders: [C; LANES],
        Runtime { backend, progress }: Runtime<'_>,
    ) -> Result<[C; LANES], Error> {
        let ranges: Vec<_> = lanes::split(symbols.len(), LANES as u8)?.collect();
        let tree = Tree::new(alphabet, ARITY)?;
        let (nodes, paths) =
            (Nodes::new(&tree, alphabet), if C::ENCODES { tree.paths(alphabet.len()) } else { Vec::new() });
        drop(tree);
        let mut slots = Table::new::<Row>(1 << self.slot_bits)?;
        let mut recent = Table::new::<Row>(LANES * self.recency_rows(nodes.nodes.len()))?;
        let mut entries = Table::new::<Entry>(1 << self.match_bits)?;
        let (slots, recent) = (slots.cells(), recent.cells().as_chunks().0);
        let tables = Tables { params: *self, nodes: &nodes, slots, recent, paths: &paths };
        let mut strides = StrideTables::new(self.stride_bits, symbols.len(), LANES)?;
        let mut strides = strides.iter_mut().flat_map(StrideTables::lanes);
        let text = Text::new(self, symbols, entries.cells())?;
        let lanes = std::array::from_fn(|lane| Lane::new(&text, ranges[lane].clone(), strides.next()));
        let stream = Stream { tables, text, lanes, coders, progress };
        Ok(match self.contexts {
            // A model with strides always gets three contexts, which saves compiling the other variants.
            _ if self.stride_bits > 0 => backend.run(StreamJob::<C, MAX_CONTEXTS, true>(stream)),
            [_, Context::NONE, _] => backend.run(StreamJob::<C, 1, false>(stream)),
            [_, _, Context::NONE] => backend.run(StreamJob::<C, 2, false>(stream)),
            _ => backend.run(StreamJob::<C, MAX_CONTEXTS, false>(stream)),
        })
    }
}

/// The SIMD job that codes a whole stream.
struct StreamJob<'model, C, const CONTEXTS: usize, const HAS_STRIDES: bool>(Stream<'model, C>);

struct Stream<'model, C> {
    tables: Tables<'model>,
    text: Text<'model>,
    lanes: [Lane<'model>; LANES],
    coders: [C; LANES],
    progress: &'model dyn Fn(usize),
}

impl<C: LaneCoder, const CONTEXTS: usize, const HAS_STRIDES: bool> Job
    for StreamJob<'_, C, CONTEXTS, HAS_STRIDES>
{
    type Output = [C; LANES];

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> [C; LANES] {
        let Stream { tables, text, lanes, coders, progress } = self.0;
        let (len, [mut now, mut next]) = (text.symbols.len(), [Places::new(&tables); 2]);
        let (mut now, mut next) = (&mut now, &mut next);
        let mut rounds = Rounds::<C, CONTEXTS, HAS_STRIDES>::new(tables, text, lanes, coders);
        let mut distributions = Distributions::new(simd);
        rounds.run(simd, 0, now);
        while rounds.unfinished != 0 {
            rounds.step(simd, &mut distributions, now, next);
            std::mem::swap(&mut now, &mut next);
            if rounds.round.is_multiple_of(ROUNDS_PER_REPORT) {
                progress(len - rounds.lanes.iter().map(|lane| lane.pending.len()).sum::<usize>());
            }
        }
        rounds.coders
    }
}
