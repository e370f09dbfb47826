//! The *ideal*: the supremal controllable and nonblocking behaviour of Ramadge and Wonham, which
//! the maximally permissive supervisor keeps if it observes everything.
//!
//! A move is *good* if every outcome is in range and wins. A state wins if it shows no failure, its
//! uncontrollable moves are good, it is final or has a good move, and good moves lead from it to a
//! final state and to each `keep_alive` interaction. The winning states are the greatest fixpoint:
//! each round takes out those that are not controllable, and then those that are not coreachable.

use index_vec::IndexVec;

use super::bdd::{Time, level_of};
use super::endless::Accelerator;
use super::kernel::{Events, Kernel, Set, Step};
use super::{Direction, Encoding, Machine, States};
use crate::model::{LabelId, System};
use crate::work::{Meter, Metered};

/// After so many rounds, dead ends are taken to be long corridors, and followed by a closure.
const ROUNDS_STEP_BY_STEP: usize = 48;

/// So many states are tried as one that all others lead to, each further from the start.
const PIVOTS: usize = 3;

/// What a controller that sees everything plays on.
#[derive(Clone, Copy)]
pub(crate) struct ControlProblem<'a> {
    pub system: &'a System,
    pub encoding: &'a Encoding,
    pub machine: &'a Machine,
    /// No other state can win. They must all be real states, such as reachable ones.
    pub candidates: &'a States,
    /// Moves that cannot be held back in these states, besides the uncontrollable ones.
    pub forced: &'a [(LabelId, States)],
}

#[derive(Clone, Debug)]
pub(crate) struct Ideal {
    pub winning: States,
    /// The starts that win.
    pub served: States,
    /// Whether those are all the starts.
    pub serves_all: bool,
    /// What good moves reach from the starts that win.
    pub states: States,
}

impl Ideal {
    /// Under the given priorities.
    pub fn of(system: &System, encoding: &Encoding, meter: &Meter<'_>) -> Metered<Self> {
        let (machine, _, reachable) = Machine::explored(system, encoding, &system.given, meter)?;
        let problem = ControlProblem {
            system,
            encoding,
            machine: &machine,
            candidates: &reachable,
            forced: &[],
        };
        Self::within(problem, meter)
    }

    pub fn within(problem: ControlProblem<'_>, meter: &Meter<'_>) -> Metered<Self> {
        problem.encoding.in_kernel(meter, |kernel| {
            let mut fixpoint = Fixpoint::new(kernel, problem);
            fixpoint.solve(kernel)?;
            let served = kernel.and(fixpoint.starts, fixpoint.winning);
            let onward = fixpoint.good_events(kernel, Direction::Forward, true);
            let states = kernel.close(&onward, served, fixpoint.winning);
            Ok(Self {
                winning: kernel.store(fixpoint.winning),
                served: kernel.store(served),
                serves_all: served == fixpoint.starts,
                states: kernel.store(states),
            })
        })
    }
}

/// The problem in the kernel.
struct Fixpoint<'a> {
    problem: ControlProblem<'a>,
    winning: Set,
    starts: Set,
    marked: Set,
    overflows: IndexVec<LabelId, Set>,
    /// Between two winning states, only good moves are left of these, once they are `pruned`.
    steps: IndexVec<LabelId, Step>,
    /// The moves that cannot be held back, taken backwards.
    forced: Events,
    /// The events last made of `steps`, for their cache.
    back: Option<Events>,
}

