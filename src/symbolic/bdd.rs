//! The BDD crate behind types of our own. Every operation charges a meter, and can be stopped.
//!
//! Each bit of a state has two variables side by side: its value now, and its value next.

use std::cell::{Cell, RefCell};
use std::marker::PhantomData;

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable, op_function};

use crate::work::{Halt, Meter, Metered};

/// The BDD crate numbers its variables with 16 bits.
pub(super) const MAX_BITS: usize = 32_000;

/// The place of a bit in the variable order.
pub(super) type Bit = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Time {
    Now,
    Next,
}

pub(super) fn level_of(bit: Bit, time: Time) -> u32 {
    2 * bit as u32 + time as u32
}

fn variable(bit: Bit, time: Time) -> BddVariable {
    BddVariable::from_index(level_of(bit, time) as usize)
}

fn split(variable: BddVariable) -> (Bit, Time) {
    let index = variable.to_index();
    (index / 2, [Time::Now, Time::Next][index % 2])
}

/// Marks a formula over the bits of one state.
#[derive(Clone, Debug)]
pub(crate) enum OfStates {}

/// Marks a formula over a state and its successor.
#[derive(Clone, Debug)]
pub(crate) enum OfSteps {}

#[derive(Clone, Debug)]
pub(crate) struct Formula<Kind>(Bdd, PhantomData<Kind>);

/// A decision node. Nodes are numbered children first; 0 and 1 are the constants.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub bit: Bit,
    pub children: [usize; 2],
}

impl<Kind: Clone> Formula<Kind> {
    fn new(bdd: Bdd) -> Self {
        Self(bdd, PhantomData)
    }

    fn from_nodes(nodes: &[BddNode]) -> Self {
        Self::new(Bdd::from_nodes(nodes).expect("nodes are built in variable order"))
    }

    /// From each node's level and children. They are numbered from 2, children first.
    pub(super) fn from_decisions(bits: usize, decisions: Vec<(u32, [u32; 2])>) -> Self {
        let variables = 2 * bits as u16;
        let constants = [BddNode::mk_zero(variables), BddNode::mk_one(variables)];
        let nodes = decisions.into_iter().map(|(level, children)| {
            let [low, high] = children.map(|child| BddPointer::from_index(child as usize));
            BddNode::mk_node(BddVariable::from_index(level as usize), low, high)
        });
        Self::from_nodes(&Vec::from_iter(constants.into_iter().chain(nodes)))
    }

    /// The conjunction of these values, given in variable order.
    pub(super) fn cube(
        bits: usize,
        values: impl DoubleEndedIterator<Item = (Bit, Time, bool)>,
    ) -> Self {
        let variables = 2 * bits as u16;
        let mut nodes = vec![BddNode::mk_zero(variables), BddNode::mk_one(variables)];
        for (bit, time, value) in values.rev() {
            let (rest, no) = (BddPointer::from_index(nodes.len() - 1), BddPointer::zero());
            let (low, high) = if value { (no, rest) } else { (rest, no) };
            nodes.push(BddNode::mk_node(variable(bit, time), low, high));
        }
        Self::from_nodes(&nodes)
    }

    pub(super) fn constant(bits: usize, value: bool) -> Self {
        let everything = Self::cube(bits, std::iter::empty());
        if value { everything } else { everything.not() }
    }

    pub(super) fn bits(&self) -> usize {
        usize::from(self.0.num_vars()) / 2
    }

    /// The number of nodes, which is what operations cost.
    pub fn size(&self) -> usize {
        self.0.size()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_false()
    }

    pub fn not(&self) -> Self {
        Self::new(self.0.not())
    }

    pub fn and(&self, other: &Formula<OfStates>, meter: &Meter<'_>) -> Metered<Self> {
        if other.0.is_true() {
            return Ok(self.clone());
        }
        self.apply(other, op_function::and, meter)
    }

    pub fn or(&self, other: &Self, meter: &Meter<'_>) -> Metered<Self> {
        match (self.is_empty(), other.is_empty()) {
            (_, true) => Ok(self.clone()),
            (true, _) => Ok(other.clone()),
            _ => self.apply(other, op_function::or, meter),
        }
    }

    pub fn minus(&self, other: &Self, meter: &Meter<'_>) -> Metered<Self> {
        if other.is_empty() {
            return Ok(self.clone());
        }
        self.apply(other, op_function::and_not, meter)
    }

    pub fn intersects(&self, other: &Self, meter: &Meter<'_>) -> Metered<bool> {
        self.ever(other, op_function::and, meter)
    }

