//! Answers by brute force, sharing nothing with the engine but the explicit stepper.

use std::collections::BTreeSet;

use crate::explicit::{StateSpace, Stepper};
use crate::model::{LabelId, Rule, Side, System};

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
        StateSpace::explore_all(stepper, usize::MAX)?,
    );
    let before = space.predecessors();
    let is_final = |index: usize| space.states[index].is_final(system);
    let is_alive = |&label: &LabelId| space.first_without(label, &before).is_none();
    let works = space.states.iter().all(|it| stepper.failure(it).is_none())
        && (!system.has_finals() || space.first_cut_off(is_final, &before).is_none())
        && system.kept_alive().iter().all(is_alive);
    works.then_some(space)
}

/// The cases of a side: itself, or with every participant's location filled in.
fn cases(system: &System, side: &Side, by_location: bool) -> Vec<Side> {
    let mut cases = vec![Side::plain(side.label)];
    let located = system
        .participants(side.label)
        .iter()
        .filter(|_| by_location);
    for &component in located {
        let places = match side.location_of(component) {
            Some(at) => vec![at],
            None => system.sources(side.label, component),
        };
        // A label that is never offered keeps one case, since transitivity passes through it.
        if !places.is_empty() {
            let extend = |case: &Side, at| Side {
                label: case.label,
                at: [&case.at[..], &[(component, at)]].concat(),
            };
            let longer = cases
                .iter()
                .flat_map(|case| places.iter().map(|&at| extend(case, at)));
            cases = longer.collect();
        }
    }
    cases
}

pub(crate) fn expand(system: &System, rules: &[Rule], by_location: bool) -> Pairs {
    let mut pairs = Pairs::new();
    for rule in rules {
        for low in cases(system, &rule.low, by_location) {
            for high in cases(system, &rule.high, by_location) {
                let low = low.clone();
                pairs.insert(Rule { low, high });
            }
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

pub(crate) fn is_legal(system: &System, pair: &Rule) -> bool {
    let (low, high) = (pair.low.label, pair.high.label);
    pair.low != pair.high
        && !system.interactions[low].uncontrollable
        && system.missing_arrows(low, high).next().is_none()
        && !system.forbidden.iter().any(|it| it.overlaps(pair, system))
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
    let given = close(expand(system, &system.given, by_location));
    let stepper = Stepper::new(system, &[]);
    let is_open = |pair: &Rule, banned: &Pairs| is_legal(system, pair) && !banned.contains(pair);
    let mut pending = vec![(given.clone(), Pairs::new())];
    for _ in 0..MOST_NODES {
        let Some((order, mut banned)) = pending.pop() else {
            return Some(());
        };
        if !order.iter().all(|pair| is_open(pair, &banned)) {
            continue;
        }
        let rules = Vec::from_iter(order.clone());
        if works(system, &rules) && found(&order - &given) {
            return Some(());
        }
        // If there is a run to a bad state, one of its steps must go; otherwise any step may.
        let space = space(system, &rules);
        let mut steps = Vec::new();
        if let Some(bad) =
            (0..space.states.len()).find(|&s| stepper.failure(&space.states[s]).is_some())
        {
            let run = space.run_to(bad);
            steps.extend(run.steps().map(|(state, label, _)| (state.clone(), label)));
        } else {
            for (state, moves) in space.states.iter().zip(&space.moves) {
                steps.extend(moves.iter().map(|&(label, _)| (state.clone(), label)));
            }
        }
        for (state, taken) in steps {
            let case = |label| {
                let mut cases = cases(system, &Side::plain(label), by_location).into_iter();
                cases.find(|case| state.is_at(&case.at)).unwrap()
            };
            for rival in stepper.ready(&state) {
                let [low, high] = [taken, rival].map(case);
                let pair = Rule { low, high };
                if is_open(&pair, &banned) {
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
