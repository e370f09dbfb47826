//! Named expressions: a project's definitions, or the parts of one wait.

use std::sync::Arc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::editing::references;
use super::{Context, Resolver, Wanted};
use crate::model::names::{KEYWORDS, is_digits, is_name, quoted};
use crate::model::syntax::{Mistake, Reference};
use crate::model::{Atom, Bounds, ComponentId, Definition, Named, Term};

#[derive(Default)]
pub(crate) struct Definitions {
    /// Each name's place in the list as written.
    pub(super) places: FxHashMap<String, usize>,
    /// By that place; `None` for one that is faulty.
    pub resolved: Vec<Option<Arc<Named<Atom>>>>,
    /// The sound ones, each after all that it uses.
    pub ordered: Vec<Term>,
    /// Each with its definition's place.
    pub mistakes: Vec<(usize, Mistake)>,
}

impl Definitions {
    pub fn known(terms: &[Term]) -> Self {
        let places = terms.iter().enumerate();
        Self {
            places: places.map(|(at, term)| (term.name.clone(), at)).collect(),
            resolved: terms.iter().map(|term| Some(term.0.clone())).collect(),
            ..Self::default()
        }
    }

    fn blame(&mut self, place: usize, message: String) {
        let span = 0..0;
        self.mistakes.push((place, Mistake { message, span }));
    }
}

impl Resolver<'_> {
    /// The parts of a wait by `owner`; or with none, the definitions of the project.
    pub fn define(&self, list: &[Definition], owner: Option<ComponentId>) -> Definitions {
        let mut defined = self.named(list, owner);
        let mut uses = DiGraph::<(), ()>::new();
        list.iter().for_each(|_| _ = uses.add_node(()));
        for (place, definition) in list.iter().enumerate() {
            for reference in references(&definition.is) {
                if let Reference::Own(name) = reference
                    && let Some(&used) = defined.places.get(name.text)
                {
                    uses.add_edge(NodeIndex::new(place), NodeIndex::new(used), ());
                }
            }
        }
        let mut circles = kosaraju_scc(&uses);
        circles.iter_mut().for_each(|circle| circle.sort_unstable());
        for circle in circles {
            let place = circle[0].index();
            if circle.len() > 1 || uses.contains_edge(circle[0], circle[0]) {
                let through = circle.get(1).map(|other| quoted(&list[other.index()].name));
                let through = through.map_or(String::new(), |other| format!(", through {other}"));
                defined.blame(place, format!("it is defined in a cycle{through}"));
                continue;
            }
            let parts = Some(&defined);
            match self.expression(&list[place].is, Context { owner, parts }, Wanted::Anything) {
                Ok(expr) => {
                    let named = Arc::new(Named {
                        name: list[place].name.clone(),
                        kind: self.kind_of(&expr),
                        bounds: self.bounds_of(&expr).unwrap_or(Bounds::TRUTH),
                        expr,
                    });
                    defined.ordered.push(Term(named.clone()));
                    defined.resolved[place] = Some(named);
                }
                Err(mistakes) => {
                    let placed = mistakes.into_iter().map(|mistake| (place, mistake));
                    defined.mistakes.extend(placed);
                }
            }
        }
        defined
    }

    /// The names alone, with what is wrong with them.
    fn named(&self, list: &[Definition], owner: Option<ComponentId>) -> Definitions {
        let mut defined = Definitions {
            resolved: vec![None; list.len()],
            ..Definitions::default()
        };
        let variables: FxHashSet<&&str> = match owner {
            _ if list.is_empty() => FxHashSet::default(),
            Some(owner) => self.variables[owner].keys().collect(),
            None => self.variables.iter().flat_map(FxHashMap::keys).collect(),
        };
        for (place, Definition { name, .. }) in list.iter().enumerate() {
            let fault = if name.is_empty() {
                "it is left without a name"
            } else if !is_name(name) {
                "its name may hold only letters, digits and `_`"
            } else if is_digits(name) || KEYWORDS.contains(&name.as_str()) {
                "a number or a keyword cannot be its name"
            } else if variables.contains(&name.as_str()) {
                "a variable has the same name"
            } else if defined.places.contains_key(name)
                || self.definitions.places.contains_key(name)
            {
                "another definition has the same name"
            } else {
                defined.places.insert(name.clone(), place);
                continue;
            };
            defined.blame(place, fault.to_owned());
        }
        defined
    }
}