    /// A quick test that equal sets usually pass, and others never.
    pub fn is_identical_to(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    pub fn equals(&self, other: &Self, meter: &Meter<'_>) -> Metered<bool> {
        // The crate does not promise that equal functions list their nodes in the same order.
        Ok(self.size() == other.size()
            && (self.0 == other.0 || !self.ever(other, op_function::xor, meter)?))
    }

    fn apply<Other>(
        &self,
        other: &Formula<Other>,
        op: impl Operator,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let tally = Tally::new(meter, self.size().max(other.0.size()))?;
        let result = Bdd::binary_op(&self.0, &other.0, |l, r| tally.count(op(l, r)));
        tally.finish().map(|()| Self::new(result))
    }

    /// Is `op` true anywhere? Stops at the first place where it is.
    fn ever(&self, other: &Self, op: impl Operator, meter: &Meter<'_>) -> Metered<bool> {
        let (tally, found) = (
            Tally::new(meter, self.size().max(other.size()))?,
            Cell::new(false),
        );
        Bdd::binary_op(&self.0, &other.0, |l, r| {
            // A reduced node takes both values, so an open side can always make `op` true.
            let open = |known: Option<bool>, value| known.is_some() && value != Some(false);
            found.set(found.get() || open(l.or(r), op(l, r)));
            if found.get() {
                Some(false)
            } else {
                tally.count(op(l, r))
            }
        });
        tally.finish().map(|()| found.get())
    }

    /// The conjunction, with the variables that `hidden` names quantified away.
    pub(super) fn and_exists<Other, Out: Clone>(
        &self,
        other: &Formula<Other>,
        hidden: impl Fn(Bit, Time) -> bool,
        meter: &Meter<'_>,
    ) -> Metered<Formula<Out>> {
        let tally = Tally::new(meter, 2 * self.size().max(other.0.size()))?;
        let result = Bdd::binary_op_nested(
            &self.0,
            &other.0,
            |variable| {
                let (bit, time) = split(variable);
                hidden(bit, time)
            },
            |l, r| tally.count(op_function::and(l, r)),
            |l, r| tally.count(op_function::or(l, r)),
        );
        tally.finish().map(|()| Formula::new(result))
    }

    /// Moves variables to another time of the same bit. No two may meet or cross.
    pub(super) fn retimed(self, time_for: impl Fn(Bit, Time) -> Time) -> Self {
        let mut nodes = self.0.to_nodes();
        for node in nodes.iter_mut().skip(2) {
            let (bit, time) = split(node.var);
            node.var = variable(bit, time_for(bit, time));
        }
        Self::from_nodes(&nodes)
    }

    pub(super) fn root(&self) -> usize {
        self.0.root_pointer().to_index()
    }

    /// For a constant, `bit` is the number of bits.
    #[inline]
    pub(super) fn node(&self, index: usize) -> Node {
        let node = BddPointer::from_index(index);
        let children = [self.0.low_link_of(node), self.0.high_link_of(node)];
        Node {
            bit: split(self.0.var_of(node)).0,
            children: children.map(BddPointer::to_index),
        }
    }

    /// The bits that it reads, with repeats.
    pub(super) fn support(&self) -> impl Iterator<Item = Bit> {
        (2..self.size()).map(|index| self.node(index).bit)
    }

    pub(super) fn level(&self, index: usize) -> u32 {
        self.0.var_of(BddPointer::from_index(index)).to_index() as u32
    }

    pub(super) fn holds(&self, value: impl Fn(Bit) -> bool) -> bool {
        let mut index = self.root();
        while index > 1 {
            let node = self.node(index);
            index = node.children[usize::from(value(node.bit))];
        }
        index == 1
    }
}

/// Combines neighbours pairwise. Each operation copies its operands, so a running total would
/// take quadratic time.
pub(super) fn fold_balanced<T>(
    mut items: Vec<T>,
    combine: impl Fn(&T, &T) -> Metered<T>,
) -> Metered<Option<T>> {
    while items.len() > 1 {
        let (mut pairs, mut halved) = (items.into_iter(), Vec::new());
        while let Some(left) = pairs.next() {
            halved.push(match pairs.next() {
                Some(right) => combine(&left, &right)?,
                None => left,
            });
        }
        items = halved;
    }
    Ok(items.pop())
}

trait Operator: Fn(Option<bool>, Option<bool>) -> Option<bool> {}
impl<F: Fn(Option<bool>, Option<bool>) -> Option<bool>> Operator for F {}

/// The crate cannot be interrupted, but it consults the operator at every step. Once the meter
/// says stop, the operator answers `false` to everything, and the operation unwinds at once.
struct Tally<'a> {
    meter: &'a Meter<'a>,
    steps: Cell<usize>,
    halted: Cell<bool>,
    halt: RefCell<Option<Halt>>,
}

impl<'a> Tally<'a> {
    const BATCH: usize = 4096;

    /// The crate sizes its tables by the operands, even if it then visits little of them.
    fn new(meter: &'a Meter<'a>, operand_size: usize) -> Metered<Self> {
        meter.charge(20 + operand_size / 8)?;
        Ok(Self {
            meter,
            steps: Cell::new(0),
            halted: Cell::new(false),
            halt: RefCell::new(None),
        })
    }

    #[inline]
    fn count(&self, answer: Option<bool>) -> Option<bool> {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() == Self::BATCH {
            self.settle();
        }
        if self.halted.get() {
            Some(false)
        } else {
            answer
        }
    }

    #[cold]
    fn settle(&self) {
        let steps = self.steps.replace(0);
        if !self.halted.get()
            && let Err(halt) = self.meter.charge(steps)
        {
            self.halted.set(true);
            self.halt.replace(Some(halt));
        }
    }

    fn finish(self) -> Metered<()> {
        self.settle();
        self.halt.into_inner().map_or(Ok(()), Err)
    }
}
