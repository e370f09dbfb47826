//! Identifiers. CIF has one name space for each scope, and an automaton's own names hide those at the top.

use index_vec::IndexVec;

use crate::export::text::text_if;
use crate::model::identifiers::ascii;
use crate::model::names::Taken;
use crate::model::{ComponentId, LabelId, LocationId, System, VariableId};

/// A `$` in front makes any of these a name.
const KEYWORDS: &str = "abs acos acosh alg alphabet and any asin asinh atan atanh attr automaton bernoulli beta \
    binomial bool break case cbrt ceil const constant cont continue controllable cos cosh def del der dict disables \
    disc dist div do edge elif else empty end enum equation erlang event exp exponential false file final floor fmt \
    for func gamma geometric goto group id if import in initial input int invariant list ln location log lognormal \
    marked max min mod monitor namespace needs normal not now or plant poisson pop post pow pre print printfile \
    random real requirement return round sample scale self set sign sin sinh size sqrt string sub supervisor svgcopy \
    svgfile svgin svgmove svgout switch tan tanh tau text time to triangle true tuple type uncontrollable uniform \
    urgent value void weibull when while";

/// The names that one scope declares.
#[derive(Default)]
pub(super) struct Scope(Taken);

impl Scope {
    pub fn declare(&mut self, name: &str) -> String {
        let mut base = match name.is_ascii() {
            true => name.to_owned(),
            false => ascii(name),
        };
        if !base.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            base.insert(0, '_');
        }
        let name = self.0.claim(&base);
        let is_keyword = KEYWORDS.split(' ').any(|keyword| keyword == name);
        "$".repeat(is_keyword.into()) + &name
    }
}

pub(super) struct Names {
    pub top: Scope,
    members: IndexVec<ComponentId, Scope>,
    pub components: IndexVec<ComponentId, String>,
    pub labels: IndexVec<LabelId, String>,
    pub locations: IndexVec<ComponentId, IndexVec<LocationId, String>>,
    pub variables: IndexVec<VariableId, String>,
}

impl Names {
    pub fn new(system: &System) -> Self {
        let mut top = Scope::default();
        let mut members: IndexVec<ComponentId, Scope> =
            system.components.iter().map(|_| Scope::default()).collect();
        let (mut locations, mut components) = (IndexVec::new(), IndexVec::new());
        let labels = system
            .interactions
            .iter()
            .map(|it| top.declare(&it.name))
            .collect();
        for (component, scope) in system.components.iter().zip(&mut members) {
            components.push(top.declare(&component.name));
            locations.push(
                component
                    .locations
                    .iter()
                    .map(|it| scope.declare(it))
                    .collect(),
            );
        }
        let variables = system.variables.iter();
        Self {
            variables: variables
                .map(|it| members[it.owner].declare(&it.name))
                .collect(),
            labels,
            components,
            locations,
            top,
            members,
        }
    }

    /// A name of the top scope, as it is written inside `reader`.
    pub fn outer(&self, name: &str, reader: Option<ComponentId>) -> String {
        let hides = |id: ComponentId| self.members[id].0.contains(name.trim_start_matches('$'));
        text_if(reader.is_some_and(hides), ".") + name
    }

    /// A location or a variable of `owner`, as it is written inside `reader`.
    pub fn member(&self, owner: ComponentId, name: &str, reader: Option<ComponentId>) -> String {
        if reader == Some(owner) {
            return name.to_owned();
        }
        format!("{}.{name}", self.outer(&self.components[owner], reader))
    }
}
