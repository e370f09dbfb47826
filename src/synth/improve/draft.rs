//! Deletion-based minimisation: try the solution without each rule or case, and keep what is
//! smaller if it is still a solution and loses no more. A stop at any moment leaves a solution.

use rustc_hash::FxHashSet;

use super::incumbent::{Incumbent, Loss};
use crate::model::{Rule, System};
use crate::symbolic::{Closure, States};
use crate::synth::options::Prefer;
use crate::synth::problem::{
    Alphabet, CaseId, ClosedLoop, Frame, Order, Pair, Position, Setting, widenings,
};
use crate::work::{Halt, Meter, Metered};

pub(super) struct Draft<'a> {
    setting: &'a Setting<'a>,
    root: Option<&'a Position<'a>>,
    meter: &'a Meter<'a>,
    frame: Frame,
    /// Always a solution that the frame has words for, and that loses no more than `loss`.
    order: Order,
    /// Exactly what `order` reaches.
    reachable: States,
    loss: Loss,
}

impl<'a> Draft<'a> {
    /// Starts from the incumbent's solution. The `root`, if it is known, spares many closures.
    pub fn of_best(
        setting: &'a Setting<'a>,
        root: Option<&'a Position<'a>>,
        incumbent: &Incumbent<'_>,
        mut alphabet: Alphabet,
        meter: &'a Meter<'a>,
    ) -> Metered<Self> {
        let system = setting.arena.system;
        let best = incumbent.best.as_ref();
        let best = best.ok_or_else(|| Halt::internal("there is no solution to improve"))?;
        alphabet.separate(&best.controller().rules, system);
        let frame = Frame::open(setting, alphabet, meter)?;
        let order = frame.order_of(&best.controller().rules, system);
        Ok(Self {
            reachable: ClosedLoop::new(setting.arena, &frame, &order, meter)?.reachable(meter)?,
            loss: Loss::of(best),
            setting,
            root,
            meter,
            frame,
            order,
        })
    }

    pub fn hand_in(&self, incumbent: &mut Incumbent<'_>) -> Metered<()> {
        incumbent.offer(self.rules()?, self.meter).map(drop)
    }

