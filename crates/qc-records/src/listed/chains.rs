//! A *chain* is a run of nodes that follow each other with no choice between them. With chains, a walk
//! through the cells takes one step for each choice instead of one for each cell.

use crate::records::{Next, Node};

/// A longer run of nodes continues in another chain. The limit also ends the chain if the nodes form a cycle.
pub(super) const MAX_LEN: usize = 128;

/// A shorter chain is padded to this length, so that one move of fixed size copies it.
pub(super) const STRIDE: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Chain {
    start: u32,
    pub(super) len: u16,
    /// One more than its highest node.
    pub(super) node_limit: u16,
    pub(super) next: Next,
}

pub(super) struct Chains<'schema> {
    nodes: &'schema [Node],
    /// The chain that starts at each node. It is built when it is first needed.
    chains: Vec<Option<Chain>>,
    members: Vec<u16>,
}

impl<'schema> Chains<'schema> {
    pub(super) fn new(nodes: &'schema [Node]) -> Self {
        Self { nodes, chains: vec![None; nodes.len()], members: Vec::new() }
    }

    /// The chain that begins with `node`, or `None` if there is no such node.
    #[inline(always)]
    pub(super) fn get(&mut self, node: u16) -> Option<Chain> {
        Some((*self.chains.get(usize::from(node))?).unwrap_or_else(|| self.add(node)))
    }

    #[cold]
    fn add(&mut self, first: u16) -> Chain {
        let (start, mut next, mut node_limit) = (self.members.len(), Next::Node(first), 0);
        while let Next::Node(node) = next
            && self.members.len() < start + MAX_LEN
        {
            self.members.push(node);
            (next, node_limit) = (self.nodes[usize::from(node)].next, node_limit.max(node + 1));
        }
        let chain = Chain { start: start as u32, len: (self.members.len() - start) as u16, node_limit, next };
        self.members.resize(self.members.len().max(start + STRIDE), 0);
        *self.chains[usize::from(first)].insert(chain)
    }

    /// The nodes of `chain`, padded to at least [`STRIDE`].
    #[inline(always)]
    pub(super) fn members(&self, chain: Chain) -> &[u16] {
        &self.members[chain.start as usize..][..STRIDE.max(chain.len.into())]
    }
}
