//! The direct fix: block every bad move wherever it occurs. It is the SAT-based fixing of Cheng et
//! al., *Distributed Priority Synthesis*, with lazy clause generation.
//!
//! An *error point* is a state that is not lost but has a bad move. Each asks for a clause `move <
//! escape₁ or move < escape₂ …`. There are far too many to list, so clauses come from the error
//! points that the last proposal left uncovered. An order that covers them all is safe by
//! construction. A conflict proves nothing, since rules can also keep an error point out of reach.

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use super::sparing::Sparing;
use crate::explicit::State;
use crate::model::LabelId;
use crate::symbolic::States;
use crate::synth::clauses::{Clause, Proposer};
use crate::synth::effort::{CAREFUL_SPLITS, ERROR_POINTS_PER_ROUND};
use crate::synth::problem::{Alphabet, CaseId, Frame, Order, Position, Setting};
use crate::work::{Halt, Meter, Metered};

#[derive(Clone, Debug)]
pub(crate) struct ErrorPoint {
    pub state: State,
    pub bad_move: LabelId,
}

pub(crate) enum Fix {
    Found(Frame, Order),
    /// These error points seem to contradict each other.
    Conflict(Frame, Vec<ErrorPoint>),
}

pub(crate) struct DirectFix<'a> {
    setting: &'a Setting<'a>,
    position: &'a Position<'a>,
    /// For each interaction, the error points at which it is the bad move.
    errors: IndexVec<LabelId, States>,
    /// The same, as far as the interaction can see them, which is often a far smaller BDD.
    views: IndexVec<LabelId, States>,
}

impl<'a> DirectFix<'a> {
    /// Covers the error points in `region`, which must hold all that good moves can reach.
    pub fn new(
        position: &'a Position<'a>,
        region: Option<&States>,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let setting = position.setting();
        let encoding = setting.arena.encoding;
        let mut errors = IndexVec::new();
        let mut views = IndexVec::new();
        for (label, bad) in position.bad_moves.iter_enumerated() {
            // On a focused arena a move counts as bad wherever it might be ready.
            let mut set = match setting.arena.whole() {
                Some(_) => bad.clone(),
                None => bad.and(encoding.ready(label), meter)?,
            };
            if let Some(region) = region {
                set = set.and(region, meter)?;
            }

            views.push(if set.is_empty() {
                set.clone()
            } else {
                encoding.project(&set, setting.seen_by(label), meter)?
            });
            errors.push(set);
        }
        Ok(Self {
            setting,
            position,
            errors,
            views,
        })
    }

    /// Splits the alphabet as conflicts demand, if the setting allows that. `known` keeps
    /// the error points met, which give any later fix on this system a head start. With `sparing`,
    /// an error point that has harmless escapes must use one, which can make more conflicts.
    pub fn solve(
        &self,
        mut alphabet: Alphabet,
        sparing: Option<&Sparing<'_>>,
        known: &mut Vec<ErrorPoint>,
        meter: &Meter<'_>,
    ) -> Metered<Fix> {
        let system = self.setting.arena.system;
        for conflicts in 0.. {
            let frame = self.position.frame_over(alphabet, meter)?;
            let (tried, met, blamed) = match self.attempt(frame, sparing, known, meter)? {
                Attempt::Covered(frame, order) => return Ok(Fix::Found(frame, order)),
                Attempt::Failed { frame, met, blamed } => (frame, met, blamed),
            };
            let split = |points: &[ErrorPoint]| {
                let pairs = points
                    .iter()
                    .flat_map(|point| self.clause(&tried, point).with);
                tried
                    .alphabet
                    .split_at(pairs.filter(|_| self.setting.may_split()), system)
            };
            let Some(careful) = split(&blamed) else {
                return Ok(Fix::Conflict(tried, blamed));
            };
            alphabet = (conflicts >= CAREFUL_SPLITS)
                .then(|| split(&met))
                .flatten()
                .unwrap_or(careful);
        }
        Err(Halt::internal("splitting did not end"))
    }

    fn attempt(
        &self,
        frame: Frame,
        sparing: Option<&Sparing<'_>>,
        known: &mut Vec<ErrorPoint>,
        meter: &Meter<'_>,
    ) -> Metered<Attempt> {
        let encoding = self.setting.arena.encoding;
        let mut proposer = Proposer::new(self.setting.arena.system, frame, None, meter);
        let mut met = Vec::new();
        let mut clauses = FxHashSet::default();
        let is_error =
            |point: &&ErrorPoint| encoding.contains(&self.errors[point.bad_move], &point.state);
        let mut fresh: Vec<ErrorPoint> = known.iter().filter(is_error).cloned().collect();
        // For each case, the blockers with which it was last found covered.
        let mut covered_by: IndexVec<CaseId, Option<Vec<CaseId>>> =
            proposer.frame.allowed.iter().map(|_| None).collect();
        loop {
            for point in fresh.drain(..) {
                meter.charge(100 + 4 * self.setting.sight[point.bad_move].count_ones(..))?;
                let clause = self.spared_clause(&proposer.frame, &point, sparing, meter)?;
                if clauses.insert(clause.clone()) {
                    proposer.assume(clause);
                    met.push(point);
                }
            }
            let Some(order) = proposer.propose()? else {
                let blamed = proposer
                    .blamed()
                    .into_iter()
                    .map(|index| met[index].clone())
                    .collect();
                return Ok(Attempt::Failed {
                    frame: proposer.frame,
                    met,
                    blamed,
                });
            };
            for (case, covered_by) in covered_by.iter_mut_enumerated() {
                if !covered_by
                    .as_ref()
                    .is_some_and(|highs| highs.iter().all(|&high| order.contains((case, high))))
                {
                    let uncovered =
                        self.uncovered(&proposer.frame, &order, case, sparing, meter)?;
                    *covered_by = uncovered
                        .is_empty()
                        .then(|| order.above(case).collect())
                        .or(covered_by.take());
                    fresh.extend(uncovered);
                }
            }
            if fresh.is_empty() {
                return Ok(Attempt::Covered(proposer.frame, order));
            }
            known.extend(fresh.iter().cloned());
        }
    }

