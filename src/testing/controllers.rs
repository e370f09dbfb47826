//! The ideal and the best waits by brute force, sharing nothing with the engine but the explicit stepper.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::exhaustive::{space, works_under};
use crate::explicit::{State, StateSpace, Stepper};
use crate::model::{Atom, Comparison, ComponentId, Expr, Hold, LabelId, System};

/// A behaviour, as the states and moves in it.
pub(crate) type Moves = (BTreeSet<State>, BTreeSet<(State, LabelId)>);

pub(crate) fn moves_of(space: &StateSpace) -> Moves {
    let each = space.states.iter().zip(&space.moves);
    let moves =
        each.flat_map(|(state, moves)| moves.iter().map(|&(label, _)| (state.clone(), label)));
    (space.states.iter().cloned().collect(), moves.collect())
}

/// What the ideal reaches from the starts that it serves, and whether those are all.
pub(crate) fn ideal(system: &System) -> (Moves, bool) {
    let stepper = Stepper::new(system, &system.given);
    let mut space = space(system, &system.given);
    let (mut moves, states) = (std::mem::take(&mut space.moves), &space.states);
    let mut wins = Vec::from_iter(states.iter().map(|state| stepper.failure(state).is_none()));
    let mut goals = Vec::from_iter(system.has_finals().then_some(None));
    goals.extend(system.kept_alive().into_iter().map(Some));
    loop {
        let before = wins.clone();
        for (index, moves) in moves.iter_mut().enumerate() {
            let bad = Vec::from_iter(moves.iter().filter(|m| !before[m.1]).map(|m| m.0));
            moves.retain(|(label, _)| before[index] && !bad.contains(label));
            let is_forced = bad.iter().any(|&l| system.interactions[l].uncontrollable);
            wins[index] &= !is_forced && (!moves.is_empty() || states[index].is_final(system));
        }
        for &goal in &goals {
            let is_met = |index: usize| match goal {
                None => before[index] && states[index].is_final(system),
                Some(label) => moves[index].iter().any(|m| m.0 == label),
            };
            let mut arrives: Vec<bool> = (0..wins.len()).map(is_met).collect();
            while let Some(index) =
                (0..wins.len()).find(|&i| !arrives[i] && moves[i].iter().any(|m| arrives[m.1]))
            {
                arrives[index] = true;
            }
            wins = wins.iter().zip(arrives).map(|(a, b)| a & b).collect();
        }
        if wins == before {
            break;
        }
    }
    let starts = (0..wins.len()).filter(|&index| states[index].is_start(system));
    let (mut pending, lost): (Vec<_>, Vec<_>) = starts.partition(|&start| wins[start]);
    let mut kept = Moves::default();
    while let Some(index) = pending.pop() {
        if kept.0.insert(states[index].clone()) {
            for &(label, after) in &moves[index] {
                kept.1.insert((states[index].clone(), label));
                pending.push(after);
            }
        }
    }
    (kept, lost.is_empty())
}

/// Never fire, can die, and states. Less is better.
pub(crate) type Score = (usize, usize, Reverse<usize>);

pub(crate) fn score(system: &System, space: &StateSpace) -> Score {
    let before = space.predecessors();
    let is_silent = |&label: &LabelId| !space.moves.iter().flatten().any(|m| m.0 == label);
    let dies = |&label: &LabelId| space.first_without(label, &before).is_some();
    let silent = system.labels().filter(is_silent).count();
    let dying = system.labels().filter(dies).count();
    (silent, dying, Reverse(space.states.len()))
}

fn view(system: &System, state: &State, by: ComponentId) -> Expr<Atom> {
    let parts = system.architecture.informers(by).flat_map(|id| {
        let values = system.components[id].variables.iter().map(|&v| {
            let (variable, value) = (Expr::Atom(Atom::Variable(v)), Expr::Number(state.value(v)));
            Expr::compare(Comparison::Equal, variable, value)
        });
        values.chain([Expr::Atom(Atom::At(id, state.location(id)))])
    });
    Expr::And(parts.collect())
}

/// The behaviour of every controller without memory that is a solution; `None` if there are too
/// many controllers to try.
pub(crate) fn solutions(system: &System) -> Option<Vec<StateSpace>> {
    const MOST_CHOICES: usize = 9;
    let ((states, _), serves_all) = ideal(system);
    let stepper = Stepper::new(system, &system.given);
    let mut choices = Vec::new();
    for state in states.iter().filter(|_| serves_all) {
        let enabled = stepper.enabled(state).into_iter();
        for on in enabled.filter(|&on| !system.interactions[on].uncontrollable) {
            for &by in system.participants(on) {
                let wait = Hold {
                    by,
                    on,
                    condition: view(system, state, by),
                    parts: Vec::new(),
                };
                if !choices.contains(&wait) {
                    choices.push(wait);
                }
            }
        }
    }
    let try_out = |subset: usize| {
        let chosen = (0..choices.len()).filter(|index| subset >> index & 1 == 1);
        let waits = Vec::from_iter(chosen.map(|index| choices[index].clone()));
        works_under(&stepper.clone().with_waits(&waits))
    };
    (choices.len() <= MOST_CHOICES).then(|| (0..1 << choices.len()).filter_map(try_out).collect())
}
