//! Invariants on states. No start breaks one. A step that would break the plant's does not exist; one that breaks a
//! requirement's leads to a risk.

use index_vec::IndexVec;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use crate::import::plant::{
    Atom, AutomatonId, Domain, Edge, EventId, MAX_LISTED_VALUES, Place, Plant, Read, Term,
    VariableId,
};

#[derive(Default)]
pub(super) struct StateInvariants {
    /// The plant's.
    pub given: Vec<Term>,
    /// The requirements', with names for their risks.
    pub required: Vec<(String, Term)>,
}

impl StateInvariants {
    pub fn enforce(self, plant: &mut Plant) -> Read<()> {
        let given: Vec<Term> = self.given.iter().flat_map(Term::conjuncts).collect();
        let mut readers = FxHashMap::<Atom, Vec<usize>>::default();
        for (index, invariant) in given.iter().enumerate() {
            for atom in invariant.atoms() {
                readers.entry(atom).or_default().push(index);
            }
        }
        let domains = IndexVec::from_iter(plant.variables.iter().map(|variable| variable.domain));
        for event in plant.events.indices() {
            let mut writers = Vec::new();
            let mut affected = IndexSet::<usize>::new();
            for &id in &plant.events[event].participants {
                let edges = plant.automata[id].edges[&event].iter();
                let changed = edges.flat_map(|edge| changes(id, edge));
                let readers = changed.filter_map(|atom| readers.get(&atom));
                let mut readers = readers.flatten().peekable();
                if readers.peek().is_some() {
                    writers.push(id);
                }
                affected.extend(readers);
            }
            if !writers.is_empty() {
                let invariants: Vec<Term> =
                    affected.iter().map(|&index| given[index].clone()).collect();
                preserve(&invariants, event, writers, &domains, plant)?;
            }
        }

        plant.initial.extend(given);
        if plant.has_no_start(&[]) {
            return Err(Place::default().refuse(
                "the model has no initial state: its initial predicates and plant invariants exclude each other",
            ));
        }
        let required = Vec::from_iter(self.required.iter().map(|(_, holds)| holds.clone()));
        if plant.has_no_start(&required) {
            plant.notes.push(
                "Every start breaks a state requirement, so no controller exists.".to_owned(),
            );
        } else {
            plant.initial.extend(required);
        }
        for (name, holds) in self.required {
            plant.risks.push((name, holds.not()));
        }
        Ok(())
    }
}

fn changes(id: AutomatonId, edge: &Edge) -> impl Iterator<Item = Atom> {
    let moves = (edge.from != edge.to).then(|| [edge.from, edge.to].map(|at| Atom::At(id, at)));
    let writes = edge.update.iter().map(|&(id, _)| Atom::Variable(id));
    moves.into_iter().flatten().chain(writes)
}

/// What an atom of the edge's own automaton is after the edge.
fn after(atom: Atom, edge: &Edge, plant: &Plant) -> Term {
    match atom {
        Atom::At(_, location) => Term::truth(edge.to == location),
        Atom::Variable(variable) if let Some(value) = edge.assigned(variable) => value.clone(),
        _ => now(atom, plant),
    }
}

fn now(atom: Atom, plant: &Plant) -> Term {
    match atom {
        Atom::Variable(variable) => plant.value_of(variable),
        _ => Term::atom(atom, Domain::Truth),
    }
}

fn owner(atom: Atom, plant: &Plant) -> Option<AutomatonId> {
    match atom {
        Atom::At(owner, _) => Some(owner),
        Atom::Variable(variable) => Some(plant.variables[variable].owner),
        Atom::Next(_) | Atom::Received => None,
    }
}

