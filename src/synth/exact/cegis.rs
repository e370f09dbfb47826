//! The complete search by counterexample-guided inductive synthesis, CEGIS (Solar-Lezama et al.,
//! 2006).
//!
//! Propose an order, look for a run on which it fails, and learn that some step of that run must be
//! blocked. Every nogood holds for every solution, so when no order obeys them all, there is none.
//! Because nogoods are clauses, this search can also work under a ceiling.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::nogood::{Nogood, Step};
use super::turns::Turn;
use crate::explicit::{Run, State, Stepper};
use crate::model::LabelId;
use crate::symbolic::{Closure, States};
use crate::synth::clauses::{Ceiling, Proposer};
use crate::synth::effort::{
    GUIDED_RUN, HEURISTIC_WEIGHT, LISTING_A_CANDIDATE, NOGOODS_PER_CANDIDATE,
};
use crate::synth::problem::{Alphabet, Answer, ClosedLoop, Order, Position, Setting};
use crate::work::{Halt, Meter, Metered};

pub(crate) struct Cegis<'a> {
    setting: &'a Setting<'a>,
    root: &'a Position<'a>,
    meter: &'a Meter<'a>,
    ceiling: Option<Ceiling>,
    nogoods: Vec<Nogood>,
    proposer: Proposer<'a>,
}

impl<'a> Cegis<'a> {
    pub fn new(
        root: &'a Position<'a>,
        alphabet: Alphabet,
        ceiling: Option<Ceiling>,
        meter: &'a Meter<'a>,
    ) -> Metered<Self> {
        let proposer = proposer(root, alphabet, ceiling, meter)?;
        Ok(Self {
            setting: root.setting(),
            root,
            meter,
            ceiling,
            nogoods: Vec::new(),
            proposer,
        })
    }

    /// Goes on under another ceiling, with all that has been learnt.
    pub fn set_ceiling(&mut self, ceiling: Ceiling) -> Metered<()> {
        self.ceiling = Some(ceiling);
        self.restart(self.proposer.frame.alphabet.clone())
    }

    fn restart(&mut self, alphabet: Alphabet) -> Metered<()> {
        self.proposer = proposer(self.root, alphabet, self.ceiling, self.meter)?;
        std::mem::take(&mut self.nogoods)
            .into_iter()
            .try_for_each(|nogood| self.learn(nogood))
    }

    fn learn(&mut self, nogood: Nogood) -> Metered<()> {
        self.meter.charge(
            nogood
                .steps
                .iter()
                .map(|step| 5 + 8 * step.rivals.len())
                .sum(),
        )?;
        self.proposer
            .require(nogood.clause(&self.proposer.frame, self.setting.arena.system));
        self.nogoods.push(nogood);
        Ok(())
    }

    /// No nogoods means that `order` is a solution.
    fn refute(&self, order: &Order) -> Metered<Vec<Nogood>> {
        let mut nogoods = Vec::new();
        let listed_all = self
            .meter
            .within(LISTING_A_CANDIDATE, || {
                self.list_failures(order, &mut nogoods)
            })?
            .is_some();
        let wants_life = !self.setting.goals.is_empty();
        if nogoods.is_empty() && (wants_life || !listed_all) {
            nogoods.extend(self.refute_symbolically(order)?);
        }
        Ok(nogoods)
    }

    /// Breadth first, since short runs make short clauses.
    fn list_failures(&self, order: &Order, nogoods: &mut Vec<Nogood>) -> Metered<()> {
        let arena = self.setting.arena;
        let frame = &self.proposer.frame;
        let stepper = Stepper::new(arena.system, &[]);
        let starts = arena.list_starts(self.meter)?.into_iter();
        let mut parents: IndexMap<State, Option<(usize, LabelId)>, FxBuildHasher> =
            starts.map(|start| (start, None)).collect();
        let mut index = 0;
        let mut failed = Vec::new();
        while let Some((state, _)) = parents
            .get_index(index)
            .filter(|_| nogoods.len() < NOGOODS_PER_CANDIDATE)
        {
            let state = state.clone();
            self.meter.charge(stepper.work_per_state())?;
            for (label, case) in frame.unblocked(order, &state, &stepper.ready(&state)) {
                if !self.root.is_bad_move(&state, label) {
                    for after in stepper.outcomes(&state, label) {
                        self.meter.charge(stepper.work_per_move())?;
                        parents.entry(after).or_insert(Some((index, label)));
                    }
                } else if !failed.contains(&case) {
                    failed.push(case);
                    let run = Run::retraced(index, |i| parents[i], |i| parents.keys()[i].clone());
                    let mut nogood = self.nogood_of(&run);
                    nogood.steps.push(self.step(&state, label));
                    nogoods.push(nogood);
                }
            }
            index += 1;
        }
        Ok(())
    }

