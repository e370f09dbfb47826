//! Every budget, share and size limit of the searches, each with its reason.
//!
//! They are counted work, never time. Each decides how soon an answer comes or how good it is; none
//! decides whether it is right.
//!
//! A *gain* is what a stage adds with all others on; `docs/synthesis.md` says how it was measured.
//! Rows are those of the paper's table, and the other names are examples, nets and plants.

use std::fmt;

use crate::work::{MILLISECOND, SECOND, Work};

// Cases

/// Splitting a whole interaction stops here, since its cases multiply. Single cases still split.
pub(super) const MOST_CASES: usize = 64;

// The exact searches

/// Error points that one case contributes before the solver is asked again. More save calls to the
/// solver, but the next proposal would have covered most of them anyway.
pub(super) const ERROR_POINTS_PER_ROUND: usize = 6;
/// After this many conflicts, splitting only what each one names is too slow a way forward.
pub(super) const CAREFUL_SPLITS: usize = 3;
/// Most searches end sooner than this, and so never pay for the argument from a lowest case.
pub(super) const LOWEST_WAITS: Work = 200 * MILLISECOND;
/// Most candidates fail within a few steps, where listing states is far quicker than BDDs.
pub(super) const LISTING_A_CANDIDATE: Work = 5 * MILLISECOND;
/// A listing can go on cheaply after its first failure, but later runs are longer and teach less.
pub(super) const NOGOODS_PER_CANDIDATE: usize = 3;
/// A guided walk finds a deep failure without a closure, or else it is soon clear that it will not.
pub(super) const GUIDED_RUN: Work = 20 * MILLISECOND;
/// How many times longer than the shortest such a walk may be. Any run makes a nogood.
pub(super) const HEURISTIC_WEIGHT: usize = 3;

// Short cuts

/// How long the exact searches have before a short cut's answer counts: theirs block less.
pub(super) const HEAD_START: Work = 20 * MILLISECOND;
/// Enough for the small neighbourhoods, which are the likeliest to do.
/// Gain: 20 CPUs are solved in 0.15 s, not 11 s.
pub(super) const LOCAL_FIXES: Work = 300 * MILLISECOND;
/// A dive that has not closed by then seldom does.
/// Gain: HypertorusGrid-d2k2p1b00 is solved in 1.4 s; without, not in 16 s.
pub(super) const DIVES: Work = 300 * MILLISECOND;
/// Where failure comes long after the wrong move, dives need the attractor to steer by.
/// Gain: AutoFlight-02b is solved in 6.5 s; without, not in 16 s.
pub(super) const GUIDING_A_DIVE: Work = SECOND;
/// The game on more components than this costs about as much as the whole.
pub(super) const LARGEST_NEIGHBOURHOOD: usize = 16;
/// Large systems repeat themselves, so further centres bring nothing new.
pub(super) const MOST_CENTRES: usize = 8;
/// A dive pays only if its priorities leave very few states.
pub(super) const DIVE_STATES: usize = 2000;
/// Dives that end at once cost next to nothing, so they need a limit of their own.
pub(super) const MOST_DIVES: usize = 3000;
/// If this many dives outgrow `DIVE_STATES`, the arrows are too few to make the system narrow.
pub(super) const MOST_WIDE_DIVES: usize = 20;

// A better solution

/// What `Prefer::First` will spend on telling the cost of its answer.
pub(super) const BRIEF_LOOK: Work = 20 * MILLISECOND;
/// Liveness costs about this many times as much as verifying, and a look that fails is wasted.
pub(super) const LIVENESS_PER_VERIFYING: Work = 3;
/// What `Prefer::Lively` may spend: about as long as people wait without wondering.
/// Gain: of the stages that take what the shares leave, widening cuts row 2.2 from 6 rules to 4.
/// Dropping rules before it takes that row from 1.2 s to 0.4 s, and after it row 2.1 from 91 to 86.
pub(super) const LIVELY: Work = 7 * SECOND;
/// What `Prefer::Fewest` spends on its proof when no time limit is set.
/// Gain: dropping rules first gives Parking-104 28 rules, not 72.
pub(super) const FEWEST: Work = 20 * SECOND;
/// A ceiling on rules or arrows above this makes a formula that the solver will not get through.
pub(super) const HIGHEST_CEILING: usize = 500;
/// What `another` spends on each rule that it tries to do without.
pub(super) const ALTERNATIVE: Work = 2 * SECOND;

