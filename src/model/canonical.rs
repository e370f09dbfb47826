//! The same system, with its lists in an order that the file has no say in.
//!
//! A search that breaks ties by index, or spends a counted effort, gives an answer that hangs on
//! how things are numbered. On the canonical system it hangs on their names alone.

use std::sync::Arc;

use index_vec::{Idx, IndexVec, index_vec};

use super::expr::{Memo, with_stack_to_spare};
use super::validate::conditions::finality;
use super::{
    Architecture, Atom, Automaton, ComponentId, Edge, Expr, Hazard, Hold, Host, Hosts, Interaction,
    LabelId, LocationId, Named, Rule, Side, StateVariable, System, Term, Value, VariableId,
};

index_vec::define_index_type! {
    /// A transition's or a risk's place in its list.
    pub(crate) struct Place = u32;
}

pub(crate) struct Canonical {
    pub system: System,
    /// From the file's numbers to the canonical ones.
    pub there: Renumbering,
    pub back: Renumbering,
}

/// The new number of each thing, by its old one.
pub(crate) struct Renumbering {
    pub components: IndexVec<ComponentId, ComponentId>,
    pub labels: IndexVec<LabelId, LabelId>,
    pub locations: IndexVec<ComponentId, IndexVec<LocationId, LocationId>>,
    pub edges: IndexVec<ComponentId, IndexVec<Place, Place>>,
    pub variables: IndexVec<VariableId, VariableId>,
    pub risks: IndexVec<Place, Place>,
}

impl Canonical {
    pub fn of(system: &System) -> Self {
        let there = Renumbering::sorting(system);
        Self {
            system: there.copier().system(system),
            back: there.inverse(),
            there,
        }
    }
}

/// Numbers count first, so that `Fork2` stands beside `Phil2`, and before `Fork10`.
fn by_name(name: &str) -> (Vec<(usize, &str)>, &str) {
    let numbers = name.split(|c: char| !c.is_ascii_digit());
    let numbers = numbers.filter(|digits| !digits.is_empty());
    (numbers.map(|digits| (digits.len(), digits)).collect(), name)
}

/// The place of each of `count` things once they are sorted.
fn places<I: Idx, K: Ord>(count: usize, key: impl Fn(I) -> K) -> IndexVec<I, I> {
    let mut sorted: IndexVec<I, I> = (0..count).map(I::from_usize).collect();
    sorted.raw.sort_by_cached_key(|&id| key(id));
    inverted(&sorted)
}

fn inverted<I: Idx>(places: &IndexVec<I, I>) -> IndexVec<I, I> {
    let mut inverse = index_vec![I::from_usize(0); places.len()];
    for (old, &new) in places.iter_enumerated() {
        inverse[new] = old;
    }
    inverse
}

/// What `make` gives for each old number, at its new place.
fn moved<I: Idx, T>(places: &IndexVec<I, I>, make: impl FnMut(I) -> T) -> IndexVec<I, T> {
    inverted(places).into_iter().map(make).collect()
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items
}

impl Renumbering {
    fn sorting(system: &System) -> Self {
        let components = places(system.components.len(), |id: ComponentId| {
            by_name(&system.components[id].name)
        });
        let locations = system.components.iter().map(|component| {
            places(component.locations.len(), |at: LocationId| {
                let is_later = !component.initial.contains(&at);
                (is_later, by_name(&component.locations[at]))
            })
        });
        let locations: IndexVec<ComponentId, _> = locations.collect();
        let edges = system.components.iter_enumerated().map(|(id, component)| {
            places(component.edges.len(), |index: Place| {
                let edge = &component.edges[index.index()];
                let label = by_name(&system.interactions[edge.label].name);
                let effect = edge.expressions().map(|e| system.spell_expr(e, None));
                let written = edge.update.iter().map(|&(v, _)| &system.variables[v].name);
                let details = (sorted(effect), sorted(written));
                let at = &locations[id];
                (at[edge.from], label, at[edge.to], details)
            })
        });
        let edges: IndexVec<ComponentId, _> = edges.collect();
        let labels = places(system.interactions.len(), |label: LabelId| {
            let interaction = &system.interactions[label];
            let uses = interaction.participants.iter().zip(&interaction.edges);
            let first_use = uses.map(|(&user, indices)| {
                let first = indices.iter().map(|&index| edges[user][index]).min();
                (components[user], first)
            });
            (first_use.min(), &interaction.name)
        });
        let variables = places(system.variables.len(), |id: VariableId| {
            let variable = &system.variables[id];
            (components[variable.owner], by_name(&variable.name))
        });
        Self {
            components,
            labels,
            locations,
            edges,
            variables,
            risks: places(system.risks.len(), |at: Place| {
                by_name(&system.risks[at.index()].name)
            }),
        }
    }

