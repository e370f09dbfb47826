//! The local fix: synthesis on a localisation abstraction.
//!
//! A failure that takes many components can often be prevented by a few. So play the game on one
//! neighbourhood alone: a state is bad if the neighbourhood looks as it does in some bad state, and
//! the components outside may do anything. That game's size does not depend on the system's, and
//! rules that win it are safe. It can never prove that there are none.

use crate::model::{ComponentId, Rule, System};
use crate::synth::effort::{LARGEST_NEIGHBOURHOOD, MOST_CENTRES};
use crate::synth::exact::by_branching;
use crate::synth::problem::{Answer, Position, Setting};
use crate::work::{Meter, Metered};

pub(crate) struct Neighbourhood {
    /// The first is its centre.
    members: Vec<ComponentId>,
    /// Rules may use the drawn arrows from this many of the members. Informers get in each other's
    /// way, so fewer of them can do better.
    informers: usize,
}

/// Neighbourhoods around the components that inform the most others; small ones first.
pub(crate) fn neighbourhoods(system: &System) -> Vec<Neighbourhood> {
    let mut reach = vec![0_usize; system.components.len()];
    system
        .architecture
        .drawn()
        .iter()
        .for_each(|(from, _)| reach[from.index()] += 1);
    let mut centres: Vec<ComponentId> = system.components.indices().collect();
    centres.sort_by_key(|centre| std::cmp::Reverse(reach[centre.index()]));
    let mut all = Vec::new();
    for (place, &centre) in centres.iter().take(MOST_CENTRES).enumerate() {
        for (radius, members) in circles(system, centre).into_iter().enumerate() {
            for informers in [1, members.len()] {
                all.push((
                    place + radius,
                    Neighbourhood {
                        members: members.clone(),
                        informers,
                    },
                ));
            }
        }
    }
    all.sort_by_key(|&(rank, _)| rank);
    all.into_iter()
        .map(|(_, neighbourhood)| neighbourhood)
        .collect()
}

/// Growing sets around `centre`. Each takes in the component with the closest ties to the last
/// set, and that component's own partners in two-party interactions.
pub(crate) fn circles(system: &System, centre: ComponentId) -> Vec<Vec<ComponentId>> {
    let mut circles = Vec::new();
    let mut members = indexmap::IndexSet::new();
    let mut next = Some(centre);
    while let Some(newcomer) = next {
        members.insert(newcomer);
        let shared = system.components[newcomer]
            .edges
            .iter()
            .map(|edge| system.participants(edge.label));
        members.extend(shared.filter(|parties| parties.len() == 2).flatten());
        if members.len() > LARGEST_NEIGHBOURHOOD.min(system.components.len() - 1) {
            break;
        }
        circles.push(members.iter().copied().collect());
        let mut ties = vec![0_usize; system.components.len()];
        let arrows = system
            .architecture
            .drawn()
            .iter()
            .map(|&(from, to)| vec![from, to]);
        for parties in system
            .interactions
            .iter()
            .map(|i| i.participants.clone())
            .chain(arrows)
        {
            if parties.iter().any(|party| members.contains(party)) {
                parties
                    .iter()
                    .for_each(|party| ties[party.index()] += 12 / parties.len().min(12));
            }
        }
        let outside = system
            .components
            .indices()
            .filter(|c| !members.contains(c) && ties[c.index()] > 0);
        next = outside.min_by_key(|c| std::cmp::Reverse(ties[c.index()]));
    }
    circles
}

/// Rules that make the system safe by watching one neighbourhood. They ignore the goals.
pub(crate) fn local_fix(
    setting: &Setting<'_>,
    around: &Neighbourhood,
    meter: &Meter<'_>,
) -> Metered<Option<Vec<Rule>>> {
    let arena = setting.arena.focused_on(&around.members, meter)?;
    let setting = Setting {
        arena: &arena,
        goals: Vec::new(),
        ..setting.listening_to(&around.members[..around.informers])
    };
    let Some(root) = Position::root(&setting, meter)? else {
        return Ok(None);
    };
    Ok(match by_branching(&root, meter)?.map(|win| win.answer) {
        Some(Answer::Rules(rules)) => Some(rules),
        _ => None,
    })
}
