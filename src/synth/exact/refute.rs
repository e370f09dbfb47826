//! The complete search by counterexamples.
//!
//! Propose an order, look for a run on which it fails, and learn that some step of that run must
//! be blocked. Every lesson holds for every solution, so when no order obeys them all, there is
//! none. Because lessons are clauses, this search can also work under a ceiling.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::lesson::{Lesson, Step};
use super::turns::Turn;
use crate::explicit::{Run, State, Stepper};
use crate::model::LabelId;
use crate::symbolic::{Closure, States};
use crate::synth::clauses::{Ceiling, Proposer};
use crate::synth::effort::{HASTE, HASTY_RUN, LESSONS_PER_CANDIDATE, LISTING_A_CANDIDATE};
use crate::synth::problem::{Alphabet, Answer, Order, Position, Setting, Trial};
use crate::work::{Halt, Meter, Metered};

pub(crate) struct Refuter<'a> {
    setting: &'a Setting<'a>,
    root: &'a Position<'a>,
    meter: &'a Meter<'a>,
    ceiling: Option<Ceiling>,
    lessons: Vec<Lesson>,
    proposer: Proposer<'a>,
}

impl<'a> Refuter<'a> {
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
            lessons: Vec::new(),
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
        std::mem::take(&mut self.lessons)
            .into_iter()
            .try_for_each(|lesson| self.learn(lesson))
    }

    fn learn(&mut self, lesson: Lesson) -> Metered<()> {
        self.meter.charge(
            lesson
                .steps
                .iter()
                .map(|step| 5 + 8 * step.rivals.len())
                .sum(),
        )?;
        self.proposer
            .require(lesson.clause(&self.proposer.frame, self.setting.ground.system));
        self.lessons.push(lesson);
        Ok(())
    }

    /// No lessons means that `order` is a solution.
    fn refute(&self, order: &Order) -> Metered<Vec<Lesson>> {
        let mut lessons = Vec::new();
        let listed_all = self
            .meter
            .within(LISTING_A_CANDIDATE, || {
                self.list_failures(order, &mut lessons)
            })?
            .is_some();
        let wants_life = !self.setting.goals.is_empty();
        if lessons.is_empty() && (wants_life || !listed_all) {
            lessons.extend(self.refute_symbolically(order)?);
        }
        Ok(lessons)
    }

    /// Breadth first, since short runs make short clauses.
    fn list_failures(&self, order: &Order, lessons: &mut Vec<Lesson>) -> Metered<()> {
        let ground = self.setting.ground;
        let alphabet = &self.proposer.frame.alphabet;
        let stepper = Stepper::new(ground.system, &[]);
        let starts = ground.list_starts(self.meter)?.into_iter();
        let mut parents: IndexMap<State, Option<(usize, LabelId)>, FxBuildHasher> =
            starts.map(|start| (start, None)).collect();
        let mut index = 0;
        let mut failed = Vec::new();
        while let Some((state, _)) = parents
            .get_index(index)
            .filter(|_| lessons.len() < LESSONS_PER_CANDIDATE)
        {
            let state = state.clone();
            self.meter.charge(stepper.work_per_state())?;
            let ready: Vec<_> = stepper
                .ready(&state)
                .into_iter()
                .map(|label| (label, alphabet.case_in(&state, label)))
                .collect();
            for &(label, case) in &ready {
                if ready
                    .iter()
                    .any(|&(_, other)| order.contains((case, other)))
                {
                    continue;
                }
                if !self.root.is_bad_move(&state, label) {
                    for after in stepper.outcomes(&state, label) {
                        self.meter.charge(stepper.work_per_move())?;
                        parents.entry(after).or_insert(Some((index, label)));
                    }
                } else if !failed.contains(&case) {
                    failed.push(case);
                    let run = Run::retraced(index, |i| parents[i], |i| parents.keys()[i].clone());
                    let mut lesson = self.lesson_of(&run);
                    lesson.steps.push(self.step(&state, label));
                    lessons.push(lesson);
                }
            }
            index += 1;
        }
        Ok(())
    }

    fn refute_symbolically(&self, order: &Order) -> Metered<Option<Lesson>> {
        let meter = self.meter;
        let ground = self.setting.ground;
        let encoding = ground.encoding;
        let frame = &self.proposer.frame;
        let lost = &self.root.lost;
        let mut trial = Trial::new(ground, frame, order, meter)?;
        let hasty = || {
            trial.machine.run_by_bound(
                (ground.system, encoding),
                encoding.starts(),
                lost,
                HASTE,
                meter,
            )
        };
        if let Some(run) = meter.within(HASTY_RUN, hasty)?.flatten() {
            return Ok(Some(self.lesson_of(&run)));
        }
        let start = encoding.starts().clone();
        let reached = trial.saturator.close(
            start,
            Closure {
                goal: Some(lost),
                ..Closure::FORWARD
            },
            meter,
        )?;
        if reached.intersects(lost, meter)? {
            return Ok(Some(self.lesson_of(&self.run_into(&trial, lost)?)));
        }
        let overflowing = trial.overflowing(&reached, meter)?;
        if !overflowing.is_empty() {
            let run = self.run_into(&trial, &overflowing)?;
            let overflows =
                |&label: &LabelId| encoding.contains(&trial.machine.overflows[label], run.last());
            let last = ground.system.labels().find(overflows);
            let mut lesson = self.lesson_of(&run);
            lesson
                .steps
                .extend(last.map(|label| self.step(run.last(), label)));
            return Ok(Some(lesson));
        }
        let Some((goal, starved)) = trial.first_to_die(&self.setting.goals, &reached, meter)?
        else {
            return Ok(None);
        };
        let run = self.run_into(&trial, &starved)?;
        let mut lesson = self.lesson_of(&run);
        let starvation = trial.starvation(goal, run.last(), meter)?;
        let culprits = trial.culprits(frame, order, &starvation, meter)?;
        lesson.culprits = culprits
            .into_iter()
            .map(|pair| frame.alphabet.rule(pair))
            .collect();
        Ok(Some(lesson))
    }

    fn run_into(&self, trial: &Trial<'_>, goal: &States) -> Metered<Run> {
        let ground = self.setting.ground;
        let (model, start) = ((ground.system, ground.encoding), ground.encoding.starts());
        let run = trial
            .machine
            .shortest_run(model, start, goal, &ground.reachable, self.meter)?;
        run.ok_or_else(|| Halt::internal("a reached state has no run that leads to it"))
    }

    fn lesson_of(&self, run: &Run) -> Lesson {
        Lesson {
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
        let lessons = self.refute(&order)?;
        if lessons.is_empty() {
            let rules = self.proposer.rules(&order)?;
            let rules = rules.ok_or_else(|| Halt::internal("a proposal has no words"))?;
            return Ok(Turn::Answered(Answer::Rules(rules)));
        }
        lessons
            .into_iter()
            .try_for_each(|lesson| self.learn(lesson))?;
        Ok(Turn::GoesOn)
    }
}

fn proposer<'a>(
    root: &Position<'a>,
    alphabet: Alphabet,
    ceiling: Option<Ceiling>,
    meter: &'a Meter<'a>,
) -> Metered<Proposer<'a>> {
    let system = root.setting().ground.system;
    let frame = root.frame_over(alphabet, meter)?;
    Ok(Proposer::new(system, frame, ceiling, meter))
}
