//! Dropping what a solution does not need.

use super::alphabet::{Alphabet, Pair};
use super::frame::{Frame, widenings};
use super::keeper::{Keeper, Score};
use super::order::Order;
use super::position::Position;
use super::setting::Setting;
use super::starvation::Trial;
use crate::model::Rule;
use crate::symbolic::{Closure, States};
use crate::work::{Meter, Metered, Work};

/// What is tried for removal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    /// Whole rules, as long as the solution gets no worse.
    Rules,
    /// Single cases of rules. That makes more rules, so it is kept only if more stays alive.
    Cases,
}

/// Drops from the keeper's best solution all that it can within `budget`.
pub(super) fn prune(
    setting: &Setting<'_>,
    root: Option<&Position>,
    keeper: &mut Keeper<'_>,
    grain: Grain,
    budget: Work,
    meter: &Meter<'_>,
) -> Metered<()> {
    let Some(best) = &keeper.best else {
        return Ok(());
    };
    let system = setting.ground.system;
    let alphabet = if grain == Grain::Cases {
        setting.split_alphabet()
    } else {
        setting.base_alphabet()
    };
    let frame = frame_for(setting, alphabet, &best.resolved, meter)?;
    let order = frame.order_of(&best.resolved, system);
    let reachable = Trial::new(setting.ground, &frame, &order, meter)?.reachable(meter)?;
    let mut pruner = Pruner {
        setting,
        root,
        keeper,
        frame,
        order,
        reachable,
        score: keeper.score(best),
    };
    meter.within(budget, || {
        while pruner.pass(grain, meter)? {}
        Ok(())
    })?;
    let rules = pruner.frame.rules(&pruner.order, system, meter)?;
    keeper.offer(rules, meter).map(drop)
}

/// Leaves out the locations that the best solution's rules name without need.
pub(super) fn widen(
    setting: &Setting<'_>,
    keeper: &mut Keeper<'_>,
    meter: &Meter<'_>,
) -> Metered<()> {
    let system = setting.ground.system;
    let mut pending: Vec<Rule> = keeper.rules().iter().rev().flat_map(widenings).collect();
    while let Some(wider) = pending.pop() {
        let Some(best) = &keeper.best else { break };
        if best.resolved.iter().any(|rule| rule.covers(&wider)) {
            continue;
        }
        let frame = frame_for(
            setting,
            setting.base_alphabet(),
            &[&best.resolved[..], std::slice::from_ref(&wider)].concat(),
            meter,
        )?;
        let mut order = frame.order_of(&best.resolved, system);
        let admitted = frame
            .alphabet
            .pairs_in(&wider, system)
            .into_iter()
            .all(|pair| {
                let fits = order.admits(pair, &frame.allowed);
                fits.then(|| order.insert(pair)).is_some()
            });
        let rules = frame.rules(&order, system, meter)?;
        if admitted
            && rules.len() <= best.resolved.len()
            && let Some(solution) = keeper.judge(rules, meter)?
            && keeper.score(&solution) <= keeper.score(best)
        {
            keeper.keep(solution);
            pending.extend(widenings(&wider));
        }
    }
    Ok(())
}

fn frame_for(
    setting: &Setting<'_>,
    mut alphabet: Alphabet,
    rules: &[Rule],
    meter: &Meter<'_>,
) -> Metered<Frame> {
    alphabet.separate(rules, setting.ground.system);
    Frame::open(setting, alphabet, meter)
}

struct Pruner<'a, 'k> {
    setting: &'a Setting<'a>,
    root: Option<&'a Position>,
    keeper: &'a Keeper<'k>,
    frame: Frame,
    /// Always a solution, and no worse than `score`.
    order: Order,
    reachable: States,
    score: Score,
}

impl Pruner<'_, '_> {
    /// Tries each unit once; says whether any went.
    fn pass(&mut self, grain: Grain, meter: &Meter<'_>) -> Metered<bool> {
        let (system, frame) = (self.setting.ground.system, &self.frame);
        let units: Vec<Vec<Pair>> = match grain {
            Grain::Rules => frame
                .rules(&self.order, system, meter)?
                .iter()
                .map(|rule| frame.alphabet.pairs_in(rule, system))
                .collect(),
            Grain::Cases => frame
                .additions(&self.order)
                .map(|pair| vec![pair])
                .collect(),
        };
        // What blocks nothing new can go all at once, without changing a single move.
        let idle = self.idle(&self.order, &units, meter)?;
        // Many rules for one interaction often stand or fall together.
        let low = |unit: &[Pair]| self.frame.alphabet.side(unit[0].0).label;
        let rows: Vec<_> = units
            .chunk_by(|a, b| low(a) == low(b))
            .filter(|row| row.len() > 3)
            .collect();
        let mut progress = false;
        for group in std::iter::once(&idle[..])
            .chain(rows)
            .chain(units.chunks(1))
        {
            let mut smaller = self.order.clone();
            meter.charge(self.frame.alphabet.len())?;
            if self.remove(&mut smaller, group)
                && !self.uncovers_an_error(&smaller, &group.concat(), meter)?
            {
                progress |= self.adopt(smaller, meter)?;
            }
        }
        Ok(progress)
    }

