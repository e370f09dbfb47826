//! The attractor: the states from which no choice of rules avoids failure.
//!
//! An enabled move is *bad* if some outcome lies in the attractor, and *good* otherwise. A state
//! joins if it has a bad move with no good escape that the move could give way to. That is sound
//! because the top of a chain of blockers is enabled, and by transitivity it blocks the move too.

use index_vec::IndexVec;

use super::{Closure, Direction, Encoding, Machine, Saturator, States};
use crate::model::LabelId;
use crate::work::{MILLISECOND, Meter, Metered};

/// Moves that can give way to the same escapes. Each is an interaction and where it counts.
pub(crate) struct Escapes {
    pub moves: Vec<(LabelId, States)>,
    pub escapes: Vec<(LabelId, States)>,
}

/// What the controller has to play with.
#[derive(Clone, Copy)]
pub(crate) struct Player<'a> {
    pub encoding: &'a Encoding,
    pub machine: &'a Machine,
    /// No move leads out of these states.
    pub arena: &'a States,
    /// Every enabled move is in one group.
    pub groups: &'a [Escapes],
}

pub(crate) struct Attractor {
    pub lost: States,
    /// For each interaction, where it is a bad move; `None` if the initial state is lost, in which
    /// case `lost` may be only part of the attractor.
    pub bad_moves: Option<IndexVec<LabelId, States>>,
}

/// Grows `lost` to the attractor, or until it holds the initial state.
pub(crate) fn attractor(
    player: Player<'_>,
    mut lost: States,
    meter: &Meter<'_>,
) -> Metered<Attractor> {
    let Player {
        encoding,
        machine,
        arena,
        groups,
    } = player;
    let initial = encoding.singleton(encoding.initial());
    let backward = Closure {
        direction: Direction::Backward,
        within: Some(arena),
        goal: Some(&initial),
    };
    let mut unblockable = unblockable_moves(player, meter)?;
    loop {
        lost = unblockable.close(lost, backward, meter)?;
        // Within a sweep an escape may be judged by an older, smaller set, which errs on the side
        // of good. The last sweep changes nothing, so it judges exactly.
        let mut bad_moves: IndexVec<LabelId, Option<(usize, States)>> =
            machine.moves.iter().map(|_| None).collect();
        let (mut version, mut open) = (0, arena.minus(&lost, meter)?);
        for group in groups {
            if encoding.contains(&lost, encoding.initial()) {
                break;
            }
            let mut bad = |label: LabelId, fresh: bool| {
                match &bad_moves[label] {
                    Some((seen, set)) if !fresh || *seen == version => return Ok(set.clone()),
                    _ => {}
                }
                let set = machine.moves[label]
                    .preimage(&lost, meter)?
                    .and(&open, meter)?;
                Ok(bad_moves[label].insert((version, set)).1.clone())
            };
            let joining = trapped(player, group, &mut bad, meter)?;
            if !joining.is_empty() {
                (lost, open) = (lost.or(&joining, meter)?, open.minus(&joining, meter)?);
                version += 1;
            }
        }
        if encoding.contains(&lost, encoding.initial()) {
            return Ok(Attractor {
                lost,
                bad_moves: None,
            });
        }
        if version == 0 {
            let bad_moves = bad_moves
                .into_iter()
                .map(|bad| bad.map_or(encoding.nothing(), |(_, set)| set));
            return Ok(Attractor {
                lost,
                bad_moves: Some(bad_moves.collect()),
            });
        }
    }
}

/// The states outside `lost` that join it in exactly one more step.
pub(crate) fn next_layer(player: Player<'_>, lost: &States, meter: &Meter<'_>) -> Metered<States> {
    let open = player.arena.minus(lost, meter)?;
    let bad_moves = player.machine.moves_into(lost, meter)?;
    let bad_moves = bad_moves
        .iter()
        .map(|set| set.and(&open, meter))
        .collect::<Metered<Vec<_>>>()?;
    let mut bad = |label: LabelId, _| Ok(bad_moves[label.index()].clone());
    let parts = player
        .groups
        .iter()
        .map(|group| trapped(player, group, &mut bad, meter));
    player
        .encoding
        .any_of(parts.collect::<Metered<_>>()?, meter)
}

/// The states in which a move of the group is bad and none of its escapes is good. `bad` gives an
/// interaction's bad moves, which have to be up to date only if it is asked for fresh ones.
fn trapped(
    player: Player<'_>,
    group: &Escapes,
    bad: &mut impl FnMut(LabelId, bool) -> Metered<States>,
    meter: &Meter<'_>,
) -> Metered<States> {
    let parts = group
        .moves
        .iter()
        .map(|(label, at)| bad(*label, true)?.and(at, meter));
    let mut trapped = player
        .encoding
        .any_of(parts.collect::<Metered<_>>()?, meter)?;
    for (label, at) in &group.escapes {
        if trapped.is_empty() {
            break;
        }
        let offered = trapped.and(&player.machine.enabled[*label].and(at, meter)?, meter)?;
        if !offered.is_empty() {
            trapped = trapped.minus(&offered.minus(&bad(*label, false)?, meter)?, meter)?;
        }
    }
    Ok(trapped)
}

/// Moves from states in which no escape is even enabled. They draw a state in whatever else holds,
/// so plain backward reachability, which is much faster than sweeping, deals with them.
fn unblockable_moves(player: Player<'_>, meter: &Meter<'_>) -> Metered<Saturator> {
    let Player {
        encoding,
        machine,
        groups,
        ..
    } = player;
    let mut relations = Vec::new();
    for group in groups {
        // Where a group has escapes all over the system, these guards cost more than they save.
        let guarded = meter.within(MILLISECOND, || {
            let offered = group
                .escapes
                .iter()
                .map(|(label, at)| machine.enabled[*label].and(at, meter));
            let offered = offered.collect::<Metered<Vec<_>>>()?;
            let each = group.moves.iter().map(|(label, at)| {
                let rivals = group
                    .escapes
                    .iter()
                    .zip(&offered)
                    .filter(|((other, _), _)| other != label);
                let rivals =
                    encoding.any_of(rivals.map(|(_, set)| set.clone()).collect(), meter)?;
                machine.moves[*label].starting_in(&at.minus(&rivals, meter)?, meter)
            });
            each.collect::<Metered<Vec<_>>>()
        })?;
        relations.extend(guarded.into_iter().flatten());
    }
    Saturator::new(&relations, meter)
}
