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
    let (stepper, mut space) = (
        Stepper::new(system, &system.given),
        space(system, &system.given),
    );
    let mut moves = std::mem::take(&mut space.moves);
    let mut wins: Vec<bool> = space
        .states
        .iter()
        .map(|state| stepper.failure(state).is_none())
        .collect();
    loop {
        let before = wins.clone();
        for (index, moves) in moves.iter_mut().enumerate() {
            let bad: Vec<_> = moves
                .iter()
                .filter(|&&(_, after)| !before[after])
                .map(|&(label, _)| label)
                .collect();
            moves.retain(|(label, _)| before[index] && !bad.contains(label));
            wins[index] &= !bad
                .iter()
                .any(|&label| system.interactions[label].uncontrollable)
                && (!moves.is_empty() || space.states[index].is_final(system));
        }
        let goals = system
            .has_finals()
            .then_some(None)
            .into_iter()
            .chain(system.kept_alive().into_iter().map(Some));
        for goal in goals {
            let is_met = |index: usize| match goal {
                None => before[index] && space.states[index].is_final(system),
                Some(label) => moves[index].iter().any(|m| m.0 == label),
            };
            let mut arrives: Vec<bool> = (0..wins.len()).map(is_met).collect();
            while let Some(index) =
                (0..wins.len()).find(|&i| !arrives[i] && moves[i].iter().any(|m| arrives[m.1]))
            {
                arrives[index] = true;
            }
            wins.iter_mut()
                .zip(arrives)
                .for_each(|(wins, arrives)| *wins &= arrives);
        }
        if wins == before {
            break;
        }
    }
    let starts: Vec<usize> = (0..wins.len())
        .filter(|&index| space.states[index].is_start(system))
        .collect();
    let mut pending: Vec<usize> = starts
        .iter()
        .copied()
        .filter(|&start| wins[start])
        .collect();
    let serves_all = pending.len() == starts.len();
    let mut kept = Moves::default();
    while let Some(index) = pending.pop() {
        if kept.0.insert(space.states[index].clone()) {
            kept.1.extend(
                moves[index]
                    .iter()
                    .map(|m| (space.states[index].clone(), m.0)),
            );
            pending.extend(moves[index].iter().map(|m| m.1));
        }
    }
    (kept, serves_all)
}

/// Never fire, can die, and states. Less is better.
pub(crate) type Score = (usize, usize, Reverse<usize>);

pub(crate) fn score(system: &System, space: &StateSpace) -> Score {
    let before = space.predecessors();
    let silent = system
        .labels()
        .filter(|&label| !space.moves.iter().flatten().any(|m| m.0 == label));
    let dying = system
        .labels()
        .filter(|&label| space.first_without(label, &before).is_some());
    (silent.count(), dying.count(), Reverse(space.states.len()))
}

fn view(system: &System, state: &State, by: ComponentId) -> Expr<Atom> {
    let parts = system.architecture.informers(by).flat_map(|id| {
        let values = system.components[id].variables.iter().map(|&v| {
            Expr::compare(
                Comparison::Equal,
                Expr::Atom(Atom::Variable(v)),
                Expr::Number(state.value(v)),
            )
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
        for on in stepper
            .enabled(state)
            .into_iter()
            .filter(|&on| !system.interactions[on].uncontrollable)
        {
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
        let waits = choices
            .iter()
            .enumerate()
            .filter(|(index, _)| subset >> index & 1 == 1);
        let waits: Vec<Hold> = waits.map(|(_, wait)| wait.clone()).collect();
        works_under(&stepper.clone().with_waits(&waits))
    };
    (choices.len() <= MOST_CHOICES).then(|| (0..1 << choices.len()).filter_map(try_out).collect())
}