/// Guards the edges of one plant, the host, so that the invariants hold after the event.
fn preserve(
    invariants: &[Term],
    event: EventId,
    mut others: Vec<AutomatonId>,
    domains: &IndexVec<VariableId, Domain>,
    plant: &mut Plant,
) -> Read<()> {
    let is_plant = |&id: &AutomatonId| !plant.automata[id].requirement;
    let host = match others.iter().position(is_plant) {
        Some(position) => others.remove(position),
        None => {
            let name = format!("{}.keeps", plant.events[event].name);
            let host = plant.add_automaton(name, "", plant.events[event].place);
            plant.join_while(host, event, Term::truth(true))?;
            host
        }
    };
    let atoms = Term::all(invariants.iter().cloned()).atoms();
    // In CIF a value out of range is an error before any invariant is looked at, whoever assigns it.
    let overflow = |edge: &Edge| {
        let limits = edge.update.iter();
        let limits = limits.filter_map(|(id, value)| Some(domains[*id].limits(value.as_ref()?)));
        let beyond = limits.flatten().map(|limit| limit.not());
        Term::any(beyond.filter(|beyond| !edge.guard.and(beyond).never_holds()))
    };
    for &id in &plant.events[event].participants {
        let mut edges = plant.automata[id].edges[&event].iter();
        if id != host
            && !others.contains(&id)
            && edges.any(|edge| overflow(edge).constant() != Some(0))
        {
            others.push(id);
        }
    }
    let effect = |edge: &Edge| {
        let values = atoms.iter().filter_map(|atom| match atom {
            Atom::Variable(variable) => Some(edge.assigned(*variable).cloned()),
            _ => None,
        });
        values
            .chain([Term::number(edge.to as i64), overflow(edge)].map(Some))
            .collect()
    };
    for event in plant.settle(event, &others, &effect)? {
        let mut theirs = IndexMap::new();
        for &atom in &atoms {
            if let Some(id) = owner(atom, plant).filter(|id| others.contains(id)) {
                let next = |edge: &Edge| after(atom, edge, plant);
                theirs.insert(atom, plant.outcome(id, event, next, &now(atom, plant)));
            }
        }
        let elsewhere = others
            .iter()
            .map(|&id| plant.outcome(id, event, overflow, &Term::truth(false)));
        let elsewhere = Term::any(elsewhere);
        let mut guarded = Vec::new();
        for edge in std::mem::take(&mut plant.automata[host].edges[&event]) {
            for mut edge in with_listed_values(edge, host, plant)? {
                let overflows = overflow(&edge).or(&elsewhere);
                let allowed = allowed(invariants, host, &edge, &theirs, &overflows, plant);
                edge.guard = edge.guard.and(&allowed);
                guarded.push(edge);
            }
        }
        plant.join(host, event, guarded)?;
    }
    Ok(())
}

/// When the invariants let the host take this edge, while the others change their atoms as `theirs` says.
/// They let every step that `overflows` through.
fn allowed(
    invariants: &[Term],
    host: AutomatonId,
    edge: &Edge,
    theirs: &IndexMap<Atom, Term>,
    overflows: &Term,
    plant: &Plant,
) -> Term {
    let mut next = |atom| match owner(atom, plant) == Some(host) {
        true => Some(after(atom, edge, plant)),
        false => theirs.get(&atom).cloned(),
    };
    let changed: IndexSet<Atom> = changes(host, edge).chain(theirs.keys().copied()).collect();
    let is_touched = |invariant: &&Term| !invariant.atoms().is_disjoint(&changed);
    let touched = Vec::from_iter(invariants.iter().filter(is_touched));
    let kept = Term::all(touched.iter().map(|it| it.substitute(&mut next)));

    let hidden = [edge.guard.clone(), overflows.clone(), kept.not()];
    if Term::all(touched.into_iter().cloned().chain(hidden)).never_holds() {
        kept
    } else {
        kept.or(overflows)
    }
}

/// A guard cannot read the value that an input is about to take, so each value gets an edge.
fn with_listed_values(edge: Edge, host: AutomatonId, plant: &Plant) -> Read<Vec<Edge>> {
    let [(variable, None)] = edge.update[..] else {
        return Ok(vec![edge]);
    };
    let domain = plant.variables[variable].domain;
    if domain.size() > MAX_LISTED_VALUES {
        let input = &plant.automata[host];
        return Err(input.refuse(format!(
    "a plant invariant reads the input {input}, which has more values than the limit of {MAX_LISTED_VALUES}"
)));
    }
    let taking = |value| Edge {
        update: vec![(variable, Some(value))],
        ..edge.clone()
    };
    Ok(domain.values().map(taking).collect())
}
