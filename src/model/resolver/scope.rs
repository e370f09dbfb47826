//! The places in a project where expressions stand.

use super::{Context, Resolver};
use crate::model::{ComponentId, Project, Wait};

/// Expressions in one scope give a bare name the same meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Risks, definitions, `initial_when` and `final_when`.
    Project,
    /// The guards and updates of a component.
    Component(usize),
    /// The condition and the parts of a stored wait.
    Wait(usize),
}

impl Scope {
    pub fn all(project: &Project) -> impl Iterator<Item = Self> + use<> {
        let components = (0..project.components.len()).map(Self::Component);
        let waits = (0..project.waits.len()).map(Self::Wait);
        components.chain(waits).chain([Self::Project])
    }

    /// Every expression in it.
    pub fn texts_mut(self, project: &mut Project) -> Vec<&mut String> {
        let mut texts = Vec::new();
        match self {
            Self::Project => {
                texts.extend(project.risks.iter_mut().map(|risk| &mut risk.when));
                texts.extend(project.definitions.iter_mut().map(|named| &mut named.is));
                texts.extend([&mut project.initial_when, &mut project.final_when]);
            }
            Self::Component(c) => {
                for transition in &mut project.components[c].transitions {
                    texts.push(&mut transition.guard);
                    texts.extend(transition.update.iter_mut().map(|set| &mut set.value));
                }
            }
            Self::Wait(w) => {
                let wait = &mut project.waits[w];
                texts.push(&mut wait.condition);
                texts.extend(wait.parts.iter_mut().map(|part| &mut part.is));
            }
        }
        texts
    }
}

impl Project {
    /// Every expression of every scope.
    pub(crate) fn expressions(&self) -> impl Iterator<Item = &String> {
        let transitions = self.components.iter().flat_map(|c| &c.transitions);
        let updates = transitions.clone().flat_map(|t| &t.update);
        let parts = self.waits.iter().flat_map(|wait| &wait.parts);
        (transitions.map(|t| &t.guard))
            .chain(updates.map(|set| &set.value))
            .chain(self.waits.iter().map(|wait| &wait.condition))
            .chain(parts.chain(&self.definitions).map(|named| &named.is))
            .chain(self.risks.iter().map(|risk| &risk.when))
            .chain([&self.initial_when, &self.final_when])
    }
}

impl Resolver<'_> {
    /// Calls `ask` with the context of a scope of `project`, which is the resolver's own.
    pub fn within<R>(
        &self,
        project: &Project,
        scope: Scope,
        ask: impl FnOnce(Context<'_>) -> R,
    ) -> R {
        match scope {
            Scope::Project => ask(Context::PROJECT),
            Scope::Component(c) => ask(Context::of(ComponentId::new(c))),
            Scope::Wait(w) => self.within_wait(&project.waits[w], ask),
        }
    }

    /// The wait need not be stored.
    pub fn within_wait<R>(&self, wait: &Wait, ask: impl FnOnce(Context<'_>) -> R) -> R {
        let owner = self.components.get(wait.by.as_str()).copied();
        let parts = self.define(&wait.parts, owner);
        ask(Context {
            owner,
            parts: Some(&parts),
        })
    }
}
