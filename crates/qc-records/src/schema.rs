//! The schema stream: the shapes, the columns with their predictors, and the nodes. All of it is varints.

use qc_ac::field::{FieldError, check, take_number};
use qc_ac::varint;

use crate::limits::{MAX_COLUMNS, MAX_NODES, MAX_WIDTH};
use crate::model::{Base, Guess, MAX_CONTEXTS, MAX_GUESSES, Predictor, Slot, slot};
use crate::records::{Next, Node, Padding, Width};
use crate::shape::Shape;
use crate::value::{FIRST_NUMBER_SHAPE, MAX_SHAPES, Value, unzigzag, zigzag};

#[derive(Clone)]
pub(crate) struct Schema {
    pub(crate) shapes: Vec<Shape>,
    pub(crate) predictors: Vec<Predictor>,
    /// For each column, the number of strings that are first used in it.
    pub(crate) string_counts: Vec<u32>,
    pub(crate) nodes: Vec<Node>,
}

/// The bits of a column's form. `DICTIONARY` and `SUBTRACTS` are plain flags. Each other bit says that a
/// field follows.
mod form {
    pub(super) const DICTIONARY: u64 = 1;
    pub(super) const SECOND: u64 = 1 << 1;
    pub(super) const SUBTRACTS: u64 = 1 << 2;
    pub(super) const FACTOR: u64 = 1 << 3;
    pub(super) const STEP: u64 = 1 << 4;
    pub(super) const SECOND_KEY: u64 = 1 << 5;
    pub(super) const MAX: usize = (1 << 6) - 1;
}

impl Schema {
    pub(crate) fn strings(&self) -> usize {
        self.string_counts.iter().map(|&count| count as usize).sum()
    }

    pub(crate) fn write(&self) -> Vec<u8> {
        let mut numbers =
            vec![self.shapes.len() as u64, self.predictors.len() as u64, self.nodes.len() as u64];
        numbers.extend(self.shapes.iter().map(|shape| shape.0));
        numbers.extend(self.string_counts.iter().map(|&count| u64::from(count)));
        for (column, predictor) in self.predictors.iter().enumerate() {
            write_predictor(predictor, column, &mut numbers);
        }
        // A node names a column by its distance back from the first column that no node has named yet.
        let mut unnamed = 0;
        let mut name = |column: u16| {
            let distance = unnamed - u64::from(column);
            unnamed += u64::from(distance == 0);
            distance
        };
        for (number, node) in (0_i64..).zip(&self.nodes) {
            numbers.push(
                node.column
                    .map_or(0, |column| 1 + 2 * name(column) + u64::from(node.padding != Padding::None)),
            );
            match node.padding {
                Padding::None => {}
                Padding::Before(width) | Padding::After(width) => {
                    let width = 2 * u64::from(width.count) + u64::from(width.in_characters);
                    numbers.push(2 * width + u64::from(matches!(node.padding, Padding::After(_))));
                }
            }
            numbers.push(match node.next {
                Next::Node(next) => 2 * zigzag(i64::from(next) - number - 1),
                Next::Choice(column) => 2 * name(column) + 1,
            });
        }
        let mut bytes = Vec::new();
        numbers.into_iter().for_each(|number| varint::write(&mut bytes, number));
        bytes
    }

    /// Reads a schema. `strings` is the most strings that all the columns together may have. Shapes have
    /// styles only in the second version of the format.
    pub(crate) fn read(bytes: &[u8], mut strings: usize, has_styles: bool) -> Result<Self, FieldError> {
        let mut reader = Reader { bytes, columns: 0, unnamed: 0 };
        let shape_count = reader.number("number of shapes", MAX_SHAPES - FIRST_NUMBER_SHAPE)?;
        reader.columns = reader.number("number of columns", MAX_COLUMNS)?;
        let node_count = check("number of nodes", reader.any("number of nodes")?, 1..=MAX_NODES)?;
        let shapes = (0..shape_count)
            .map(|_| Ok(Shape(reader.any("shape")? & if has_styles { Shape::MAX } else { Shape::MAX_PLAIN })))
            .collect::<Result<_, _>>()?;
        let columns = 0..reader.columns;
        let mut string_count = || {
            let count = reader.number("column's number of strings", strings)?;
            strings -= count;
            Ok(count as u32)
        };
        let string_counts = columns.clone().map(|_| string_count()).collect::<Result<_, _>>()?;
        let predictors = columns.map(|column| reader.predictor(column)).collect::<Result<_, _>>()?;
        let nodes =
            (0..node_count).map(|number| reader.node(number, node_count)).collect::<Result<_, _>>()?;
        Ok(Self { shapes, predictors, string_counts, nodes })
    }
}

