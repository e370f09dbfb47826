//! Error points: where the controller has a choice, and one option is wrong.
//!
//! They are the states that good moves reach and that have a bad move. Each interaction's are
//! partitioned by the escapes on offer, the fewest first.

use std::collections::BTreeSet;

use super::Game;
use super::lost::Lost;
use crate::control::{Control, Stop};
use crate::explicit::State;
use crate::model::{ComponentId, LabelId, System};
use crate::symbolic::{Count, Machine, States};
use crate::synth::inquiry::Frame;
use crate::work::{Meter, Metered};

/// A bad move's escapes combine in exponentially many ways; past this many, the rest share a group.
const MOST_GROUPS_PER_MOVE: usize = 12;

/// A state with a bad move, and the good moves that it could give way to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dilemma {
    pub state: State,
    pub bad_move: LabelId,
    pub visible: Vec<LabelId>,
    /// Each with the `(from, to)` arrows that it lacks.
    pub invisible: Vec<(LabelId, Vec<(ComponentId, ComponentId)>)>,
}

/// The error points with one bad move and one set of visible escapes.
#[derive(Clone, Debug)]
pub(crate) struct ErrorGroup {
    pub bad_move: LabelId,
    pub escapes: Vec<LabelId>,
    /// The group holds whatever the other groups of this move leave, so its escapes vary.
    pub mixed: bool,
    pub count: Count,
    pub(super) states: States,
}

impl Game {
    /// The attractor that says which moves are bad.
    fn judging(&self) -> &Lost {
        if self.errors_assume_all_arrows {
            &self.informed
        } else {
            &self.drawn
        }
    }

    pub(super) fn find_error_points(&mut self, meter: &Meter<'_>) -> Metered<()> {
        let (encoding, lost) = (&self.encoding, &self.judging().all);
        let served = encoding.starts().minus(lost, meter)?;
        if served.is_empty() {
            return Ok(());
        }
        let bad_moves = self.machine.moves_into(lost, meter)?;
        let careful = self.machine.avoiding(encoding, &bad_moves, meter)?;
        let region = careful.saturator(meter)?.forward(served, meter)?;
        let (mut all, mut groups) = (Vec::new(), Vec::new());
        for (label, bad) in bad_moves.iter_enumerated() {
            let errors = bad.and(&region, meter)?;
            groups.extend(self.grouped(label, errors.clone(), &careful, meter)?);
            all.push(errors);
        }
        self.error_points = encoding.any_of(all, meter)?;
        (self.error_groups, self.careful) = (groups, Some(careful));
        Ok(())
    }

    /// Peels groups off, each with as few escapes as the rest allows.
    fn grouped(
        &self,
        bad_move: LabelId,
        mut rest: States,
        careful: &Machine,
        meter: &Meter<'_>,
    ) -> Metered<Vec<ErrorGroup>> {
        let (encoding, frame, mut groups) = (&self.encoding, &self.frame, Vec::new());
        let mut offers: Vec<(LabelId, States)> = Vec::new();
        let needs_escapes = !rest.is_empty() && !self.system.allow_waits;
        for &low in frame
            .alphabet
            .cases_of(bad_move)
            .iter()
            .filter(|_| needs_escapes)
        {
            let here = rest.and(&encoding.at(&frame.alphabet.side(low).at, meter)?, meter)?;
            for (escape, at) in frame.places(frame.usable_above(low).collect(), encoding, meter)? {
                let offered = here.and(&careful.enabled[escape], meter)?.and(&at, meter)?;
                match offers.iter_mut().find(|(known, _)| *known == escape) {
                    Some((_, set)) => *set = set.or(&offered, meter)?,
                    None => offers.extend((!offered.is_empty()).then_some((escape, offered))),
                }
            }
        }
        while !rest.is_empty() {
            let (mut states, mut escapes) = (rest.clone(), Vec::new());
            let mixed = groups.len() == MOST_GROUPS_PER_MOVE;
            for (escape, offered) in offers.iter().filter(|_| !mixed) {
                match states.minus(offered, meter)? {
                    without if without.is_empty() => escapes.push(*escape),
                    without => states = without,
                }
            }
            escapes.sort_unstable();
            rest = rest.minus(&states, meter)?;
            groups.push(ErrorGroup {
                bad_move,
                escapes,
                mixed,
                count: states.count(meter)?,
                states,
            });
        }
        Ok(groups)
    }

    /// The error point with this index in a group; `None` past its end.
    pub fn sample(
        &self,
        group: usize,
        index: u64,
        control: &Control,
    ) -> Result<Option<Dilemma>, Stop> {
        let Some(group) = self.error_groups.get(group) else {
            return Ok(None);
        };
        let meter = Meter::new(control);
        let state = self.encoding.nth(&group.states, index, &meter)?;
        Ok(state.map(|state| self.dilemma(&state, group.bad_move)))
    }

    /// The good moves beside `bad_move`, which must be ready in `state`.
    pub fn dilemma(&self, state: &State, bad_move: LabelId) -> Dilemma {
        let lost = self.judging();
        let mut good = self.machine.enabled_in(&self.encoding, state);
        // A wait needs no escape.
        good.retain(|&it| {
            !self.system.allow_waits && self.nearest_failure(lost, state, it).is_none()
        });
        Dilemma::new(&self.system, &self.frame, state, bad_move, good.into_iter())
    }
}

impl Dilemma {
    /// Sorts the `good` moves of a state by whether `bad_move` can give way to them.
    pub(super) fn new(
        system: &System,
        frame: &Frame,
        state: &State,
        bad_move: LabelId,
        good: impl Iterator<Item = LabelId>,
    ) -> Self {
        let mut dilemma = Self {
            state: state.clone(),
            bad_move,
            visible: Vec::new(),
            invisible: Vec::new(),
        };
        for escape in good.filter(|&escape| escape != bad_move) {
            let pair @ (low, high) = frame.pair_in(state, bad_move, escape);
            if frame.is_usable(pair) {
                dilemma.visible.push(escape);
                continue;
            }
            // What the given priorities put below the move has to see the escape as well.
            let label = |case| frame.alphabet.side(case).label;
            let mut missing = BTreeSet::new();
            for low in frame.fixed.at_or_below(low) {
                for high in frame.fixed.at_or_above(high) {
                    missing.extend(system.missing_arrows(label(low), label(high)));
                }
            }
            dilemma.invisible.push((escape, Vec::from_iter(missing)));
        }
        dilemma
    }
}
