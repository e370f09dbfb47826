//! Invariants, and the conditions on starts and final states that components state.
//!
//! | Invariant | Of a requirement | Of a plant |
//! |---|---|---|
//! | On states | A risk | A guard on each step that could break it |
//! | On an event | A requirement with one location | A plant with one location |

use indexmap::{IndexMap, IndexSet};

use super::Reader;
use super::scopes::ScopeId;
use super::state_invariants::StateInvariants;
use super::syntax::{Expression, Invariant, Restricts, Role};
use super::value::Sort;
use crate::import::Source;
use crate::import::plant::{Automaton, EventId, Place, Read, Term, member_name};

/// A component that only says when events may happen.
type Gate = (Automaton, IndexMap<EventId, Vec<Term>>);

#[derive(Default)]
struct Collected {
    states: StateInvariants,
    /// By name, and by whether it is a requirement.
    gates: IndexMap<(String, bool), Gate>,
    /// Restricted events that no automaton has.
    unused: IndexSet<String>,
    has_kindless: bool,
    /// For each file, where its lines start.
    lines: Vec<(String, Vec<usize>)>,
    risk_names: IndexMap<String, usize>,
}

impl<'a> Reader<'a> {
    /// State invariants are returned, since they need every interaction to be known.
    pub(super) fn read_conditions(
        &mut self,
        order: &[ScopeId],
        sources: &[Source],
    ) -> Read<StateInvariants> {
        let mut collected = Collected {
            lines: sources.iter().map(lines_of).collect(),
            ..Collected::default()
        };
        for &scope in order {
            for body in &self.scopes.list[scope].bodies {
                for predicate in &body.conditions.initial {
                    let condition = self.term(predicate, scope, Sort::Bool)?;
                    self.plant.initial.push(condition);
                }
                let marked = self.predicate(&body.conditions.marked, scope.into())?;
                self.plant.marked.push(marked);
                for goal in &body.conditions.goals {
                    self.goal(goal, scope)?;
                }
                for invariant in &body.conditions.invariants {
                    self.invariant(invariant, scope, &Term::truth(true), &mut collected)?;
                }
                for (index, location) in body.locations.iter().enumerate() {
                    for invariant in &location.conditions.invariants {
                        self.invariant(invariant, scope, &self.at(scope, index), &mut collected)?;
                    }
                }
            }
        }
        for (automaton, conditions) in collected.gates.into_values() {
            let id = self.plant.automata.push(automaton);
            for (event, conditions) in conditions {
                self.plant.join_while(id, event, Term::all(conditions))?;
            }
        }
        if collected.has_kindless {
            let note = "An invariant with no kind has that of its automaton, or else belongs to the plant.";
            self.plant.notes.push(note.to_owned());
        }
        self.plant.note(
            "Left out the invariants on events that no automaton has",
            &collected.unused,
        );
        Ok(collected.states)
    }

    /// A goal stays in reach just if a step that needs it, and changes nothing, stays alive.
    fn goal(&mut self, goal: &'a Expression, scope: ScopeId) -> Read<()> {
        let holds = self.term(goal, scope, Sort::Bool)?;
        let (home, plant) = (&self.scopes.list[scope], &mut self.plant);
        let name = member_name(&home.name, &format!("goal{}", plant.keep_alive.len() + 1));
        let event = plant.add_event(member_name(&name, "reached"), false, goal.place);
        let watcher = plant.add_automaton(name, home.group(), goal.place);
        plant.keep_alive.push(event);
        plant.join_while(watcher, event, holds)
    }

    /// `applies` says where the invariant is in force.
    fn invariant(
        &mut self,
        invariant: &'a Invariant,
        scope: ScopeId,
        applies: &Term,
        collected: &mut Collected,
    ) -> Read<()> {
        let place = invariant.predicate.place;
        let home = &self.scopes.list[scope];
        let name = (invariant.name.as_ref()).map(|name| member_name(&home.name, &name.text));
        collected.has_kindless |= invariant.role == Role::Unstated;
        let role = match (invariant.role, home.automaton()) {
            (Role::Unstated, Some((inherited, _))) => inherited,
            (stated, _) => stated,
        };
        let predicate = self.term(&invariant.predicate, scope, Sort::Bool)?;
        let (events, condition) = match &invariant.restricts {
            Restricts::Needs(events) => (events, applies.implies(&predicate)),
            Restricts::Disables(events) => (events, applies.implies(&predicate.not())),
            Restricts::States if role == Role::Requirement => {
                let name = collected.risk_name(name, &home.name, place);
                let holds = applies.implies(&predicate);
                collected.states.required.push((name, holds));
                return Ok(());
            }
            // ESCET's supervisors count on their state invariants to stop the steps that would break them.
            Restricts::States => {
                collected.states.given.push(applies.implies(&predicate));
                return Ok(());
            }
        };

        let requirement = matches!(role, Role::Requirement | Role::Supervisor);
        for id in self.events_named(events, scope)? {
            let event = &self.plant.events[id];
            let sender = || self.channels.get(&id)?.senders.keys().next();
            let Some(&user) = event.participants.first().or_else(sender) else {
                collected.unused.insert(event.name.clone());
                continue;
            };
            let suffix = if requirement { "needs" } else { "when" };
            let name = name.clone().unwrap_or(member_name(&event.name, suffix));
            let group = match home.group() {
                "" => &self.plant.automata[user].group,
                own => own,
            };
            let gate = collected.gates.entry((name.clone(), requirement));
            let (automaton, conditions) =
                gate.or_insert_with(|| (Automaton::new(name, group, place), IndexMap::new()));
            automaton.requirement = requirement;
            automaton.described_at.push(place);
            conditions.entry(id).or_default().push(condition.clone());
        }
        Ok(())
    }
}

impl Collected {
    /// An invariant without a name goes by its line.
    fn risk_name(&mut self, given: Option<String>, scope: &str, place: Place) -> String {
        let (file, starts) = &self.lines[place.file];
        let line = starts.partition_point(|&start| start <= place.offset) + 1;
        let name = given.unwrap_or_else(|| match scope {
            "" => format!("{file}, line {line}"),
            _ => format!("{scope} ({file}, line {line})"),
        });
        let uses = self.risk_names.entry(name.clone()).or_default();
        *uses += 1;
        if *uses == 1 {
            name
        } else {
            format!("{name}, number {uses}")
        }
    }
}

fn lines_of(source: &Source) -> (String, Vec<usize>) {
    let starts = source.text.match_indices('\n').map(|(at, _)| at + 1);
    (source.name(), starts.collect())
}