fn write_predictor(predictor: &Predictor, column: usize, numbers: &mut Vec<u64>) {
    let Predictor { guesses, contexts, has_dictionary, base, step } = predictor;
    let name = |slot: Slot| match slot::column_of(slot) {
        None => u64::from(slot),
        Some((other, view)) => slot::of_column(zigzag(other as i64 - column as i64) as usize, view).into(),
    };
    let flags = [
        (*has_dictionary, form::DICTIONARY),
        (base.second != slot::NOTHING, form::SECOND),
        (base.subtracts, form::SUBTRACTS),
        (base.factor != Base::UNIT, form::FACTOR),
        (*step != 1, form::STEP),
        (base.keys[1] != slot::NOTHING, form::SECOND_KEY),
    ];
    numbers.extend([flags.iter().map(|&(is_set, bit)| u64::from(is_set) * bit).sum(), name(base.first)]);
    match base.first {
        slot::CONSTANT => numbers.extend([base.constant.shape() as u64, zigzag(base.constant.integer())]),
        slot::KEYED => numbers.push(name(base.keys[0])),
        _ => {}
    }
    numbers.extend((base.keys[1] != slot::NOTHING).then(|| name(base.keys[1])));
    numbers.extend((base.second != slot::NOTHING).then(|| name(base.second)));
    numbers.extend((base.factor != Base::UNIT).then_some(u64::from(base.factor)));
    numbers.extend((*step != 1).then_some(*step as u64));
    numbers.push((guesses.len() + (MAX_GUESSES + 1) * contexts.len()) as u64);
    for guess in guesses {
        match *guess {
            Guess::Copy(slot) => numbers.push(2 * name(slot)),
            Guess::Recall([first, second]) => numbers.extend([2 * name(first) + 1, name(second)]),
        }
    }
    numbers.extend(contexts.iter().map(|&(slot, is_magnitude)| 2 * name(slot) + u64::from(is_magnitude)));
}

struct Reader<'bytes> {
    bytes: &'bytes [u8],
    columns: usize,
    /// The first column that no node has named.
    unnamed: usize,
}

impl Reader<'_> {
    fn number(&mut self, field: &'static str, limit: usize) -> Result<usize, FieldError> {
        take_number(&mut self.bytes, field, limit)
    }

    fn any(&mut self, field: &'static str) -> Result<u64, FieldError> {
        varint::take(&mut self.bytes).ok_or(FieldError::Unreadable(field))
    }

    /// A number whose low bit is a flag.
    fn flagged(&mut self, field: &'static str) -> Result<(u64, bool), FieldError> {
        self.any(field).map(|number| (number / 2, number % 2 == 1))
    }

    /// The slot that is written as `name` in the predictor of `column`. A written slot counts its column from
    /// that one.
    fn slot(&self, name: u64, column: usize) -> Result<Slot, FieldError> {
        let name = check("slot", name, 0..=Slot::MAX.into())? as Slot;
        let Some((offset, view)) = slot::column_of(name) else { return Ok(name) };
        let other = column as i64 + unzigzag(offset as u64);
        Ok(slot::of_column(check("parent column", other as u64, 0..=self.columns - 1)?, view))
    }

    fn next_slot(&mut self, column: usize) -> Result<Slot, FieldError> {
        let name = self.any("slot")?;
        self.slot(name, column)
    }

    fn predictor(&mut self, column: usize) -> Result<Predictor, FieldError> {
        let form = self.number("column's form", form::MAX)? as u64;
        let mut base = Base { subtracts: form & form::SUBTRACTS != 0, ..Base::of(self.next_slot(column)?) };
        match base.first {
            slot::CONSTANT => {
                let shape = self.number("constant's shape", MAX_SHAPES - 1)?;
                base.constant = Value::new(shape, unzigzag(self.any("constant")?));
            }
            slot::KEYED => base.keys[0] = self.next_slot(column)?,
            _ => {}
        }
        if form & form::SECOND_KEY != 0 {
            base.keys[1] = self.next_slot(column)?;
        }
        if form & form::SECOND != 0 {
            base.second = self.next_slot(column)?;
        }
        if form & form::FACTOR != 0 {
            base.factor = self.number("factor", u32::MAX as usize)? as u32;
        }
        let step = if form & form::STEP != 0 { self.any("step")? } else { 1 };
        let step = check("step", step, 1..=u32::MAX as usize)? as i64;
        let counts =
            self.number("number of guesses and contexts", (MAX_GUESSES + 1) * (MAX_CONTEXTS + 1) - 1)?;
        let mut predictor =
            Predictor { has_dictionary: form & form::DICTIONARY != 0, base, step, ..Predictor::default() };
        for _ in 0..counts % (MAX_GUESSES + 1) {
            let (name, is_recall) = self.flagged("guess")?;
            let first = self.slot(name, column)?;
            predictor.guesses.push(if is_recall {
                Guess::Recall([first, self.next_slot(column)?])
            } else {
                Guess::Copy(first)
            });
        }
        for _ in 0..counts / (MAX_GUESSES + 1) {
            let (name, is_magnitude) = self.flagged("context")?;
            predictor.contexts.push((self.slot(name, column)?, is_magnitude));
        }
        Ok(predictor)
    }

    fn column(&mut self, distance: u64) -> Result<u16, FieldError> {
        let least = usize::from(self.unnamed == self.columns);
        let column = self.unnamed - check("distance to a node's column", distance, least..=self.unnamed)?;
        self.unnamed += usize::from(distance == 0);
        Ok(column as u16)
    }

    fn node(&mut self, number: usize, node_count: usize) -> Result<Node, FieldError> {
        let (mut column, mut padding) = (None, Padding::None);
        if let Some(name) = self.any("node's column")?.checked_sub(1) {
            column = Some(self.column(name / 2)?);
            if name % 2 == 1 {
                let (width, is_after) = self.flagged("padding")?;
                let count = check("padded width", width / 2, 0..=MAX_WIDTH)? as u16;
                let width = Width { count, in_characters: width % 2 == 1 };
                padding = if is_after { Padding::After(width) } else { Padding::Before(width) };
            }
        }
        let next = match self.flagged("node's successor")? {
            (distance, true) => Next::Choice(self.column(distance)?),
            (offset, false) => {
                let next = (number as i64 + 1).wrapping_add(unzigzag(offset));
                Next::Node(check("node's successor", next as u64, 0..=node_count - 1)? as u16)
            }
        };
        Ok(Node { column, padding, next })
    }
}
