//! Gives literals and copies to the table coder: first the classes of all items, and then their places,
//! distances and lengths in batches.

use qc_ac::{TableContext, TableEncoder, Uniform};
use qc_codebook::lz::{Recent, Repeat};

use super::alphabet::{COPY, Class, places};
use super::layout::{self, BATCH, Bucketed, LANES};

/// An item is packed with its place in these low bits and its class above them. A codebook has at most 2^20
/// entries.
const PLACE_BITS: u32 = 20;

/// `items` are the literals, with [`COPIED`](qc_codebook::lz::COPIED) in place of each of `repeats`.
pub(crate) fn write(classes: &[Class], symbols: usize, mut items: Vec<u32>, repeats: &[Repeat]) -> Vec<u8> {
    let mut places = places(classes, symbols);
    places.push((COPY, 0));
    // Each item is looked up once, and replaced by its packed class and place.
    for item in &mut items {
        let (class, place) = places[symbols.min(*item as usize)];
        *item = u32::from(class) << PLACE_BITS | place;
    }
    let mut coder = TableEncoder::new(&layout::families(classes.len()));
    coder.reserve(items.len() + 2 * repeats.len());
    put_classes(&mut coder, classes, &items);
    put_places_and_copies(&mut coder, classes, &items, repeats);
    qc_ac::memory::recycle(items);
    coder.finish()
}

fn put_classes(coder: &mut TableEncoder, classes: &[Class], items: &[u32]) {
    let (share, mut contexts) = (items.len() / LANES, [COPY as u8; LANES]);
    let mut put = |lane: usize, item: u32| {
        let class = (item >> PLACE_BITS) as u16;
        coder.put(layout::class(contexts[lane]), class);
        contexts[lane] = classes[usize::from(class)].context;
    };
    for at in 0..share {
        (0..LANES).for_each(|lane| put(lane, items[lane * share + at]));
    }
    items[LANES * share..].iter().for_each(|&item| put(LANES - 1, item));
}

fn put_places_and_copies(coder: &mut TableEncoder, classes: &[Class], items: &[u32], repeats: &[Repeat]) {
    let codes: Vec<Uniform> = classes.iter().map(Class::code).collect();
    let (mut repeats, mut recent, mut literals) = (repeats.iter(), Recent::default(), 0);
    for batch in items.chunks(BATCH) {
        for &item in batch {
            coder.put_uniform(item % (1 << PLACE_BITS), codes[(item >> PLACE_BITS) as usize]);
        }
        for &item in batch {
            if item >> PLACE_BITS != COPY.into() {
                literals += 1;
            } else if let Some(repeat) = repeats.next() {
                let distance = Bucketed::of_distance(recent.note(repeat.distance));
                put_number(coder, layout::distance(std::mem::take(&mut literals)), distance);
                put_number(coder, layout::length(distance.code), Bucketed::new(repeat.len));
            }
        }
    }
}

#[inline(always)]
fn put_number(coder: &mut TableEncoder, context: TableContext, number: Bucketed) {
    coder.put(context, number.code);
    coder.put_bits(number.offset, number.bits);
}