    pub fn clause(&self, frame: &Frame, point: &ErrorPoint) -> Clause {
        let escapes = self
            .position
            .escapes(&point.state, point.bad_move)
            .into_iter();
        let pairs = escapes.map(|escape| frame.pair_in(&point.state, point.bad_move, escape));
        Clause {
            with: pairs.filter(|&pair| frame.is_usable(pair)).collect(),
            without: Vec::new(),
        }
    }

    fn spared_clause(
        &self,
        frame: &Frame,
        point: &ErrorPoint,
        sparing: Option<&Sparing<'_>>,
        meter: &Meter<'_>,
    ) -> Metered<Clause> {
        let mut clause = self.clause(frame, point);
        if let Some(sparing) = sparing {
            let harmless = sparing.harmless(clause.with.iter().copied(), &frame.alphabet, meter)?;
            if !harmless.is_empty() {
                clause.with = harmless;
            }
        }
        Ok(clause)
    }

    /// Some error points at which `case` is a bad move that `order` does not block.
    fn uncovered(
        &self,
        frame: &Frame,
        order: &Order,
        case: CaseId,
        sparing: Option<&Sparing<'_>>,
        meter: &Meter<'_>,
    ) -> Metered<Vec<ErrorPoint>> {
        let encoding = self.setting.arena.encoding;
        let side = frame.alphabet.side(case);
        let mut points = Vec::new();
        if self.views[side.label].is_empty() {
            return Ok(points);
        }
        let blockers = order
            .above(case)
            .map(|high| encoding.side_ready(frame.alphabet.side(high), meter));
        let blocked = encoding.any_of(blockers.collect::<Metered<_>>()?, meter)?;
        let mut open = self.views[side.label].and(
            &encoding.at(&side.at, meter)?.minus(&blocked, meter)?,
            meter,
        )?;
        let favourites = match sparing.filter(|_| !open.is_empty()) {
            Some(sparing) => {
                let pairs = frame.usable_above(case).map(|high| (case, high));
                sparing.harmless(pairs, &frame.alphabet, meter)?
            }
            None => Vec::new(),
        };
        while points.len() < ERROR_POINTS_PER_ROUND {
            // A spared clause is short where few of the harmless pairs apply.
            let mut view = open.clone();
            for &(_, high) in &favourites {
                let ready = encoding.side_ready(frame.alphabet.side(high), meter)?;
                view = Some(view.minus(&ready, meter)?)
                    .filter(|rest| !rest.is_empty())
                    .unwrap_or(view);
            }
            let Some(point) = self.narrowest(frame, &view, side.label, meter)? else {
                break;
            };
            let &(_, escape) = self
                .spared_clause(frame, &point, sparing, meter)?
                .with
                .first()
                .ok_or_else(|| Halt::internal("an error point has no escape"))?;
            open = open.minus(
                &encoding.side_ready(frame.alphabet.side(escape), meter)?,
                meter,
            )?;
            points.push(point);
        }
        Ok(points)
    }

    /// An error point in `view` with as few usable rivals as possible: its clause says the most.
    fn narrowest(
        &self,
        frame: &Frame,
        view: &States,
        bad_move: LabelId,
        meter: &Meter<'_>,
    ) -> Metered<Option<ErrorPoint>> {
        let encoding = self.setting.arena.encoding;
        let mut view = view.clone();
        let mut unavoidable = vec![bad_move];
        // Only the components in view mean anything in these samples, and only they are read.
        while let Some(sample) = encoding.pick(&view) {
            let mut rivals = self.setting.sight[bad_move].ones().map(LabelId::new);
            let Some(rival) = rivals.find(|rival| {
                !unavoidable.contains(rival)
                    && encoding.contains(encoding.ready(*rival), &sample)
                    && frame.is_usable(frame.pair_in(&sample, bad_move, *rival))
            }) else {
                let seen = self.setting.seen_by(bad_move);
                let alike = encoding.project(&encoding.singleton(&sample), seen, meter)?;
                let state = encoding.pick(&self.errors[bad_move].and(&alike, meter)?);
                return Ok(state.map(|state| ErrorPoint { state, bad_move }));
            };
            let without = view.minus(encoding.ready(rival), meter)?;
            if without.is_empty() {
                unavoidable.push(rival);
            } else {
                view = without;
            }
        }
        Ok(None)
    }

    /// A part of `points` that clashes, and would not without any one of its members.
    pub fn smallest_clash(
        &self,
        frame: &Frame,
        mut points: Vec<ErrorPoint>,
        meter: &Meter<'_>,
    ) -> Metered<Vec<ErrorPoint>> {
        for index in (0..points.len()).rev() {
            let mut proposer = Proposer::new(self.setting.arena.system, frame.clone(), None, meter);
            let others = points
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != index);
            others.for_each(|(_, point)| proposer.require(self.clause(frame, point)));
            if proposer.propose()?.is_none() {
                points.remove(index);
            }
        }
        Ok(points)
    }
}

enum Attempt {
    Covered(Frame, Order),
    Failed {
        frame: Frame,
        met: Vec<ErrorPoint>,
        blamed: Vec<ErrorPoint>,
    },
}
