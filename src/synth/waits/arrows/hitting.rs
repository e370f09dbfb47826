//! Hitting sets: greedy ones, and a minimum one by branch and bound. Clauses that share no member
//! are solved apart, and a packing of disjoint clauses is the lower bound.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use crate::model::expr::with_stack_to_spare;
use crate::work::{Meter, Metered};

pub(super) fn is_hit<T: Ord>(clause: &[T], chosen: &BTreeSet<T>) -> bool {
    clause.iter().any(|member| chosen.contains(member))
}

/// Adds to `chosen` until every clause is hit, but for empty ones.
pub(super) fn complete<T: Ord + Copy>(
    clauses: &[Vec<T>],
    chosen: &mut BTreeSet<T>,
    meter: &Meter<'_>,
) -> Metered<()> {
    let mut open: Vec<&Vec<T>> = clauses.iter().collect();
    loop {
        charge(open.iter().copied(), meter)?;
        open.retain(|clause| !is_hit(clause, chosen));
        match most_wanted(&open) {
            Some(member) => chosen.insert(member),
            None => return Ok(()),
        };
    }
}

/// Of the shortest clause, the member that is in the most clauses.
fn most_wanted<T: Ord + Copy>(clauses: &[&Vec<T>]) -> Option<T> {
    let shortest = clauses.iter().min_by_key(|clause| clause.len())?;
    let uses = |member: &T| clauses.iter().filter(|c| c.contains(member)).count();
    shortest.iter().copied().min_by_key(|m| Reverse(uses(m)))
}

fn charge<'a, T: 'a>(clauses: impl Iterator<Item = &'a Vec<T>>, meter: &Meter<'_>) -> Metered<()> {
    meter.charge(10 + clauses.map(|clause| 2 + 2 * clause.len()).sum::<usize>())
}

/// A smallest set that hits every clause, if one has fewer than `limit` members.
pub(super) fn least<T: Ord + Copy>(
    mut clauses: Vec<Vec<T>>,
    limit: usize,
    meter: &Meter<'_>,
) -> Metered<Option<BTreeSet<T>>> {
    charge(clauses.iter(), meter)?;
    if clauses.iter().any(Vec::is_empty) {
        return Ok(None);
    }
    let units = clauses.iter().filter(|clause| clause.len() == 1);
    let mut chosen: BTreeSet<T> = units.map(|clause| clause[0]).collect();
    clauses.retain(|clause| !is_hit(clause, &chosen));
    clauses.sort_by_key(Vec::len);
    let groups = unrelated(clauses);
    let floors: Vec<usize> = groups.iter().map(|group| disjoint(group)).collect();
    let mut still_needed: usize = floors.iter().sum();
    if chosen.len() + still_needed >= limit {
        return Ok(None);
    }
    for (group, floor) in groups.into_iter().zip(floors) {
        still_needed -= floor;
        let room = limit - chosen.len() - still_needed;
        match with_stack_to_spare(|| with_or_without(group, room, meter))? {
            Some(members) => chosen.extend(members),
            None => return Ok(None),
        }
    }
    Ok(Some(chosen))
}

fn with_or_without<T: Ord + Copy>(
    mut clauses: Vec<Vec<T>>,
    limit: usize,
    meter: &Meter<'_>,
) -> Metered<Option<BTreeSet<T>>> {
    let Some(member) = most_wanted(&clauses.iter().collect::<Vec<_>>()) else {
        return Ok(Some(BTreeSet::new()));
    };
    let others = clauses.iter().filter(|clause| !clause.contains(&member));
    let mut with = least(others.cloned().collect(), limit - 1, meter)?;
    if let Some(members) = &mut with {
        members.insert(member);
    }
    for clause in &mut clauses {
        clause.retain(|&other| other != member);
    }
    let limit = with.as_ref().map_or(limit, BTreeSet::len);
    Ok(least(clauses, limit, meter)?.or(with))
}

/// The clauses in groups that share no member.
fn unrelated<T: Ord + Copy>(clauses: Vec<Vec<T>>) -> Vec<Vec<Vec<T>>> {
    let mut related = UnionFind::new(clauses.len());
    let mut first_use = BTreeMap::new();
    for (index, clause) in clauses.iter().enumerate() {
        for &member in clause {
            related.union(index, *first_use.entry(member).or_insert(index));
        }
    }
    let mut groups: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    for (index, clause) in clauses.into_iter().enumerate() {
        groups.entry(related.find(index)).or_default().push(clause);
    }
    groups.into_values().collect()
}

/// The number of some clauses that share no member, and so each need one of their own.
fn disjoint<T: Ord + Copy>(clauses: &[Vec<T>]) -> usize {
    let mut taken = BTreeSet::new();
    let mut count = 0;
    for clause in clauses {
        if !is_hit(clause, &taken) {
            taken.extend(clause.iter().copied());
            count += 1;
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Control;

    #[test]
    fn the_least_set_is_as_small_as_any() {
        let control = Control::default();
        let meter = Meter::new(&control);
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut clause = |_| rng.clone().choose_multiple(0..9_u32, rng.usize(1..=4));
            let clauses: Vec<Vec<u32>> = (0..12).map(&mut clause).collect();
            let hits = |set: &u32| clauses.iter().all(|c| c.iter().any(|m| set >> m & 1 == 1));
            let fewest = (0..512).filter(hits).map(u32::count_ones).min().unwrap() as usize;
            let found = least(clauses.clone(), 10, &meter).unwrap().unwrap();
            assert!(clauses.iter().all(|clause| is_hit(clause, &found)));
            assert_eq!(found.len(), fewest);
            assert_eq!(least(clauses, fewest, &meter), Ok(None));
        }
    }
}
