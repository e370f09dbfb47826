//! Everything that can be reached from a set, forwards or backwards.
//!
//! Each BDD operation costs at least the size of the set, however local the step. So neighbouring
//! relations are composed into clusters that take many steps in one operation, for as long as a
//! cluster stays small beside the set. A cluster is applied again only after one that it does not
//! commute with has added states.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::{Relation, States};
use crate::work::{Halt, MILLISECOND, Meter, Metered, Work};

/// Sweeping settles most closures within this, and then no second thread is needed.
const SWEEPING_ALONE: Work = 300 * MILLISECOND;
/// A cluster may have up to this fraction of the set's nodes.
const CLUSTER_SHARE: usize = 2;
/// What one attempt to compose clusters may cost, for each node that the result may have.
const MERGE_EFFORT: Work = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// Which pending cluster comes next. Each is far better than the other on some models.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Schedule {
    /// The next one up, round and round: few operations, but the sets on the way may be large.
    Sweep,
    /// The lowest: many operations, on sets that stay regular.
    Saturate,
}

#[derive(Clone, Copy)]
pub(crate) struct Closure<'a> {
    pub direction: Direction,
    /// The result is kept inside these states. No step may lead out of them.
    pub within: Option<&'a States>,
    /// The closure may stop early once it meets these states.
    pub goal: Option<&'a States>,
}

impl Closure<'_> {
    pub const FORWARD: Self = Self {
        direction: Direction::Forward,
        within: None,
        goal: None,
    };
}

#[derive(Clone)]
struct Cluster {
    /// Includes the step that changes nothing, so an image contains its argument.
    steps: Arc<Relation>,
    touched: FixedBitSet,
    /// Whether one application does all that many would.
    transitive: bool,
    /// The size limit under which merging with the next cluster last failed.
    refused_at: usize,
    /// Whether it may still add to the set at hand.
    pending: bool,
}

/// Keeps its clusters, so that later closures over the same relations are cheaper.
#[derive(Clone)]
pub(crate) struct Saturator {
    /// From the bottom of the variable order to the top.
    clusters: Vec<Cluster>,
    /// The size limit that the clusters were last merged under.
    grain: usize,
}

