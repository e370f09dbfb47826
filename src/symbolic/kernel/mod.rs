//! Reduced ordered BDDs (Bryant, 1986) on shared nodes, for work that takes many small steps on a
//! large set.
//!
//! A set of the BDD crate owns its nodes, so every operation pays for all of it. Here an operation
//! pays only for what it changes. Work is handed in with `load` and taken back with `store`.
//!
//! Operations return no errors. Once the meter says stop, they give arbitrary answers at once and
//! cache nothing, and the enclosing `run` fails. A loop that could go on for ever on arbitrary
//! answers calls `status`.

mod logic;
mod saturate;
mod steps;
mod tables;
mod witness;

pub(super) use self::logic::Cut;
pub(super) use self::saturate::Events;
pub(super) use self::tables::{BOTTOM, Level, Set, Step, Tables};
use super::bdd::Formula;
use crate::control::Stop;
use crate::work::{Halt, Meter, Metered, Work};

/// What one recursive step costs, in the units of the work meter.
const STEP_COST: usize = 2;
const STEPS_BETWEEN_CHARGES: usize = 1024;
/// Recursion goes as deep as the order is long. This covers a build without optimisation.
const STACK_PER_BIT: usize = 4096;
/// Below this many nodes, tidying costs more in lost cache than it saves in memory.
const UNTIDY: usize = 4 << 20;
/// Nodes are numbered with 32 bits.
const MOST_NODES: usize = 1 << 31;

/// Tags for the keys of the caches.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Op {
    And = 1,
    Or,
    Minus,
    Xor,
    Restrict,
    Above,
    Image,
    Close,
    Guard,
    Reverse,
    Compose,
    Agree,
    Join,
}

impl Op {
    const COUNT: u32 = Self::Join as u32 + 1;
}

pub(super) struct Kernel<'a> {
    tables: &'a mut Tables,
    meter: &'a Meter<'a>,
    /// Steps that the meter has not been told of.
    unpaid: usize,
    halt: Option<Halt>,
    halted: bool,
    /// From this count of work on, a closure returns what it has.
    budget_end: Work,
    over_budget: bool,
}

impl Tables {
    pub fn run<T>(
        &mut self,
        meter: &Meter<'_>,
        task: impl FnOnce(&mut Kernel<'_>) -> Metered<T>,
    ) -> Metered<T> {
        meter.charge(20)?;
        let mut kernel = Kernel {
            tables: self,
            meter,
            unpaid: 0,
            halt: None,
            halted: false,
            budget_end: Work::MAX,
            over_budget: false,
        };
        let result = stacker::maybe_grow(kernel.stack(), 2 * kernel.stack(), || task(&mut kernel));
        kernel.status().and(result)
    }
}

impl<'a> Kernel<'a> {
    pub fn meter(&self) -> &'a Meter<'a> {
        self.meter
    }

    /// The bytes of stack that any one operation may need.
    pub fn stack(&self) -> usize {
        (512 << 10) + STACK_PER_BIT * self.tables.bits
    }

    /// Counts a step; `true` if the work has to stop.
    #[inline(always)]
    fn tick(&mut self) -> bool {
        self.unpaid += 1;
        if self.unpaid >= STEPS_BETWEEN_CHARGES {
            self.pay();
        }
        self.halted
    }

    #[cold]
    fn pay(&mut self) {
        let work = STEP_COST * std::mem::take(&mut self.unpaid);
        if self.halted {
            return;
        }
        self.halt = self.meter.charge(work).err();
        if self.tables.nodes.len() > MOST_NODES {
            self.halt = Some(Halt::Stop(Stop::MemoryLimit((MOST_NODES >> 15) as u64)));
        }
        self.halted = self.halt.is_some();
        self.over_budget = self.meter.used() >= self.budget_end;
    }

    /// An error if the answers so far cannot be trusted.
    pub fn status(&mut self) -> Metered<()> {
        self.pay();
        self.halt.clone().map_or(Ok(()), Err)
    }

    /// Runs `task` on a budget; `None` if the budget ran out.
    pub fn within<T>(
        &mut self,
        budget: Work,
        task: impl FnOnce(&mut Self) -> T,
    ) -> Metered<Option<T>> {
        self.status()?;
        let meter = self.meter;
        let result = meter.within(budget, || {
            let result = task(self);
            self.status().map(|()| result)
        })?;
        self.halt = None;
        self.halted = false;
        Ok(result)
    }

    /// Frees dead nodes if there are many. Every set that is still needed must be among `roots`.
    pub fn tidy<'r>(&mut self, roots: impl IntoIterator<Item = &'r mut Set>) {
        let size = self.tables.nodes.len();
        if size > UNTIDY + 2 * self.tables.tidy_size {
            self.unpaid += size / 4;
            self.tables.keep(&mut Vec::from_iter(roots));
        }
    }