/// A part of `lively`'s effort, in hundredths. Each stage has its own, so that a slow one cannot
/// starve the rest.
#[derive(Clone, Copy)]
pub(super) struct Share(Work);

impl Share {
    /// The whole attractor. Most stages need it, but they need time to use it too.
    pub const ROOT: Self = Self(25);
    /// Each costs little beside the attractor, and they are the likeliest to lose nothing.
    /// Gain: row 1.6 keeps 48,738 states, not 47,432. With harmless pairs, 18 readers and writers
    /// lose no interaction, not 6.
    pub const DIRECT_FIXES: Self = Self(10);
    /// Gain: rows 1.10 and 1.15 lose nothing after it, which spares them the local fixes.
    pub const QUICK_EDIT: Self = Self(1);
    /// They do without the attractor, so on large systems they are the only source of new answers.
    /// Gain: row 2.1 keeps 11,315 states, not 7,773, and row 1.16 a quarter more.
    pub const LOCAL_FIXES: Self = Self(4);
    /// A closure for each case of each rule.
    /// Gain: in row 1.16, 5 interactions never fire, not 7.
    pub const CASES: Self = Self(12);
    /// Listing the game, at about 25 units a move. A larger one would leave time for too few rounds.
    pub const LISTING: Self = Self(8);
    /// Each of the two climbs, while it still gains.
    /// Gain: on plain rules, 26 can die in Angiogenesis-01, not 62. On cases, row 1.2 keeps 1,086
    /// states, not 600.
    pub const CLIMB: Self = Self(15);
    /// A climb that has gained nothing for this long has had its easy gains.
    const IDLE_CLIMB: Self = Self(2);
    /// A complete search, which ends soon or hardly ever.
    /// Gain: on one random model of 150 nothing dies, where one interaction did; none elsewhere.
    pub const REVIVAL: Self = Self(2);

    /// A dive on sets that must keep everything alive. It mostly ends long before this.
    /// On a chain of five AGV systems it takes some 40 hundredths, and nothing dies after it.
    pub const LIVELY_DIVE: Self = Self(60);
    /// Solving the slices of a large ideal, which share one whole effort, and joining them.
    /// Gain: two AGV systems with a common zone keep 12.2 million states, not 8.3; and nothing dies
    /// in two linked groups of three `robots-apart`.
    pub const SLICES: Self = Self(250);
    /// Shortening the best waits, where they are too long to review.
    pub const SHORTER: Self = Self(10);
    /// Climbing on listed parts of a large ideal, and on one of them.
    pub const NEARBY: Self = Self(60);
    pub const ONE_PART: Self = Self(6);
    /// A short climb takes the easy gains, and gives the complete search a bound to beat.
    /// Gain: `robots-apart` keeps 688 states, not 312.
    pub const FIRST_WAIT_CLIMB: Self = Self(3);
    /// The complete search for the best waits ends soon on a small model, and never on a large one.
    /// Gain: its proof ends row 2.1 after 0.8 s, not 5.6 s.
    pub const BEST_WAITS: Self = Self(7);
    /// Each of the climbs on waits: before the rules are looked at, and after.
    /// Gain: the first keeps 688 states of `robots-apart`, not 94. The second turns 39 rules for
    /// three such robots into 10 waits.
    pub const WAIT_CLIMB: Self = Self(30);

