//! The paths of keys that lead into nested objects and arrays.

use hashbrown::HashMap;

/// Deeper brackets, and paths beyond this many, are not told apart.
const MAX_DEPTH: u8 = 16;
const MAX_SCOPES: usize = 1 << 12;

/// An object with more than `MAX_KEYS` keys, or more than `MAX_CHILDREN` nested scopes, is a *map*. The keys
/// of a map are data.
const MAX_KEYS: u16 = 600;
const MAX_CHILDREN: u16 = 100;

/// What lies outside all brackets.
pub(super) const ROOT: u16 = 0;

/// The inside of an object or an array at one path.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    pub(super) parent: u16,
    /// The hash of the key under which the scope was opened.
    pub(super) name: u32,
    pub(super) is_array: bool,
    depth: u8,
    keys: u16,
    children: u16,
}

pub(super) struct Nesting {
    scopes: Vec<Scope>,
    numbers: HashMap<(u16, u32, bool), u16>,
}

impl Nesting {
    pub(super) fn new() -> Self {
        Self { scopes: vec![Scope::default()], numbers: HashMap::new() }
    }

    pub(super) fn get(&self, scope: u16) -> Scope {
        self.scopes[usize::from(scope)]
    }

    /// The scope that a bracket opens under `name`, or `parent` itself at the limits.
    pub(super) fn open(&mut self, parent: u16, name: u32, is_array: bool) -> u16 {
        let depth = self.get(parent).depth + 1;
        if let Some(&scope) = self.numbers.get(&(parent, name, is_array)) {
            return scope;
        } else if depth > MAX_DEPTH || self.scopes.len() == MAX_SCOPES {
            return parent;
        }
        let scope = self.scopes.len() as u16;
        self.scopes[usize::from(parent)].children += 1;
        self.scopes.push(Scope { parent, name, is_array, depth, ..Scope::default() });
        self.numbers.insert((parent, name, is_array), scope);
        scope
    }

    pub(super) fn count_key(&mut self, scope: u16) {
        let keys = &mut self.scopes[usize::from(scope)].keys;
        *keys = keys.saturating_add(1);
    }

    pub(super) fn is_map(&self, scope: u16) -> bool {
        let Scope { keys, children, .. } = self.get(scope);
        scope != ROOT && (keys > MAX_KEYS || children > MAX_CHILDREN)
    }
}