    fn inverse(&self) -> Self {
        Self {
            components: inverted(&self.components),
            labels: inverted(&self.labels),
            locations: moved(&self.components, |old| inverted(&self.locations[old])),
            edges: moved(&self.components, |old| inverted(&self.edges[old])),
            variables: inverted(&self.variables),
            risks: inverted(&self.risks),
        }
    }

    pub fn place(&self, (component, at): (ComponentId, LocationId)) -> (ComponentId, LocationId) {
        (self.components[component], self.locations[component][at])
    }

    pub fn arrow(&self, (from, to): (ComponentId, ComponentId)) -> (ComponentId, ComponentId) {
        (self.components[from], self.components[to])
    }

    fn copier(&self) -> Copier<'_> {
        let copied = Memo::default();
        Copier { new: self, copied }
    }

    /// Sorted by interaction.
    pub fn waits(&self, waits: &[Hold]) -> Vec<Hold> {
        let mut copier = self.copier();
        let mut waits = Vec::from_iter(waits.iter().map(|wait| Hold {
            by: self.components[wait.by],
            on: self.labels[wait.on],
            parts: copier.terms(&wait.parts),
            condition: copier.expr(&wait.condition),
        }));
        waits.sort_by_key(|wait| (wait.on, wait.by));
        waits
    }

    /// Sorted.
    pub fn rules(&self, rules: &[Rule]) -> Vec<Rule> {
        let side = |side: &Side| Side {
            label: self.labels[side.label],
            at: sorted(side.at.iter().map(|&place| self.place(place))),
        };
        sorted(rules.iter().map(|rule| Rule {
            low: side(&rule.low),
            high: side(&rule.high),
        }))
    }
}

struct Copier<'a> {
    new: &'a Renumbering,
    copied: Memo<Atom, Arc<Named<Atom>>>,
}

