//! The game between the controller and the environment, laid out for people: who wins where, and
//! why. Everything comes from symbolic sets, so the number of states does not matter.

mod cause;
mod coverage;
mod errors;
mod explanation;
mod forced;
mod lost;
mod ranking;
#[cfg(test)]
mod tests;
mod why;

use std::sync::Arc;

use index_vec::IndexVec;

use self::cause::with_every_arrow;
pub(crate) use self::cause::{Cause, Remedy};
pub(crate) use self::coverage::{Coverage, Fate, Tally};
pub(crate) use self::errors::{Dilemma, ErrorGroup};
pub use self::explanation::Explanation;
#[cfg(test)]
pub(crate) use self::explanation::explain;
pub(crate) use self::explanation::{BRIEFLY, Narrowing};
pub(crate) use self::lost::Rank;
use self::lost::{Lost, lost_to_the_ideal};
use self::ranking::escapes_by_waiting;
pub(crate) use self::why::{Piece, Why, run_that_loses, why};
use crate::control::{Control, Phase, Stop};
use crate::explicit::{Run, State, Stepper};
use crate::model::{ComponentId, LabelId, LocationId, System};
use crate::symbolic::{Count, Encoding, Machine, States, Use};
use crate::synth::Refine;
use crate::synth::inquiry::{Arena, Frame, Setting};
use crate::work::{MILLISECOND, Meter, Metered, Work};

/// What a new game spends on layers. It is enough for all of them in most drawn models.
const FIRST_LAYERS: Work = 100 * MILLISECOND;

/// Exact numbers of reachable states. The attractor is the bad states, the forced and the blind.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Summary {
    pub reachable: Count,
    pub deadlock: Count,
    pub risk: Count,
    /// Only those that are no deadlock and no risk as well.
    pub breach: Count,
    pub attractor: Count,
    pub forced: Count,
    pub blind: Count,
    pub error_points: Count,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// Not reachable under the given priorities.
    Unreachable,
    Safe,
    /// Good moves lead here, and it is not lost, but it has a bad move.
    ErrorPoint,
    /// In the attractor: failure can come within `rank` steps, whatever the rules.
    Lost {
        rank: Rank,
        reason: Reason,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// A failure itself.
    Bad,
    /// Lost even if every component informed every other.
    Forced,
    /// Lost only for lack of an arrow.
    Blind,
}

/// The game of a system under its given priorities. Stored and forbidden rules play no part.
/// Where waits are allowed, arrows play none either: it is the game that the ideal wins.
pub(crate) struct Game {
    pub system: System,
    pub summary: Summary,
    /// A start that is lost, if any is.
    pub worst_start: State,
    pub error_groups: Vec<ErrorGroup>,
    /// A start is blind, so there are no error points; those of a controller with every arrow
    /// are listed in their place, since they show which arrows are missing.
    pub errors_assume_all_arrows: bool,
    encoding: Encoding,
    machine: Machine,
    reachable: States,
    frame: Frame,
    /// The attractor with the system's arrows, and with all arrows.
    drawn: Arc<Lost>,
    informed: Arc<Lost>,
    /// The machine that takes only good moves, and the error points that it reaches.
    careful: Option<Machine>,
    error_points: States,
    lost_shares: IndexVec<ComponentId, Vec<Option<f64>>>,
}

impl Game {
    /// Far from failure its ranks may be only bounds, until [`Self::count_steps`] has run.
    pub fn new(system: &System, control: &Control) -> Result<Self, Stop> {
        let meter = Meter::new(control);
        let mut game = Self::decided(system, &meter)?;
        game.find_error_points(&meter)?;
        game.count(&meter)?;
        meter.within(FIRST_LAYERS, || game.count_layers(&meter))?;
        Ok(game)
    }

    /// Makes every rank exact, while the game is in use. A stop keeps what has been counted.
    pub fn count_steps(&self, control: &Control) -> Result<(), Stop> {
        let meter = Meter::new(control);
        meter.enter(Phase::Layers);
        Ok(self.count_layers(&meter)?)
    }

    fn count_layers(&self, meter: &Meter<'_>) -> Metered<()> {
        let arena = (&self.encoding, &self.machine, &self.reachable);
        self.informed.count_layers(arena, meter)?;
        self.drawn.count_layers(arena, meter)
    }

    /// The number of steps up to which ranks are exact, unless all are.
    pub fn steps_counted(&self) -> Option<usize> {
        self.drawn.counted_up_to().or(self.informed.counted_up_to())
    }

    /// The game with its attractors, and nothing counted.
    fn decided(system: &System, meter: &Meter<'_>) -> Metered<Self> {
        let encoding = Encoding::new(system, Use::Often, meter)?;
        let arena = Arena::new(system, &encoding, meter)?;
        let setting = Setting {
            forbidden: Vec::new(),
            ..Setting::new(&arena, Refine::Auto)
        };
        let everyone = with_every_arrow(&setting);
        let frame = Frame::open(&setting, setting.base_alphabet(), meter)?;
        meter.enter(Phase::Attractor);
        let escapes = match system.allow_waits {
            true => escapes_by_waiting(system, &encoding),
            false => frame.escapes(&encoding, meter)?,
        };
        let hopeless = lost_to_the_ideal(&arena, meter)?;
        let lost_with = |escapes| Lost::new(&arena, &hopeless, escapes, meter).map(Arc::new);
        let drawn = lost_with(escapes)?;
        let wide = Frame::open(&everyone, everyone.base_alphabet(), meter)?;
        let informed = match system.allow_waits || wide.allowed == frame.allowed {
            true => Arc::clone(&drawn),
            false => lost_with(wide.escapes(&encoding, meter)?)?,
        };
        let blind = drawn.all.minus(&informed.all, meter)?;
        let lost_start =
            |lost: &Lost| Metered::Ok(encoding.pick(&lost.all.and(encoding.starts(), meter)?));
        let worst_start = lost_start(&informed)?.or(lost_start(&drawn)?);
        let (machine, reachable) = (arena.machine, arena.reachable);
        Ok(Self {
            system: system.clone(),
            summary: Summary::default(),
            worst_start: worst_start.unwrap_or_else(|| encoding.initial().clone()),
            error_groups: Vec::new(),
            errors_assume_all_arrows: blind.intersects(encoding.starts(), meter)?,
            careful: None,
            error_points: encoding.nothing(),
            lost_shares: IndexVec::new(),
            encoding,
            machine,
            reachable,
            frame,
            drawn,
            informed,
        })
    }

