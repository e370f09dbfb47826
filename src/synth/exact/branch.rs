//! The complete search by backtracking over pairs, as in Cheng et al., *Distributed Priority
//! Synthesis*, with the attractor for propagation.
//!
//! Where the direct fix fails, take a pair that it names: either a solution has that pair or it
//! does not. Both decisions leave fewer ways out, so the attractor grows, until the direct fix
//! succeeds or a start is lost. Only the attractor ever closes a branch, so no SAT core has a say
//! in "impossible".

use std::sync::Arc;

use super::direct::{DirectFix, ErrorPoint, Fix};
use super::turns::Turn;
use crate::explicit::State;
use crate::model::Rule;
use crate::symbolic::States;
use crate::synth::problem::{
    Alphabet, Answer, ClosedLoop, Decisions, Frame, Goal, Order, Pair, Position, Setting,
    smallest_part,
};
use crate::work::{Halt, Meter, Metered};

struct Node {
    decisions: Decisions,
    alphabet: Alphabet,
    lost: Arc<States>,
}

pub(super) struct Branching<'a> {
    setting: &'a Setting<'a>,
    meter: &'a Meter<'a>,
    /// The position of the first node, which is known already.
    root: Option<&'a Position<'a>>,
    /// Depth first.
    pending: Vec<Node>,
    known: Vec<ErrorPoint>,
    /// With the goals that some candidate has starved. The others cost nothing.
    watched: Vec<Goal>,
}

impl<'a> Branching<'a> {
    pub fn new(first: &'a Position<'a>, meter: &'a Meter<'a>) -> Self {
        let setting = first.setting();
        let root = Node {
            decisions: Decisions::default(),
            alphabet: setting.first_alphabet(),
            lost: Arc::new(first.lost.clone()),
        };
        Self {
            setting,
            meter,
            pending: vec![root],
            known: Vec::new(),
            root: Some(first),
            watched: setting.watched_goals(),
        }
    }

    /// The pair of the clash that most of its clauses share, from among the shortest clauses.
    fn blame(&self, fix: &DirectFix<'_>, frame: &Frame, clash: &[ErrorPoint]) -> Metered<Rule> {
        let clauses: Vec<_> = clash
            .iter()
            .map(|point| fix.clause(frame, point).with)
            .collect();
        let uses = |pair: Pair| {
            clauses
                .iter()
                .filter(|clause| clause.contains(&pair))
                .count()
        };
        let options = clauses.iter().zip(clash).flat_map(|(clause, point)| {
            clause.iter().map(move |&pair| (clause.len(), pair, point))
        });
        let best = options.min_by_key(|&(length, pair, _)| (length, std::cmp::Reverse(uses(pair))));
        let (_, pair, point) = best.ok_or_else(|| Halt::internal("a conflict names no pair"))?;
        Ok(self.decidable(frame, pair, Some(&point.state)))
    }

    /// Banning a rule bans all its cases. So where rules may be location-aware, only a rule that
    /// cannot be split divides the solutions in two without losing any.
    fn decidable(&self, frame: &Frame, pair: Pair, state: Option<&State>) -> Rule {
        let system = self.setting.arena.system;
        let rule = frame.alphabet.rule(pair);
        if !self.setting.may_split() {
            return rule;
        }
        Rule {
            low: smallest_part(&rule.low, state, system),
            high: smallest_part(&rule.high, state, system),
        }
    }

    fn starvation(&self, frame: &Frame, order: &Order) -> Metered<Option<(Goal, Option<Pair>)>> {
        let arena = self.setting.arena;
        let meter = self.meter;
        if self.setting.goals.is_empty() {
            return Ok(None);
        }
        let mut candidate = ClosedLoop::new(arena, frame, order, meter)?;
        let reachable = candidate.reachable(meter)?;
        let Some((goal, starved)) =
            candidate.first_to_die(&self.setting.goals, &reachable, meter)?
        else {
            return Ok(None);
        };
        let state = arena
            .encoding
            .pick(&starved)
            .ok_or_else(|| Halt::internal("nothing starves"))?;
        let starvation = candidate.starvation(goal, &state, meter)?;
        Ok(Some((
            goal,
            candidate
                .culprits(frame, order, &starvation, meter)?
                .first()
                .copied(),
        )))
    }

    fn branch(&mut self, frame: Frame, lost: &States, rule: Rule, force_first: bool) {
        let mut forced = frame.decisions.clone();
        let mut banned = frame.decisions;
        forced.forced.push(rule.clone());
        banned.banned.push(rule);
        let lost = Arc::new(lost.clone());
        for decisions in if force_first {
            [banned, forced]
        } else {
            [forced, banned]
        } {
            self.pending.push(Node {
                decisions,
                alphabet: frame.alphabet.clone(),
                lost: Arc::clone(&lost),
            });
        }
    }

    /// Deals with one node.
    pub fn turn(&mut self) -> Metered<Turn> {
        let Some(node) = self.pending.pop() else {
            return Ok(Turn::Answered(Answer::Impossible));
        };
        let Self { setting, meter, .. } = *self;
        let fresh;
        let position = match self.root.take() {
            Some(root) => root,
            None => {
                let alphabet = node.alphabet.clone();
                fresh = Position::after(
                    setting,
                    alphabet,
                    node.decisions,
                    &node.lost,
                    &self.watched,
                    meter,
                )?;
                match &fresh {
                    Some(position) => position,
                    None => return Ok(Turn::GoesOn),
                }
            }
        };
        let fix = DirectFix::new(position, None, meter)?;
        match fix.solve(node.alphabet, None, &mut self.known, meter)? {
            Fix::Conflict(frame, clash) => {
                let rule = self.blame(&fix, &frame, &clash)?;
                self.branch(frame, &position.lost, rule, true);
            }
            Fix::Found(frame, order) => match self.starvation(&frame, &order)? {
                None => {
                    let rules = frame.rules(&order, setting.arena.system, meter)?;
                    return Ok(
                        rules.map_or(Turn::GaveUp, |rules| Turn::Answered(Answer::Rules(rules)))
                    );
                }
                Some((goal, _)) if !self.watched.contains(&goal) => {
                    self.watched.push(goal);
                    self.pending.push(Node {
                        decisions: frame.decisions,
                        alphabet: frame.alphabet,
                        lost: Arc::new(position.lost.clone()),
                    });
                }
                // Good moves lead from every state to a watched goal, so a pair of the
                // candidate must be in the way.
                Some((_, culprit)) => {
                    let culprit =
                        culprit.ok_or_else(|| Halt::internal("a starvation has no cause"))?;
                    let rule = self.decidable(&frame, culprit, None);
                    self.branch(frame, &position.lost, rule, false);
                }
            },
        }
        Ok(Turn::GoesOn)
    }
}
