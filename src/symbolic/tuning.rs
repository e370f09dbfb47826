//! Choosing among variable orders by successive halving.
//!
//! The span of an order predicts the size of its BDDs only roughly. So the best-looking order gets
//! a short trial at reachability, in a race with the best one in layers if there is one. Most models
//! finish that at once. For the others, rivals are tried on both cores. After each round the half that
//! has found the most states goes on, with a larger allowance, until one is done.
//!
//! Before the rivals, the first orders meet ones that leave out the `implied` components. The rivals
//! leave them out too if that has found more, and saves a quarter of the bits: their guards are dearer.

use super::implied::Implied;
use super::layout::Arrangement;
use super::order::Orders;
use super::{Count, Encoding, Machine, Saturator, States};
use crate::control::Phase;
use crate::explicit::State;
use crate::model::{Hold, Rule, System};
use crate::work::{Halt, MILLISECOND, Meter, Metered, Work, on_a_deep_stack};

const FIRST_TRIAL: Work = 100 * MILLISECOND;
const FIRST_ROUND: Work = 20 * MILLISECOND;
/// A large model needs a longer trial in any order.
const TRIAL_PER_LABEL: Work = MILLISECOND / 20;
const GROWTH: Work = 3;
/// If the reachable states take more nodes than this, an encoding that is used often looks for
/// an order in which they take fewer.
const COMPACT: usize = 20_000;

/// How many closures an encoding is for, and so whether a better order can repay the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Once,
    Often,
}

/// A system under a controller, with all that it can reach.
pub(crate) struct Explored {
    pub machine: Machine,
    pub saturator: Saturator,
    pub reachable: States,
}

#[derive(Clone, Copy)]
struct Task<'a> {
    system: &'a System,
    order: &'a [Rule],
    waits: &'a [Hold],
    usage: Use,
}

struct Contender {
    arrangement: Arrangement,
    progress: Option<(Encoding, Explored)>,
    found: Count,
}

impl Encoding {
    /// In an order that suits the system under its given priorities.
    pub fn new(system: &System, usage: Use, meter: &Meter<'_>) -> Metered<Self> {
        Ok(Self::suiting(system, &system.given, &[], usage, meter)?.0)
    }

    /// In an order that suits the system under a closed order and waits.
    pub fn suiting(
        system: &System,
        order: &[Rule],
        waits: &[Hold],
        usage: Use,
        meter: &Meter<'_>,
    ) -> Metered<(Self, Explored)> {
        meter.enter(Phase::Encoding);
        let task = Task {
            system,
            order,
            waits,
            usage,
        };
        let (mut encoding, mut explored) = task.tournament(meter)?;
        log::debug!(
            "{} bits; the reachable states take {} nodes, after {} work",
            encoding.bits(),
            explored.reachable.size(),
            meter.used()
        );
        explored.saturator.tidy();
        if order == system.given && waits.is_empty() {
            encoding.uncontrolled = Some(explored.reachable.clone());
        }
        Ok((encoding, explored))
    }
}

/// A true start, however intricate `initial_when` is; or [`Stop::NoStart`].
pub(crate) fn first_start(system: &System, meter: &Meter<'_>) -> Metered<State> {
    if let Some(start) = State::known_start(system) {
        return Ok(start);
    }
    // Without its moves, a system reaches its starts and nothing else.
    let mut still = system.clone();
    still.interactions.clear();
    still.given.clear();
    still.components.iter_mut().for_each(|c| c.edges.clear());
    on_a_deep_stack(|| Ok(Encoding::new(&still, Use::Once, meter)?.initial().clone()))
}

