//! The ideal: all that the most permissive controller keeps if it sees everything.
//!
//! A move is *good* if every outcome is in range and wins. A state wins if it shows no failure,
//! its uncontrollable moves are good, it is final or has a good move, and good moves lead from it
//! to a final state and to each `keep_alive` interaction. The winning states are the largest set
//! of which that is true.

use index_vec::IndexVec;

use super::endless::Leap;
use super::kernel::{Events, Kernel, Set, Step};
use super::{Direction, Encoding, Machine, States};
use crate::model::{LabelId, System};
use crate::work::{Meter, Metered};

/// After so many rounds, dead ends are taken to be long corridors, and followed by a closure.
const ROUNDS_STEP_BY_STEP: usize = 48;

/// What a controller that sees everything plays on.
#[derive(Clone, Copy)]
pub(crate) struct Contest<'a> {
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
        let contest = Contest {
            system,
            encoding,
            machine: &machine,
            candidates: &reachable,
            forced: &[],
        };
        Self::within(contest, meter)
    }

    pub fn within(contest: Contest<'_>, meter: &Meter<'_>) -> Metered<Self> {
        contest.encoding.in_kernel(meter, |kernel| {
            let mut board = Board::new(kernel, contest);
            board.solve(kernel)?;
            let served = kernel.and(board.starts, board.winning);
            let onward = board.good_events(kernel, Direction::Forward, true);
            let states = kernel.close(&onward, served, board.winning);
            Ok(Self {
                winning: kernel.store(board.winning),
                served: kernel.store(served),
                serves_all: served == board.starts,
                states: kernel.store(states),
            })
        })
    }

    /// For each interaction, those of the ideal's states in which it is enabled and not good.
    /// Everywhere else among them, the ideal keeps it if it is enabled.
    pub fn bad_moves(
        &self,
        system: &System,
        encoding: &Encoding,
        machine: &Machine,
        meter: &Meter<'_>,
    ) -> Metered<IndexVec<LabelId, States>> {
        encoding.in_kernel(meter, |kernel| {
            let mut states = kernel.load(&self.states);
            let winning = kernel.load(&self.winning);
            let mut lost = kernel.not(winning);
            let each = system.labels().map(|label| {
                if system.interactions[label].uncontrollable {
                    return encoding.nothing();
                }
                let (moves, overflow) = (&machine.moves[label], &machine.overflows[label]);
                kernel.tidy([&mut states, &mut lost]);
                let step = kernel.load_step(moves);
                let overflow = kernel.load(overflow);
                let bad = leaving(kernel, step, overflow, states, lost);
                kernel.store(bad)
            });
            Ok(each.collect())
        })
    }
}

/// The states of `from` in which a move can overflow or lead into `lost`.
fn leaving(kernel: &mut Kernel<'_>, step: Step, overflow: Set, from: Set, lost: Set) -> Set {
    let back = kernel.reversed(step);
    let leads_there = kernel.image(lost, back, from);
    let overflows = kernel.and(overflow, from);
    kernel.or(leads_there, overflows)
}

/// The contest in the kernel.
struct Board<'a> {
    contest: Contest<'a>,
    winning: Set,
    starts: Set,
    finals: Set,
    overflows: IndexVec<LabelId, Set>,
    /// Between two winning states, only good moves are left of these, once they are `pruned`.
    steps: IndexVec<LabelId, Step>,
    /// The moves that cannot be held back, taken backwards.
    forced: Events,
    /// The events last made of `steps`, for their cache.
    back: Option<Events>,
}

