//! Decodes the table coder's values into tokens, and those into text.

use qc_ac::{Table, TableDecoder, Tables};
use qc_codebook::Codebook;
use qc_codebook::lz::{Distance, RECENT_DISTANCES, Recent};

use super::alphabet::{COPY, Class, MAX_CLASSES};
use super::layout::{self, BATCH, Bucketed, DISTANCE_CODES, LANES};
use super::ranking::{ClassRange, Ranking};
use super::tokens::{STRIDE, Tokens};
use crate::Error;
use qc_ac::memory::{recycle, zeroed};

/// Tables have these lengths, which are powers of two, so that a masked index needs no bounds check.
const CLASS_SLOTS: usize = MAX_CLASSES.next_power_of_two();
const CODE_SLOTS: usize = DISTANCE_CODES.next_power_of_two() as usize;

/// The text of `len` bytes and `token_count` tokens that `item_count` items make.
pub(crate) fn read(
    codebook: &Codebook,
    classes: &[Class],
    bytes: &[u8],
    [item_count, token_count]: [usize; 2],
    len: usize,
) -> Result<Vec<u8>, Error> {
    let (mut coder, tables) = TableDecoder::new(&layout::families(classes.len()), bytes)?;
    let mut items = zeroed(item_count)?;
    get_classes(&mut coder, &tables, classes, &mut items);
    let (ranking, mut tokens) = (Ranking::new(codebook, classes), zeroed(token_count + STRIDE)?);
    if get_places_and_copies(coder, &tables, &ranking, &items, &mut tokens) != Some(token_count) {
        return Err(Error::Items(token_count));
    }
    recycle(items);
    drop(tables);
    let text = codebook.expand_ranked(&ranking.order, &tokens[..token_count], len)?;
    recycle(tokens);
    Ok(text)
}

#[inline(never)]
fn get_classes(coder: &mut TableDecoder<'_>, tables: &Tables, classes: &[Class], items: &mut [u16]) {
    let after: [Table<'_>; CLASS_SLOTS] =
        std::array::from_fn(|class| tables.of(layout::class(classes[class % classes.len()].context)));
    let (mut local, mut latest, share) = (coder.clone(), [COPY; LANES], items.len() / LANES);
    let mut get = |lane: usize| {
        latest[lane] = local.get(after[usize::from(latest[lane]) % CLASS_SLOTS]);
        latest[lane]
    };
    let (former, latter) = items.split_at_mut(2 * share);
    let ((first, second), (third, fourth)) = (former.split_at_mut(share), latter.split_at_mut(share));
    for at in 0..share {
        [first[at], second[at], third[at], fourth[at]] = [get(0), get(1), get(2), get(3)];
    }
    fourth[share..].fill_with(|| get(LANES - 1));
    *coder = local;
}

/// Decodes the tokens of `items` into `buffer`, and returns their number. Returns `None` if they do not fit,
/// or a copy reaches before the start.
fn get_places_and_copies(
    mut coder: TableDecoder<'_>,
    tables: &Tables,
    ranking: &Ranking,
    items: &[u16],
    buffer: &mut [u32],
) -> Option<usize> {
    let ranges = std::array::from_fn(|class| ranking.ranges[class % ranking.ranges.len()]);
    let (mut copies, mut tokens) = (Copies::new(tables), Tokens::new(buffer));
    let (mut numbers, mut breaks, mut after_copy) = ([0; BATCH + STRIDE], [0; BATCH], 0);
    for (offset, batch) in (0..).step_by(BATCH).zip(items.chunks(BATCH)) {
        let (break_count, mut done) = (get_places(&mut coder, &ranges, batch, &mut numbers, &mut breaks), 0);
        for at in breaks[..break_count].iter().map(|&at| usize::from(at)) {
            tokens.extend(&numbers[done..], at - done)?;
            if batch[at] == COPY {
                let (distance, len) = copies.get(&mut coder, (offset + at - after_copy) as u32);
                tokens.repeat(distance, len)?;
                after_copy = offset + at + 1;
            } else {
                let (ranks, len) = ranking.phrase(numbers[at] as usize);
                tokens.extend(ranks, len)?;
            }
            done = at + 1;
        }
        tokens.extend(&numbers[done..], batch.len() - done)?;
    }
    Some(tokens.len)
}

/// Reads each item's place, and puts its rank or phrase number in `numbers`. Lists the phrases and copies,
/// which interrupt the runs of tokens, in `breaks`, and returns how many there are.
#[inline(never)]
fn get_places(
    coder: &mut TableDecoder<'_>,
    ranges: &[ClassRange; CLASS_SLOTS],
    batch: &[u16],
    numbers: &mut [u32],
    breaks: &mut [u16; BATCH],
) -> usize {
    let (mut local, mut break_count) = (coder.clone(), 0);
    for (at, (&class, number)) in batch.iter().zip(numbers).enumerate() {
        let range = &ranges[usize::from(class) % CLASS_SLOTS];
        *number = range.first + local.get_uniform(range.code);
        breaks[break_count % BATCH] = at as u16;
        break_count += usize::from(!range.is_token);
    }
    *coder = local;
    break_count
}

/// The recent distances and the precomputed tables for decoding copies.
struct Copies<'tables> {
    recent: Recent,
    /// The table of distances for each number of preceding literals. Longer runs use the last table.
    distances: [Table<'tables>; layout::LONG_RUN + 1],
    /// The table of lengths for each distance code.
    lengths: [Table<'tables>; CODE_SLOTS],
    buckets: [(u32, u32); CODE_SLOTS],
}

impl<'tables> Copies<'tables> {
    fn new(tables: &'tables Tables) -> Self {
        Self {
            recent: Recent::default(),
            distances: std::array::from_fn(|literals| tables.of(layout::distance(literals as u32))),
            lengths: std::array::from_fn(|code| tables.of(layout::length(code as u16 % DISTANCE_CODES))),
            buckets: std::array::from_fn(|code| Bucketed::bounds(code as u16 % layout::BUCKETS)),
        }
    }

    /// A copy's distance and length.
    #[inline(always)]
    fn get(&mut self, coder: &mut TableDecoder<'_>, literals: u32) -> (usize, usize) {
        let code = usize::from(coder.get(self.distances[layout::LONG_RUN.min(literals as usize)]));
        let distance = match code.checked_sub(RECENT_DISTANCES) {
            Some(bucket) => self.recent.take(Distance::New(self.number(coder, bucket))),
            None => self.recent.take(Distance::Recent(code)),
        };
        let bucket = coder.get(self.lengths[code % CODE_SLOTS]);
        (distance as usize, self.number(coder, bucket.into()) as usize)
    }

    #[inline(always)]
    fn number(&self, coder: &mut TableDecoder<'_>, bucket: usize) -> u32 {
        let (least, bits) = self.buckets[bucket % CODE_SLOTS];
        least + coder.get_bits(bits)
    }
}
