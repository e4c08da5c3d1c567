//! Where blocks end, and which of their bytes are slabs of arrays.

use crate::element::Element;
use crate::header::header;
use crate::layout::Layout;

/// The most samples in a block, which bounds its memory and its time.
const MAX_SLAB_SAMPLES: usize = 1 << 23;

/// Up to this many bytes after the last slab stay in its block. A longer tail is worth a block of its own.
const MAX_TAIL_BYTES: usize = 512 << 10;

/// Part of an array, or several arrays of one shape in a stack.
#[derive(Clone, Debug)]
pub struct Slab {
    pub(crate) element: Element,
    /// The sides of one layer, counted as in a [`Layout`].
    pub(crate) sides: Vec<u64>,
    pub(crate) layer_bytes: usize,
    /// Where each layer starts in the block.
    pub(crate) starts: Vec<usize>,
}

impl Slab {
    /// Whether it is long on one axis at most, and so may be a table or text rather than a picture or a signal.
    pub fn is_a_list(&self) -> bool {
        const LONG: u64 = 16;
        self.sides.iter().filter(|&&side| side > LONG).count() <= 1
    }
}

/// The next block.
#[derive(Debug)]
pub struct Cut {
    /// The length of the block.
    pub len: usize,
    /// Empty unless arrays are most of the block.
    pub slabs: Vec<Slab>,
}

#[derive(Clone, Debug)]
enum State {
    /// At the start, or just after an array.
    BeforeHeader,
    /// In an array, of which this many bytes are in earlier blocks.
    Inside(Layout, u64),
    /// No more arrays are looked for.
    NoArrays,
}

/// Follows the arrays in an input from block to block.
#[derive(Clone, Debug)]
pub struct Cutter {
    state: State,
    /// The length of a declared raw array, which must be the whole input.
    declared: Option<u64>,
    block_size: usize,
}

impl Cutter {
    /// `raw` is the layout of an input that has no header.
    pub fn new(finds_arrays: bool, raw: Option<&Layout>, block_size: usize) -> Self {
        let state = match raw {
            _ if !finds_arrays => State::NoArrays,
            Some(layout) => State::Inside(layout.clone(), 0),
            None => State::BeforeHeader,
        };
        Self { state, declared: raw.and_then(Layout::bytes), block_size }
    }

    /// No block but the last is cut shorter than this.
    pub fn shortest_block(block_size: usize) -> usize {
        MAX_TAIL_BYTES.min(block_size / 4)
    }

    /// By how much an input of `len` bytes is already longer than its declared shape.
    pub fn excess(&self, len: u64) -> u64 {
        self.declared.map_or(0, |declared| len.saturating_sub(declared))
    }

    /// Accepts an input that ends after `len` bytes, before its declared shape does.
    pub fn shorten_to(&mut self, len: u64) {
        self.declared = self.declared.map(|declared| declared.min(len));
    }

    /// Fails with the [`mismatch`](Self::mismatch) message if a length was declared and `len` differs from
    /// it.
    pub fn check_length(&self, len: u64) -> Result<(), String> {
        if self.declared.is_none_or(|declared| declared == len) { Ok(()) } else { Err(self.mismatch(len)) }
    }

    /// The error message for an input of `len` bytes that does not match the declared length.
    pub fn mismatch(&self, len: impl std::fmt::Display) -> String {
        let declared = self.declared.unwrap_or(0);
        format!("the shape calls for {declared} bytes, but the input has {len}")
    }

    /// Whether `data` begins with an array's header, or in the middle of an array.
    pub fn sees_array(&self, data: &[u8]) -> bool {
        self.enter(data).is_some()
    }

    /// Cuts a block from the front of `data`. Unless `more_follows`, it leaves no small remainder.
    pub fn cut(&mut self, data: &[u8], more_follows: bool) -> Cut {
        let (mut ahead, mut slabs) = (self.clone(), Vec::new());
        let end = ahead.walk(data, more_follows, &mut slabs);
        let has_small_tail = !more_follows && data.len() - end <= MAX_TAIL_BYTES;
        let len = if has_small_tail { data.len() } else { end };
        let covered: usize = slabs.iter().map(|slab| slab.layer_bytes * slab.starts.len()).sum();
        let is_worth_a_block = len == data.len() || len >= Self::shortest_block(self.block_size);
        let cut = if 2 * covered > len && is_worth_a_block {
            Cut { len, slabs }
        } else {
            Cut { len: data.len(), slabs: Vec::new() }
        };
        self.pass(&data[..cut.len]);
        cut
    }

