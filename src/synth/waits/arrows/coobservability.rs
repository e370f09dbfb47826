//! Do these arrows let waits keep every move of the ideal? That is Rudie and Wonham's
//! co-observability, on states: for each move that must wait, some participant can tell its state
//! from all in which the move must go.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::fewest::{Arrows, Link, Test};
use crate::model::LabelId;
use crate::symbolic::States;
use crate::synth::effort::CONFLICTS_PER_INTERACTION;
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Meter, Metered};

pub(super) struct Coobservability<'a> {
    plant: Plant<'a>,
    /// Where each interaction must wait and no participant can tell; and where it must not wait.
    dilemmas: Vec<(LabelId, States, States)>,
    /// Arrows to an interaction's participants that are known to be enough for it.
    enough: FxHashSet<(LabelId, Vec<Link>)>,
    rng: Rng,
}

impl<'a> Coobservability<'a> {
    pub fn new(plant: Plant<'a>, ideal: &Supervisor, meter: &Meter<'_>) -> Metered<Self> {
        let mut dilemmas = Vec::new();
        for (label, held) in ideal.holding() {
            let going = plant.going(ideal, label, meter)?;
            let unobservable = plant.unobservable(label, held, &going, meter)?;
            if !unobservable.is_empty() {
                dilemmas.push((label, unobservable, going));
            }
        }
        Ok(Self {
            plant,
            dilemmas,
            enough: FxHashSet::default(),
            rng: Rng::with_seed(1),
        })
    }

    /// A bad move with a twin for each participant is a clause: one of them must come to see a
    /// component in which its twin differs.
    fn find_conflicts(
        &mut self,
        arrows: &Arrows,
        most: usize,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Vec<Link>>> {
        let system = self.plant.informed(arrows, meter)?;
        let plant = self.plant.on(&system);
        let mut clauses = Vec::new();
        for (label, held, going) in &self.dilemmas {
            let heard = arrows.iter().copied();
            let hosts = || plant.holders(*label).iter().map(|&by| system.host_of(by));
            let heard = heard.filter(|&(_, to)| hosts().any(|host| host == system.host_of(to)));
            let key = (*label, heard.collect());
            if self.enough.contains(&key) {
                continue;
            }
            let unobservable = plant.unobservable(*label, held, going, meter)?;
            if unobservable.is_empty() {
                self.enough.insert(key);
            }
            for _ in 0..CONFLICTS_PER_INTERACTION {
                let Some(state) = plant.encoding.sample(&unobservable, &mut self.rng) else {
                    break;
                };
                let twins = plant.twins(*label, &state, going, meter)?;
                // Participants on one host lack the same links.
                let links = twins.iter().flat_map(|twin| twin.arrows(&system));
                let clause = Vec::from_iter(system.missing_links(links));
                if !clauses.contains(&clause) {
                    clauses.push(clause);
                }
                if clauses.len() >= most {
                    return Ok(clauses);
                }
            }
        }
        Ok(clauses)
    }
}

impl Test for Coobservability<'_> {
    fn passes(&mut self, arrows: &Arrows, meter: &Meter<'_>) -> Metered<bool> {
        Ok(self.find_conflicts(arrows, 1, meter)?.is_empty())
    }

    fn conflicts(&mut self, arrows: &Arrows, meter: &Meter<'_>) -> Metered<Vec<Vec<Link>>> {
        self.find_conflicts(arrows, usize::MAX, meter)
    }
}