impl Copier<'_> {
    fn system(&mut self, old: &System) -> System {
        let new = self.new;
        let interactions = moved(&new.labels, |id| self.interaction(&old.interactions[id]));
        let risks = moved(&new.risks, |at| Hazard {
            name: old.risks[at.index()].name.clone(),
            when: self.expr(&old.risks[at.index()].when),
        });
        let mut hosts = Hosts::from_iter(old.hosts.iter().map(|host| Host {
            name: host.name.clone(),
            components: sorted(host.components.iter().map(|&c| new.components[c])),
            is_listed: host.is_listed,
        }));
        hosts.raw.sort_by_key(|host| host.components[0]);
        let mut system = System {
            definitions: self.terms(&old.definitions),
            components: moved(&new.components, |id| self.automaton(id, old)),
            variables: moved(&new.variables, |id| StateVariable {
                owner: new.components[old.variables[id].owner],
                ..old.variables[id].clone()
            }),
            architecture: self.architecture(old, &hosts, &interactions),
            hosts,
            about: Arc::clone(&old.about),
            interactions,
            risks: risks.raw,
            initial_when: self.expr(&old.initial_when),
            initial_text: old.initial_text.clone(),
            known_start: None,
            finality: None,
            final_when: old.final_when.as_ref().map(|when| self.expr(when)),
            allow_waits: old.allow_waits,
            given: new.rules(&old.given),
            forbidden: new.rules(&old.forbidden),
        };
        system.finality = finality(&system);
        system.look_for_a_start();
        system
    }

    fn automaton(&mut self, id: ComponentId, system: &System) -> Automaton {
        let new = self.new;
        let old = &system.components[id];
        let at = &new.locations[id];
        let edges = moved(&new.edges[id], |index| {
            let edge = &old.edges[index.index()];
            let mut update = Vec::from_iter(edge.update.iter().map(|(variable, value)| {
                let value = match value {
                    Value::Any => Value::Any,
                    Value::Of(expr) => Value::Of(self.expr(expr)),
                };
                (new.variables[*variable], value)
            }));
            update.sort_by_key(|&(variable, _)| variable);
            Edge {
                from: at[edge.from],
                label: new.labels[edge.label],
                to: at[edge.to],
                guard: self.expr(&edge.guard),
                update,
            }
        });
        Automaton {
            name: old.name.clone(),
            locations: moved(at, |location| old.locations[location].clone()),
            initial: sorted(old.initial.iter().map(|&location| at[location])),
            finals: sorted(old.finals.iter().map(|&location| at[location])),
            requirement: old.requirement,
            variables: sorted(old.variables.iter().map(|&v| new.variables[v])),
            edges: edges.raw,
        }
    }

    fn interaction(&self, old: &Interaction) -> Interaction {
        let new = self.new;
        let uses = old.participants.iter().zip(&old.edges);
        let uses = sorted(uses.map(|(&user, indices)| {
            let indices = sorted(indices.iter().map(|&index| new.edges[user][index].index()));
            (new.components[user], indices)
        }));
        let (participants, edges) = uses.into_iter().unzip();
        Interaction {
            participants,
            edges,
            witnesses: sorted(old.witnesses.iter().map(|&c| new.components[c])),
            ..old.clone()
        }
    }

    fn architecture(
        &self,
        old: &System,
        hosts: &Hosts,
        interactions: &IndexVec<LabelId, Interaction>,
    ) -> Architecture {
        let bare = old.architecture.with_drawn(Vec::new());
        let into = |to| bare.informers(to).map(move |from| (from, to));
        let implied = old.hosts.iter().flat_map(|host| into(host.components[0]));
        let implied = implied.map(|arrow| self.new.arrow(arrow));
        let drawn = old.architecture.drawn().iter();
        let architecture = Architecture::implied_by(hosts, interactions, &[], implied)
            .with_drawn(sorted(drawn.map(|&arrow| self.new.arrow(arrow))));
        if old.architecture == old.architecture.fully_connected() {
            architecture.fully_connected()
        } else {
            architecture
        }
    }

    fn terms(&mut self, old: &[Term]) -> Vec<Term> {
        old.iter().map(|term| Term(self.named(&term.0))).collect()
    }

    fn named(&mut self, old: &Arc<Named<Atom>>) -> Arc<Named<Atom>> {
        if let Some(known) = self.copied.get(&Arc::as_ptr(old)) {
            return Arc::clone(known);
        }
        let named = Arc::new(Named {
            name: old.name.clone(),
            expr: with_stack_to_spare(|| self.expr(&old.expr)),
            kind: old.kind,
            bounds: old.bounds,
        });
        self.copied.insert(Arc::as_ptr(old), Arc::clone(&named));
        named
    }

    fn expr(&mut self, old: &Expr<Atom>) -> Expr<Atom> {
        let mut copy = old.clone();
        self.renumber(&mut copy);
        copy
    }

    fn renumber(&mut self, expr: &mut Expr<Atom>) {
        let operands: Vec<&mut Expr<Atom>> = match expr {
            Expr::Constant(_) | Expr::Number(_) => return,
            Expr::Atom(Atom::At(component, at)) => {
                return (*component, *at) = self.new.place((*component, *at));
            }
            Expr::Atom(Atom::Variable(id)) => return *id = self.new.variables[*id],
            Expr::Named(named) => return *named = self.named(named),
            Expr::Not(inner) | Expr::Negative(inner) => vec![inner],
            Expr::And(parts) | Expr::Or(parts) | Expr::Sum(parts) => parts.iter_mut().collect(),
            Expr::Implies(left, right)
            | Expr::Iff(left, right)
            | Expr::Product(left, right)
            | Expr::Quotient(left, right)
            | Expr::Remainder(left, right)
            | Expr::Compare(_, left, right) => vec![left, right],
            Expr::Choice(parts) => parts.iter_mut().collect(),
        };
        operands.into_iter().for_each(|part| self.renumber(part));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::demanding::{projects, shuffled, with_a_host};
    use crate::testing::exhaustive;

    #[test]
    fn every_order_of_a_file_gives_one_system_that_behaves_like_it() {
        let mut rng = fastrand::Rng::with_seed(1);
        for mut project in projects(1, 3..=7).take(300) {
            if rng.bool() {
                project = with_a_host(project, &mut rng);
            }
            let system = System::new(&project).unwrap();
            let canonical = Canonical::of(&system);
            let mixed = System::new(&shuffled(&project, &mut rng)).unwrap();
            assert_eq!(Canonical::of(&mixed).system, canonical.system);

            let behaviour = |system: &System| {
                let space = exhaustive::space(system, &system.given);
                let moves: usize = space.moves.iter().map(Vec::len).sum();
                let works = exhaustive::works(system, &system.given);
                (space.states.len(), moves, works)
            };
            assert_eq!(behaviour(&canonical.system), behaviour(&system));
            assert_eq!(
                canonical.back.rules(&canonical.system.given),
                sorted(system.given)
            );
        }
    }
}
