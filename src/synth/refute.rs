//! The complete search by counterexamples.
//!
//! Propose an order, look for a run on which it fails, and learn that some step of that run must
//! be blocked. Every lesson holds for every solution, so when no order obeys them all, there is
//! none. Because lessons are clauses, this search can also work under a price.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::alphabet::Alphabet;
use super::frame::Frame;
use super::lesson::{Lesson, Turn};
use super::order::Order;
use super::position::Position;
use super::price::{Currency, Price};
use super::proposer::Proposer;
use super::search::{Answer, Search};
use super::setting::Setting;
use super::starvation::{Starvation, Trial};
use crate::explicit::{Run, State, Stepper};
use crate::model::LabelId;
use crate::symbolic::{Closure, States};
use crate::work::{Halt, MILLISECOND, Meter, Metered, Work};

/// What listing states may cost for one candidate before BDDs take over.
const LISTING_BUDGET: Work = 5 * MILLISECOND;
const HASTE: usize = 3;
const LESSONS_PER_CANDIDATE: usize = 3;

/// What a solution must do beyond the setting.
#[derive(Clone, Default)]
pub(super) struct Demands {
    pub ceiling: Option<(Currency, usize)>,
    pub must_fire: Vec<LabelId>,
}

pub(super) struct Refuter<'a> {
    setting: Setting<'a>,
    root: &'a Position,
    meter: &'a Meter<'a>,
    demands: Demands,
    lessons: Vec<Lesson>,
    proposer: Proposer<'a>,
}

impl<'a> Refuter<'a> {
    pub fn new(
        setting: Setting<'a>,
        root: &'a Position,
        alphabet: Alphabet,
        demands: Demands,
        meter: &'a Meter<'a>,
    ) -> Metered<Self> {
        let proposer = proposer(&setting, alphabet, &demands, meter)?;
        Ok(Self {
            setting,
            root,
            meter,
            demands,
            lessons: Vec::new(),
            proposer,
        })
    }

    /// Goes on under another ceiling, with all that has been learnt.
    pub fn set_ceiling(&mut self, currency: Currency, most: usize) -> Metered<()> {
        self.demands.ceiling = Some((currency, most));
        self.restart(self.proposer.frame.alphabet.clone())
    }

    fn restart(&mut self, alphabet: Alphabet) -> Metered<()> {
        self.proposer = proposer(&self.setting, alphabet, &self.demands, self.meter)?;
        std::mem::take(&mut self.lessons)
            .into_iter()
            .try_for_each(|lesson| self.learn(lesson))
    }

    fn learn(&mut self, lesson: Lesson) -> Metered<()> {
        self.meter.charge(
            lesson
                .turns
                .iter()
                .map(|turn| 5 + 8 * turn.rivals.len())
                .sum(),
        )?;
        self.proposer
            .require(lesson.clause(&self.proposer.frame, self.setting.ground.system));
        self.lessons.push(lesson);
        Ok(())
    }

    /// The lessons clash over this alphabet. That speaks for location-aware rules too only once no
    /// case that they could add is left to split.
    fn finer_alphabet(&self) -> Option<Alphabet> {
        let pairs = self
            .proposer
            .clauses()
            .iter()
            .flat_map(|clause| &clause.with)
            .copied();
        self.proposer.frame.alphabet.split_at(
            pairs.filter(|_| self.setting.may_split()),
            self.setting.ground.system,
        )
    }

    /// No lessons means that `order` is a solution.
    fn refute(&self, order: &Order) -> Metered<Vec<Lesson>> {
        let mut lessons = Vec::new();
        let listed_all = self
            .meter
            .within(LISTING_BUDGET, || self.list_failures(order, &mut lessons))?
            .is_some();
        let wants_life = !self.setting.keep_alive.is_empty() || !self.demands.must_fire.is_empty();
        if lessons.is_empty() && (wants_life || !listed_all) {
            lessons.extend(self.refute_symbolically(order)?);
        }
        Ok(lessons)
    }

