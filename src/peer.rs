//! The synthesis problem as an answer set program, so that the benchmark can give it to clingo.

use std::fmt::Write;

use crate::explicit::{StateSpace, Stepper};
use crate::model::System;

/// The order is guessed among the deployable pairs and must be closed. Everything is tied to the
/// reachable part of the graph, and blocking is grounded once for each set of ready interactions,
/// not once for each state.
const ENCODING: &str = "
{ lt(A,B) } :- may(A,B).
:- lt(A,B), lt(B,C), not lt(A,C).
blocked(R,A) :- ready(R,A), ready(R,B), lt(A,B).
reach(0).
reach(T) :- reach(S), edge(S,A,T), offers(S,R), not blocked(R,A).
:- reach(S), bad(S).
#show lt/2.
";

/// Plain rules for a system without given priorities, on its explicit product graph; `None` if
/// that has more than `most_moves` moves. No part of the library's interface.
pub fn answer_set_program(system: &System, most_moves: usize) -> Option<String> {
    let stepper = Stepper::new(system, &[]);
    let space = StateSpace::explore_all(&stepper, most_moves)?;
    let mut program = ENCODING.to_owned();
    for (low, high) in system
        .labels()
        .flat_map(|low| system.labels().map(move |high| (low, high)))
    {
        let is_seen = system.missing_arrows(low, high).next().is_none();
        if low != high && is_seen && !system.interactions[low].uncontrollable {
            writeln!(program, "may({},{}).", low.index(), high.index()).ok()?;
        }
    }
    let mut offers = indexmap::IndexSet::new();
    for (index, (state, moves)) in space.states.iter().zip(&space.moves).enumerate() {
        let (offer, fresh) = offers.insert_full(stepper.ready(state));
        for label in offers[offer].iter().filter(|_| fresh) {
            writeln!(program, "ready({offer},{}).", label.index()).ok()?;
        }
        writeln!(program, "offers({index},{offer}).").ok()?;
        if stepper.failure(state).is_some() {
            writeln!(program, "bad({index}).").ok()?;
        }
        for (label, after) in moves.iter().filter(|(_, after)| *after != index) {
            writeln!(program, "edge({index},{},{after}).", label.index()).ok()?;
        }
    }
    Some(program)
}