    pub fn of(self, effort: Work) -> Work {
        effort / 100 * self.0
    }
}

/// Listing is not even tried if more states than this, for each second of effort, are not lost. A
/// climb would get too few rounds to beat dropping cases.
pub(super) const LISTED_STATES_PER_SECOND: u64 = 4000;
/// A look at a listed move takes a fraction of the time of a look at two BDD nodes.
pub(super) const LOOKS_PER_WORK: usize = 4;
/// Enough rounds to try most changes to a small order; a fresh one is then the better bet.
pub(super) const ROUNDS_BEFORE_A_RESTART: usize = 60;

/// How long a climb goes on without a gain.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    pub rounds: usize,
    pub work: Work,
}

impl Patience {
    /// Several restarts' worth for the usual effort.
    pub fn of(effort: Work) -> Self {
        Self {
            rounds: 10 * ROUNDS_BEFORE_A_RESTART * effort.div_ceil(LIVELY) as usize,
            work: Share::IDLE_CLIMB.of(effort),
        }
    }
}

// The fewest arrows

/// What any one trial architecture may take. There are many, and most are decided at once.
pub(super) const ARROW_TRIAL: Work = 150 * MILLISECOND;
/// Dropping arrows one by one takes a trial for each, so it has the most.
/// Gain: four silent CPUs keep everything alive on 4 arrows, not 6.
pub(super) const TRIMMING: Work = 5 * SECOND;
/// Looking for the fewest arrows within one neighbourhood after another.
/// Gain: 30 silent philosophers get 3 arrows, not 30.
pub(super) const ARROW_NEIGHBOURHOODS: Work = 1200 * MILLISECOND;
/// The same for one of them, which must leave time for the next.
pub(super) const ARROW_NEIGHBOURHOOD: Work = 2 * ARROW_TRIAL;
/// A count is proved quickly or not at all. Nothing else proves more than one arrow least.
pub(super) const ARROW_PROOF: Work = 800 * MILLISECOND;
/// Making the rules lively once the arrows are chosen; synthesis on those arrows can do more.
/// Gain: four silent CPUs keep 502 states, not 344.
pub(super) const POLISH: Work = 700 * MILLISECOND;

// The ideal

/// What measuring a solution against the ideal may cost. It comes after the solution, and seldom
/// takes longer than finding that did.
pub(super) const IDEAL: Work = 20 * SECOND;
/// After this share of a time limit, rules are looked for beside the ideal. Sooner would slow it down.
pub(super) const IDEAL_ALONE: f32 = 0.7;
/// A narrowed start with more names than this is not read anyway, so it may as well have parts.
pub(super) const LONGEST_UNNAMED_START: usize = 400;

// Waits on too few arrows

/// On a larger ideal, one round on a list costs more than one on sets.
pub(super) const MOST_LISTED_FOR_WAITS: u64 = 60_000;
/// Enough to list that many states of a plant with a few dozen interactions.
pub(super) const LISTING_THE_IDEAL: Work = 2 * SECOND;
/// On a larger set, a look at every interaction costs as much as the rest of a dive.
pub(super) const MOST_NODES_TO_SURVEY: usize = 3000;
/// What four looks at a listed move cost.
pub(super) const WORK_PER_LISTED_PASS: usize = 2;
/// The complete search starts afresh after this, and then after twice as much each time.
pub(super) const FIRST_WAIT_RESTART: Work = 5 * MILLISECOND;
/// After so many rounds without a step up, a climb takes a step down.
pub(super) const WAIT_ROUNDS_ASTRAY: usize = 40;
/// A round of a climb may cost this, or more once rounds have been seen to need it. One that fails
/// would cost many times as much as one that does not.
pub(super) const WAIT_ROUND: Work = 60 * MILLISECOND;
/// A climb on sets ends after this much without a gain, and later the longer it has gained.
pub(super) const IDLE_ON_SETS: Work = 500 * MILLISECOND;
/// A listed part of a large ideal has so many states, or so many times those of the solution in it.
pub(super) const NEARBY_STATES: u64 = 3000;
pub(super) const NEARBY_GROWTH: u64 = 3;
/// A larger slice would get too few rounds of a climb.
pub(super) const SLICE_STATES: u64 = 20_000;
/// So many parts in a row may bring no gain.
pub(super) const IDLE_PARTS: u64 = 2;
/// A climb ends after so many rounds without a gain.
pub(super) const WAIT_PATIENCE: usize = 1500;
/// What finding first rules to compare the waits with may cost, as a multiple of the effort.
/// Gain: three `robots-apart` keep 115 states, not 103.
pub(super) const RULES_BESIDE_WAITS: Work = 3;

