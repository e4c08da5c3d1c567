//! Codes the choices of a text, and then each of its columns.

use qc_ac::Instructions;
use qc_ac::memory::{recycle, reserved};

use super::entries::{self, Choice, Keys};
use super::links::{self, Cells, Links, Offsets, Parents};
use super::recall::BITS;
use super::rule::{Input, Rule};
use super::{choices, literals};
use crate::Error;
use crate::delimited::{Marks, Seal};
use crate::model::{Guess, Scales, slot};
use crate::records::{ByColumn, Records};
use crate::schema::Schema;
use crate::series::{Role, Writer};
use crate::strings;
use crate::value::Value;

/// A recall gets `SLOTS_PER_KEY` slots for each key that it may meet, so that few keys collide. It gets at
/// most `SLOTS_PER_CELL` for each cell.
const SLOTS_PER_KEY: usize = 16;
const SLOTS_PER_CELL: usize = 2;
/// With two keys, a value of one is assumed to come with at most this many values of the other.
const PARTNERS_PER_KEY: usize = 4;

/// A text, ready to be coded.
pub(crate) struct Job<'text> {
    pub(crate) records: &'text Records,
    pub(crate) by_column: &'text ByColumn,
    pub(crate) offsets: &'text [Offsets],
    pub(crate) schema: &'text Schema,
    /// The recall of choices has 2^`choice_bits` slots.
    pub(crate) choice_bits: usize,
    /// Set if the text is a table that gets a seal.
    pub(crate) seal: Option<SealInputs<'text>>,
    pub(crate) instructions: Instructions,
}

/// What a table's seal is made from.
pub(crate) struct SealInputs<'text> {
    pub(crate) text: &'text [u8],
    pub(crate) marks: &'text Marks,
    /// The checksum of the schema, the packed strings and the text stream.
    pub(crate) checksum: u32,
}

struct Encoder<'text> {
    job: &'text Job<'text>,
    scales: Scales,
    first_strings: Vec<u32>,
    /// For each column so far, the length of its list and its marks.
    entries: Vec<usize>,
    marks: Vec<u32>,
}

impl Job<'_> {
    /// Returns the coded cells, and the words of memory that a decoder needs.
    pub(crate) fn encode(&self, progress: &dyn Fn(usize, usize)) -> Result<(Vec<u8>, usize), Error> {
        let (Self { records, schema, .. }, mut writer) = (self, Writer::new(self.instructions));
        choices::encode(records, self.choice_bits, &mut writer)?;
        let columns = self.link(&mut writer)?;
        let (scales, first_strings) = (Scales::new(&schema.shapes), strings::starts(&schema.string_counts));
        let (entries, marks) = (vec![0; records.columns.len()], vec![0; records.columns.len()]);
        let (mut encoder, mut ends) =
            (Encoder { job: self, scales, first_strings, entries, marks }, vec![writer.leaves().len()]);
        let (mut words, mut longest) = (0, 0);
        for (column, rule, links) in columns {
            let cells = self.by_column.get(column).len();
            progress(self.by_column.bounds[column], records.cell_nodes.len());
            encoder.code(column, &rule, &links, &mut writer)?;
            ends.push(writer.leaves().len());
            (words, longest) =
                (words + super::words(cells, encoder.entries[column], links.walked()), longest.max(cells));
        }
        writer.number(Role::Form, self.seal.is_some().into());
        if let Some(seal) = &self.seal {
            Seal::write(seal.text, &encoder.marks, &mut writer);
        }
        let (leaves_len, mut bytes) = (writer.leaves().len(), writer.finish());
        if let Some(seal) = &self.seal {
            append_checksums(&mut bytes, seal.checksum, &ends, leaves_len);
        }
        Ok((bytes, words + super::working_words(longest)))
    }

    /// Writes the links of each column that has values. Returns those columns with their rules and links.
    fn link(&self, writer: &mut Writer) -> Result<Vec<(usize, Rule, Links)>, Error> {
        let Self { records, by_column, .. } = self;
        let link = |column: usize| {
            let rule = Rule::new(&self.schema.predictors[column], column);
            (column, rule, Links::write(&rule, &self.offsets[column], writer))
        };
        let mut columns: Vec<_> = (0..records.columns.len())
            .filter(|&column| !by_column.get(column).is_empty())
            .map(link)
            .collect();
        let wanted =
            columns.iter_mut().map(|(column, _, links)| (*column, by_column.get(*column).len(), links));
        links::walk(&records.nodes, &records.cell_nodes, records.columns.len(), wanted).map(|()| columns)
    }
}