    /// Breadth first, since short runs make short clauses.
    fn list_failures(&self, order: &Order, lessons: &mut Vec<Lesson>) -> Metered<()> {
        let (ground, alphabet) = (self.setting.ground, &self.proposer.frame.alphabet);
        let stepper = Stepper::new(ground.system, &[]);
        let mut parents: IndexMap<State, Option<(usize, LabelId)>, FxBuildHasher> =
            IndexMap::default();
        parents.insert(ground.encoding.initial().clone(), None);
        let (mut index, mut failed) = (0, Vec::new());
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
                if !self.root.is_bad_move(ground.encoding, &state, label) {
                    for after in stepper.outcomes(&state, label) {
                        self.meter.charge(stepper.work_per_move())?;
                        parents.entry(after).or_insert(Some((index, label)));
                    }
                } else if !failed.contains(&case) {
                    failed.push(case);
                    let run = Run::retraced(index, |i| parents[i], |i| parents.keys()[i].clone());
                    let mut lesson = self.lesson_of(&run);
                    lesson.turns.push(self.turn(&state, label));
                    lessons.push(lesson);
                }
            }
            index += 1;
        }
        Ok(())
    }

    fn refute_symbolically(&self, order: &Order) -> Metered<Option<Lesson>> {
        let (ground, frame, meter) = (self.setting.ground, &self.proposer.frame, self.meter);
        let (encoding, lost) = (ground.encoding, &self.root.lost);
        let mut trial = Trial::new(ground, frame, order, meter)?;
        let hasty = || {
            trial.machine.run_by_bound(
                (ground.system, encoding),
                encoding.initial(),
                lost,
                HASTE,
                meter,
            )
        };
        if let Some(run) = meter.within(4 * LISTING_BUDGET, hasty)?.flatten() {
            return Ok(Some(self.lesson_of(&run)));
        }
        let start = encoding.singleton(encoding.initial());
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
        let (mut lesson, starvation) = 'starved: {
            for &label in &self.demands.must_fire {
                if !trial.machine.enabled[label].intersects(&reached, meter)? {
                    break 'starved (
                        Lesson::default(),
                        Starvation {
                            label,
                            future: reached,
                        },
                    );
                }
            }
            let Some((label, starved)) =
                trial.first_to_die(&self.setting.keep_alive, &reached, meter)?
            else {
                return Ok(None);
            };
            let run = self.run_into(&trial, &starved)?;
            (
                self.lesson_of(&run),
                trial.starvation(label, run.last(), meter)?,
            )
        };
        let culprits = trial.culprits(frame, order, &starvation, meter)?;
        lesson.culprits = culprits
            .into_iter()
            .map(|pair| frame.alphabet.rule(pair))
            .collect();
        Ok(Some(lesson))
    }

    fn run_into(&self, trial: &Trial<'_>, goal: &States) -> Metered<Run> {
        let ground = self.setting.ground;
        let (model, start) = ((ground.system, ground.encoding), ground.encoding.initial());
        let run = trial
            .machine
            .shortest_run(model, start, goal, &ground.reachable, self.meter)?;
        run.ok_or_else(|| Halt::internal("a reached state has no run that leads to it"))
    }

    fn lesson_of(&self, run: &Run) -> Lesson {
        Lesson {
            turns: run
                .steps()
                .map(|(state, label, _)| self.turn(state, label))
                .collect(),
            culprits: Vec::new(),
        }
    }

    /// A solution that blocks a step does so for a good move: the top of the chain is enabled.
    fn turn(&self, state: &State, taken: LabelId) -> Turn {
        Turn {
            state: state.clone(),
            taken,
            rivals: self.root.escapes(&self.setting, state, taken),
        }
    }
}

impl Search for Refuter<'_> {
    fn step(&mut self) -> Metered<Option<Answer>> {
        let Some(order) = self.proposer.propose()? else {
            return match self.finer_alphabet() {
                Some(alphabet) => self.restart(alphabet).map(|()| None),
                None => Ok(Some(Answer::Impossible)),
            };
        };
        let lessons = self.refute(&order)?;
        if lessons.is_empty() {
            let merged =
                self.proposer
                    .frame
                    .rules(&order, self.setting.ground.system, self.meter)?;
            let paid = self
                .proposer
                .rules_paid_for()
                .filter(|paid| paid.len() < merged.len());
            return Ok(Some(Answer::Rules(paid.unwrap_or(merged))));
        }
        lessons
            .into_iter()
            .try_for_each(|lesson| self.learn(lesson))
            .map(|()| None)
    }
}

fn proposer<'a>(
    setting: &Setting<'a>,
    alphabet: Alphabet,
    demands: &Demands,
    meter: &'a Meter<'a>,
) -> Metered<Proposer<'a>> {
    let price = demands
        .ceiling
        .map(|(currency, most)| Price::new(setting.ground.system, currency, most));
    Ok(Proposer::new(
        Frame::open(setting, alphabet, meter)?,
        price,
        meter,
    ))
}
