//! Codes the decisions of one byte. If a match is long enough, a flag says whether it is right. Unless it is,
//! the byte is coded as a path through the tree.

use std::cell::Cell;
use std::hint::select_unpredictable as select;

use wide::i16x8;

use super::coder::Coder;
use super::counts::{Decision, Row, STATES};
use super::history::MAX_CONTEXTS;
use super::inputs::{self, BIAS, BIAS_STATE, FIRST_CONTEXT, MATCH, REFUTED};
use super::matches::Match;
use super::mixer::{COVERAGES, LANES, Mixer, Selection, Stage};
use super::primed::Primed;
use super::tree::{FIRST_LEAF, turn};

const MAX_HALF: usize = FIRST_CONTEXT + MAX_CONTEXTS;

pub(super) struct Step<'model, const CONTEXTS: usize> {
    pub(super) primed: &'model Primed,
    pub(super) own: [Row<'model, Cell<u16>>; CONTEXTS],
    pub(super) shared: Option<[Row<'model, u16>; CONTEXTS]>,
    /// The input's own copy of the mixer, which learns. It is `None` if the dictionary has trained weights,
    /// since those gain nothing from learning within an input.
    pub(super) mixer: Option<&'model mut Mixer>,
    pub(super) matches: [Match; 2],
    /// The class of each match's length.
    pub(super) classes: [u8; 2],
    pub(super) situation: usize,
}

/// The inputs from one memory.
struct Half {
    states: [u8; MAX_HALF],
    values: [i16; MAX_HALF],
    coverage: usize,
}

impl Half {
    const EMPTY: Self = Self { states: [0; MAX_HALF], values: [0; MAX_HALF], coverage: 0 };

    #[inline(always)]
    fn new<const CONTEXTS: usize>(values: &[[i16; STATES]], match_state: u8, states: [u8; CONTEXTS]) -> Self {
        let (mut half, mut known) = (Self::EMPTY, 0);
        (half.states[MATCH], half.states[BIAS]) = (match_state, BIAS_STATE);
        for (number, state) in states.into_iter().enumerate() {
            half.states[FIRST_CONTEXT + number] = state;
            known += usize::from(state != 0);
        }
        for (input, values) in values[..FIRST_CONTEXT + CONTEXTS].iter().enumerate() {
            half.values[input] = values[usize::from(half.states[input])];
        }
        Self { coverage: known * (COVERAGES - 1) / CONTEXTS, ..half }
    }
}

impl<const CONTEXTS: usize> Step<'_, CONTEXTS> {
    const HALF: usize = FIRST_CONTEXT + CONTEXTS;

    /// Codes whether the byte is the `expected` one.
    #[inline(always)]
    pub(super) fn code_flag(&mut self, coder: &mut impl Coder, expected: u8, byte: u8) -> bool {
        let state = |half: usize| {
            let own = self.matches[half].expected;
            u8::from(own.is_some()) * inputs::match_state(self.classes[half], own == Some(expected))
        };
        self.decide(
            coder,
            Stage::Flag,
            Decision::flag(expected),
            u8::MAX,
            [state(0), state(1)],
            byte == expected,
        )
    }

    /// Codes the path of a byte that is not the `refuted` one. A match is an input to the mixer only while
    /// the path follows that of the byte it expects.
    #[inline(always)]
    pub(super) fn code_path(&mut self, coder: &mut impl Coder, refuted: Option<u8>, byte: u8) -> u8 {
        let (tree, stage) =
            (&self.primed.tree, if refuted.is_some() { Stage::NodeAfterFlag } else { Stage::Node });
        let start = |half: usize| match self.matches[half].expected {
            Some(expected) => {
                let class = if refuted == Some(expected) { REFUTED } else { self.classes[half] };
                (inputs::match_state(class, false), tree.paths[usize::from(expected)])
            }
            None => (0, 0),
        };
        let (mut guesses, mut node, mut path) = ([start(0), start(1)], 0, tree.paths[usize::from(byte)]);
        while node < FIRST_LEAF {
            let state = |(state, path): (u8, u16)| state | u8::from(turn(path));
            let states = [state(guesses[0]), state(guesses[1])];
            let bit = self.decide(coder, stage, Decision::node(node as u8), node as u8, states, turn(path));
            for guess in &mut guesses {
                *guess = select(turn(guess.1) == bit, (guess.0, guess.1 << 1), (0, 0));
            }
            (node, path) = (tree.children[usize::from(node)][usize::from(bit)], path << 1);
        }
        node as u8
    }

    #[inline(always)]
    fn decide(
        &mut self,
        coder: &mut impl Coder,
        stage: Stage,
        decision: Decision,
        node: u8,
        match_states: [u8; 2],
        bit: bool,
    ) -> bool {
        let values = &self.primed.values[stage.kind() * 2 * Self::HALF..][..2 * Self::HALF];
        let mut states = [[0; CONTEXTS]; 2];
        (0..CONTEXTS).for_each(|number| states[0][number] = self.own[number].state(decision));
        let (own, mut shared) = (Half::new(values, match_states[0], states[0]), Half::EMPTY);
        if let Some(rows) = &self.shared {
            (0..CONTEXTS).for_each(|number| states[1][number] = rows[number].state(decision));
            shared = Half::new(&values[Self::HALF..], match_states[1], states[1]);
        }
        let vectors: [[i16x8; MAX_HALF / LANES]; 2] = bytemuck::cast([own.values, shared.values]);
        let inputs = [&vectors[0][..Self::HALF / LANES], &vectors[1][..Self::HALF / LANES]];
        let selection =
            Selection::new(stage, node, self.classes, [own.coverage, shared.coverage], self.situation);
        let probability = self.mixer.as_deref().unwrap_or(&self.primed.mixer).predict(selection, inputs);
        coder.observe([&own.states[..Self::HALF], &shared.states[..Self::HALF]], selection, stage.kind());
        let bit = coder.code(probability, bit);
        if let Some(mixer) = &mut self.mixer {
            mixer.learn(selection, inputs, probability, bit);
        }
        (0..CONTEXTS).for_each(|number| self.own[number].count(decision, states[0][number], bit));
        bit
    }
}
