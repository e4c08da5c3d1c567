//! The part of a column's predictor that the listed model uses.

use crate::model::{Base, Guess, Predictor, Slot, slot};

/// The parent that stands for the nodes of all cells.
pub(super) const NODES: usize = usize::MAX;

/// What a predictor's slot means to the listed model. Slots that the model does not support are `Nothing`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Input {
    Nothing,
    /// A view of the column itself.
    Own(usize),
    /// The latest value of this parent.
    Value(usize),
    /// The latest change of this parent.
    Change(usize),
    /// One of the three slots that hold nodes.
    Nodes(Slot),
}

impl Input {
    fn new(slot: Slot, column: usize) -> Self {
        match (slot, slot::column_of(slot)) {
            (slot::NODE | slot::NODES | slot::NEXT_NODES, _) => Self::Nodes(slot),
            (_, Some((other, view))) if other == column => Self::Own(view),
            (_, Some((parent, slot::VALUE))) if parent < column => Self::Value(parent),
            (_, Some((parent, slot::CHANGE))) if parent < column => Self::Change(parent),
            _ => Self::Nothing,
        }
    }

    pub(super) fn parent(self) -> Option<usize> {
        match self {
            Self::Value(parent) | Self::Change(parent) => Some(parent),
            Self::Nodes(_) => Some(NODES),
            Self::Nothing | Self::Own(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// The keys under which a cell's entry is recalled. Without keys, a cell guesses the entry of the
    /// previous cell.
    pub(super) keys: Option<[Input; 2]>,
    /// The parent's value that a literal may copy.
    pub(super) copied: Input,
    pub(super) base: Base,
    /// Inputs 0 and 1 are the two keys of a keyed base. Any other base has its first term in input 0. Input 2
    /// is the second term.
    pub(super) terms: [Input; 3],
    pub(super) step: i64,
}

impl Rule {
    pub(super) fn new(predictor: &Predictor, column: usize) -> Self {
        let (input, base) = (|slot| Input::new(slot, column), predictor.base);
        let (keys, copied) = match predictor.guesses.first() {
            Some(&Guess::Recall(slots)) => (Some(slots.map(input)), Input::Nothing),
            Some(&Guess::Copy(slot)) if matches!(input(slot), Input::Value(_)) => (None, input(slot)),
            _ => (None, Input::Nothing),
        };
        let [first, other] = if base.first == slot::KEYED { base.keys } else { [base.first, slot::NOTHING] };
        Self { keys, copied, base, terms: [first, other, base.second].map(input), step: predictor.step }
    }

    /// Whether the previous cell's entry is one of the keys.
    pub(super) fn is_keyed_by_itself(&self) -> bool {
        self.keys.iter().flatten().any(|key| matches!(key, Input::Own(_)))
    }

    /// Whether the decoder's fast path can handle the base. Its first term must be a constant, a parent's
    /// value or the column's previous number. It may add or subtract a parent's value, and has no factor and
    /// no step.
    pub(super) fn has_plain_base(&self) -> bool {
        let is_simple =
            !matches!(self.terms[0], Input::Own(view) if ![slot::VALUE, slot::NUMBER].contains(&view));
        let is_unscaled = self.base.factor == Base::UNIT && self.step == 1;
        is_simple && is_unscaled && self.base.first != slot::KEYED && !matches!(self.terms[2], Input::Own(_))
    }

    /// The rule's parents, in rising order and without repeats.
    pub(super) fn parents(&self) -> Vec<usize> {
        let inputs = self.keys.into_iter().flatten().chain([self.copied]).chain(self.terms);
        let mut parents: Vec<usize> = inputs.filter_map(Input::parent).collect();
        parents.sort_unstable();
        parents.dedup();
        parents
    }
}