impl<'a> Board<'a> {
    fn new(kernel: &mut Kernel<'_>, contest: Contest<'a>) -> Self {
        let Contest {
            system,
            encoding,
            machine,
            ..
        } = contest;
        let steps = machine.moves.iter().map(|moves| kernel.load_step(moves));
        let steps: IndexVec<LabelId, Step> = steps.collect();
        let overflows = machine.overflows.iter().map(|set| kernel.load(set));
        let overflows: IndexVec<LabelId, Set> = overflows.collect();
        let uncontrollable = system
            .labels()
            .filter(|&l| system.interactions[l].uncontrollable);
        let mut forced: Vec<_> = uncontrollable.map(|label| (label, Set::ALL)).collect();
        forced.extend(
            contest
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
        let candidates = kernel.load(contest.candidates);
        forced.retain(|&(label, _)| !machine.moves[label].is_idle());
        let forced = forced
            .iter()
            .map(|&(label, at)| kernel.guarded(steps[label], at));
        let forced: Vec<Step> = forced.collect();
        Self {
            contest,
            winning: kernel.without_any(candidates, hazards),
            starts: kernel.load(encoding.starts()),
            finals: encoding.finals().map_or(Set::NONE, |set| kernel.load(set)),
            overflows,
            steps,
            forced: kernel.events_in(Direction::Backward, &forced, encoding.layout.wide_bits),
            back: None,
        }
    }

    fn solve(&mut self, kernel: &mut Kernel<'_>) -> Metered<()> {
        let Contest {
            system, encoding, ..
        } = self.contest;
        let kept_alive = system.kept_alive();
        let mut leap = Leap::new(system, encoding, self.contest.machine, kernel.meter());
        // Peeling leaves ragged sets, so a leap starts from before it.
        let mut unpeeled = self.winning;
        for round in 0.. {
            let own = [
                &mut self.winning,
                &mut self.starts,
                &mut self.finals,
                &mut unpeeled,
            ];
            kernel.tidy(own.into_iter().chain(&mut self.overflows));
            self.yield_to_forced_moves(kernel);
            self.prune(kernel);
            let before = self.winning;
            if encoding.finals().is_some() {
                self.keep_what_reaches(kernel, self.finals);
            }
            for &label in &kept_alive {
                let back = kernel.reversed(self.steps[label]);
                let fires = kernel.image(self.winning, back, self.winning);
                self.keep_what_reaches(kernel, fires);
            }
            // A way to a goal is a move, so only a model without goals has to ask for one.
            if encoding.finals().is_none() && kept_alive.is_empty() {
                if round == 0 {
                    unpeeled = self.winning;
                }
                self.keep_what_can_move(kernel);
                if let Some(leap) = &mut leap
                    && self.winning != before
                    && let Some(endless) = leap.endless(kernel, unpeeled)?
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

    fn yield_to_forced_moves(&mut self, kernel: &mut Kernel<'_>) {
        let lost = kernel.not(self.winning);
        let edge = kernel.one_step(&self.forced, lost, self.winning);
        let drawn = kernel.close(&self.forced, edge, self.winning);
        self.winning = kernel.minus(self.winning, drawn);
    }

    /// A move with one outcome is good if that wins. Others have to be taken out where one
    /// outcome wins and another does not.
    fn prune(&mut self, kernel: &mut Kernel<'_>) {
        let Contest {
            system, encoding, ..
        } = self.contest;
        for label in system.labels() {
            if !encoding.interactions[label].branches || system.interactions[label].uncontrollable {
                continue;
            }
            let step = self.steps[label];
            let back = kernel.reversed(step);
            let may_win = kernel.image(self.winning, back, self.winning);
            let lost = kernel.not(self.winning);
            let mixed = leaving(kernel, step, self.overflows[label], may_win, lost);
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
        let moves = self.steps.iter().zip(&self.contest.machine.moves);
        let moves = moves.filter(|(_, relation)| !only_active || !relation.is_idle());
        let steps: Vec<Step> = moves.map(|(&step, _)| step).collect();
        kernel.events_in(direction, &steps, self.contest.encoding.layout.wide_bits)
    }

    fn keep_what_reaches(&mut self, kernel: &mut Kernel<'_>, goal: Set) {
        let back = self.back.take();
        let back = back.unwrap_or_else(|| self.good_events(kernel, Direction::Backward, true));
        self.winning = kernel.close(&back, goal, self.winning);
        self.back = Some(back);
    }

    fn keep_what_can_move(&mut self, kernel: &mut Kernel<'_>) {
        let back = self.back.take();
        let back = back.unwrap_or_else(|| self.good_events(kernel, Direction::Backward, false));
        self.winning = kernel.one_step(&back, self.winning, self.winning);
        self.back = Some(back);
    }

    /// Where nothing else is enabled, a move is as good as uncontrollable.
    fn force_lone_moves(&mut self, kernel: &mut Kernel<'_>) {
        let Contest {
            encoding, machine, ..
        } = self.contest;
        let (mut some, mut several) = (Set::NONE, Set::NONE);
        for enabled in &machine.enabled {
            let enabled = kernel.load(enabled);
            let enabled = kernel.and(enabled, self.winning);
            let both = kernel.and(some, enabled);
            several = kernel.or(several, both);
            some = kernel.or(some, enabled);
        }
        let lone = kernel.minus(some, several);
        let lone = kernel.restrict(lone, self.winning);
        let mut steps: Vec<Step> = Kernel::steps_of(&self.forced).collect();
        for &step in &self.steps {
            let step = kernel.guarded(step, lone);
            steps.push(kernel.reversed(step));
        }
        self.forced = kernel.events(steps, encoding.layout.wide_bits);
    }
}
