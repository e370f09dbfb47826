//! The locations that a risk warns of. Where it negates one, those are the component's others.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Network;
use super::reads::Read;
use crate::model::syntax::{Reference, parse_expression};
use crate::model::{Comparison, Expr, Project};

pub(super) struct Dangers<'a> {
    project: &'a Project,
    definitions: FxHashMap<&'a str, Expr<Reference<'a>>>,
}

impl<'a> Dangers<'a> {
    pub fn new(project: &'a Project) -> Self {
        let definitions = project.definitions.iter().rev();
        let parsed = definitions.filter_map(|d| Some((&*d.name, parse_expression(&d.is).ok()?)));
        Self {
            project,
            definitions: parsed.collect(),
        }
    }

    /// Pushes the negations of `risk` down to its locations, through definitions.
    pub fn of(&self, risk: &str, network: &Network) -> BTreeSet<Read> {
        let tree = parse_expression(risk).ok();
        let mut open = Vec::from_iter(tree.iter().map(|tree| (tree, true)));
        let mut entered = FxHashSet::default();
        let mut dangerous = BTreeSet::new();
        let mut safe = FxHashMap::<usize, FxHashSet<usize>>::default();
        while let Some((expr, holds)) = open.pop() {
            match expr {
                Expr::Not(inner) => open.push((inner, !holds)),
                Expr::Implies(left, right) => open.extend([(&**left, !holds), (&**right, holds)]),
                Expr::Compare(how @ (Comparison::Equal | Comparison::Unequal), left, right)
                    if let Expr::Constant(value) = **right =>
                {
                    open.push((left, holds == (value == (*how == Comparison::Equal))));
                }
                Expr::Atom(Reference::Own(name)) if entered.insert((name.text, holds)) => {
                    open.extend(self.definitions.get(name.text).map(|tree| (tree, holds)));
                }
                Expr::Atom(Reference::At(component, location)) => {
                    let place = network.index_of(component.text).and_then(|c| {
                        let mut locations = self.project.components[c].locations.iter();
                        Some((c, locations.position(|name| name == location.text)?))
                    });
                    match place {
                        Some((c, l)) if holds => _ = dangerous.insert(Read::Location(c, l)),
                        Some((c, l)) => _ = safe.entry(c).or_default().insert(l),
                        None => {}
                    }
                }
                _ => open.extend(expr.operands().into_iter().map(|part| (part, holds))),
            }
        }
        for (c, safe) in safe {
            let all = 0..self.project.components[c].locations.len();
            let others = all.filter(|l| !safe.contains(l));
            dangerous.extend(others.map(|l| Read::Location(c, l)));
        }
        dangerous
    }
}
