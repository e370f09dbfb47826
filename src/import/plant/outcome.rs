//! What an automaton does on an event, as a term that another component can read.
//!
//! A component sees the state before a step, and not which edge its partner takes. So the edge must follow from the
//! state, as far as it matters; where it does not, the event is divided until it does.

use super::{AutomatonId, Edge, EventId, Plant, Read, Term};

/// With more edges from one location, their guards are not compared in pairs.
const MOST_COMPARED: usize = 64;

impl Plant {
    /// Divides the event until the state decides what `effect` says of the edge that each of `automata` takes.
    /// Returns the events that stand for it.
    pub fn settle(
        &mut self,
        event: EventId,
        automata: &[AutomatonId],
        effect: &dyn Fn(&Edge) -> Vec<Option<Term>>,
    ) -> Read<Vec<EventId>> {
        let mut events = vec![event];
        for &automaton in automata {
            for event in std::mem::take(&mut events) {
                let classes = classes(&self.automata[automaton].edges[&event], effect);
                if classes.len() <= 1 {
                    events.push(event);
                } else {
                    events.extend(self.divide(event, automaton, classes)?);
                }
            }
        }
        Ok(events)
    }

    fn divide(
        &mut self,
        event: EventId,
        chooser: AutomatonId,
        classes: Vec<Vec<Edge>>,
    ) -> Read<Vec<EventId>> {
        let automaton = &self.automata[chooser];
        // It would seem to stop each part of the event that it does not choose.
        if automaton.requirement && !self.events[event].controllable {
            return Err(automaton.refuse(format!(
    "the requirement {automaton} has a choice of edges for the uncontrollable event {}, \
     and other automata depend on which it takes",
    self.events[event]
)));
        }
        let participants = self.withdraw(event);
        let mut parts = Vec::new();
        for (index, class) in classes.into_iter().enumerate() {
            let part = self.add_part_of(event, &(index + 1).to_string());
            for (id, edges) in &participants {
                let edges = if *id == chooser { &class } else { edges };
                self.join(*id, part, edges.clone())?;
            }
            parts.push(part);
        }
        Ok(parts)
    }

    /// A new event for some of the ways in which `whole` happens.
    pub fn add_part_of(&mut self, whole: EventId, suffix: &str) -> EventId {
        let whole = &self.events[whole];
        self.divided.insert(whole.name.clone());
        let name = format!("{}.{suffix}", whole.name);
        self.add_event(name, whole.controllable, whole.place)
    }

    /// The `value` of the edge that the automaton takes; the event must be settled for it.
    /// `idle` stands in where a requirement has no edge and cannot stop the event. Elsewhere, no edge means no step.
    pub fn outcome(
        &self,
        id: AutomatonId,
        event: EventId,
        value: impl Fn(&Edge) -> Term,
        idle: &Term,
    ) -> Term {
        let automaton = &self.automata[id];
        let mut arms: Vec<(Vec<Term>, Term)> = Vec::new();
        for edge in &automaton.edges[&event] {
            let is_taken = match automaton.locations.len() {
                1 => edge.guard.clone(),
                _ => Term::at(id, edge.from).and(&edge.guard),
            };
            let value = value(edge);
            let mut compared = arms.iter_mut().take(MOST_COMPARED);
            match compared.find(|(_, known)| *known == value) {
                Some((tests, _)) => tests.push(is_taken),
                None => arms.push((vec![is_taken], value)),
            }
        }
        let can_idle = automaton.requirement && !self.events[event].controllable;
        let last = if can_idle { None } else { arms.pop() };
        let arms = arms.into_iter();
        let arms = Vec::from_iter(arms.map(|(tests, value)| (Term::any(tests), value)));
        Term::cases(&arms, last.as_ref().map_or(idle, |(_, value)| value))
    }
}

/// Sorts edges into few classes, so that two of a class that can be taken in one state have the same effect.
fn classes(edges: &[Edge], effect: &dyn Fn(&Edge) -> Vec<Option<Term>>) -> Vec<Vec<Edge>> {
    let mut sorted: Vec<&Edge> = edges.iter().collect();
    sorted.sort_by_key(|edge| edge.from);
    let mut classes: Vec<Vec<Edge>> = Vec::new();
    for siblings in sorted.chunk_by(|a, b| a.from == b.from) {
        let agree =
            |a: &Edge, b: &Edge| effect(a) == effect(b) || a.guard.and(&b.guard).never_holds();
        let mut local: Vec<Vec<&Edge>> = Vec::new();
        for &edge in siblings {
            let mut candidates = local
                .iter_mut()
                .take_while(|_| siblings.len() <= MOST_COMPARED);
            match candidates.find(|class| class.iter().all(|other| agree(edge, other))) {
                Some(class) => class.push(edge),
                None => local.push(vec![edge]),
            }
        }
        classes.resize(classes.len().max(local.len()), Vec::new());
        for (class, members) in classes.iter_mut().zip(local) {
            class.extend(members.into_iter().cloned());
        }
    }
    classes
}
