//! Builds a Huffman tree whose leaves are the symbols, so that a frequent symbol takes few coding steps.
//!
//! Each group gets its own subtrees of the root. Ties keep the alphabet's order, which keeps related words
//! under one node.

use std::collections::VecDeque;

use crate::{Error, MAX_GROUPS, MAX_SYMBOLS, SymbolInfo};

pub(crate) const MAX_WEIGHT_CLASS: u8 = 31;

/// Weights are raised to at least 2^-24 of the total. That limits the depth, so that a path fits 64 bits.
const WEIGHT_SPAN_BITS: u32 = 24;

/// A reference to an inner node or to a symbol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Link(u32);

impl Link {
    const LEAF: u32 = 1 << 31;

    #[inline(always)]
    pub(crate) fn symbol(self) -> Option<u32> {
        (self.0 >= Self::LEAF).then_some(self.0 ^ Self::LEAF)
    }

    #[inline(always)]
    pub(crate) fn node(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Branch {
    pub(crate) weight: u64,
    pub(crate) link: Link,
}

/// Nodes in order of falling weight, so a parent comes before its children and the root is node 0.
pub(crate) struct Tree {
    arity: usize,
    branches: Vec<Branch>,
    ends: Vec<usize>,
}

impl Tree {
    pub(crate) fn new(alphabet: &[SymbolInfo], arity: usize) -> Result<Self, Error> {
        let groups = leaves_by_group(alphabet)?;
        let shares = share_root(&groups, arity);
        let mut tree = Self { arity, branches: Vec::new(), ends: vec![0] };
        let top: Vec<Branch> =
            groups.into_iter().zip(shares).flat_map(|(leaves, share)| tree.merge(leaves, share)).collect();
        let top = if top.len() > arity { tree.merge(top, arity) } else { top };
        tree.add_node(top);
        Ok(tree.heaviest_first())
    }

    fn len(&self) -> usize {
        self.ends.len() - 1
    }

    /// Renumbers the nodes from creation order to descending weight. On a tie the later node comes first.
    fn heaviest_first(self) -> Self {
        let nodes: Vec<&[Branch]> = self.nodes().collect();
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by_cached_key(|&node| std::cmp::Reverse((total(nodes[node]), node)));
        let mut renumbered = vec![Link::default(); self.len()];
        for (new, &old) in (0..).zip(&order) {
            renumbered[old] = Link(new);
        }
        let relink = |&Branch { weight, link }: &Branch| Branch {
            weight,
            link: if link.symbol().is_some() { link } else { renumbered[link.node()] },
        };
        let mut tree = Self { arity: self.arity, branches: Vec::new(), ends: vec![0] };
        for node in order {
            tree.add_node(nodes[node].iter().map(relink));
        }
        tree
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = &[Branch]> {
        self.ends.windows(2).map(|ends| &self.branches[ends[0]..ends[1]])
    }

    /// The path to each symbol: child numbers, counted from 1, packed with the root's in the lowest bits.
    pub(crate) fn paths(&self, symbols: usize) -> Vec<u64> {
        let step_bits = self.arity.ilog2() + 1;
        let mut paths = vec![0; symbols];
        let mut prefixes = vec![(0, 0); self.len()];
        for (node, branches) in self.nodes().enumerate() {
            let (prefix, bits): (u64, u32) = prefixes[node];
            for (child, branch) in (1..).zip(branches) {
                let path = prefix | child << bits;
                match branch.link.symbol() {
                    Some(symbol) => paths[symbol as usize] = path,
                    None => prefixes[branch.link.node()] = (path, bits + step_bits),
                }
            }
        }
        paths
    }

    /// Huffman-merges the lightest branches until `share` remain. Only the first new node may have fewer
    /// children than the arity.
    fn merge(&mut self, mut leaves: Vec<Branch>, share: usize) -> Vec<Branch> {
        leaves.sort_by_key(|leaf| leaf.weight);
        let (mut leaves, mut nodes) = (VecDeque::from(leaves), VecDeque::<Branch>::new());
        while leaves.len() + nodes.len() > share {
            let children = (leaves.len() + nodes.len() - share - 1) % (self.arity - 1) + 2;
            let lightest = std::iter::from_fn(|| match (leaves.front(), nodes.front()) {
                (Some(leaf), Some(node)) if node.weight < leaf.weight => nodes.pop_front(),
                _ => leaves.pop_front().or_else(|| nodes.pop_front()),
            });
            let node = self.add_node(lightest.take(children));
            nodes.push_back(node);
        }
        leaves.into_iter().chain(nodes).collect()
    }

    fn add_node(&mut self, children: impl IntoIterator<Item = Branch>) -> Branch {
        let start = self.branches.len();
        self.branches.extend(children);
        self.ends.push(self.branches.len());
        Branch { weight: total(&self.branches[start..]), link: Link(self.len() as u32 - 1) }
    }
}

pub(crate) fn total(branches: &[Branch]) -> u64 {
    branches.iter().map(|branch| branch.weight).sum()
}

/// Validates the alphabet and returns the leaves of each non-empty group.
fn leaves_by_group(alphabet: &[SymbolInfo]) -> Result<Vec<Vec<Branch>>, Error> {
    if alphabet.len() > MAX_SYMBOLS {
        return Err(Error::Alphabet("more than 2^20 symbols"));
    }
    let is_invalid = |info: &&SymbolInfo| info.group >= MAX_GROUPS || info.weight_class > MAX_WEIGHT_CLASS;
    if let Some(info) = alphabet.iter().find(is_invalid) {
        let fault =
            if info.group >= MAX_GROUPS { "a group number above 14" } else { "a weight class above 31" };
        return Err(Error::Alphabet(fault));
    }
    let used = (0..).zip(alphabet).filter(|(_, info)| info.weight_class > 0);
    let floor = used.clone().map(|(_, info)| 1 << info.weight_class).sum::<u64>() >> WEIGHT_SPAN_BITS;
    let mut groups = vec![Vec::new(); MAX_GROUPS.into()];
    for (symbol, info) in used {
        let leaf = Branch { weight: floor.max(1 << info.weight_class), link: Link(symbol | Link::LEAF) };
        groups[usize::from(info.group)].push(leaf);
    }
    groups.retain(|leaves| !leaves.is_empty());
    if groups.is_empty() { Err(Error::Alphabet("no symbol with a weight class above 0")) } else { Ok(groups) }
}

/// How many of the root's children each group gets: one each, and the rest by Sainte-Laguë's method.
fn share_root(groups: &[Vec<Branch>], arity: usize) -> Vec<usize> {
    let weights: Vec<u64> = groups.iter().map(|leaves| total(leaves)).collect();
    let mut shares = vec![1; groups.len()];
    for _ in groups.len()..arity {
        let unfilled = (0..groups.len()).filter(|&group| shares[group] < groups[group].len());
        if let Some(group) = unfilled.max_by_key(|&group| 2 * weights[group] / (2 * shares[group] as u64 + 1))
        {
            shares[group] += 1;
        }
    }
    shares
}