    fn refute_symbolically(&self, order: &Order) -> Metered<Option<Nogood>> {
        let meter = self.meter;
        let arena = self.setting.arena;
        let encoding = arena.encoding;
        let frame = &self.proposer.frame;
        let lost = &self.root.lost;
        let mut candidate = ClosedLoop::new(arena, frame, order, meter)?;
        let guided = || {
            candidate.machine.run_by_a_star(
                (arena.system, encoding),
                encoding.starts(),
                lost,
                HEURISTIC_WEIGHT,
                meter,
            )
        };
        if let Some(run) = meter.within(GUIDED_RUN, guided)?.flatten() {
            return Ok(Some(self.nogood_of(&run)));
        }
        let start = encoding.starts().clone();
        let reached = candidate.saturator.close(
            start,
            Closure {
                goal: Some(lost),
                ..Closure::FORWARD
            },
            meter,
        )?;
        if reached.intersects(lost, meter)? {
            return Ok(Some(self.nogood_of(&self.run_into(&candidate, lost)?)));
        }
        let overflowing = candidate.overflowing(&reached, meter)?;
        if !overflowing.is_empty() {
            let run = self.run_into(&candidate, &overflowing)?;
            let overflows = |&label: &LabelId| {
                encoding.contains(&candidate.machine.overflows[label], run.last())
            };
            let last = arena.system.labels().find(overflows);
            let mut nogood = self.nogood_of(&run);
            nogood
                .steps
                .extend(last.map(|label| self.step(run.last(), label)));
            return Ok(Some(nogood));
        }
        let Some((goal, starved)) = candidate.first_to_die(&self.setting.goals, &reached, meter)?
        else {
            return Ok(None);
        };
        let run = self.run_into(&candidate, &starved)?;
        let mut nogood = self.nogood_of(&run);
        let starvation = candidate.starvation(goal, run.last(), meter)?;
        let culprits = candidate.culprits(frame, order, &starvation, meter)?;
        nogood.culprits = culprits
            .into_iter()
            .map(|pair| frame.alphabet.rule(pair))
            .collect();
        Ok(Some(nogood))
    }

    fn run_into(&self, candidate: &ClosedLoop<'_>, goal: &States) -> Metered<Run> {
        let arena = self.setting.arena;
        let (model, start) = ((arena.system, arena.encoding), arena.encoding.starts());
        let run =
            candidate
                .machine
                .shortest_run(model, start, goal, &arena.reachable, self.meter)?;
        run.ok_or_else(|| Halt::internal("a reached state has no run that leads to it"))
    }

    fn nogood_of(&self, run: &Run) -> Nogood {
        Nogood {
            steps: run
                .steps()
                .map(|(state, label, _)| self.step(state, label))
                .collect(),
            culprits: Vec::new(),
        }
    }

    /// A solution that blocks a step does so for a good move: the top of the chain is enabled.
    fn step(&self, state: &State, taken: LabelId) -> Step {
        Step {
            state: state.clone(),
            taken,
            rivals: self.root.escapes(state, taken),
        }
    }

    /// Tries one candidate. It never gives up.
    pub fn turn(&mut self) -> Metered<Turn> {
        let Some(order) = self.proposer.propose()? else {
            let finer = self
                .setting
                .may_split()
                .then(|| self.proposer.finer_alphabet());
            return match finer.flatten() {
                Some(alphabet) => self.restart(alphabet).map(|()| Turn::GoesOn),
                None => Ok(Turn::Answered(Answer::Impossible)),
            };
        };
        let nogoods = self.refute(&order)?;
        if nogoods.is_empty() {
            let rules = self.proposer.rules(&order)?;
            let rules = rules.ok_or_else(|| Halt::internal("a proposal has no words"))?;
            return Ok(Turn::Answered(Answer::Rules(rules)));
        }
        nogoods
            .into_iter()
            .try_for_each(|nogood| self.learn(nogood))?;
        Ok(Turn::GoesOn)
    }
}

fn proposer<'a>(
    root: &Position<'a>,
    alphabet: Alphabet,
    ceiling: Option<Ceiling>,
    meter: &'a Meter<'a>,
) -> Metered<Proposer<'a>> {
    let system = root.setting().arena.system;
    let frame = root.frame_over(alphabet, meter)?;
    Ok(Proposer::new(system, frame, ceiling, meter))
}
