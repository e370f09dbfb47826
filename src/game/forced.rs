//! A run from a lost start, in which a controller with every arrow holds out for as long as it can.
//! It plays the environment's attractor strategy, so the rank falls with every step.

use std::cmp::Reverse;

use super::ranking::Ranking;
use crate::explicit::{Failure, Run, Stepper};
use crate::symbolic::States;
use crate::synth::inquiry::{Arena, Frame, Setting};
use crate::work::{Halt, Meter, Metered};

/// It stays `within` a set, which must hold a lost start and all that makes it so.
pub(super) fn forced_run(
    everyone: &Setting<'_>,
    within: &States,
    meter: &Meter<'_>,
) -> Metered<(Run, Failure)> {
    let arena @ Arena {
        system,
        encoding,
        machine,
        reachable,
        ..
    } = everyone.arena;
    let astray = || Halt::internal("the attractor does not lead to a failure");
    let frame = Frame::open(everyone, everyone.base_alphabet(), meter)?;
    let ranking = Ranking::until(
        arena,
        within,
        &frame.escapes(encoding, meter)?,
        encoding.starts(),
        meter,
    )?;
    let (mut rank, start) = ranking
        .lowest_in(encoding, encoding.starts(), meter)?
        .ok_or_else(astray)?;
    let mut run = Run::starting_at(start);
    while rank > 0 {
        meter.charge(10 * system.interactions.len())?;
        let moves = machine.enabled_in(encoding, run.last()).into_iter();
        let losing = moves.filter_map(|label| {
            Some((
                label,
                ranking.nearest_failure(system, encoding, run.last(), label)?,
            ))
        });
        // An uncontrollable move is the environment's to take.
        let worst =
            losing
                .filter(|(_, (next, _))| *next < rank)
                .max_by_key(|&(label, (next, _))| {
                    (
                        system.interactions[label].uncontrollable,
                        next,
                        Reverse(label),
                    )
                });
        if let Some((label, (next, after))) = worst {
            run.push(label, after);
            rank = next;
            continue;
        }
        // No move is wrong yet, but each way to a final state has one that is.
        let moves = machine.moves_into(ranking.below(rank), meter)?;
        let brink = encoding
            .any_of(moves.raw, meter)?
            .and(ranking.below(rank + 1), meter)?;
        let here = encoding.singleton(run.last());
        let Some(way) =
            machine.shortest_run((system, encoding), &here, &brink, reachable, meter)?
        else {
            return Ok((run, Failure::Blocking));
        };
        if way.labels().is_empty() {
            return Err(astray());
        }
        run.append(way);
        rank = ranking.rank(encoding, run.last()).ok_or_else(astray)?;
    }
    let failure = Stepper::new(system, &[])
        .failure(run.last())
        .ok_or_else(astray)?;
    Ok((run, failure))
}
