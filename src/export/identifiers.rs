//! Names and expressions for the C-like target languages.
//!
//! Every identifier starts with a prefix that its user chooses, so none is a keyword. It is ASCII, short, and
//! differs from all others in more than case, since some become file names.

use std::fmt::Write;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::model::{Atom, ComponentId, Expr, LabelId, LocationId, System, VariableId};

/// C99 tells identifiers apart by their first 63 characters, prefix included.
const LONGEST: usize = 40;

/// The tails of a system's identifiers. Each list has no repeats, through the whole system.
pub(super) struct Identifiers {
    pub components: IndexVec<ComponentId, String>,
    pub labels: IndexVec<LabelId, String>,
    /// With the component's name in front.
    pub locations: IndexVec<ComponentId, IndexVec<LocationId, String>>,
    /// With the component's name in front.
    pub variables: IndexVec<VariableId, String>,
}

impl Identifiers {
    pub fn new(system: &System) -> Self {
        let [mut components, mut labels, mut locations, mut variables] =
            std::array::from_fn(|_| Pool::default());
        let components: IndexVec<ComponentId, _> = system
            .components
            .iter()
            .map(|c| components.fresh(&c.name))
            .collect();
        let owned = |pool: &mut Pool, owner: ComponentId, name: &str| {
            pool.fresh(&format!("{}_{name}", components[owner]))
        };
        Self {
            labels: system
                .interactions
                .iter()
                .map(|interaction| labels.fresh(&interaction.name))
                .collect(),
            locations: (system.components.iter_enumerated())
                .map(|(id, component)| {
                    component
                        .locations
                        .iter()
                        .map(|name| owned(&mut locations, id, name))
                        .collect()
                })
                .collect(),
            variables: system
                .variables
                .iter()
                .map(|variable| owned(&mut variables, variable.owner, &variable.name))
                .collect(),
            components,
        }
    }
}

#[derive(Default)]
struct Pool(FxHashSet<String>);

impl Pool {
    fn fresh(&mut self, name: &str) -> String {
        let base = ascii(name);
        let (mut candidate, mut number) = (base.clone(), 1);
        while !self.0.insert(candidate.to_ascii_lowercase()) {
            number += 1;
            candidate = format!("{base}_{number}");
        }
        candidate
    }
}

/// Drops accents, and spells other letters by their code points.
pub(super) fn ascii(name: &str) -> String {
    let mut plain = String::new();
    for c in name.nfd().filter(|&c| !is_combining_mark(c)) {
        match c {
            _ if c.is_ascii_alphanumeric() => plain.push(c),
            _ if c.is_alphanumeric() => _ = write!(plain, "u{:04x}", u32::from(c)),
            _ => plain.push('_'),
        }
    }
    plain.truncate(LONGEST);
    plain
}

/// Users' text that can neither end a comment nor continue it on the next line.
pub(super) fn comment(text: &str) -> String {
    let harmless =
        |c: char| c.is_alphanumeric() || is_combining_mark(c) || "_-+.,:;()[]<>@&|!='".contains(c);
    text.chars()
        .take(500)
        .map(|c| if harmless(c) { c } else { ' ' })
        .collect()
}

/// How a language writes what the C-like operators do not cover.
pub(super) struct Dialect<'a> {
    /// Must give an operand: a name, or something in parentheses.
    pub atom: &'a dyn Fn(Atom) -> String,
    /// A function that compares two Booleans, if `==` will not do.
    pub same: Option<&'a str>,
}

impl Dialect<'_> {
    /// Always an operand, so that no precedence matters and no `!!` arises.
    pub fn spell(&self, expr: &Expr<Atom>) -> String {
        let each = |parts: &[Expr<Atom>]| {
            parts
                .iter()
                .map(|part| self.spell(part))
                .collect::<Vec<_>>()
        };
        match expr {
            Expr::Constant(value) => value.to_string(),
            Expr::Atom(atom) => (self.atom)(*atom),
            Expr::Not(inner) => format!("(!{})", self.spell(inner)),
            Expr::And(parts) => all(each(parts)),
            Expr::Or(parts) => any(each(parts)),
            Expr::Implies(left, right) => {
                format!("((!{}) || {})", self.spell(left), self.spell(right))
            }
            Expr::Iff(left, right) => match self.same {
                Some(function) => {
                    format!("{function}({}, {})", self.spell(left), self.spell(right))
                }
                None => format!("({} == {})", self.spell(left), self.spell(right)),
            },
            Expr::Named(named) => self.spell(&named.expr),
            _ => format!(
                "({})",
                expr.spell(&|&atom| (self.atom)(atom), &|n| n.to_string())
            ),
        }
    }

    /// The condition under which a component can take one of its transitions.
    pub fn can_take(&self, component: ComponentId, edge: &crate::model::Edge) -> String {
        all([
            (self.atom)(Atom::At(component, edge.from)),
            self.spell(&edge.guard),
        ])
    }
}

pub(super) fn all(operands: impl IntoIterator<Item = String>) -> String {
    join(operands, " && ", "true")
}

pub(super) fn any(operands: impl IntoIterator<Item = String>) -> String {
    join(operands, " || ", "false")
}

fn join(operands: impl IntoIterator<Item = String>, operator: &str, neutral: &str) -> String {
    let operands: indexmap::IndexSet<_> = operands
        .into_iter()
        .filter(|operand| operand != neutral)
        .collect();
    match &Vec::from_iter(operands)[..] {
        [] => neutral.to_owned(),
        [only] => only.clone(),
        several => format!("({})", several.join(operator)),
    }
}
