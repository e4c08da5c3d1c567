//! What this model makes of a column's predictor.

use crate::model::{Base, Guess, Predictor, Slot, slot};

/// The parent that stands for the nodes of all cells.
pub(super) const NODES: usize = usize::MAX;

/// A slot, as far as this model knows it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Input {
    Nothing,
    /// A view of the column itself.
    Own(usize),
    Value(usize),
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
    /// The keys under which an entry is recalled. Without them, the guess is the entry before.
    pub(super) keys: Option<[Input; 2]>,
    /// What a literal may be a copy of.
    pub(super) copied: Input,
    pub(super) base: Base,
    /// The first term of the base, or else its two keys; and its second term.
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

    /// Whether the entry before is one of the keys.
    pub(super) fn is_keyed_by_itself(&self) -> bool {
        self.keys.iter().flatten().any(|key| matches!(key, Input::Own(_)))
    }

    /// Whether the base is a constant, a parent's value or the number before, and perhaps the sum or the difference with a parent.
    pub(super) fn has_plain_base(&self) -> bool {
        let is_simple =
            !matches!(self.terms[0], Input::Own(view) if ![slot::VALUE, slot::NUMBER].contains(&view));
        let is_unscaled = self.base.factor == Base::UNIT && self.step == 1;
        is_simple && is_unscaled && self.base.first != slot::KEYED && !matches!(self.terms[2], Input::Own(_))
    }

    /// In rising order.
    pub(super) fn parents(&self) -> Vec<usize> {
        let inputs = self.keys.into_iter().flatten().chain([self.copied]).chain(self.terms);
        let mut parents: Vec<usize> = inputs.filter_map(Input::parent).collect();
        parents.sort_unstable();
        parents.dedup();
        parents
    }
}
