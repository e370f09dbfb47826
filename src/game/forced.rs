//! A run from a lost start, in which a controller with every arrow holds out for as long as it can.
//! It plays the environment's attractor strategy, so the rank falls with every step.

use std::cmp::Reverse;

use super::ranking::Ranking;
use crate::explicit::{Failure, Run, Stepper};
use crate::symbolic::States;
use crate::synth::inquiry::{Frame, Setting};
use crate::work::{Halt, Meter, Metered};

/// It stays `within` a set, which must hold a lost start and all that makes it so.
pub(super) fn forced_run(
    everyone: &Setting<'_>,
    within: &States,
    meter: &Meter<'_>,
) -> Metered<(Run, Failure)> {
    let (arena, machine) = (everyone.arena, &everyone.arena.machine);
    let model @ (system, encoding) = (arena.system, arena.encoding);
    let astray = || Halt::internal("the attractor does not lead to a failure");
    let frame = Frame::open(everyone, everyone.base_alphabet(), meter)?;
    let (escapes, starts) = (frame.escapes(encoding, meter)?, encoding.starts());
    let ranking = Ranking::until(arena, within, &escapes, starts, meter)?;
    let nearest = ranking.lowest_in(encoding, starts, meter)?;
    let (mut rank, start) = nearest.ok_or_else(astray)?;
    let mut run = Run::starting_at(start);
    while rank > 0 {
        meter.charge(10 * system.interactions.len())?;
        let moves = machine.enabled_in(encoding, run.last()).into_iter();
        let losing = moves.filter_map(|label| {
            let (next, after) = ranking.nearest_failure(system, encoding, run.last(), label)?;
            // An uncontrollable move is the environment's to take.
            let is_forced = system.interactions[label].uncontrollable;
            (next < rank).then_some((is_forced, next, Reverse(label), after))
        });
        if let Some((_, next, Reverse(label), after)) = losing.max() {
            run.push(label, after);
            rank = next;
            continue;
        }
        // No move is wrong yet, but each way to a final state has one that is.
        let moves = machine.moves_into(ranking.below(rank), meter)?;
        let brink = encoding.any_of(moves.raw, meter)?;
        let brink = brink.and(ranking.below(rank + 1), meter)?;
        let here = encoding.singleton(run.last());
        let Some(way) = machine.shortest_run(model, &here, &brink, &arena.reachable, meter)? else {
            return Ok((run, Failure::Blocking));
        };
        if way.labels().is_empty() {
            return Err(astray());
        }
        run.append(way);
        rank = ranking.rank(encoding, run.last()).ok_or_else(astray)?;
    }
    let failure = Stepper::new(system, &[]).failure(run.last());
    Ok((run, failure.ok_or_else(astray)?))
}