impl Saturator {
    pub fn new<'a>(
        relations: impl IntoIterator<Item = &'a Relation>,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let active = relations.into_iter().filter(|relation| !relation.is_idle());
        let clusters = active.map(|relation| Ok(Cluster::new(relation.or_stay(meter)?)));
        let mut clusters = clusters.collect::<Metered<Vec<_>>>()?;
        clusters.sort_by_cached_key(|cluster| {
            let written = cluster.steps.written();
            std::cmp::Reverse((written.minimum(), written.maximum()))
        });
        Ok(Self { clusters, grain: 0 })
    }

    /// The states reachable from `from`.
    pub fn forward(&mut self, from: States, meter: &Meter<'_>) -> Metered<States> {
        self.close(from, Closure::FORWARD, meter)
    }

    /// The states of `within` that can reach `to`. No step may lead out of `within`.
    pub fn backward(&mut self, to: States, within: &States, meter: &Meter<'_>) -> Metered<States> {
        self.close(
            to,
            Closure {
                direction: Direction::Backward,
                within: Some(within),
                goal: None,
            },
            meter,
        )
    }

    pub fn close(
        &mut self,
        set: States,
        closure: Closure<'_>,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        let (saturating, mut swept) = (self.clone(), set.clone());
        if meter
            .within(SWEEPING_ALONE, || {
                self.grow(&mut swept, closure, Schedule::Sweep, meter)
            })?
            .is_some()
        {
            return Ok(swept);
        }
        let finish = |mut saturator: Self, mut set, schedule, meter: &Meter<'_>| {
            saturator
                .grow(&mut set, closure, schedule, meter)
                .map(|()| Some(set))
        };
        let closed = meter.race(
            |meter| finish(self.clone(), swept, Schedule::Sweep, meter),
            0,
            |meter| finish(saturating, set, Schedule::Saturate, meter),
        )?;
        closed.ok_or_else(|| Halt::internal("both schedules gave up"))
    }

    fn grow(
        &mut self,
        set: &mut States,
        closure: Closure<'_>,
        schedule: Schedule,
        meter: &Meter<'_>,
    ) -> Metered<()> {
        self.clusters
            .iter_mut()
            .for_each(|cluster| cluster.pending = !set.is_empty());
        let mut cursor = 0;
        loop {
            if set.size() / CLUSTER_SHARE > 2 * self.grain {
                self.coarsen(set.size() / CLUSTER_SHARE, meter)?;
                cursor = 0;
            }
            let count = self.clusters.len();
            let Some(index) = (cursor..count)
                .chain(0..cursor)
                .find(|&i| self.clusters[i].pending)
            else {
                return Ok(());
            };
            cursor = index + 1;
            let Some(grown) = self.clusters[index].grown(set, closure, meter)? else {
                self.clusters[index].pending = false;
                continue;
            };
            *set = grown;
            if closure
                .goal
                .map_or(Ok(false), |goal| set.intersects(goal, meter))?
            {
                return Ok(());
            }
            self.wake_neighbours(index);
            self.clusters[index].pending = !self.clusters[index].transitive;
            if schedule == Schedule::Saturate {
                cursor = 0;
            }
        }
    }

    fn wake_neighbours(&mut self, index: usize) {
        for other in 0..self.clusters.len() {
            let (a, b) = (&self.clusters[index], &self.clusters[other]);
            self.clusters[other].pending |= !b.pending && !a.commutes_with(b);
        }
    }

    /// Merges neighbours, pass after pass, while the results stay under `limit` nodes.
    fn coarsen(&mut self, limit: usize, meter: &Meter<'_>) -> Metered<()> {
        self.grain = limit;
        let mut count = usize::MAX;
        while self.clusters.len() < count {
            count = self.clusters.len();
            let mut index = 0;
            while let Some([lower, upper, ..]) = self.clusters.get_mut(index..) {
                if lower.refused_at < limit && lower.steps.size() + upper.steps.size() <= limit {
                    match composed(&lower.steps, &upper.steps, limit, meter)? {
                        Some(steps) => drop(
                            self.clusters
                                .splice(index..index + 2, [Cluster::new(steps)]),
                        ),
                        None => lower.refused_at = limit,
                    }
                }
                index += 1;
            }
        }
        self.clusters
            .iter_mut()
            .try_for_each(|cluster| cluster.square(limit, meter))
    }
}

impl Cluster {
    fn new(steps: Relation) -> Self {
        Self {
            touched: steps.touched(),
            steps: steps.into(),
            transitive: false,
            refused_at: 0,
            pending: true,
        }
    }

    fn commutes_with(&self, other: &Self) -> bool {
        self.steps.written().is_disjoint(&other.touched)
            && other.steps.written().is_disjoint(&self.touched)
    }

    /// `None` if the cluster adds nothing.
    fn grown(
        &self,
        set: &States,
        closure: Closure<'_>,
        meter: &Meter<'_>,
    ) -> Metered<Option<States>> {
        let mut grown = match closure.direction {
            Direction::Forward => self.steps.image(set, meter)?,
            Direction::Backward => self.steps.preimage(set, meter)?,
        };
        if let Some(within) = closure.within
            && !grown.equals(set, meter)?
        {
            grown = grown.and(within, meter)?;
        }
        Ok((!grown.equals(set, meter)?).then_some(grown))
    }

    /// Each squaring doubles the length of the paths that the cluster takes at once.
    fn square(&mut self, limit: usize, meter: &Meter<'_>) -> Metered<()> {
        while !self.transitive
            && self.steps.size() <= limit
            && let Some(square) = composed(&self.steps, &self.steps, limit, meter)?
        {
            self.transitive = square.equals(&self.steps, meter)?;
            self.touched = square.touched();
            self.steps = square.into();
        }
        Ok(())
    }
}

fn composed(
    first: &Relation,
    second: &Relation,
    limit: usize,
    meter: &Meter<'_>,
) -> Metered<Option<Relation>> {
    let both = meter.within(MERGE_EFFORT * limit as Work, || first.then(second, meter))?;
    Ok(both.filter(|both| both.size() <= limit))
}
