//! Everything that can be reached from a set, forwards or backwards.
//!
//! Each BDD operation costs at least the size of the set, however local the step. So neighbouring
//! relations are composed into clusters that take many steps in one operation, for as long as a
//! cluster stays small beside the set. A cluster is applied again only after one that it does not
//! commute with has added states.

use fixedbitset::FixedBitSet;

use super::{Relation, States};
use crate::work::{Meter, Metered, Work};

pub(crate) fn knob(name: &str, default: u64) -> u64 {
    std::env::var(name)
        .ok()
        .and_then(|v| v.parse().ok())
        .unwrap_or(default)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

#[derive(Clone)]
struct Cluster {
    /// Includes the step that changes nothing, so an image contains its argument.
    steps: Relation,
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
        let clusters = active.map(|relation| Ok(Cluster::new(relation.or_stay(meter)?, false)));
        let mut clusters = clusters.collect::<Metered<Vec<_>>>()?;
        clusters.sort_by_cached_key(|cluster| {
            let written = cluster.steps.written();
            std::cmp::Reverse((written.minimum(), written.maximum()))
        });
        Ok(Self { clusters, grain: 0 })
    }

    /// The states reachable from `from`.
    pub fn forward(&mut self, from: States, meter: &Meter<'_>) -> Metered<States> {
        self.close(from, Direction::Forward, None, None, meter)
    }

    /// The states of `within` that can reach `to`. No step may lead out of `within`.
    pub fn backward(&mut self, to: States, within: &States, meter: &Meter<'_>) -> Metered<States> {
        self.close(to, Direction::Backward, Some(within), None, meter)
    }

    /// The closure of `set`; or, if that meets `goal`, some part of it that does.
    pub fn close(
        &mut self,
        mut set: States,
        direction: Direction,
        within: Option<&States>,
        goal: Option<&States>,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        if set.is_empty() {
            return Ok(set);
        }
        self.clusters
            .iter_mut()
            .for_each(|cluster| cluster.pending = true);
        let (restart, div) = (knob("RESTART", 0) == 1, knob("DIV", 4) as usize);
        let (mut cursor, mut ops, start) = (0, 0, meter.used());
        loop {
            if set.size() / div > 2 * self.grain {
                self.coarsen(set.size() / div, meter)?;
                cursor = 0;
            }
            let count = self.clusters.len();
            let Some(index) = (cursor..count)
                .chain(0..cursor)
                .find(|&i| self.clusters[i].pending)
            else {
                if knob("TRACE", 0) > 0 {
                    eprintln!(
                        "  close {direction:?}: {} clusters, {ops} ops, size {}, {} ms",
                        count,
                        set.size(),
                        (meter.used() - start) / crate::work::MILLISECOND
                    );
                }
                return Ok(set);
            };
            ops += 1;
            let cluster = &mut self.clusters[index];
            let mut grown = match direction {
                Direction::Forward => cluster.steps.image(&set, meter)?,
                Direction::Backward => cluster.steps.preimage(&set, meter)?,
            };
            let mut changed = !grown.equals(&set, meter)?;
            if let Some(within) = within.filter(|_| changed) {
                grown = grown.and(within, meter)?;
                changed = !grown.equals(&set, meter)?;
            }
            cursor = index + 1;
            if changed {
                set = grown;
                if goal.map_or(Ok(false), |goal| set.intersects(goal, meter))? {
                    return Ok(set);
                }
                self.wake_neighbours(index);
                if restart {
                    cursor = 0;
                }
            }
            self.clusters[index].pending = changed && !self.clusters[index].transitive;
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
            while let [lower, upper, ..] = &mut self.clusters[index..] {
                if lower.refused_at < limit && lower.steps.size() + upper.steps.size() <= limit {
                    match lower.merged(upper, limit, meter)? {
                        Some(merged) => drop(self.clusters.splice(index..index + 2, [merged])),
                        None => lower.refused_at = limit,
                    }
                }
                index += 1;
            }
        }
        Ok(())
    }
}

impl Cluster {
    fn new(steps: Relation, transitive: bool) -> Self {
        Self {
            touched: steps.touched(),
            steps,
            transitive,
            refused_at: 0,
            pending: true,
        }
    }

    fn commutes_with(&self, other: &Self) -> bool {
        self.steps.written().is_disjoint(&other.touched)
            && other.steps.written().is_disjoint(&self.touched)
    }

    fn merged(&self, other: &Self, limit: usize, meter: &Meter<'_>) -> Metered<Option<Self>> {
        let budget = knob("MB", 30) * limit as Work;
        let small = |steps: Option<Relation>| steps.filter(|steps| steps.size() <= limit);
        let Some(mut steps) = small(meter.within(budget, || self.steps.then(&other.steps, meter))?)
        else {
            return Ok(None);
        };
        let mut transitive = self.transitive && other.transitive && self.commutes_with(other);
        // Squaring doubles the length of the paths that the cluster takes at once.
        while !transitive && knob("SQUARE", 1) == 1 {
            let Some(square) = small(meter.within(budget, || steps.then(&steps, meter))?) else {
                break;
            };
            transitive = square.equals(&steps, meter)?;
            steps = square;
        }
        Ok(Some(Self {
            pending: true,
            ..Self::new(steps, transitive)
        }))
    }
}