impl<'a> Fixpoint<'a> {
    fn new(kernel: &mut Kernel<'_>, problem: ControlProblem<'a>) -> Self {
        let ControlProblem {
            system,
            encoding,
            machine,
            ..
        } = problem;
        let steps = machine.moves.iter().map(|moves| kernel.load_step(moves));
        let steps: IndexVec<LabelId, Step> = steps.collect();
        let overflows = machine.overflows.iter().map(|set| kernel.load(set));
        let overflows: IndexVec<LabelId, Set> = overflows.collect();
        let uncontrollable = system
            .labels()
            .filter(|&l| system.interactions[l].uncontrollable);
        let mut forced: Vec<_> = uncontrollable.map(|label| (label, Set::ALL)).collect();
        forced.extend(
            problem
                .forced
                .iter()
                .map(|(label, set)| (*label, kernel.load(set))),
        );

        let mut hazards = encoding.hazards(kernel, system);
        hazards.extend(
            forced
                .iter()
                .map(|&(label, at)| kernel.and(overflows[label], at)),
        );
        let candidates = kernel.load(problem.candidates);
        forced.retain(|&(label, _)| !machine.moves[label].is_idle());
        let forced = forced
            .iter()
            .map(|&(label, at)| kernel.guarded(steps[label], at));
        let forced: Vec<Step> = forced.collect();
        Self {
            problem,
            winning: kernel.without_any(candidates, hazards),
            starts: kernel.load(encoding.starts()),
            marked: encoding.finals().map_or(Set::NONE, |set| kernel.load(set)),
            overflows,
            steps,
            forced: kernel.events_in(Direction::Backward, &forced),
            back: None,
        }
    }

    fn solve(&mut self, kernel: &mut Kernel<'_>) -> Metered<()> {
        let ControlProblem {
            system, encoding, ..
        } = self.problem;
        let kept_alive = system.kept_alive();
        let mut accelerator =
            Accelerator::new(system, encoding, self.problem.machine, kernel.meter());
        // Peeling leaves ragged sets, so the accelerator starts from before it.
        let mut unpeeled = self.winning;
        // Every state on a way to a final one has such a way itself, so that closure need not be repeated.
        let mut coreachable = Set::NONE;
        for round in 0.. {
            let own = [
                &mut self.winning,
                &mut self.starts,
                &mut self.marked,
                &mut unpeeled,
                &mut coreachable,
            ];
            kernel.tidy(own.into_iter().chain(&mut self.overflows));
            self.keep_controllable(kernel);
            self.prune(kernel);
            let before = self.winning;
            if encoding.finals().is_some() && (before != coreachable || self.back.is_none()) {
                self.keep_coreachable(kernel, self.marked);
                coreachable = self.winning;
            }
            if self.winning == before {
                self.keep_alive(kernel, kept_alive.clone());
            }
            // A way to a goal is a move, so only a model without goals has to ask for one.
            if encoding.finals().is_none() && kept_alive.is_empty() {
                if round == 0 {
                    unpeeled = self.winning;
                }
                self.keep_deadlock_free(kernel);
                if let Some(accelerator) = &mut accelerator
                    && self.winning != before
                    && let Some(endless) = accelerator.endless(kernel, unpeeled)?
                {
                    self.winning = kernel.and(self.winning, endless);
                }
                if round == ROUNDS_STEP_BY_STEP {
                    self.force_lone_moves(kernel);
                }
            }
            kernel.status()?;
            log::debug!("the ideal, round {round}: {} work", kernel.meter().used());
            if self.winning == before {
                break;
            }
        }
        Ok(())
    }

    fn keep_controllable(&mut self, kernel: &mut Kernel<'_>) {
        let lost = kernel.not(self.winning);
        let edge = kernel.one_step(&self.forced, lost, self.winning);
        let drawn = kernel.close(&self.forced, edge, self.winning);
        self.winning = kernel.minus(self.winning, drawn);
    }

    /// A move with one outcome is good if that wins. Others have to be taken out where one
    /// outcome wins and another does not.
    fn prune(&mut self, kernel: &mut Kernel<'_>) {
        let ControlProblem {
            system, encoding, ..
        } = self.problem;
        for label in system.labels() {
            if !encoding.interactions[label].branches || system.interactions[label].uncontrollable {
                continue;
            }
            let step = self.steps[label];
            let back = kernel.reversed(step);
            let may_win = kernel.image(self.winning, back, self.winning);
            let lost = kernel.not(self.winning);
            let may_lose = kernel.image(lost, back, may_win);
            let may_overflow = kernel.and(self.overflows[label], may_win);
            let mixed = kernel.or(may_lose, may_overflow);
            if mixed != Set::NONE {
                let mixed = kernel.restrict(mixed, may_win);
                let sure = kernel.not(mixed);
                self.steps[label] = kernel.guarded(step, sure);
                self.back = None;
            }
        }
    }

