//! The kernel's memory: a unique table that holds each node once, and computed tables that may
//! forget, as in Brace, Rudell and Bryant (1990). Garbage is collected by copying what is needed.

use std::ops::Range;

use index_vec::IndexVec;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A variable's place in the order, as the BDD crate numbers it.
pub(in crate::symbolic) type Level = u32;
/// The level of the constants.
pub(in crate::symbolic) const BOTTOM: Level = Level::MAX;

/// A formula in the kernel's tables. Equal formulas have equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::symbolic) struct Set(pub(super) u32);

impl Set {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub fn is_constant(self) -> bool {
        self.0 < 2
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Node {
    pub level: Level,
    pub children: [Set; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::symbolic) struct Step(pub(super) u32);

impl Step {
    pub const NEVER: Self = Self(0);
    /// Changes nothing.
    pub const STAY: Self = Self(1);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct StepNode {
    pub level: Level,
    /// By the value before, and then by the value after.
    pub rest: [[Step; 2]; 2],
}

impl StepNode {
    pub fn constants() -> Vec<Self> {
        let constant = |step| Self {
            level: BOTTOM,
            rest: keeping(step),
        };
        [Step::NEVER, Step::STAY].map(constant).into()
    }
}

#[inline(always)]
pub(super) fn keeping(step: Step) -> [[Step; 2]; 2] {
    [[step, Step::NEVER], [Step::NEVER, step]]
}

#[inline(always)]
fn mix<const N: usize>(key: &[u32; N]) -> u32 {
    let fold = |hash: u64, &word: &u32| {
        (hash.rotate_left(29) ^ u64::from(word)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    (key.iter().fold(0, fold) >> 32) as u32
}

const FIRST_SIZE: u32 = 8;

/// Children come before their parents.
pub(super) struct Nodes {
    list: Vec<Node>,
    /// Open addressing. Each slot has a node's hash above its number, so that neither a miss nor
    /// growing has to look at the nodes.
    slots: Vec<u64>,
    shift: u32,
}

impl Default for Nodes {
    fn default() -> Self {
        let constant = |set| Node {
            level: BOTTOM,
            children: [set; 2],
        };
        Self {
            list: vec![constant(Set::NONE), constant(Set::ALL)],
            slots: vec![0; 1 << FIRST_SIZE],
            shift: 32 - FIRST_SIZE,
        }
    }
}

impl Nodes {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    #[inline(always)]
    pub fn get(&self, set: Set) -> Node {
        self.list[set.0 as usize]
    }

    #[inline]
    pub fn make(&mut self, level: Level, children: [Set; 2]) -> Set {
        if children[0] == children[1] {
            return children[0];
        }
        let node = Node { level, children };
        let hash = mix(&[level, children[0].0, children[1].0]);
        let mut at = (hash >> self.shift) as usize;
        while let slot @ 1.. = self.slots[at] {
            if (slot >> 32) as u32 == hash && self.get(Set(slot as u32)) == node {
                return Set(slot as u32);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        let set = Set(self.list.len() as u32);
        self.list.push(node);
        self.slots[at] = u64::from(hash) << 32 | u64::from(set.0);
        if 3 * self.list.len() > 2 * self.slots.len() {
            self.grow(2 * self.slots.len());
        }
        set
    }

    /// Makes room for so many nodes in all.
    pub fn reserve(&mut self, nodes: usize) {
        if 2 * nodes > self.slots.len() {
            self.grow((2 * nodes).next_power_of_two());
        }
    }

    #[cold]
    fn grow(&mut self, size: usize) {
        let mut slots = vec![0; size];
        self.shift = 32 - size.ilog2();
        for &slot in self.slots.iter().filter(|&&slot| slot != 0) {
            let mut at = (slot >> 32 >> self.shift) as usize;
            while slots[at] != 0 {
                at = (at + 1) & (slots.len() - 1);
            }
            slots[at] = slot;
        }
        self.slots = slots;
    }

    /// Keeps only what `roots` need, and renumbers them.
    pub fn keep(&mut self, roots: &mut [&mut Set]) {
        let old = std::mem::take(self).list;
        let mut renamed = vec![Set::NONE; old.len()];
        for root in roots.iter() {
            renamed[root.0 as usize] = Set::ALL;
        }
        for index in (2..old.len()).rev() {
            if renamed[index] == Set::ALL {
                for child in old[index].children {
                    renamed[child.0 as usize] = Set::ALL;
                }
            }
        }
        renamed[..2].copy_from_slice(&[Set::NONE, Set::ALL]);
        for (index, node) in old.iter().enumerate().skip(2) {
            if renamed[index] == Set::ALL {
                let children = node.children.map(|child| renamed[child.0 as usize]);
                renamed[index] = self.make(node.level, children);
            }
        }
        for root in roots {
            **root = renamed[root.0 as usize];
        }
    }
}

/// One entry for each hash, and the newest wins. No key is all zeros. It grows with its use, up
/// to `2^LARGEST` entries.
pub(super) struct Cache<const N: usize, const LARGEST: u32> {
    entries: Vec<([u32; N], u32)>,
    shift: u32,
    stored: usize,
}

impl<const N: usize, const LARGEST: u32> Default for Cache<N, LARGEST> {
    fn default() -> Self {
        Self {
            entries: vec![([0; N], 0); 1 << FIRST_SIZE],
            shift: 32 - FIRST_SIZE,
            stored: 0,
        }
    }
}

impl<const N: usize, const LARGEST: u32> Cache<N, LARGEST> {
    #[inline(always)]
    pub fn get(&self, key: [u32; N]) -> Option<u32> {
        let (known, value) = &self.entries[(mix(&key) >> self.shift) as usize];
        (*known == key).then_some(*value)
    }

    #[inline(always)]
    pub fn put(&mut self, key: [u32; N], value: u32) {
        self.entries[(mix(&key) >> self.shift) as usize] = (key, value);
        self.stored += 1;
        if self.stored > self.entries.len() && 32 - self.shift < LARGEST {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        // Small tables grow in longer strides, since filling them takes no time at all.
        let stride = if self.entries.len() < 1 << 16 { 2 } else { 1 };
        let mut entries = vec![([0; N], 0); self.entries.len() << stride];
        self.shift -= stride;
        for entry in self.entries.iter().filter(|entry| entry.0 != [0; N]) {
            entries[(mix(&entry.0) >> self.shift) as usize] = *entry;
        }
        self.entries = entries;
    }
}

index_vec::define_index_type! {
    pub(super) struct ContextId = u32;
}

/// The steps that can still fire below some path from the top.
pub(super) struct Context {
    /// The highest that one of them touches.
    pub level: Level,
    /// Once it has been needed.
    pub parting: Option<Parting>,
}

/// What is left of a context's steps below its level, by the bit's value before them.
#[derive(Clone)]
pub(super) struct Parting {
    pub keeping: [ContextId; 2],
    /// Places in `Contexts::flipping`.
    pub flipping: [Range<u32>; 2],
}

#[derive(Default)]
pub(super) struct Contexts {
    pub list: IndexVec<ContextId, Context>,
    /// For each, the tag of the steps that are yet to start, and those that are carried from above.
    pub steps: IndexSet<(u32, Box<[Step]>), FxBuildHasher>,
    pub flipping: Vec<Step>,
}

/// All that a kernel remembers between two pieces of work.
pub(in crate::symbolic) struct Tables {
    pub(super) bits: usize,
    /// Whether each part of the order lies above all that it only reads.
    pub(super) is_layered: bool,
    pub(super) nodes: Nodes,
    /// Each node's place in the set that is being stored; else zero.
    pub(super) numbers: Vec<u32>,
    pub(super) steps: Vec<StepNode>,
    pub(super) step_numbers: FxHashMap<StepNode, Step>,
    pub(super) contexts: Contexts,
    pub(super) logic: Cache<3, 22>,
    /// Apart from `logic`, whose cheap results would push the dear ones out.
    pub(super) closures: Cache<4, 24>,
    /// Its keys leave no room for a tag.
    pub(super) escapes: Cache<4, 22>,
    /// Tags from here on are free for keys of the caches.
    pub(super) free_tag: u32,
    /// The number of nodes after the last tidying.
    pub(super) tidy_size: usize,
}

impl Tables {
    pub fn new(bits: usize, is_layered: bool) -> Self {
        Self {
            bits,
            is_layered,
            nodes: Nodes::default(),
            numbers: Vec::new(),
            steps: StepNode::constants(),
            step_numbers: FxHashMap::default(),
            contexts: Contexts::default(),
            logic: Cache::default(),
            closures: Cache::default(),
            escapes: Cache::default(),
            free_tag: super::Op::COUNT,
            tidy_size: 0,
        }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Forgets every set but these. Steps stay.
    pub fn keep(&mut self, roots: &mut [&mut Set]) {
        self.contexts = Contexts::default();
        self.logic = Cache::default();
        self.closures = Cache::default();
        self.escapes = Cache::default();
        self.nodes.keep(roots);
        self.tidy_size = self.nodes.len();
    }
}
