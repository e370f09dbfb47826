//! What a controller does about the error points.

use super::{Dilemma, Game};
use crate::control::{Control, Stop};
use crate::model::{Hold, Rule};
use crate::symbolic::{Count, Machine, States};
use crate::work::Meter;

/// What becomes of one error point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// It is still reached, and its bad move is blocked there.
    Blocked,
    OutOfReach,
    /// It is reached, and its bad move is enabled.
    Open,
}

/// How many error points have each [`Fate`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub blocked: Count,
    pub out_of_reach: Count,
    pub open: Count,
}

impl Tally {
    pub fn total<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let sum =
            |part: fn(&Self) -> &Count| Count::total(&Vec::from_iter(parts.clone().map(part)));
        Self {
            blocked: sum(|tally| &tally.blocked),
            out_of_reach: sum(|tally| &tally.out_of_reach),
            open: sum(|tally| &tally.open),
        }
    }
}

pub(crate) struct Coverage {
    /// One for each of the game's error groups.
    pub groups: Vec<Tally>,
    machine: Machine,
    reachable: States,
}

impl Game {
    /// `order` is the closure of the rules with the given priorities.
    pub fn coverage(
        &self,
        order: &[Rule],
        waits: &[Hold],
        control: &Control,
    ) -> Result<Coverage, Stop> {
        let meter = &Meter::new(control);
        let machine = Machine::under(&self.system, &self.encoding, order, waits, meter)?;
        let reachable = machine.reachable(&self.encoding, meter)?;
        let mut groups = Vec::new();
        for group in &self.error_groups {
            let reached = group.states.and(&reachable, meter)?;
            let enabled = &machine.enabled[group.bad_move];
            groups.push(Tally {
                blocked: reached.minus(enabled, meter)?.count(meter)?,
                out_of_reach: group.states.minus(&reachable, meter)?.count(meter)?,
                open: reached.and(enabled, meter)?.count(meter)?,
            });
        }
        Ok(Coverage {
            groups,
            machine,
            reachable,
        })
    }

    pub fn fate(&self, coverage: &Coverage, point: &Dilemma) -> Fate {
        let is_in = |set| self.encoding.contains(set, &point.state);
        if !is_in(&coverage.reachable) {
            Fate::OutOfReach
        } else if is_in(&coverage.machine.enabled[point.bad_move]) {
            Fate::Open
        } else {
            Fate::Blocked
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explicit::Stepper;
    use crate::model::closure;
    use crate::synth::{Options, Synthesis, synthesise};

    #[test]
    fn each_error_point_has_the_fate_that_listing_the_states_gives() {
        let control = Control::default();
        let mut seen = [0; 3];
        for system in crate::testing::random::systems(11, 3..=6).take(120) {
            let Synthesis::Solved(solution) = synthesise(&system, Options::default(), &control)
            else {
                continue;
            };
            let game = Game::new(&system, &control).unwrap();
            // Half of a solution leaves some error points open.
            let rules = &solution.controller().rules;
            for rules in [&rules[..], &rules[..rules.len() / 2]] {
                let order = closure(&system, system.given.iter().chain(rules)).unwrap();
                let coverage = game.coverage(&order, &[], &control).unwrap();
                let stepper = Stepper::new(&system, &order);
                let space = crate::testing::exhaustive::space(&system, &order);
                for (group, tally) in coverage.groups.iter().enumerate() {
                    let mut counts = [0; 3];
                    for point in (0..).map_while(|n| game.sample(group, n, &control).unwrap()) {
                        let fate = match space.states.contains(&point.state) {
                            false => Fate::OutOfReach,
                            true if stepper.is_enabled(&point.state, point.bad_move) => Fate::Open,
                            true => Fate::Blocked,
                        };
                        assert_eq!(game.fate(&coverage, &point), fate);
                        counts[fate as usize] += 1;
                        seen[fate as usize] += 1;
                    }
                    let tally = [&tally.blocked, &tally.out_of_reach, &tally.open];
                    assert_eq!(tally.map(Count::to_u64), counts.map(Some));
                }
            }
        }
        assert!(seen.iter().all(|&count| count > 0), "{seen:?}");
    }
}
