//! Locations and edges, and the conditions that they share with components.

use super::Parser;
use crate::import::cif::syntax::{
    Conditions, Edge, Expression, Invariant, Location, Name, Restricts, Role, Shape, Update, Usage,
};
use crate::import::cif::tokens::Kind;
use crate::import::plant::Read;

impl Parser<'_> {
    pub(super) fn location(&mut self) -> Read<Location> {
        self.take();
        let is_named = !self.sees(":") && !self.sees(";");
        let mut location = Location {
            name: is_named.then(|| self.identifier()).transpose()?,
            ..Location::default()
        };
        if self.eat(";") {
            return Ok(location);
        }
        self.expect(":")?;
        loop {
            self.skip_annotations()?;
            if self.sees("edge") {
                location.edges.push(self.edge()?);
            } else if self.eat("urgent") {
                // Urgency only stops time from passing.
                self.expect(";")?;
            } else if !self.condition(&mut location.conditions)? {
                return Ok(location);
            }
        }
    }

    /// `false` if none starts here.
    pub(super) fn condition(&mut self, conditions: &mut Conditions) -> Read<bool> {
        match self.next().text {
            "initial" => conditions.initial.extend(self.predicates()?),
            "marked" => conditions.marked.extend(self.predicates()?),
            "equation" => {
                self.take();
                conditions.equations.extend(self.list(|parser| {
                    let name = parser.identifier()?;
                    parser.expect("=")?;
                    Ok((name, parser.expression()?))
                })?);
            }
            "plant" | "requirement" | "supervisor" | "invariant" => {
                let role = self.role();
                self.eat("invariant");
                let invariants = self.list(|parser| parser.invariant(role))?;
                conditions.invariants.extend(invariants);
            }
            _ => return Ok(false),
        }
        self.expect(";")?;
        Ok(true)
    }

    fn predicates(&mut self) -> Read<Vec<Expression>> {
        let place = self.take().place;
        if self.sees(";") {
            let shape = Shape::Truth(true);
            return Ok(vec![Expression { place, shape }]);
        }
        self.list(Self::expression)
    }

    fn invariant(&mut self, role: Role) -> Read<Invariant> {
        let is_named = self.next().kind == Kind::Name && self.ahead(1).text == ":";
        let name = is_named.then(|| self.identifier()).transpose()?;
        self.eat(if is_named { ":" } else { "invariant" });
        let first = self.expression()?;
        let (predicate, restricts) = if self.eat("needs") {
            (self.expression()?, Restricts::Needs(events(first)?))
        } else if self.eat("disables") {
            (first, Restricts::Disables(events(self.expression()?)?))
        } else {
            (first, Restricts::States)
        };
        self.describe(predicate.place, true);
        Ok(Invariant {
            name,
            role,
            predicate,
            restricts,
        })
    }

    fn edge(&mut self) -> Read<Edge> {
        let place = self.take().place;
        let events = self.list(|parser| {
            if ["tau", "when", "now", "do"].contains(&parser.next().text) {
                return Err(place.refuse(
                    "this edge has the event `tau`, which is neither controllable nor uncontrollable: \
                     give it an event of its own",
                ));
            }
            Ok((parser.reference()?, parser.usage()?))
        })?;
        let guards = self.list_after("when", Self::expression)?;
        self.eat("now");
        let updates = self.list_after("do", Self::update)?;
        let target = self.eat("goto").then(|| self.identifier()).transpose()?;
        self.expect(";")?;
        Ok(Edge {
            events,
            guards,
            updates,
            target,
        })
    }

    fn usage(&mut self) -> Read<Usage> {
        if self.eat("?") {
            return Ok(Usage::Receive);
        }
        if !self.eat("!") {
            return Ok(Usage::Synchronise);
        }
        let has_value = ![",", ";", "when", "now", "do", "goto"].contains(&self.next().text);
        let value = has_value.then(|| self.expression()).transpose()?;
        Ok(Usage::Send(value))
    }

    fn update(&mut self) -> Read<Update> {
        if !self.eat("if") {
            let target = self.expression()?;
            self.expect(":=")?;
            return Ok(Update::Assign(target, self.expression()?));
        }
        self.nested(|parser| {
            let arms = parser.arms(|parser| parser.list(Self::update))?;
            let otherwise = parser.list_after("else", Self::update)?;
            parser.expect("end")?;
            Ok(Update::If(arms, otherwise))
        })
    }
}

/// One event or a set of them, which the grammar cannot tell from an expression.
fn events(written: Expression) -> Read<Vec<Name>> {
    let members = match written.shape {
        Shape::Set(members) => members,
        _ => vec![written],
    };
    let name = |member: Expression| match member.shape {
        Shape::Name(name) => Ok(name),
        _ => Err(member.place.refuse("expected the name of an event")),
    };
    members.into_iter().map(name).collect()
}