    fn system(&self) -> &'a System {
        self.setting.arena.system
    }

    pub fn rules(&self) -> Metered<Vec<Rule>> {
        let rules = self.frame.rules(&self.order, self.system(), self.meter)?;
        rules.ok_or_else(|| Halt::internal("a solution has no words"))
    }

    fn pairs_of(&self, rule: &Rule) -> Vec<Pair> {
        let touched = self.frame.alphabet.span(rule, self.system()).touched();
        touched
            .filter(|&pair| !self.frame.fixed.contains(pair))
            .collect()
    }

    /// Drops rules until each that is left is needed, or follows from others.
    pub fn drop_rules(&mut self, incumbent: &Incumbent<'_>) -> Metered<()> {
        loop {
            let rules = self.rules()?;
            let units = rules.iter().map(|rule| self.pairs_of(rule)).collect();
            if !self.drop_units(units, incumbent)? {
                return Ok(());
            }
        }
    }

    /// Drops single pairs of cases. That keeps more states, in more rules.
    pub fn drop_cases(&mut self, incumbent: &Incumbent<'_>) -> Metered<()> {
        loop {
            let units = self.frame.additions(&self.order).map(|pair| vec![pair]);
            if !self.drop_units(units.collect(), incumbent)? {
                return Ok(());
            }
        }
    }

    /// Tries to do without each of `units`, which together make the order; says whether any went.
    fn drop_units(&mut self, units: Vec<Vec<Pair>>, incumbent: &Incumbent<'_>) -> Metered<bool> {
        let all: Vec<usize> = (0..units.len()).collect();
        // What blocks nothing new can go all at once, without changing a single move.
        let working = self.working_pairs()?;
        let is_idle = |&unit: &usize| !units[unit].iter().any(|pair| working.contains(pair));
        let idle: Vec<usize> = all.iter().copied().filter(is_idle).collect();
        // Many rules for one interaction often stand or fall together.
        let low = |unit: usize| {
            units[unit]
                .first()
                .map(|pair| self.frame.alphabet.side(pair.0).label)
        };
        let rows = all.chunk_by(|&a, &b| low(a) == low(b));
        let rows: Vec<&[usize]> = rows.filter(|row| row.len() > 3).collect();

        let mut kept = vec![true; units.len()];
        let mut progress = false;
        for group in [&idle[..]].into_iter().chain(rows).chain(all.chunks(1)) {
            let group: Vec<usize> = group.iter().copied().filter(|&unit| kept[unit]).collect();
            group.iter().for_each(|&unit| kept[unit] = false);
            let rest = || {
                all.iter()
                    .filter(|&&unit| kept[unit])
                    .flat_map(|&unit| &units[unit])
            };
            let dropped = group.iter().flat_map(|&unit| &units[unit]).copied();
            let is_gone = match self.without(dropped.collect(), rest().copied())? {
                Some(smaller) => self.adopt(smaller, incumbent)?,
                None => false,
            };
            group.iter().for_each(|&unit| kept[unit] = !is_gone);
            progress |= is_gone;
        }
        Ok(progress)
    }

    /// The order without those of `dropped` that do not follow from the `rest`. `None` if that is no
    /// change, or plainly no solution.
    fn without(
        &self,
        mut dropped: Vec<Pair>,
        rest: impl Iterator<Item = Pair>,
    ) -> Metered<Option<Order>> {
        dropped.sort_unstable();
        let mut needed = FxHashSet::default();
        needed.extend(rest.filter(|pair| dropped.binary_search(pair).is_ok()));
        self.meter.charge(self.frame.alphabet.len())?;
        let mut smaller = self.order.clone();
        let mut removed = Vec::new();
        loop {
            let count = removed.len();
            for &pair in dropped.iter().filter(|pair| !needed.contains(pair)) {
                if smaller.contains(pair) && !smaller.is_implied(pair) {
                    smaller.remove(pair);
                    removed.push(pair.0);
                }
            }
            if removed.len() == count {
                break;
            }
        }
        removed.sort_unstable();
        removed.dedup();
        let is_hopeless = removed.is_empty() || self.uncovers_an_error(&smaller, &removed)?;
        Ok((!is_hopeless).then_some(smaller))
    }

    /// Is one of `lows` a bad move that `order` does not block, in a state that is reachable now?
    /// This spares a closure for most rules that are needed.
    fn uncovers_an_error(&self, order: &Order, lows: &[CaseId]) -> Metered<bool> {
        let Some(root) = self.root else {
            return Ok(false);
        };
        for &low in lows {
            let bad = &root.bad_moves[self.frame.alphabet.side(low).label];
            if !bad.is_empty() {
                let open = bad.and(&self.enabled(order, low)?, self.meter)?;
                if open.intersects(&self.reachable, self.meter)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn ready(&self, case: CaseId) -> Metered<States> {
        let encoding = self.setting.arena.encoding;
        encoding.side_ready(self.frame.alphabet.side(case), self.meter)
    }

    fn enabled(&self, order: &Order, case: CaseId) -> Metered<States> {
        let encoding = self.setting.arena.encoding;
        let blockers = order.above(case).map(|high| self.ready(high));
        let blocked = encoding.any_of(blockers.collect::<Metered<_>>()?, self.meter)?;
        self.ready(case)?.minus(&blocked, self.meter)
    }

    /// Goes on with `smaller` if it is a solution that is no worse.
    fn adopt(&mut self, smaller: Order, incumbent: &Incumbent<'_>) -> Metered<bool> {
        let meter = self.meter;
        let arena = self.setting.arena;
        let lost = self.root.map_or(&arena.bad, |root| &root.lost);
        if self.frame.lacks_words() && self.frame.rules(&smaller, arena.system, meter)?.is_none() {
            return Ok(false);
        }
        // Fewer rules only add moves, so the search can start from what was reachable before.
        let mut candidate = ClosedLoop::new(arena, &self.frame, &smaller, meter)?;
        let until_lost = Closure {
            goal: Some(lost),
            ..Closure::FORWARD
        };
        let reachable = candidate
            .saturator
            .close(self.reachable.clone(), until_lost, meter)?;
        if reachable.intersects(lost, meter)?
            || !candidate.overflowing(&reachable, meter)?.is_empty()
        {
            return Ok(false);
        }
        // If every new state can get back to an old one, nothing dies that lived before.
        let returns = reachable.equals(&self.reachable, meter)?
            || (candidate.saturator)
                .backward(self.reachable.clone(), &reachable, meter)?
                .equals(&reachable, meter)?;
        if !returns {
            let rules = self.frame.rules(&smaller, arena.system, meter)?;
            let judged = rules
                .map(|rules| incumbent.judge(rules, meter))
                .transpose()?;
            match judged.flatten().as_ref().map(Loss::of) {
                Some(loss) if loss <= self.loss || incumbent.prefer == Prefer::Fewest => {
                    self.loss = loss
                }
                _ => return Ok(false),
            }
        }
        self.order = smaller;
        self.reachable = reachable;
        Ok(true)
    }

    /// The pairs that block something in a reachable state that earlier pairs do not block.
    fn working_pairs(&self) -> Metered<FxHashSet<Pair>> {
        let meter = self.meter;
        let mut working = FxHashSet::default();
        let additions: Vec<Pair> = self.frame.additions(&self.order).collect();
        for pairs in additions.chunk_by(|a, b| a.0 == b.0) {
            let mut open = self.enabled(&self.frame.fixed, pairs[0].0)?;
            for &pair in pairs {
                let blocked = open.and(&self.ready(pair.1)?, meter)?;
                if !blocked.is_empty() && blocked.intersects(&self.reachable, meter)? {
                    open = open.minus(&blocked, meter)?;
                    working.insert(pair);
                }
            }
        }
        Ok(working)
    }

    /// Leaves out the locations that rules name without need, which changes no move at all.
    pub fn widen(&mut self) -> Metered<()> {
        let mut rules = self.rules()?;
        let mut pending: Vec<Rule> = rules.iter().rev().flat_map(widenings).collect();
        let mut tried = FxHashSet::default();
        while let Some(wider) = pending.pop() {
            if !tried.insert(wider.clone()) {
                continue;
            }
            if let Some(order) = self.idly_extended(&wider)?
                && let Some(shorter) = self.frame.rules(&order, self.system(), self.meter)?
                && shorter.len() <= rules.len()
            {
                self.order = order;
                rules = shorter;
                pending.extend(widenings(&wider));
            }
        }
        Ok(())
    }

    /// The order with `rule` added, if that is legal and blocks no move that can be reached.
    fn idly_extended(&self, rule: &Rule) -> Metered<Option<Order>> {
        let meter = self.meter;
        meter.charge(self.frame.alphabet.len())?;
        let mut order = self.order.clone();
        for pair in self.pairs_of(rule) {
            if !order.admits(pair, &self.frame.allowed) {
                return Ok(None);
            }
            order.insert(pair);
        }
        for low in self.frame.alphabet.cases() {
            if order.above(low).ne(self.order.above(low)) {
                let before = self.enabled(&self.order, low)?;
                let taken = before.minus(&self.enabled(&order, low)?, meter)?;
                if taken.intersects(&self.reachable, meter)? {
                    return Ok(None);
                }
            }
        }
        Ok(Some(order))
    }
}
