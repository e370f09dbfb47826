//! The attractor of a safety game: the states from which no choice of rules avoids failure. It is
//! the nested risk attractor of Cheng et al., *Distributed Priority Synthesis*, with its two loops
//! in one rule.
//!
//! An enabled move is *bad* if some outcome lies in the attractor or out of range, and *good*
//! otherwise. A state joins if it has a bad move with no good escape that the move could give way
//! to. That is sound because the top of a chain of blockers is enabled, and by transitivity it
//! blocks the move too.

use index_vec::IndexVec;

use super::endless::Accelerator;
use super::kernel::{Events, Kernel, Set, Step};
use super::{Encoding, Machine, States};
use crate::model::{LabelId, System};
use crate::work::{MILLISECOND, Meter, Metered, Work};

/// What it may cost to tell where a group's moves have no escape at all. Where the escapes lie all
/// over the system, such guards cost more than they save.
const GUARDING: Work = MILLISECOND;

/// Moves that can give way to the same escapes. Each is an interaction and where it counts.
pub(crate) struct Escapes {
    pub moves: Vec<(LabelId, States)>,
    pub escapes: Vec<(LabelId, States)>,
}

/// What the controller has to play with.
#[derive(Clone, Copy)]
pub(crate) struct Player<'a> {
    pub encoding: &'a Encoding,
    pub machine: &'a Machine,
    /// No move leads out of these states.
    pub arena: &'a States,
    /// Every enabled move is in one group.
    pub groups: &'a [Escapes],
}

pub(crate) struct Attractor {
    pub lost: States,
    /// For each interaction, where it is a bad move; `None` if the goal is met, in which case
    /// `lost` may be only part of the attractor.
    pub bad_moves: Option<IndexVec<LabelId, States>>,
}

/// Grows `lost` to the attractor, or until it meets `goal`. `whole` is the system, if the player's
/// machine is all of it and `lost` holds its dead ends.
pub(crate) fn attractor(
    player: Player<'_>,
    whole: Option<&System>,
    lost: States,
    goal: &States,
    meter: &Meter<'_>,
) -> Metered<Attractor> {
    player.encoding.in_kernel(meter, |kernel| {
        let mut game = SafetyGame::new(kernel, player, &lost);
        game.goal = kernel.load(goal);
        let unblockable = game.unblockable_moves(kernel, player)?;
        let mut accelerator = whole
            .and_then(|system| Accelerator::new(system, player.encoding, player.machine, meter));
        loop {
            let lost = kernel.close(&unblockable, game.lost, game.arena);
            game.lose(kernel, lost);
            // Within a sweep an escape may be judged by an older, smaller set, which errs on the
            // side of good. The last sweep changes nothing, so it judges exactly.
            game.judge_afresh(kernel);
            let before = game.lost;
            let mut has_grown = false;
            for group in 0..game.groups.len() {
                if kernel.meets(game.lost, game.goal) {
                    break;
                }
                let joining = game.trapped(kernel, group);
                game.lose(kernel, joining);
                has_grown |= game.lost != before;
                kernel.status()?;
                if has_grown {
                    if let Some(accelerator) = &mut accelerator
                        && let Some(endless) = accelerator.endless(kernel, game.first_open)?
                    {
                        let doomed = kernel.minus(game.arena, endless);
                        game.lose(kernel, doomed);
                    }
                    game.tidy(kernel);
                }
            }
            let is_lost = kernel.meets(game.lost, game.goal);
            kernel.status()?;
            if is_lost || !has_grown {
                let stored = |bad: &Option<Judged>| kernel.store(bad.map_or(Set::NONE, |b| b.bad));
                let bad_moves = (!is_lost).then(|| game.bad.iter().map(stored).collect());
                let lost = kernel.store(game.lost);
                return Ok(Attractor { lost, bad_moves });
            }
        }
    })
}

/// The states outside `lost` that join it in exactly one more step.
pub(crate) fn next_layer(player: Player<'_>, lost: &States, meter: &Meter<'_>) -> Metered<States> {
    player.encoding.in_kernel(meter, |kernel| {
        let mut game = SafetyGame::new(kernel, player, lost);
        let groups = 0..game.groups.len();
        let parts = groups.map(|group| game.trapped(kernel, group)).collect();
        let layer = kernel.any_of(parts);
        Ok(kernel.store(layer))
    })
}

/// Where an interaction is a bad move, as judged by the lost states of some time.
#[derive(Clone, Copy)]
struct Judged {
    bad: Set,
    lost: Set,
}

struct Group {
    moves: Vec<(LabelId, Set)>,
    /// Each with the states in which it is enabled and counts.
    escapes: Vec<(LabelId, Set)>,
}

/// The game in the kernel.
struct SafetyGame {
    arena: Set,
    /// The attractor need not be finished once it meets these states.
    goal: Set,
    lost: Set,
    open: Set,
    /// Before any sweep, which leaves ragged sets.
    first_open: Set,
    groups: Vec<Group>,
    steps: IndexVec<LabelId, Step>,
    overflows: IndexVec<LabelId, Set>,
    bad: IndexVec<LabelId, Option<Judged>>,
}

