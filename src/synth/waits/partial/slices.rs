//! Slices of a large ideal: all that a few related components can do while the others stand still.
//!
//! A round of a climb on sets costs as much as the whole system, and a large system needs many
//! rounds for each of its parts. A slice is small enough to list, so it is solved as a system of its
//! own. That is only a hint, which a dive on the whole ideal then follows as far as it can.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use super::game::Game;
use super::search::{Search, Searching};
use super::sets::SymbolicGame;
use crate::model::{ComponentId, Controller, Expr, LabelId, System};
use crate::symbolic::{States, split};
use crate::synth::effort::SLICE_STATES;
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Meter, Metered};

type Members = BTreeSet<ComponentId>;

pub(crate) struct Slice {
    /// For each interaction, whether all its participants are among the few.
    moves: IndexVec<LabelId, bool>,
    members: Members,
}

/// Slices that together take in every component whose interactions the ideal holds back.
pub(crate) fn slices(
    plant: Plant<'_>,
    ideal: &Supervisor,
    meter: &Meter<'_>,
) -> Metered<Vec<Slice>> {
    let (ties, mut slices) = (ties(plant.system), Vec::<Slice>::new());
    for (label, _) in ideal.holding() {
        if !slices.iter().any(|slice| slice.moves[label]) {
            slices.extend(Slice::around(label, &ties, plant, ideal, meter)?);
        }
    }
    Ok(slices)
}

/// The components that decide together on an interaction, or on one alternative of a risk.
fn ties(system: &System) -> Vec<Members> {
    let risks = system
        .risks
        .iter()
        .flat_map(|risk| split(&risk.when, false));
    let interactions = system.labels().map(|label| {
        let all = [system.participants(label), system.witnesses(label)];
        all.into_iter().flatten().copied().collect()
    });
    interactions
        .chain(risks.map(|part| system.read_by(part)))
        .collect()
}

impl Slice {
    fn of(members: Members, system: &System) -> Self {
        let moves = |label| {
            system
                .participants(label)
                .iter()
                .all(|it| members.contains(it))
        };
        Self {
            moves: system.labels().map(moves).collect(),
            members,
        }
    }

    /// Takes in the component with the closest ties, for as long as the slice stays small. Of the
    /// slices on the way, it is the one that cuts the least share of its ties.
    fn around(
        label: LabelId,
        ties: &[Members],
        plant: Plant<'_>,
        ideal: &Supervisor,
        meter: &Meter<'_>,
    ) -> Metered<Option<Self>> {
        let (system, mut best, mut least_cut) = (plant.system, None, 1.0);
        let mut members = ties[label.index()].clone();
        loop {
            let slice = Self::of(members.clone(), system);
            let waiting = slice.alone(ideal.guards.clone(), plant);
            let states = plant
                .reached(&ideal.states, &waiting, meter)?
                .count(meter)?;
            if states.to_u64().is_none_or(|states| states > SLICE_STATES) {
                return Ok(best);
            }
            let mut closeness = index_vec![0.0; system.components.len()];
            let own = Vec::from_iter(ties.iter().filter(|tie| !tie.is_disjoint(&members)));
            for tie in &own {
                let missing = Vec::from_iter(tie.difference(&members));
                missing
                    .iter()
                    .for_each(|&&it| closeness[it] += 1.0 / missing.len() as f64);
            }
            let cut = closeness.iter().sum::<f64>() / own.len() as f64;
            if cut <= least_cut {
                (best, least_cut) = (Some(slice), cut);
            }
            match closeness
                .iter_enumerated()
                .max_by(|a, b| a.1.total_cmp(b.1))
            {
                Some((closest, _)) if cut > 0.0 => members.insert(closest),
                _ => return Ok(best),
            };
        }
    }

    /// The same, but with all other interactions waiting everywhere.
    fn alone(
        &self,
        mut waiting: IndexVec<LabelId, States>,
        plant: Plant<'_>,
    ) -> IndexVec<LabelId, States> {
        for label in self.moves.indices().filter(|&label| !self.moves[label]) {
            waiting[label] = plant.encoding.everything();
        }
        waiting
    }

    /// As a problem of its own, which asks nothing of the other components.
    pub fn system(&self, whole: &System) -> System {
        let mut system = whole.clone();
        for (interaction, moves) in system.interactions.iter_mut().zip(&self.moves) {
            interaction.uncontrollable &= moves;
            interaction.keep_alive &= moves;
        }
        let edges = system.components.iter_mut().flat_map(|it| &mut it.edges);
        for edge in edges.filter(|edge| !self.moves[edge.label]) {
            edge.guard = Expr::Constant(false);
        }
        system.finality = whole.finality.as_ref().map(|finality| {
            let mut parts = split(finality, true);
            parts.retain(|part| whole.read_by(part).is_subset(&self.members));
            Expr::And(parts.into_iter().cloned().collect())
        });
        system
    }

    /// A solution of the whole that is like `part` in the slice, and like `known` elsewhere.
    pub fn joined(
        &self,
        plant: Plant<'_>,
        ideal: &Supervisor,
        [part, known]: [&Controller; 2],
        meter: &Meter<'_>,
    ) -> Metered<Option<Supervisor>> {
        let mut known = plant.supervisor_of(known, meter)?;
        let part = plant.restricted(
            ideal,
            &self.alone(plant.blocked_by(part, meter)?, plant),
            meter,
        )?;
        let game = SymbolicGame::new(plant, ideal);
        let (mut spared, mut others) = (
            game.relied_on(&part, meter)?,
            game.relied_on(&known, meter)?,
        );
        let own = spared.len();
        others.retain(|vetoes| !self.moves[vetoes.label]);
        spared.extend(others);
        for label in self.moves.indices().filter(|&label| self.moves[label]) {
            known.guards[label] = part.guards[label].clone();
        }
        // It keeps the moves of both if it can, and else those of the slice.
        for spared in [&spared[..], &spared[..own]] {
            let mut search = Search::new(SymbolicGame::new(plant, ideal));
            search.dive_and_offer(game.freeing(&known, |_| false, spared, meter)?, meter)?;
            if let Some(found) = search.supervisor(meter)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