    fn count(&mut self, meter: &Meter<'_>) -> Metered<()> {
        let (encoding, reachable, lost) = (&self.encoding, &self.reachable, &self.drawn.all);
        let (bad, informed) = (&self.drawn.bad, &self.informed);
        let deadlock = encoding.deadlocks(reachable, meter)?;
        let risk = encoding.risky(&self.system, reachable, meter)?;
        self.summary = Summary {
            reachable: reachable.count(meter)?,
            deadlock: deadlock.count(meter)?,
            risk: risk.count(meter)?,
            breach: bad
                .minus(&deadlock.or(&risk, meter)?, meter)?
                .count(meter)?,
            attractor: lost.count(meter)?,
            forced: informed.all.minus(&informed.bad, meter)?.count(meter)?,
            blind: lost.minus(&informed.all, meter)?.count(meter)?,
            error_points: self.error_points.count(meter)?,
        };
        for (id, component) in self.system.components.iter_enumerated() {
            let mut shares = Vec::new();
            for location in component.locations.indices() {
                let at = encoding.at(&[(id, location)], meter)?;
                let part = lost.and(&at, meter)?.count(meter)?;
                let whole = reachable.and(&at, meter)?.count(meter)?;
                shares.push((!whole.is_zero()).then(|| part.share_of(&whole)));
            }
            self.lost_shares.push(shares);
        }
        Ok(())
    }

    /// Every start, or the first `most`.
    pub fn first_starts(&self, most: u64) -> Vec<State> {
        let (encoding, control) = (&self.encoding, Control::default());
        let nth = |index| encoding.nth(encoding.starts(), index, &Meter::new(&control));
        let mut starts = Vec::from_iter((0..most).map_while(|index| nth(index).ok()?));
        starts.sort_unstable();
        starts
    }

    /// The share of a location's reachable states that are lost; `None` if it has none.
    pub fn lost_share(&self, component: ComponentId, location: LocationId) -> Option<f64> {
        self.lost_shares[component][location.index()]
    }

    pub fn standing(&self, state: &State) -> Standing {
        let is_in = |set| self.encoding.contains(set, state);
        let overflowed = state.out_of_range(&self.system).map(|_| Rank::FAILURE);
        let rank = match overflowed.or_else(|| self.drawn.rank(&self.encoding, state)) {
            Some(rank) => rank,
            None if is_in(&self.error_points) => return Standing::ErrorPoint,
            None if is_in(&self.reachable) => return Standing::Safe,
            None => return Standing::Unreachable,
        };
        let reason = match rank {
            Rank::FAILURE => Reason::Bad,
            _ if is_in(&self.informed.all) => Reason::Forced,
            _ => Reason::Blind,
        };
        Standing::Lost { rank, reason }
    }

    /// Within how many steps, this one included, a move can end in failure; `None` if it is safe.
    pub fn distance_to_failure(&self, state: &State, label: LabelId) -> Option<Rank> {
        self.nearest_failure(&self.drawn, state, label)
            .map(|(rank, _)| rank.one_step_before())
    }

    /// The same for a controller that has every arrow.
    pub fn distance_with_every_arrow(&self, state: &State, label: LabelId) -> Option<Rank> {
        self.nearest_failure(&self.informed, state, label)
            .map(|(rank, _)| rank.one_step_before())
    }

    /// The environment's best reply to a ready move.
    pub fn worst_outcome(&self, state: &State, label: LabelId) -> Option<State> {
        let worst = |lost| Some(self.nearest_failure(lost, state, label)?.1);
        let any = || {
            Stepper::new(&self.system, &[])
                .outcomes(state, label)
                .next()
        };
        worst(&self.informed)
            .or_else(|| worst(&self.drawn))
            .or_else(any)
    }

    /// The outcome of a move with the least rank, if any has one.
    fn nearest_failure(&self, lost: &Lost, state: &State, label: LabelId) -> Option<(Rank, State)> {
        lost.nearest_failure(&self.system, &self.encoding, state, label)
    }

    /// A shortest run to a state: by good moves alone if they lead there.
    pub fn run_to(&self, state: &State, control: &Control) -> Result<Option<Run>, Stop> {
        let meter = Meter::new(control);
        meter.enter(Phase::Tracing);
        let model @ (_, encoding) = (&self.system, &self.encoding);
        let machine = match &self.careful {
            Some(careful) if encoding.contains(&self.error_points, state) => careful,
            _ => &self.machine,
        };
        let goal = encoding.singleton(state);
        Ok(machine.shortest_run(model, encoding.starts(), &goal, &self.reachable, &meter)?)
    }
}