impl SafetyGame {
    fn new(kernel: &mut Kernel<'_>, player: Player<'_>, lost: &States) -> Self {
        let machine = player.machine;
        let enabled = machine.enabled.iter().map(|set| kernel.load(set));
        let enabled: IndexVec<LabelId, Set> = enabled.collect();
        let groups = player.groups.iter().map(|group| {
            let moves = group
                .moves
                .iter()
                .map(|(label, at)| (*label, kernel.load(at)));
            let moves = moves.collect();
            let escapes = group.escapes.iter().map(|(label, at)| {
                let at = kernel.load(at);
                (*label, kernel.and(at, enabled[*label]))
            });
            let escapes = escapes.collect();
            Group { moves, escapes }
        });
        let groups = groups.collect();
        let [arena, lost] = [player.arena, lost].map(|set| kernel.load(set));
        let open = kernel.minus(arena, lost);
        Self {
            arena,
            goal: Set::NONE,
            lost,
            open,
            first_open: open,
            groups,
            steps: machine
                .moves
                .iter()
                .map(|moves| kernel.load_step(moves))
                .collect(),
            overflows: machine
                .overflows
                .iter()
                .map(|set| kernel.load(set))
                .collect(),
            bad: machine.moves.iter().map(|_| None).collect(),
        }
    }

    fn lose(&mut self, kernel: &mut Kernel<'_>, more: Set) {
        self.lost = kernel.or(self.lost, more);
        self.open = kernel.minus(self.open, more);
    }

    fn tidy(&mut self, kernel: &mut Kernel<'_>) {
        let sides = self
            .groups
            .iter_mut()
            .flat_map(|g| g.moves.iter_mut().chain(&mut g.escapes));
        let judged = self
            .bad
            .iter_mut()
            .flatten()
            .flat_map(|j| [&mut j.bad, &mut j.lost]);
        let own = [
            &mut self.arena,
            &mut self.goal,
            &mut self.lost,
            &mut self.open,
            &mut self.first_open,
        ];
        kernel.tidy(
            sides
                .map(|(_, set)| set)
                .chain(judged)
                .chain(own)
                .chain(&mut self.overflows),
        );
    }

    /// Forgets all judgements. One pass then clears the interactions that cannot end in a lost
    /// state, which would each have taken a pass of their own.
    fn judge_afresh(&mut self, kernel: &mut Kernel<'_>) {
        let ends = self
            .steps
            .iter()
            .map(|&step| kernel.image(Set::ALL, step, Set::ALL));
        let ends: Vec<Set> = ends.collect();
        let may_lose = kernel.meets_each(self.lost, &ends);
        let harmless = Judged {
            bad: Set::NONE,
            lost: self.lost,
        };
        for (label, bad) in self.bad.iter_mut_enumerated() {
            *bad = (!may_lose[label.index()] && self.overflows[label] == Set::NONE)
                .then_some(harmless);
        }
    }

    /// Where an interaction is a bad move. Unless it has to be fresh, an older answer will do.
    fn bad_moves(&mut self, kernel: &mut Kernel<'_>, label: LabelId, fresh: bool) -> Set {
        if let Some(judged) = self.bad[label].filter(|judged| !fresh || judged.lost == self.lost) {
            return judged.bad;
        }
        let back = kernel.reversed(self.steps[label]);
        let leads_there = kernel.image(self.lost, back, self.open);
        let overflows = kernel.and(self.overflows[label], self.open);
        let bad = kernel.or(leads_there, overflows);
        self.bad[label] = Some(Judged {
            bad,
            lost: self.lost,
        });
        bad
    }

    /// The states in which a move of the group is bad and none of its escapes is good.
    fn trapped(&mut self, kernel: &mut Kernel<'_>, group: usize) -> Set {
        let mut trapped = Set::NONE;
        for index in 0..self.groups[group].moves.len() {
            let (label, at) = self.groups[group].moves[index];
            let bad = self.bad_moves(kernel, label, true);
            let bad = kernel.and(bad, at);
            trapped = kernel.or(trapped, bad);
        }
        for index in 0..self.groups[group].escapes.len() {
            let (label, offered) = self.groups[group].escapes[index];
            let offered = kernel.and(trapped, offered);
            if offered != Set::NONE {
                let bad = self.bad_moves(kernel, label, false);
                let saved = kernel.minus(offered, bad);
                trapped = kernel.minus(trapped, saved);
            }
        }
        trapped
    }

    /// Moves from states in which no escape is even enabled, taken backwards. They draw a state in
    /// whatever else holds, so a closure, which is much faster than sweeping, deals with them.
    fn unblockable_moves(&self, kernel: &mut Kernel<'_>, player: Player<'_>) -> Metered<Events> {
        let mut steps = Vec::new();
        for group in &self.groups {
            let guarded = kernel.within(GUARDING, |kernel| {
                let mut guarded = Vec::new();
                for &(label, at) in &group.moves {
                    if player.machine.moves[label].is_idle() || kernel.status().is_err() {
                        continue;
                    }
                    let rivals = group.escapes.iter().filter(|(other, _)| *other != label);
                    let rivals = kernel.any_of(rivals.map(|&(_, offered)| offered).collect());
                    let alone = kernel.minus(at, rivals);
                    let step = kernel.guarded(self.steps[label], alone);
                    guarded.push(kernel.reversed(step));
                }
                guarded
            })?;
            steps.extend(guarded.into_iter().flatten());
        }
        Ok(kernel.events(steps))
    }
}