    /// Gathers slabs until the data or the samples run out, and returns where the last ends.
    fn walk(&mut self, data: &[u8], more_follows: bool, slabs: &mut Vec<Slab>) -> usize {
        let (mut at, mut end, mut samples_left) = (0, 0, MAX_SLAB_SAMPLES);
        while let Some((header_len, layout, done)) = self.enter(&data[at..]) {
            let (left, available) =
                (layout.bytes().unwrap_or(0) - done, (data.len() - at - header_len) as u64);
            let room = available.min(layout.element.bytes_of(samples_left) as u64);
            at += header_len;
            let slab = if done == 0 && left <= room {
                Slab {
                    element: layout.element,
                    sides: layout.sides.clone(),
                    layer_bytes: left as usize,
                    starts: vec![at],
                }
            } else if end < MAX_TAIL_BYTES && (more_follows || done > 0 || left <= available) {
                self.partial_slab(&layout, done, at, room.min(left))
            } else {
                break;
            };
            if slab.layer_bytes > 0 {
                (end, samples_left) = (
                    slab.starts[0] + slab.layer_bytes,
                    samples_left - layout.element.samples_in(slab.layer_bytes),
                );
                stack(slabs, slab);
            }
            if left > room {
                break;
            }
            (at, self.state) = (at + left as usize, self.after_array());
        }
        end
    }

    /// A slab for part of an array, within the `room` bytes from `at`. It consists of whole planes, or of
    /// whole rows if a block could not hold two planes, and so on down the axes.
    fn partial_slab(&self, layout: &Layout, done: u64, at: usize, room: u64) -> Slab {
        let Layout { element, sides } = layout;
        let most = self.block_size.min(element.bytes_of(MAX_SLAB_SAMPLES)) as u64 / 2;
        let unit_bytes = |axis: usize| sides[axis..].iter().product::<u64>() * element.bytes() as u64;
        let axis = (1..sides.len()).find(|&axis| unit_bytes(axis) <= most).unwrap_or(sides.len());
        let unit = unit_bytes(axis);
        let skipped = ((unit - done % unit) % unit).min(room);
        let units = (room - skipped) / unit;
        Slab {
            element: *element,
            sides: [&[units], &sides[axis..]].concat(),
            layer_bytes: (units * unit) as usize,
            starts: vec![at + skipped as usize],
        }
    }

    /// For the array at the start of `data`: the length of its header if that is still to come, its layout,
    /// and how many of its bytes are in earlier blocks.
    fn enter(&self, data: &[u8]) -> Option<(usize, Layout, u64)> {
        match &self.state {
            State::BeforeHeader => header(data).map(|(len, layout)| (len, layout, 0)),
            State::Inside(layout, done) => Some((0, layout.clone(), *done)),
            State::NoArrays => None,
        }
    }

    fn after_array(&self) -> State {
        if self.declared.is_some() { State::NoArrays } else { State::BeforeHeader }
    }

    /// Moves past a block.
    fn pass(&mut self, mut block: &[u8]) {
        while !block.is_empty() {
            let Some((header_len, layout, done)) = self.enter(block) else {
                self.state = State::NoArrays;
                return;
            };
            let left = layout.bytes().unwrap_or(0) - done;
            let taken = left.min((block.len() - header_len) as u64);
            block = &block[header_len + taken as usize..];
            self.state = if taken == left { self.after_array() } else { State::Inside(layout, done + taken) };
        }
    }
}

/// Adds `slab`, as a further layer of the last slab if their shapes agree. The layers share a model, and each
/// is predicted from the one before.
fn stack(slabs: &mut Vec<Slab>, slab: Slab) {
    match slabs.last_mut() {
        Some(last) if (last.element, &last.sides) == (slab.element, &slab.sides) => {
            last.starts.extend(slab.starts)
        }
        _ => slabs.push(slab),
    }
}
