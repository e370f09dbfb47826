//! The fewest arrows that pass a test which more arrows never fail, by implicit hitting sets.
//!
//! A set that fails yields clauses: sets of further arrows, of which every set that passes has one.
//! So a smallest set that hits all known clauses, if it passes, is a smallest that does.

use std::collections::BTreeSet;

use super::hitting::{complete, is_hit, least};
use crate::model::ComponentId;
use crate::work::{Halt, Meter, Metered};

/// From, and to.
pub(crate) type Link = (ComponentId, ComponentId);
pub(crate) type Arrows = BTreeSet<Link>;

pub(super) trait Test {
    fn passes(&mut self, arrows: &Arrows, meter: &Meter<'_>) -> Metered<bool>;
    /// Clauses that these arrows do not hit; none if they pass.
    fn conflicts(&mut self, arrows: &Arrows, meter: &Meter<'_>) -> Metered<Vec<Vec<Link>>>;
}

pub(super) struct Fewest<T> {
    pub test: T,
    clauses: Vec<Vec<Link>>,
    /// The fewest that are known to pass.
    pub best: Arrows,
}

impl<T: Test> Fewest<T> {
    /// `enough` must pass.
    pub fn below(test: T, enough: Arrows) -> Self {
        Self {
            test,
            clauses: Vec::new(),
            best: enough,
        }
    }

    /// Starts from none, and adds arrows until they pass. All arrows together must.
    pub fn grown(test: T, meter: &Meter<'_>) -> Metered<Self> {
        let mut search = Self::below(test, Arrows::new());
        search.best = search.grow(Arrows::new(), meter)?;
        Ok(search)
    }

    fn grow(&mut self, mut arrows: Arrows, meter: &Meter<'_>) -> Metered<Arrows> {
        loop {
            let conflicts = self.test.conflicts(&arrows, meter)?;
            if conflicts.is_empty() {
                return Ok(arrows);
            }
            if conflicts.iter().any(Vec::is_empty) {
                return Err(Halt::internal("no arrow tells two different states apart"));
            }
            complete(&conflicts, &mut arrows, meter)?;
            self.clauses.extend(conflicts);
        }
    }

    /// Drops arrows one at a time.
    pub fn trim(&mut self, meter: &Meter<'_>) -> Metered<()> {
        for arrow in self.best.clone() {
            let mut fewer = self.best.clone();
            fewer.remove(&arrow);
            meter.charge(fewer.len() + 4 * self.clauses.len())?;
            if self.clauses.iter().all(|clause| is_hit(clause, &fewer))
                && self.test.passes(&fewer, meter)?
            {
                self.best = fewer;
            }
        }
        Ok(())
    }

    /// When this returns, no smaller set hits every clause.
    pub fn minimise(&mut self, meter: &Meter<'_>) -> Metered<()> {
        while let Some(candidate) = least(self.clauses.clone(), self.best.len(), meter)? {
            let floor = candidate.len();
            let grown = self.grow(candidate, meter)?;
            if grown.len() < self.best.len() {
                self.best = grown;
            }
            if self.best.len() == floor {
                break;
            }
        }
        Ok(())
    }
}