impl Task<'_> {
    fn tournament(self, meter: &Meter<'_>) -> Metered<(Encoding, Explored)> {
        let mut orders = Orders::of(self.system, Implied::default());
        let extra = TRIAL_PER_LABEL * self.system.interactions.len() as Work;
        let mut seeded = Vec::from_iter(orders.first(meter)?.into_iter().map(Contender::new));
        let before = meter.used();
        let done = match &mut seeded[..] {
            [only] => only.advance(self, FIRST_TRIAL + extra, meter)?,
            both => self.round(both, FIRST_TRIAL + extra, meter)?,
        };
        if let Some(done) = done {
            if self.usage == Use::Once || done.1.reachable.size() <= COMPACT {
                return Ok(done);
            }
            return self.most_compact(done, orders.rivals(meter)?, meter.used() - before, meter);
        }
        if let Some(implied) = self.implied(meter)? {
            let lean = Orders::of(self.system, implied);
            let mut firsts = Vec::from_iter(lean.first(meter)?.into_iter().map(Contender::new));
            if let Some(done) = self.round(&mut firsts, FIRST_TRIAL + extra, meter)? {
                return Ok(done);
            }
            let most = |field: &[Contender]| field.iter().map(|it| it.found.clone()).max();
            let bits = |field: &[Contender]| -> usize {
                let fields = field[0].arrangement.blocks.iter().flatten();
                fields.map(|it| it.bounds(self.system).width()).sum()
            };
            if most(&firsts) > most(&seeded) && 4 * bits(&firsts) <= 3 * bits(&seeded) {
                (orders, seeded) = (lean, firsts);
            }
        }
        let mut rivals = orders.rivals(meter)?;
        rivals.retain(|rival| seeded.iter().all(|first| first.arrangement != *rival));
        let mut field: Vec<Contender> = rivals.into_iter().map(Contender::new).collect();
        let mut allowance = FIRST_ROUND + extra;
        loop {
            if let Some(done) = self.round(&mut field, allowance, meter)? {
                return Ok(done);
            }
            field.sort_by(|a, b| b.found.cmp(&a.found));
            field.truncate((field.len() / 2).max(2));
            field.append(&mut seeded);
            allowance = match field.len() {
                ..=2 => Work::MAX,
                _ => GROWTH * allowance,
            };
        }
    }

    /// A search for waits asks what each component shows by itself, which takes its own bits. Where
    /// all see all, that does not matter.
    fn implied(self, meter: &Meter<'_>) -> Metered<Option<Implied>> {
        if self.usage == Use::Often && !self.system.architecture.is_complete() {
            return Ok(None);
        }
        let implied = meter.within(FIRST_ROUND, || Implied::of(self.system, meter))?;
        Ok(implied.filter(|implied| !implied.is_empty()))
    }

    /// Gives each contender the allowance, two at a time, until one is done.
    fn round(
        self,
        field: &mut [Contender],
        allowance: Work,
        meter: &Meter<'_>,
    ) -> Metered<Option<(Encoding, Explored)>> {
        let mut lanes = [Vec::new(), Vec::new()];
        for (index, contender) in field.iter_mut().enumerate() {
            lanes[index % 2].push(contender);
        }
        let run = |lane: Vec<&mut Contender>, meter: &Meter<'_>| {
            let mut results = lane.into_iter().map(|c| c.advance(self, allowance, meter));
            results.find_map(Result::transpose).transpose()
        };
        let [left, right] = lanes;
        let done = meter.race(|meter| run(left, meter), 0, |meter| run(right, meter))?;
        if done.is_none() && allowance == Work::MAX {
            return Err(Halt::internal("no order came to an end"));
        }
        Ok(done)
    }

    fn most_compact(
        self,
        mut best: (Encoding, Explored),
        rivals: Vec<Arrangement>,
        allowance: Work,
        meter: &Meter<'_>,
    ) -> Metered<(Encoding, Explored)> {
        for rival in rivals {
            let done = Contender::new(rival).advance(self, allowance, meter)?;
            if let Some(done) =
                done.filter(|done| done.1.reachable.size() < best.1.reachable.size())
            {
                best = done;
            }
        }
        Ok(best)
    }
}

impl Contender {
    fn new(arrangement: Arrangement) -> Self {
        Self {
            arrangement,
            progress: None,
            found: Count::default(),
        }
    }

    /// Explores on; `None` if the allowance was not enough.
    fn advance(
        &mut self,
        task: Task<'_>,
        allowance: Work,
        meter: &Meter<'_>,
    ) -> Metered<Option<(Encoding, Explored)>> {
        if self.progress.is_none() {
            // In a bad order even one guard can be too large, and it must not hold up the others.
            let size = task.system.components.iter().map(|c| c.edges.len() as Work);
            let patience = allowance.saturating_add(size.sum::<Work>() * MILLISECOND / 20);
            self.progress = meter.within(patience, || self.prepare(task, meter))?;
        }
        let Some((encoding, explored)) = &mut self.progress else {
            return Ok(None);
        };
        meter.enter(Phase::Exploring);
        let (part, is_whole) = (explored.saturator).forward_partly(
            encoding.starts(),
            &encoding.everything(),
            allowance,
            meter,
        )?;
        if is_whole {
            explored.reachable = part;
            return Ok(self.progress.take());
        }
        self.found = part.count(meter)?;
        Ok(None)
    }

    fn prepare(&self, task: Task<'_>, meter: &Meter<'_>) -> Metered<(Encoding, Explored)> {
        let encoding = Encoding::arranged(task.system, &self.arrangement, meter)?;
        let machine = Machine::under(task.system, &encoding, task.order, task.waits, meter)?;
        let explored = Explored {
            saturator: machine.saturator(meter)?,
            machine,
            reachable: encoding.nothing(),
        };
        Ok((encoding, explored))
    }
}