// The fewest arrows for waits

/// Each is a clause. More save passes over the sets, but most would be hit by the same arrow.
pub(super) const CONFLICTS_PER_INTERACTION: usize = 4;
/// What deciding one trial architecture may take.
pub(super) const WAIT_TRIAL: Work = 150 * MILLISECOND;
/// Trimming a set of arrows, and proving it least.
pub(super) const ARROWS_FOR_WAITS: Work = 8 * SECOND;
/// The same for choosing which look-alike to show.
pub(super) const ARROWS_FOR_A_CAUSE: Work = SECOND;

// The trade between arrows and states

/// All that a hint at waits may hold up the end of a report.
pub(super) const TRADE_HINT: Work = 6 * SECOND;
/// The whole descent from the arrows that keep the ideal.
/// Gain: the cluster tool keeps everything alive on 7 arrows, not 54.
pub(super) const DESCENT: Work = 10 * SECOND;
/// Once a step has been found, what looking for a better one may cost.
/// Gain: 4 arrows keep every state of the AGV system, not 5.
pub(super) const BETTER_STEP: Work = 150 * MILLISECOND;
/// The same for any step that keeps everything alive, which decides where the knee is.
pub(super) const ANY_STEP: Work = SECOND;
/// Shedding needless waits where the descent is stuck.
pub(super) const WIDENING: Work = SECOND;
/// A climb on the arrows of one stage, and on those of all stages together.
pub(super) const IMPROVING_A_STAGE: Work = 200 * MILLISECOND;
pub(super) const IMPROVING_STAGES: Work = SECOND;
/// So many steps that each lose little may concern one interaction at once.
pub(super) const STEPS_PER_INTERACTION: usize = 3;
/// A descent drops one arrow in so many at once. With fewer it visits every count.
pub(super) const ARROWS_PER_STRIDE: usize = 7;
/// While some arrow costs under a twentieth of the moves, no merge is looked for.
pub(super) const SMALL_LOSS: f64 = 0.05;
/// The complete search for a lower knee seldom ends on a larger ideal than this,
pub(super) const MOST_STATES_FOR_A_PROOF: u64 = 1000;
/// so there it gets only this.
pub(super) const ARROWS_BELOW_THE_KNEE: Work = SECOND;

// Shorter waits

/// Two solutions keep about as much if the one has this share of the other's states.
pub(super) const ABOUT_AS_MUCH: f64 = 0.98;
/// What making waits short enough to review may cost.
pub(super) const SHORTENING: Work = 20 * SECOND;
/// All that a hint at them may hold up the end of a report.
pub(super) const SHORTER_HINT: Work = 10 * SECOND;
/// A long wait first tries to do without one in so many of the components that it reads.
pub(super) const READS_PER_BLUR: usize = 4;
/// Then it tries so many of them one at a time. The rest are missed more, and seldom do better.
pub(super) const BLURS_TRIED: usize = 3;

/// Work, as the log shows it.
pub(super) struct Spent(pub Work);

impl fmt::Display for Spent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.3} s of work", self.0 as f64 / SECOND as f64)
    }
}
