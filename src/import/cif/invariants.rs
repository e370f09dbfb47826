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
use crate::import::Source;
use crate::import::plant::{Automaton, Edge, EventId, Place, Read, Term, member_name};

/// A component that only says when events may happen.
struct Gate {
    automaton: Automaton,
    conditions: IndexMap<EventId, Vec<Term>>,
}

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
                    let condition =
                        self.predicate(std::slice::from_ref(predicate), scope.into())?;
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
        for gate in collected.gates.into_values() {
            let id = self.plant.automata.push(gate.automaton);
            for (event, conditions) in gate.conditions {
                self.plant
                    .join(id, event, vec![Edge::new(0, 0, Term::all(conditions))])?;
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
        let holds = self.evaluate(goal, scope.into())?.truth(goal.place)?;
        let home = &self.scopes.list[scope];
        let name = member_name(
            &home.name,
            &format!("goal{}", self.plant.keep_alive.len() + 1),
        );
        let event = self
            .plant
            .add_event(member_name(&name, "reached"), false, goal.place);
        let watcher =
            self.plant
                .automata
                .push(Automaton::new(name, home.group().to_owned(), goal.place));
        self.plant.keep_alive.push(event);
        self.plant
            .join(watcher, event, vec![Edge::new(0, 0, holds)])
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
        let name = invariant
            .name
            .as_ref()
            .map(|name| member_name(&home.name, &name.text));
        collected.has_kindless |= invariant.role == Role::Unstated;
        let role = match (invariant.role, home.automaton()) {
            (Role::Unstated, Some((inherited, _))) => inherited,
            (stated, _) => stated,
        };
        let predicate = self
            .evaluate(&invariant.predicate, scope.into())?
            .truth(place)?;
        let (events, condition) = match &invariant.restricts {
            Restricts::Needs(events) => (events, applies.implies(&predicate)),
            Restricts::Disables(events) => (events, applies.implies(&predicate.not())),
            Restricts::States if role == Role::Requirement => {
                let name = collected.risk_name(name, &home.name, place);
                collected
                    .states
                    .required
                    .push((name, applies.implies(&predicate)));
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
            let name = name
                .clone()
                .unwrap_or_else(|| member_name(&event.name, suffix));
            let group = match home.group() {
                "" => &self.plant.automata[user].group,
                own => own,
            };
            let gate = collected
                .gates
                .entry((name.clone(), requirement))
                .or_insert_with(|| Gate {
                    automaton: Automaton {
                        requirement,
                        ..Automaton::new(name, group.to_owned(), place)
                    },
                    conditions: IndexMap::new(),
                });
            gate.automaton.described_at.push(place);
            gate.conditions
                .entry(id)
                .or_default()
                .push(condition.clone());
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
    (super::file_name(source), starts.collect())
}
