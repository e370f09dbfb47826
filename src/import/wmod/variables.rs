//! Variables. In a module they are global; in a project each has an owner.
//!
//! One that a single automaton writes belongs to it. Any other becomes a component, which takes part in the events
//! that write it and works out the new value from the writers' states.

use indexmap::{IndexMap, IndexSet};

use super::Reader;
use super::bundle::Label;
use super::element::Element;
use super::modules::Site;
use super::value::{Range, Value};
use crate::import::plant::{
    Automaton, AutomatonId, Edge, EventId, Form, Operator, Plant, Read, Term, Variable, VariableId,
};
use crate::model::Comparison;
use crate::model::names::quoted;

impl<'a> Reader<'a> {
    pub(super) fn declare_variable(
        &mut self,
        element: &'a Element,
        name: &str,
        site: &Site<'a>,
    ) -> Read<Value> {
        element.allow(&["VariableRange", "VariableInitial", "VariableMarking"])?;
        let written = element.expression("VariableRange")?;
        let range = self.evaluate(written, site)?.range(written.place)?;
        let (low, high) = range.domain().bounds();
        if range.size() == 0 || i32::try_from(low).is_err() || i32::try_from(high).is_err() {
            return Err(written.place.refuse(format!(
                "the range of {} is empty, or does not fit 32 bits",
                quoted(name)
            )));
        }
        if let Range::Symbols(symbols) = &range {
            self.charge(symbols.len(), written.place)?;
            self.literals(symbols);
        }
        // The owner is chosen once every edge is known.
        let variable = Variable {
            name: name.to_owned(),
            owner: AutomatonId::new(0),
            domain: range.domain(),
            initial: None,
        };
        let id = self.plant.variables.push(variable);
        self.variables.push((id, element, site.clone()));
        Ok(range.holding(self.plant.value_of(id)))
    }

    pub(super) fn finish_variables(&mut self) -> Read<()> {
        let mut writers: index_vec::IndexVec<VariableId, IndexSet<AutomatonId>> = self
            .plant
            .variables
            .iter()
            .map(|_| IndexSet::new())
            .collect();
        for (id, automaton) in self.plant.automata.iter_enumerated() {
            for (variable, _) in automaton
                .edges
                .values()
                .flatten()
                .flat_map(|edge| &edge.update)
            {
                writers[*variable].insert(id);
            }
        }
        for (id, element, site) in std::mem::take(&mut self.variables) {
            self.start(id, element, &site)?;
            self.markings(id, element, &site)?;
            match Vec::from_iter(writers[id].iter().copied())[..] {
                [only] => self.plant.variables[id].owner = only,
                ref several => {
                    let name =
                        std::mem::replace(&mut self.plant.variables[id].name, "value".to_owned());
                    let group = self.modules[site.module].name.clone();
                    self.plant.variables[id].owner =
                        self.plant
                            .automata
                            .push(Automaton::new(name, group, element.place));
                    share(id, several, &mut self.plant)?;
                }
            }
        }
        Ok(())
    }

    /// A condition on one state.
    fn predicate(&mut self, element: &Element, site: &Site<'a>) -> Read<Term> {
        let holds = self.conjunction(&[element], site)?;
        if self.primed.is_empty() {
            Ok(holds)
        } else {
            Err(element
                .place
                .refuse("only an edge can speak of next values"))
        }
    }

    fn start(&mut self, id: VariableId, element: &Element, site: &Site<'a>) -> Read<()> {
        let holds = self.predicate(element.expression("VariableInitial")?, site)?;
        if let Form::Apply(Operator::Compare(Comparison::Equal), sides) = holds.form()
            && sides[0] == self.plant.value_of(id)
        {
            let (low, high) = sides[0].bounds();
            self.plant.variables[id].initial = sides[1]
                .constant()
                .filter(|value| (low..=high).contains(value));
        }
        self.plant.initial.push(holds);
        Ok(())
    }

    fn markings(&mut self, id: VariableId, element: &'a Element, site: &Site<'a>) -> Read<()> {
        let mut marked = IndexMap::<Label, Vec<Term>>::new();
        for marking in element
            .content()
            .filter(|child| child.tag == "VariableMarking")
        {
            let [proposition, predicate] = Vec::from_iter(marking.content())[..] else {
                return Err(marking.lacks("one proposition and one condition"));
            };
            let holds = self.predicate(predicate, site)?;
            for label in self.labels(proposition, site)? {
                marked.entry(label).or_default().push(holds.clone());
            }
        }
        for (label, cases) in marked {
            match label {
                Label::Accepting => self.plant.marked.push(Term::any(cases)),
                Label::Forbidden => self.plant.risks.push((
                    format!("{} forbidden", self.plant.variables[id].name),
                    Term::any(cases),
                )),
                Label::Other(name) => _ = self.remarks.propositions.insert(name),
                Label::Event(_) => {
                    return Err(element
                        .place
                        .refuse("this variable is marked with an event, and not a proposition"));
                }
            }
        }
        Ok(())
    }
}

/// Moves every update of the variable from the `writers` to its owner.
fn share(variable: VariableId, writers: &[AutomatonId], plant: &mut Plant) -> Read<()> {
    let mut events = IndexMap::<EventId, Vec<AutomatonId>>::new();
    for &id in writers {
        for (&event, edges) in &plant.automata[id].edges {
            if edges.iter().any(|edge| edge.assigned(variable).is_some()) {
                events.entry(event).or_default().push(id);
            }
        }
    }
    for (event, writers) in events {
        for event in plant.settle(event, &writers, &|edge| {
            vec![edge.assigned(variable).cloned()]
        })? {
            let edge = joint_edge(variable, event, &writers, plant);
            for &id in &writers {
                for edge in &mut plant.automata[id].edges[&event] {
                    edge.update.retain(|(target, _)| *target != variable);
                }
            }
            plant.join(plant.variables[variable].owner, event, vec![edge])?;
        }
    }
    Ok(())
}

/// Writers that take one step together must agree on the value.
fn joint_edge(
    variable: VariableId,
    event: EventId,
    writers: &[AutomatonId],
    plant: &Plant,
) -> Edge {
    let kept = plant.value_of(variable);
    let proposal = |&id: &AutomatonId| {
        let writes = plant.outcome(
            id,
            event,
            |edge| Term::truth(edge.assigned(variable).is_some()),
            &Term::truth(false),
        );
        let value = plant.outcome(
            id,
            event,
            |edge| edge.assigned(variable).unwrap_or(&kept).clone(),
            &kept,
        );
        (writes, value)
    };
    let proposals: Vec<(Term, Term)> = writers.iter().map(proposal).collect();
    let (next, later) = match &proposals[..] {
        [earlier @ .., (_, last)] => (Term::cases(earlier, last), &proposals[1..]),
        [] => (kept.clone(), &proposals[..]),
    };
    let agreement = Term::all(
        later
            .iter()
            .map(|(writes, value)| writes.implies(&value.equals(&next))),
    );
    Edge {
        update: vec![(variable, Some(next))],
        ..Edge::new(0, 0, agreement)
    }
}