fn is_own_or_recalled(guess: Guess, column: usize) -> bool {
    match guess {
        Guess::Copy(slot) => slot::column_of(slot).is_some_and(|(other, _)| other == column),
        Guess::Recall(_) => true,
    }
}

/// Appends the seal's checksums: one of the shared bytes, and one for each column that has leaves. The last
/// `leaves_len` of `bytes` are the leaves. `ends` are offsets into the leaves: first the end of the choices,
/// and then the end of each column.
fn append_checksums(bytes: &mut Vec<u8>, others: u32, ends: &[usize], leaves_len: usize) {
    let (first_leaf, mut shared) = (bytes.len() - leaves_len, crc32fast::Hasher::new_with_initial(others));
    shared.update(&bytes[..first_leaf + ends[0]]);
    shared.update(&bytes[first_leaf + ends[ends.len() - 1]..]);
    let leaves = ends
        .windows(2)
        .map(|ends| &bytes[first_leaf..][ends[0]..ends[1]])
        .filter(|leaves| !leaves.is_empty());
    let checksums: Vec<u32> = [shared.finalize()].into_iter().chain(leaves.map(crc32fast::hash)).collect();
    bytes.extend(checksums.into_iter().flat_map(u32::to_le_bytes));
}

impl Parents for Encoder<'_> {
    fn cell_nodes(&self) -> &[u16] {
        &self.job.records.cell_nodes
    }

    #[inline(always)]
    fn column(&self, column: usize) -> (usize, impl Fn(usize) -> Value) {
        let values = self.job.by_column.get(column);
        (values.len(), |at| values[at])
    }
}

impl Encoder<'_> {
    fn code(&mut self, column: usize, rule: &Rule, links: &Links, writer: &mut Writer) -> Result<(), Error> {
        let (values, predictor) = (self.job.by_column.get(column), &self.job.schema.predictors[column]);
        let has_dictionary = predictor.has_dictionary || rule.is_keyed_by_itself();
        let is_guessed = predictor.guesses.first().is_some_and(|&guess| is_own_or_recalled(guess, column));
        let all = Cells::All(values.len());
        let keys = rule.keys.map(|keys| {
            let bits = self.recall_bits(&keys, values.len());
            Ok::<_, Error>((Keys::new(rule, links.hashes(keys, all, self)?, bits)?, bits))
        });
        let copied = has_dictionary.then(|| links.held(rule.copied, all, self)).transpose()?.flatten();
        let choice = Choice { is_guessed, has_dictionary, copied: copied.as_deref() };
        let firsts = entries::encode(values, keys.transpose()?, choice, writer)?;
        let mut gathered = reserved(firsts.as_ref().map_or(0, Vec::len))?;
        gathered.extend(firsts.iter().flat_map(|firsts| firsts.iter().map(|&cell| values[cell as usize])));
        let (cells, list) =
            firsts.as_deref().map_or((all, values), |firsts| (Cells::These(firsts), &gathered));
        let inputs =
            literals::Inputs::new(rule, &self.scales, self.first_strings[column], links, cells, self)?;
        literals::encode(list, inputs, self.recall_bits(&rule.terms[..2], list.len()), writer)?;
        (self.entries[column], self.marks[column]) =
            (list.len(), self.job.seal.as_ref().map_or(0, |seal| seal.marks.of(list)));
        firsts.into_iter().for_each(recycle);
        copied.into_iter().chain([gathered]).for_each(recycle);
        Ok(())
    }

    /// log₂ of the number of slots for a recall of this many `cells` under `keys`.
    fn recall_bits(&self, keys: &[Input], cells: usize) -> usize {
        let distinct = |key: &Input| match *key {
            Input::Nothing => 1,
            Input::Value(parent) => self.entries[parent],
            Input::Nodes(_) => self.job.records.nodes.len(),
            Input::Own(_) | Input::Change(_) => cells,
        };
        // Two keys seldom come in all their combinations.
        let (product, most) = keys
            .iter()
            .map(distinct)
            .fold((1_usize, 1), |(product, most), each| (product.saturating_mul(each), most.max(each)));
        let slots = SLOTS_PER_KEY
            .saturating_mul(product.min(most.saturating_mul(PARTNERS_PER_KEY)))
            .min(SLOTS_PER_CELL * cells);
        (slots.next_power_of_two().ilog2() as usize).clamp(*BITS.start(), *BITS.end())
    }
}