    /// The first of `count` tags that no key has had yet.
    fn fresh_tags(&mut self, count: u32) -> u32 {
        let first = self.tables.free_tag;
        match first.checked_add(count) {
            Some(free) => self.tables.free_tag = free,
            None => {
                self.halt = Some(Halt::internal("the kernel ran out of cache tags"));
                self.halted = true;
            }
        }
        first.min(u32::MAX - count)
    }

    #[inline(always)]
    pub fn level(&self, set: Set) -> Level {
        self.tables.nodes.get(set).level
    }

    /// What is left of `set` for each value at `level`, which is not below its own.
    #[inline(always)]
    pub fn cofactors(&self, set: Set, level: Level) -> [Set; 2] {
        let node = self.tables.nodes.get(set);
        if node.level == level {
            node.children
        } else {
            [set; 2]
        }
    }

    /// `level` must lie above both children.
    #[inline(always)]
    pub fn make(&mut self, level: Level, children: [Set; 2]) -> Set {
        self.tables.nodes.make(level, children)
    }

    pub fn load<Kind: Clone>(&mut self, formula: &Formula<Kind>) -> Set {
        self.load_hiding(formula, |_| false)
    }

    /// Loads a formula with some levels quantified away.
    pub fn load_hiding<Kind: Clone>(
        &mut self,
        formula: &Formula<Kind>,
        is_hidden: impl Fn(Level) -> bool,
    ) -> Set {
        let mut sets = Vec::with_capacity(formula.size() + 1);
        sets.extend([Set::NONE, Set::ALL]);
        self.tables.nodes.reserve(formula.size());
        for index in 2..formula.size() {
            if self.tick() {
                return Set::NONE;
            }
            let children = formula.node(index).children.map(|child| sets[child]);
            sets.push(match formula.level(index) {
                level if is_hidden(level) => self.or(children[0], children[1]),
                level => self.make(level, children),
            });
        }
        sets[formula.root()]
    }

    pub fn store<Kind: Clone>(&mut self, set: Set) -> Formula<Kind> {
        self.store_over(self.tables.bits, set)
    }

    /// As a formula over the first so many bits, which are all that `set` reads.
    pub fn store_over<Kind: Clone>(&mut self, bits: usize, set: Set) -> Formula<Kind> {
        if set.is_constant() {
            return Formula::constant(bits, set == Set::ALL);
        }
        let (mut listed, mut nodes) = (Vec::new(), Vec::new());
        let known = self.tables.numbers.len().max(self.tables.nodes.len());
        self.tables.numbers.resize(known, 0);
        self.list(set, &mut listed, &mut nodes);
        for set in listed {
            self.tables.numbers[set.0 as usize] = 0;
        }
        if self.halted {
            return Formula::constant(bits, false);
        }
        Formula::from_decisions(bits, nodes)
    }

    /// Lists the decisions below `set`, children first, and returns its number among them.
    fn list(&mut self, set: Set, listed: &mut Vec<Set>, nodes: &mut Vec<(Level, [u32; 2])>) -> u32 {
        if set.is_constant() {
            return set.0;
        }
        if let known @ 1.. = self.tables.numbers[set.0 as usize] {
            return known;
        }
        if self.tick() {
            return 0;
        }
        let node = self.tables.nodes.get(set);
        // The BDD crate lists the high child first, and equal lists compare quickly.
        let high = self.list(node.children[1], listed, nodes);
        let low = self.list(node.children[0], listed, nodes);
        nodes.push((node.level, [low, high]));
        listed.push(set);
        self.tables.numbers[set.0 as usize] = nodes.len() as u32 + 1;
        nodes.len() as u32 + 1
    }

    /// Is the state with these bits in the set?
    pub fn holds(&self, mut set: Set, bits: &[bool]) -> bool {
        while !set.is_constant() {
            let node = self.tables.nodes.get(set);
            set = node.children[usize::from(bits[node.level as usize / 2])];
        }
        set == Set::ALL
    }

    /// The bits of the first state of a set.
    pub fn first(&self, set: Set) -> Option<Vec<bool>> {
        self.member(set, false)
    }

    /// The same of its last state.
    pub fn last(&self, set: Set) -> Option<Vec<bool>> {
        self.member(set, true)
    }

    fn member(&self, mut set: Set, preferred: bool) -> Option<Vec<bool>> {
        let mut bits = vec![preferred; self.tables.bits];
        while !set.is_constant() {
            let node = self.tables.nodes.get(set);
            let value = preferred ^ (node.children[usize::from(preferred)] == Set::NONE);
            bits[node.level as usize / 2] = value;
            set = node.children[usize::from(value)];
        }
        (set == Set::ALL).then_some(bits)
    }
}