    /// Goes on with `smaller` if it is a solution that is no worse.
    fn adopt(&mut self, smaller: Order, meter: &Meter<'_>) -> Metered<bool> {
        let ground = self.setting.ground;
        let lost = self.root.map_or(&ground.bad, |root| &root.lost);
        // Fewer rules only add moves, so the search can start from what was reachable before.
        let mut trial = Trial::new(ground, &self.frame, &smaller, meter)?;
        let reachable = trial.saturator.close(
            self.reachable.clone(),
            Closure {
                goal: Some(lost),
                ..Closure::FORWARD
            },
            meter,
        )?;
        if reachable.intersects(lost, meter)? {
            return Ok(false);
        }
        // If every new state can get back to an old one, nothing dies that lived before.
        let returns = reachable.equals(&self.reachable, meter)?
            || trial
                .saturator
                .backward(self.reachable.clone(), &reachable, meter)?
                .equals(&reachable, meter)?;
        if !returns {
            let judged = self
                .keeper
                .judge(self.frame.rules(&smaller, ground.system, meter)?, meter)?;
            match judged.map(|solution| self.keeper.score(&solution)) {
                Some(score) if score[..2] <= self.score[..2] => self.score = score,
                _ => return Ok(false),
            }
        }
        (self.order, self.reachable) = (smaller, reachable);
        Ok(true)
    }

    /// Takes out as much of `units` as transitivity lets go; says whether that was anything.
    fn remove(&self, order: &mut Order, units: &[Vec<Pair>]) -> bool {
        let (mut any, mut progress) = (false, true);
        while std::mem::take(&mut progress) {
            for unit in units {
                let own: Vec<Pair> = unit
                    .iter()
                    .copied()
                    .filter(|&p| order.contains(p) && !self.frame.fixed.contains(p))
                    .collect();
                if !own.is_empty() && own.iter().all(|&pair| !order.is_implied(pair)) {
                    own.into_iter().for_each(|pair| order.remove(pair));
                    (any, progress) = (true, true);
                }
            }
        }
        any
    }

    /// The units that block nothing in a reachable state that earlier units do not block.
    fn idle(
        &self,
        order: &Order,
        units: &[Vec<Pair>],
        meter: &Meter<'_>,
    ) -> Metered<Vec<Vec<Pair>>> {
        let (encoding, alphabet) = (self.setting.ground.encoding, &self.frame.alphabet);
        let mut working = rustc_hash::FxHashSet::default();
        let additions: Vec<Pair> = self.frame.additions(order).collect();
        for pairs in additions.chunk_by(|a, b| a.0 == b.0) {
            let mut open = self.reachable.and(
                &encoding.side_ready(alphabet.side(pairs[0].0), meter)?,
                meter,
            )?;
            for &pair in pairs {
                let blocking = encoding.side_ready(alphabet.side(pair.1), meter)?;
                if !open.is_empty() && open.intersects(&blocking, meter)? {
                    open = open.minus(&blocking, meter)?;
                    working.insert(pair);
                }
            }
        }
        Ok(units
            .iter()
            .filter(|unit| !unit.iter().any(|pair| working.contains(pair)))
            .cloned()
            .collect())
    }

    /// Is a bad move enabled under `order` in a state that was reachable before `removed` went?
    /// This spares a verification for most rules that are needed.
    fn uncovers_an_error(
        &self,
        order: &Order,
        removed: &[Pair],
        meter: &Meter<'_>,
    ) -> Metered<bool> {
        let (encoding, alphabet) = (self.setting.ground.encoding, &self.frame.alphabet);
        let Some(root) = self.root else {
            return Ok(false);
        };
        for pairs in removed.chunk_by(|a, b| a.0 == b.0) {
            let (low, side) = (pairs[0].0, alphabet.side(pairs[0].0));
            let blockers = order
                .above(low)
                .map(|high| encoding.side_ready(alphabet.side(high), meter));
            let blocked = encoding.any_of(blockers.collect::<Metered<_>>()?, meter)?;
            let open = root.bad_moves[side.label].and(
                &encoding.at(&side.at, meter)?.minus(&blocked, meter)?,
                meter,
            )?;
            if open.intersects(&self.reachable, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
