//! Answers by brute force, sharing nothing with the engine but the explicit stepper.

use std::collections::BTreeSet;

use crate::explicit::{StateSpace, Stepper};
use crate::model::{Rule, Side, System};

pub(crate) type Pairs = BTreeSet<Rule>;

pub(crate) fn space(system: &System, order: &[Rule]) -> StateSpace {
    StateSpace::explore_all(&Stepper::new(system, order), usize::MAX).unwrap()
}

/// Does a closed order leave the system safe, with its `keep_alive` interactions alive?
pub(crate) fn works(system: &System, order: &[Rule]) -> bool {
    works_under(&Stepper::new(system, order)).is_some()
}

/// The same for any controller, with all that it reaches.
pub(crate) fn works_under(stepper: &Stepper<'_>) -> Option<StateSpace> {
    let (system, space) = (
        stepper.system(),
        StateSpace::explore_all(stepper, usize::MAX).unwrap(),
    );
    let before = space.predecessors();
    let is_final = |index: usize| space.states[index].is_final(system);
    let works = space
        .states
        .iter()
        .all(|state| stepper.failure(state).is_none())
        && (!system.has_finals() || space.first_cut_off(is_final, &before).is_none())
        && system
            .kept_alive()
            .iter()
            .all(|&label| space.first_without(label, &before).is_none());
    works.then_some(space)
}

/// The cases of a side: itself, or with every participant's location filled in.
fn cases(system: &System, side: &Side, by_location: bool) -> Vec<Side> {
    let mut cases = vec![Side::plain(side.label)];
    for &component in system
        .participants(side.label)
        .iter()
        .filter(|_| by_location)
    {
        let places = side
            .location_of(component)
            .map_or_else(|| system.sources(side.label, component), |at| vec![at]);
        // A label that is never offered keeps one case, since transitivity passes through it.
        if !places.is_empty() {
            let extend = |case: &Side, at| Side {
                label: case.label,
                at: [&case.at[..], &[(component, at)]].concat(),
            };
            cases = cases
                .iter()
                .flat_map(|case| places.iter().map(|&at| extend(case, at)))
                .collect();
        }
    }
    cases
}

pub(crate) fn expand(system: &System, rules: &[Rule], by_location: bool) -> Pairs {
    let mut pairs = Pairs::new();
    for rule in rules {
        for low in cases(system, &rule.low, by_location) {
            pairs.extend(
                cases(system, &rule.high, by_location)
                    .into_iter()
                    .map(|high| Rule {
                        low: low.clone(),
                        high,
                    }),
            );
        }
    }
    pairs
}

pub(crate) fn close(mut pairs: Pairs) -> Pairs {
    loop {
        let chains = pairs.iter().flat_map(|a| {
            pairs.iter().filter(|b| a.high == b.low).map(|b| Rule {
                low: a.low.clone(),
                high: b.high.clone(),
            })
        });
        let fresh: Vec<Rule> = chains.filter(|pair| !pairs.contains(pair)).collect();
        if fresh.is_empty() {
            return pairs;
        }
        pairs.extend(fresh);
    }
}

fn is_legal(system: &System, pair: &Rule) -> bool {
    pair.low != pair.high
        && !system.interactions[pair.low.label].uncontrollable
        && system
            .missing_arrows(pair.low.label, pair.high.label)
            .next()
            .is_none()
        && !system
            .forbidden
            .iter()
            .any(|banned| banned.overlaps(pair, system))
}

/// Holds rules to the definition of a solution, and to being all of the closure.
pub(crate) fn assert_solves(system: &System, rules: &[Rule]) {
    let pairs = expand(system, &[&system.given[..], rules].concat(), true);
    assert_eq!(close(pairs.clone()), pairs, "the rules are not closed");
    assert!(
        pairs.iter().all(|pair| is_legal(system, pair)),
        "a pair is not legal"
    );
    assert!(
        works(system, &Vec::from_iter(pairs)),
        "the system is unsafe, or something dies"
    );
}

/// Calls `found` with the new pairs of every solution that only has pairs which can matter, until
/// it returns `true`. Each undecided pair that would block a reachable move is tried both ways.
/// `None` if that takes too long.
fn search(system: &System, by_location: bool, found: &mut dyn FnMut(Pairs) -> bool) -> Option<()> {
    const MOST_NODES: usize = 250;
    let (given, stepper) = (
        close(expand(system, &system.given, by_location)),
        Stepper::new(system, &[]),
    );
    let mut pending = vec![(given.clone(), Pairs::new())];
    for _ in 0..MOST_NODES {
        let Some((order, mut banned)) = pending.pop() else {
            return Some(());
        };
        if !order
            .iter()
            .all(|pair| is_legal(system, pair) && !banned.contains(pair))
        {
            continue;
        }
        let rules = Vec::from_iter(order.clone());
        if works(system, &rules) && found(&order - &given) {
            return Some(());
        }
        // If there is a run to a bad state, one of its steps must go; otherwise any step may.
        let space = space(system, &rules);
        let steps: Vec<_> = match space
            .states
            .iter()
            .position(|state| stepper.failure(state).is_some())
        {
            Some(bad) => space
                .run_to(bad)
                .steps()
                .map(|(state, label, _)| (state.clone(), label))
                .collect(),
            None => space
                .states
                .iter()
                .zip(&space.moves)
                .flat_map(|(s, moves)| moves.iter().map(|m| (s.clone(), m.0)))
                .collect(),
        };
        for (state, taken) in steps {
            let case = |label| {
                cases(system, &Side::plain(label), by_location)
                    .into_iter()
                    .find(|case| state.is_at(&case.at))
                    .unwrap()
            };
            for pair in stepper.ready(&state).into_iter().map(|rival| Rule {
                low: case(taken),
                high: case(rival),
            }) {
                if is_legal(system, &pair) && !banned.contains(&pair) {
                    pending.push((close(&order | &Pairs::from([pair.clone()])), banned.clone()));
                    banned.insert(pair);
                }
            }
        }
    }
    None
}

pub(crate) fn is_solvable(system: &System, by_location: bool) -> Option<bool> {
    let mut solvable = false;
    search(system, by_location, &mut |_| {
        solvable = true;
        true
    })?;
    Some(solvable)
}

/// The new pairs of plain solutions: every minimal one among them.
pub(crate) fn plain_solutions(system: &System) -> Option<Vec<Pairs>> {
    let mut all = Vec::new();
    search(system, false, &mut |pairs| {
        all.push(pairs);
        false
    })?;
    Some(all)
}
