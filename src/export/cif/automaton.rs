//! A component as an automaton.

use index_vec::index_vec;

use super::Writer;
use crate::export::ExportError;
use crate::export::dialect::{CIF, outcome, outcome_count};
use crate::model::expr::Code;
use crate::model::names::quoted;
use crate::model::{Atom, ComponentId, Edge, Expr, Initial, Kind, LabelId, VariableId};

/// CIF cannot assign any value, so each outcome of a transition is an edge.
const MAX_OUTCOMES: usize = 1024;

impl Writer<'_> {
    /// `alphabet` is all that it takes part in.
    pub(super) fn automaton(
        &self,
        id: ComponentId,
        alphabet: &[LabelId],
        out: &mut String,
    ) -> Result<(), ExportError> {
        let component = &self.system.components[id];
        let (name, about) = (&self.names.components[id], self.about(&component.name));
        if self.inputs.contains(&id) {
            put!(
                out,
                "\ninput {} {name};{about}",
                self.type_of(component.variables[0])
            );
            return Ok(());
        }
        let kind = match component.requirement {
            false => "plant",
            true if self.is_verified => "supervisor",
            true => "requirement",
        };
        put!(out, "\n{kind} automaton {name}:{about}");
        if alphabet
            .iter()
            .any(|&label| self.system.sources(label, id).is_empty())
        {
            let events = alphabet
                .iter()
                .map(|&label| self.names.outer(&self.names.labels[label], Some(id)));
            put!(out, "  alphabet {};", Vec::from_iter(events).join(", "));
        }
        for &variable in &component.variables {
            put!(out, "  disc {};", self.declaration(variable));
        }
        let mut elements = index_vec![String::new(); component.locations.len()];
        for &location in &component.initial {
            put!(elements[location], "    initial;");
        }
        for location in component.locations.indices() {
            if component.finals.is_empty() || component.finals.contains(&location) {
                put!(elements[location], "    marked;");
            }
        }
        for edge in &component.edges {
            self.edge(id, edge, &mut elements[edge.from])?;
        }
        for (name, elements) in self.names.locations[id].iter().zip(elements) {
            put!(
                out,
                "  location {name}{}",
                if elements.is_empty() { ';' } else { ':' }
            );
            out.push_str(&elements);
        }
        put!(out, "end");
        Ok(())
    }

    fn type_of(&self, id: VariableId) -> String {
        match self.system.variables[id].range {
            None => "bool".to_owned(),
            Some(range) => format!("int[{}..{}]", range.low, range.high),
        }
    }

    fn declaration(&self, id: VariableId) -> String {
        let variable = &self.system.variables[id];
        let start = match variable.initial {
            Initial::Any => "in any".to_owned(),
            Initial::Truth(value) => format!("= {value}"),
            Initial::Number(value) => format!(
                "= {}",
                self.printer(Some(variable.owner))
                    .print(&self.system.literal(id, value))
            ),
        };
        format!("{} {} {start}", self.type_of(id), self.names.variables[id])
    }

    fn edge(&self, id: ComponentId, edge: &Edge, out: &mut String) -> Result<(), ExportError> {
        let event = self.names.outer(&self.names.labels[edge.label], Some(id));
        let guard = self.printer(Some(id)).print(&edge.guard);
        let when = if CIF.is_true(&guard) {
            String::new()
        } else {
            format!(" when {}", guard.text)
        };
        let goto = if edge.to == edge.from {
            String::new()
        } else {
            format!(" goto {}", self.names.locations[id][edge.to])
        };
        let count = outcome_count(self.system, edge);
        if count > MAX_OUTCOMES {
            return Err(ExportError::Unsayable {
                format: "CIF",
                what: format!(
                    "the `?` of {} on {}: it needs an edge for each outcome, and there are more than {MAX_OUTCOMES}",
                    quoted(&self.system.components[id].name),
                    quoted(&self.system.interactions[edge.label].name)
                ),
            });
        }
        let lead = if edge.update.is_empty() { "" } else { " do " };
        for choice in 0..count {
            let updates = outcome(self.system, edge, choice).into_iter();
            let updates =
                Vec::from_iter(updates.map(|(variable, expr)| self.assignment(variable, &expr)))
                    .join(", ");
            put!(out, "    edge {event}{when}{lead}{updates}{goto};");
        }
        Ok(())
    }

    fn assignment(&self, id: VariableId, expr: &Expr<Atom>) -> String {
        let (variable, name) = (&self.system.variables[id], &self.names.variables[id]);
        let mut value = self
            .printer(Some(variable.owner))
            .assigned(&Atom::Variable(id), expr);
        let (range, bounds) = (variable.bounds(), self.system.bounds_of(expr));
        // CIF's types refuse a value that is never in range, even on an edge that is never taken.
        if bounds.high < range.low || bounds.low > range.high {
            value = (CIF.choice)([CIF.truth(true), value, Code::operand(name)], Kind::Number);
        }
        format!("{name} := {value}")
    }
}