    fn good_events(
        &self,
        kernel: &mut Kernel<'_>,
        direction: Direction,
        only_active: bool,
    ) -> Events {
        let moves = self.steps.iter().zip(&self.problem.machine.moves);
        let moves = moves.filter(|(_, relation)| !only_active || !relation.is_idle());
        let steps: Vec<Step> = moves.map(|(&step, _)| step).collect();
        kernel.events_in(direction, &steps)
    }

    fn keep_coreachable(&mut self, kernel: &mut Kernel<'_>, goal: Set) {
        let back = self.back.take();
        let back = back.unwrap_or_else(|| self.good_events(kernel, Direction::Backward, true));
        self.winning = kernel.close(&back, goal, self.winning);
        self.back = Some(back);
    }

    /// A closure for each interaction would do. But if all states lead to one, then all that can
    /// fire after that one is alive.
    fn keep_alive(&mut self, kernel: &mut Kernel<'_>, mut open: Vec<LabelId>) {
        let mut looked_at = Set::NONE;
        while let Some(label) = open.pop() {
            let fires = self.firing(kernel, label, self.winning);
            self.keep_coreachable(kernel, fires);
            if open.len() > PIVOTS && self.winning != looked_at {
                looked_at = self.winning;
                let future = self.common_future(kernel);
                open.retain(|&label| self.firing(kernel, label, future) == Set::NONE);
            }
        }
    }

    fn firing(&self, kernel: &mut Kernel<'_>, label: LabelId, from: Set) -> Set {
        let back = kernel.reversed(self.steps[label]);
        kernel.image(self.winning, back, from)
    }

    /// Some states that every winning state can reach; perhaps none.
    fn common_future(&mut self, kernel: &mut Kernel<'_>) -> Set {
        let onward = self.good_events(kernel, Direction::Forward, true);
        let back = self.back.take();
        let back = back.unwrap_or_else(|| self.good_events(kernel, Direction::Backward, true));
        let back = self.back.insert(back);
        let mut deeper = kernel.and(self.starts, self.winning);
        for _ in 0..PIVOTS {
            let Some(bits) = kernel.first(deeper) else {
                break;
            };
            let literals = bits.into_iter().enumerate();
            let literals =
                literals.map(|(bit, value)| kernel.literal(level_of(bit, Time::Now), value));
            let literals = literals.collect();
            let pivot = kernel.all_of(literals);
            let future = kernel.close(&onward, pivot, self.winning);
            let past = kernel.close(back, pivot, self.winning);
            if past == self.winning {
                return future;
            }
            deeper = kernel.minus(future, past);
        }
        Set::NONE
    }

    fn keep_deadlock_free(&mut self, kernel: &mut Kernel<'_>) {
        let back = self.back.take();
        let back = back.unwrap_or_else(|| self.good_events(kernel, Direction::Backward, false));
        self.winning = kernel.one_step(&back, self.winning, self.winning);
        self.back = Some(back);
    }

    /// Where nothing else is enabled, a move is as good as uncontrollable.
    fn force_lone_moves(&mut self, kernel: &mut Kernel<'_>) {
        let (mut some, mut several) = (Set::NONE, Set::NONE);
        for enabled in &self.problem.machine.enabled {
            let enabled = kernel.load(enabled);
            let enabled = kernel.and(enabled, self.winning);
            let both = kernel.and(some, enabled);
            several = kernel.or(several, both);
            some = kernel.or(some, enabled);
        }
        let lone = kernel.minus(some, several);
        let lone = kernel.restrict(lone, self.winning);
        let mut steps: Vec<Step> = self.forced.steps().collect();
        for &step in &self.steps {
            let step = kernel.guarded(step, lone);
            steps.push(kernel.reversed(step));
        }
        self.forced = kernel.events(steps);
    }
}
