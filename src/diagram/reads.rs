//! The locations and variables that expressions read, through definitions and named parts.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::model::resolver::{Context, Referent, Resolver, Scope};
use crate::model::{Definition, Project};

/// The first index is the component's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Read {
    Location(usize, usize),
    Variable(usize, usize),
}

impl Read {
    pub fn component(self) -> usize {
        match self {
            Self::Location(c, _) | Self::Variable(c, _) => c,
        }
    }
}

/// Sorted, and each once.
pub(crate) fn components_read(reads: &[Read]) -> Vec<usize> {
    let components: BTreeSet<usize> = reads.iter().map(|read| read.component()).collect();
    components.into_iter().collect()
}

pub(crate) struct Reading<'a> {
    project: &'a Project,
    resolver: Resolver<'a>,
    /// What each definition names itself.
    defined: Vec<Vec<Referent>>,
}

impl<'a> Reading<'a> {
    pub fn new(project: &'a Project) -> Self {
        let resolver = Resolver::of(project);
        let named =
            |definition: &Definition| referents(&resolver, &definition.is, Context::PROJECT);
        let defined = project.definitions.iter().map(named).collect();
        Self {
            project,
            resolver,
            defined,
        }
    }

    pub fn of(&self, scope: Scope, text: &str) -> Vec<Read> {
        if text.is_empty() {
            return Vec::new();
        }
        self.resolver.within(self.project, scope, |context| {
            let mut reads = Vec::new();
            let mut seen = FxHashSet::default();
            let mut open = referents(&self.resolver, text, context);
            while let Some(referent) = open.pop() {
                match (referent, scope) {
                    _ if !seen.insert(referent) => {}
                    (Referent::Location { component, index }, _) => {
                        reads.push(Read::Location(component, index))
                    }
                    (Referent::Variable { component, index }, _) => {
                        reads.push(Read::Variable(component, index))
                    }
                    (Referent::Definition(d), _) => open.extend(&self.defined[d]),
                    (Referent::Part(p), Scope::Wait(w)) => {
                        open.extend(referents(
                            &self.resolver,
                            &self.project.waits[w].parts[p].is,
                            context,
                        ));
                    }
                    (Referent::Part(_) | Referent::Component(_), _) => {}
                }
            }
            reads.sort_unstable();
            reads
        })
    }
}

fn referents(resolver: &Resolver<'_>, text: &str, context: Context<'_>) -> Vec<Referent> {
    let mentions = resolver.mentions(text, context).into_iter();
    mentions.map(|mention| mention.referent).collect()
}
