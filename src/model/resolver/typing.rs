//! From the text of an expression to one that is resolved and well typed.

use std::ops::Range;

use super::{Context, Resolver};
use crate::model::names::{is_digits, quoted};
use crate::model::syntax::{Mistake, Name, Reference, Tree, parse_expression};
use crate::model::{Atom, Bounds, Comparison, Expr, Kind, VariableId};

/// What the place of an expression asks of it.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    Anything,
    Truth,
    /// A new value for this variable, which has this name.
    ValueFor(VariableId, &'a str),
}

impl Resolver<'_> {
    /// # Errors
    /// Every mistake. There are none if the only fault lies in a definition that the text uses.
    pub fn expression(
        &self,
        text: &str,
        context: Context<'_>,
        wanted: Wanted<'_>,
    ) -> Result<Expr<Atom>, Vec<Mistake>> {
        let mistake = |message: String, span| vec![Mistake { message, span }];
        if text.trim().is_empty() {
            return Err(mistake("the expression is empty".to_owned(), 0..0));
        }
        let tree = parse_expression(text).map_err(|mistake| vec![mistake])?;
        let mut typing = Typing {
            resolver: self,
            context,
            whole: 0..text.len(),
            mistakes: Vec::new(),
            is_sound: true,
        };
        let expr = match wanted {
            Wanted::Truth => typing.truth(&tree),
            _ => typing.any(&tree),
        };
        if !typing.is_sound {
            return Err(typing.mistakes);
        }
        let message = match wanted {
            Wanted::ValueFor(variable, name)
                if self.declared[variable].range.is_none()
                    && self.kind_of(&expr) == Kind::Number =>
            {
                let name = quoted(name);
                format!("{name} is a truth value; give it a range to count with it")
            }
            _ if self.bounds_of(&expr).is_none() => {
                "its arithmetic can pass 2,000,000,000,000,000,000, which is too large".to_owned()
            }
            _ => return Ok(expr),
        };
        Err(mistake(message, typing.whole))
    }

    fn range_of(&self, atom: Atom) -> Option<Bounds> {
        match atom {
            Atom::At(..) => None,
            Atom::Variable(variable) => self.declared[variable].range,
        }
    }

    pub(super) fn kind_of(&self, expr: &Expr<Atom>) -> Kind {
        expr.kind(&|&atom| self.range_of(atom))
    }

    pub(super) fn bounds_of(&self, expr: &Expr<Atom>) -> Option<Bounds> {
        expr.bounds(&|&atom| self.range_of(atom).unwrap_or(Bounds::TRUTH))
    }
}

struct Typing<'a> {
    resolver: &'a Resolver<'a>,
    context: Context<'a>,
    whole: Range<usize>,
    mistakes: Vec<Mistake>,
    is_sound: bool,
}

