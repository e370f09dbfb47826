//! A component as an automaton.

use index_vec::index_vec;

use super::Writer;
use crate::export::ExportError;
use crate::export::dialect::{CIF, outcome, outcome_count};
use crate::export::subject::unsayable;
use crate::export::text::{commas, text_if};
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
            let kind = self.type_of(component.variables[0]);
            put!(out, "\ninput {kind} {name};{about}");
            return Ok(());
        }
        let kind = match component.requirement {
            false => "plant",
            true if self.is_verified => "supervisor",
            true => "requirement",
        };
        put!(out, "\n{kind} automaton {name}:{about}");
        let is_blocked = |&label: &LabelId| self.system.sources(label, id).is_empty();
        let event = |&label: &LabelId| self.names.outer(&self.names.labels[label], Some(id));
        if alphabet.iter().any(is_blocked) {
            put!(out, "  alphabet {};", commas(alphabet.iter().map(event)));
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
            let end = if elements.is_empty() { ';' } else { ':' };
            put!(out, "  location {name}{end}");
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
        let printer = self.printer(Some(variable.owner));
        let start = match variable.initial {
            Initial::Any => "in any".to_owned(),
            Initial::Truth(value) => format!("= {value}"),
            Initial::Number(n) => format!("= {}", printer.print(&self.system.literal(id, n))),
        };
        format!("{} {} {start}", self.type_of(id), self.names.variables[id])
    }

    fn edge(&self, id: ComponentId, edge: &Edge, out: &mut String) -> Result<(), ExportError> {
        let event = self.names.outer(&self.names.labels[edge.label], Some(id));
        let guard = self.printer(Some(id)).print(&edge.guard);
        let when = text_if(!CIF.is_true(&guard), format!(" when {guard}"));
        let to = &self.names.locations[id][edge.to];
        let goto = text_if(edge.to != edge.from, format!(" goto {to}"));
        let count = outcome_count(self.system, edge);
        if count > MAX_OUTCOMES {
            let owner = quoted(&self.system.components[id].name);
            let label = quoted(&self.system.interactions[edge.label].name);
            let why = format!(
                "it needs an edge for each outcome, and there are more than {MAX_OUTCOMES}"
            );
            return unsayable("CIF", format!("the `?` of {owner} on {label}: {why}"));
        }
        let lead = if edge.update.is_empty() { "" } else { " do " };
        for choice in 0..count {
            let updates = outcome(self.system, edge, choice).into_iter();
            let updates = commas(updates.map(|(variable, expr)| self.assignment(variable, &expr)));
            put!(out, "    edge {event}{when}{lead}{updates}{goto};");
        }
        Ok(())
    }

    fn assignment(&self, id: VariableId, expr: &Expr<Atom>) -> String {
        let (variable, name) = (&self.system.variables[id], &self.names.variables[id]);
        let printer = self.printer(Some(variable.owner));
        let mut value = printer.assigned(&Atom::Variable(id), expr);
        let (range, bounds) = (variable.bounds(), self.system.bounds_of(expr));
        // CIF's types refuse a value that is never in range, even on an edge that is never taken.
        if bounds.high < range.low || bounds.low > range.high {
            value = (CIF.choice)([CIF.truth(true), value, Code::operand(name)], Kind::Number);
        }
        format!("{name} := {value}")
    }
}
