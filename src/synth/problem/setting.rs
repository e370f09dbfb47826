//! What a search is asked to do.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, index_vec};

use super::alphabet::Alphabet;
use super::arena::Arena;
use super::goal::Goal;
use crate::model::{Architecture, ComponentId, LabelId, Rule, System};
use crate::synth::options::Refine;

/// For each interaction, those that it can give way to.
pub(crate) type Visibility = IndexVec<LabelId, FixedBitSet>;

#[derive(Clone)]
pub(crate) struct Setting<'a> {
    pub arena: &'a Arena<'a>,
    pub sight: Arc<Visibility>,
    pub refine: Refine,
    pub goals: Vec<Goal>,
    pub forbidden: Vec<Rule>,
}

impl<'a> Setting<'a> {
    /// The problem as the project states it.
    pub fn new(arena: &'a Arena<'a>, refine: Refine) -> Self {
        let system = arena.system;
        Self {
            arena,
            sight: Arc::new(sight(system, &system.architecture)),
            refine,
            goals: Goal::all_of(system),
            forbidden: system.forbidden.clone(),
        }
    }

    pub fn with_architecture(&self, architecture: &Architecture) -> Self {
        Self {
            sight: Arc::new(sight(self.arena.system, architecture)),
            ..self.clone()
        }
    }

    /// The problem in which only `informers` tell others more than the implied arrows do.
    pub fn listening_to(&self, informers: &[ComponentId]) -> Self {
        let system = self.arena.system;
        let everyone = system.components.indices();
        let arrows = informers
            .iter()
            .flat_map(|&from| everyone.clone().map(move |to| (from, to)));
        let mut narrowed =
            self.with_architecture(&system.architecture.with_drawn(arrows.collect()));
        Arc::make_mut(&mut narrowed.sight)
            .iter_mut()
            .zip(self.sight.iter())
            .for_each(|(row, own)| row.intersect_with(own));
        narrowed
    }

    pub fn with_refine(&self, refine: Refine) -> Self {
        Self {
            refine,
            ..self.clone()
        }
    }

    /// Is every solution here one in `wider` too?
    pub fn is_within(&self, wider: &Self) -> bool {
        let mut rows = self.sight.iter().zip(wider.sight.iter());
        rows.all(|(own, wide)| own.is_subset(wide))
            && (wider.may_split() || !self.may_split())
            && wider.goals.iter().all(|goal| self.goals.contains(goal))
            && wider
                .forbidden
                .iter()
                .all(|rule| self.forbidden.contains(rule))
    }

    /// The components that decide whether `label` is ready, or what it can give way to; with repeats.
    pub fn seen_by(&self, label: LabelId) -> impl Iterator<Item = ComponentId> {
        let seen = self.sight[label].ones().map(LabelId::new).chain([label]);
        seen.flat_map(|other| self.arena.system.witnesses(other).iter().copied())
    }

    /// The goals that every position watches. A way to a final state is lost so often that it does
    /// not pay to wait for a candidate that loses it.
    pub fn watched_goals(&self) -> Vec<Goal> {
        self.goals
            .iter()
            .copied()
            .filter(|&goal| goal == Goal::End)
            .collect()
    }

    pub fn may_split(&self) -> bool {
        self.refine != Refine::Off
    }

    /// The coarsest alphabet in which the project's own priorities are exact. Splitting it further
    /// makes no unusable pair usable, so its attractor speaks for every refinement.
    pub fn base_alphabet(&self) -> Alphabet {
        self.fitted(Alphabet::plain(self.arena.system))
    }

    /// `alphabet`, split so that it is at least as fine as the base.
    pub(super) fn fitted(&self, mut alphabet: Alphabet) -> Alphabet {
        let system = self.arena.system;
        alphabet.separate(&system.given, system);
        if self.may_split() {
            alphabet.separate(&self.forbidden, system);
        }
        alphabet
    }

    /// The alphabet with every interaction split, if rules may name locations.
    pub fn split_alphabet(&self) -> Alphabet {
        let mut alphabet = self.base_alphabet();
        if self.may_split() {
            alphabet.split_all(self.arena.system);
        }
        alphabet
    }

    /// Where a search starts.
    pub fn first_alphabet(&self) -> Alphabet {
        if self.refine == Refine::Full {
            self.split_alphabet()
        } else {
            self.base_alphabet()
        }
    }
}

fn sight(system: &System, architecture: &Architecture) -> Visibility {
    let mut led_by: IndexVec<ComponentId, Vec<LabelId>> =
        index_vec![Vec::new(); system.components.len()];
    system
        .labels()
        .for_each(|label| led_by[system.participants(label)[0]].push(label));
    let row = |low: LabelId| {
        let mut row = FixedBitSet::with_capacity(system.interactions.len());
        let lows = system.participants(low);
        let informs_all =
            |&from: &ComponentId| lows.iter().all(|&to| architecture.informs(from, to));
        if !system.interactions[low].uncontrollable {
            let highs = architecture
                .informers(lows[0])
                .flat_map(|leader| &led_by[leader]);
            row.extend(
                highs
                    .filter(|&&high| system.witnesses(high).iter().all(informs_all))
                    .map(|high| high.index()),
            );
        }
        row
    };
    system.labels().map(row).collect()
}