impl Typing<'_> {
    /// What is faulty stands in as `false`, which fits any place and so causes no further mistake.
    fn fail(&mut self, message: String, span: Range<usize>) -> Expr<Atom> {
        self.mistakes.push(Mistake { message, span });
        self.is_sound = false;
        Expr::Constant(false)
    }

    fn fail_in(&mut self, tree: &Tree<'_>, complaint: &str) -> Expr<Atom> {
        let names = tree.atoms();
        let ends = names.first().zip(names.last());
        let span = ends.map(|(first, last)| first.span().start..last.span().end);
        let span = span.unwrap_or(self.whole.clone());
        self.fail(format!("{} {complaint}", quoted(&tree.text())), span)
    }

    fn truth(&mut self, tree: &Tree<'_>) -> Expr<Atom> {
        let expr = self.any(tree);
        if self.resolver.kind_of(&expr) == Kind::Truth {
            return expr;
        }
        let complaint = "is a number, where a truth value is expected; compare it, as with `> 0`";
        self.fail_in(tree, complaint)
    }

    fn divisor(&mut self, tree: &Tree<'_>) -> Box<Expr<Atom>> {
        let expr = self.any(tree);
        let value = self.resolver.bounds_of(&expr).and_then(Bounds::only);
        if self.is_sound && !(expr.atoms().is_empty() && value.is_some_and(|value| value > 0)) {
            return Box::new(self.fail_in(tree, "is a divisor, and must be a positive constant"));
        }
        Box::new(expr)
    }

    fn any(&mut self, tree: &Tree<'_>) -> Expr<Atom> {
        match tree {
            Expr::Constant(value) => Expr::Constant(*value),
            Expr::Number(value) => Expr::Number(*value),
            Expr::Atom(reference) => self.reference(reference),
            Expr::Named(named) => self.any(&named.expr),
            Expr::Not(inner) => Expr::Not(self.truth(inner).into()),
            Expr::And(parts) => Expr::And(parts.iter().map(|part| self.truth(part)).collect()),
            Expr::Or(parts) => Expr::Or(parts.iter().map(|part| self.truth(part)).collect()),
            Expr::Implies(a, b) => Expr::Implies(self.truth(a).into(), self.truth(b).into()),
            Expr::Iff(a, b) => Expr::Iff(self.truth(a).into(), self.truth(b).into()),
            Expr::Negative(inner) => Expr::Negative(self.any(inner).into()),
            Expr::Sum(parts) => Expr::Sum(parts.iter().map(|part| self.any(part)).collect()),
            Expr::Product(a, b) => Expr::Product(self.any(a).into(), self.any(b).into()),
            Expr::Quotient(a, b) => Expr::Quotient(self.any(a).into(), self.divisor(b)),
            Expr::Remainder(a, b) => Expr::Remainder(self.any(a).into(), self.divisor(b)),
            Expr::Compare(comparison, a, b) => self.comparison(*comparison, a, b),
            Expr::Choice(parts) => {
                let [test, yes, no] = &**parts;
                Expr::Choice([self.truth(test), self.any(yes), self.any(no)].into())
            }
        }
    }

    fn comparison(&mut self, comparison: Comparison, a: &Tree<'_>, b: &Tree<'_>) -> Expr<Atom> {
        let sides = [a, b].map(|side| Box::new(self.any(side)));
        let is_truth = |side: &Expr<Atom>| self.resolver.kind_of(side) == Kind::Truth;
        let between_truths = sides.iter().all(|side| is_truth(side));
        let [a, b] = sides;
        match comparison {
            Comparison::Equal if between_truths => Expr::Iff(a, b),
            Comparison::Unequal if between_truths => Expr::Iff(a, Expr::Not(b).into()),
            _ => Expr::Compare(comparison, a, b),
        }
    }

    fn reference(&mut self, reference: &Reference<'_>) -> Expr<Atom> {
        let (component, member) = reference.names();
        let Some(component) = component else {
            return self.bare_name(member);
        };
        let owner = match self.resolver.component(component.text) {
            Ok(owner) => owner,
            Err(message) => return self.fail(message, component.span.clone()),
        };
        let atom = if matches!(reference, Reference::At(..)) {
            let location = self.resolver.location(owner, member.text);
            location.map(|location| Atom::At(owner, location))
        } else {
            (self.resolver.variable(owner, member.text)).map(Atom::Variable)
        };
        atom.map_or_else(|why| self.fail(why, member.span.clone()), Expr::Atom)
    }

    fn bare_name(&mut self, name: &Name<'_>) -> Expr<Atom> {
        let resolver = self.resolver;
        let variables = self.context.owner.map(|owner| &resolver.variables[owner]);
        if let Some(&variable) = variables.and_then(|variables| variables.get(name.text)) {
            return Expr::Atom(Atom::Variable(variable));
        }
        let lists = self.context.parts.into_iter();
        let lists = lists.chain([&resolver.definitions]);
        for list in lists.clone() {
            if let Some(&place) = list.places.get(name.text) {
                // A faulty definition is reported where it stands, and not at each use.
                self.is_sound &= list.resolved[place].is_some();
                return (list.resolved[place].clone()).map_or(Expr::Constant(false), Expr::Named);
            }
        }
        let defined = lists.flat_map(|list| list.places.keys().map(String::as_str));
        let message = match variables {
            _ if is_digits(name.text) => match name.text.parse() {
                Ok(number) => return Expr::Number(number),
                Err(_) => format!("the number {} is too large", quoted(name.text)),
            },
            Some(variables) => {
                let known = variables.keys().copied().chain(defined);
                resolver.missing("variable", name.text, known)
            }
            None => match resolver.hint(name.text, defined) {
                hint if hint.is_empty() => format!(
                    "write {} as `Component@location` or `Component.variable`, or define it",
                    quoted(name.text)
                ),
                hint => format!("there is no definition {}{hint}", quoted(name.text)),
            },
        };
        self.fail(message, name.span.clone())
    }
}
