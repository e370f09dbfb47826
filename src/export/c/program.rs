//! What each C controller evaluates, and so what it must hear and tell.
//!
//! There is one round of messages. A component announces an offer that rests on its own state alone. One whose guard
//! reads others is worked out by whoever needs it: the component itself, and those whose rules give way to it.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use crate::explicit::State;
use crate::export::comment::comment;
use crate::export::dialect::{C, holds, others_in};
use crate::export::subject::Restraints;
use crate::export::{ExportError, Subject};
use crate::model::expr::{Code, Printer, terms_in};
use crate::model::identifiers::Identifiers;
use crate::model::names::quoted;
use crate::model::{
    Atom, Bounds, ComponentId, Edge, Expr, Hold, Initial, Kind, LabelId, StateVariable, System,
    Value, VariableId,
};

/// Stands at the top of each source that evaluates the model's conditions.
pub(super) const TOLERANCE: &str = "\
/* A model may have conditions that are always true. */
#ifdef __GNUC__
#pragma GCC diagnostic ignored \"-Wtautological-compare\"
#endif
";

pub(super) struct Program<'a> {
    pub system: &'a System,
    pub start: State,
    pub names: Identifiers,
    /// The C type of integers.
    pub number: &'static str,
    /// The interactions that each component takes part in.
    pub alphabets: IndexVec<ComponentId, Vec<LabelId>>,
    pub restraints: IndexVec<LabelId, Restraints<'a>>,
    /// For each component, the others whose messages it needs.
    pub informers: IndexVec<ComponentId, BTreeSet<ComponentId>>,
    /// The offers whose guards read others.
    unannounced: BTreeSet<(ComponentId, LabelId)>,
    /// The variables that some other component reads.
    told: BTreeSet<VariableId>,
}

impl<'a> Program<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Result<Self, ExportError> {
        let system = subject.system;
        subject.refuse_undeployable("C")?;
        refuse_wide_choices(system)?;
        subject.fits(i64::MAX.unsigned_abs(), "C")?;
        let is_narrow = subject.fits(i32::MAX.unsigned_abs().into(), "C").is_ok();
        let mut program = Self {
            system,
            names: subject.identifiers(),
            start: subject.start()?,
            number: if is_narrow { "long" } else { "long long" },
            alphabets: index_vec![Vec::new(); system.components.len()],
            restraints: subject.restraints(),
            informers: IndexVec::new(),
            unannounced: BTreeSet::new(),
            told: BTreeSet::new(),
        };
        for label in system.labels() {
            for (component, edges) in system.offers(label) {
                program.alphabets[component].push(label);
                if !others_in(system, component, edges.map(|edge| &edge.guard)).is_empty() {
                    program.unannounced.insert((component, label));
                }
            }
        }
        for id in system.components.indices() {
            program.listen(id);
        }
        Ok(program)
    }

    /// Records what a component must hear.
    fn listen(&mut self, id: ComponentId) {
        let system = self.system;
        let labels = self.alphabets[id].iter().copied().chain(self.highs(id));
        let mut informers: BTreeSet<_> = labels
            .flat_map(|label| system.participants(label))
            .copied()
            .collect();
        let steps = system.components[id]
            .edges
            .iter()
            .flat_map(Edge::expressions);
        for &atom in self
            .deciding(id)
            .into_iter()
            .chain(steps)
            .flat_map(Expr::atoms)
        {
            informers.insert(system.owner(atom));
            if let Atom::Variable(variable) = atom
                && system.owner(atom) != id
            {
                self.told.insert(variable);
            }
        }
        informers.remove(&id);
        self.informers.push(informers);
    }

    /// The interactions that some of a component's own give way to.
    fn highs(&self, id: ComponentId) -> BTreeSet<LabelId> {
        let rules = self.alphabets[id]
            .iter()
            .flat_map(|&label| &self.restraints[label].rules);
        rules.map(|rule| rule.high.label).collect()
    }

    pub fn waits(&self, id: ComponentId, label: LabelId) -> impl Iterator<Item = &'a Hold> {
        let waits = self.restraints[label].waits.iter().copied();
        waits.filter(move |wait| wait.by == id)
    }

    /// All that a component evaluates to decide what is enabled.
    pub fn deciding(&self, id: ComponentId) -> Vec<&'a Expr<Atom>> {
        let system = self.system;
        let own = self.alphabets[id].iter().map(|&label| (id, label));
        let others = self.highs(id).into_iter().flat_map(|label| {
            system
                .participants(label)
                .iter()
                .map(move |&other| (other, label))
        });
        let offers = own
            .chain(others)
            .filter(|&(component, label)| !self.announces(component, label));
        let edges = offers.flat_map(|(component, label)| self.edges(component, label));
        let waits = self.alphabets[id]
            .iter()
            .flat_map(|&label| self.waits(id, label));
        let guards = edges.map(|(_, edge)| &edge.guard);
        guards.chain(waits.map(|wait| &wait.condition)).collect()
    }

    /// A component's transitions with one label, each with its index.
    pub fn edges(
        &self,
        id: ComponentId,
        label: LabelId,
    ) -> impl Iterator<Item = (usize, &'a Edge)> + use<'a> {
        let edges = self.system.components[id].edges.iter().enumerate();
        edges.filter(move |(_, edge)| edge.label == label)
    }

    pub fn announces(&self, id: ComponentId, label: LabelId) -> bool {
        !self.unannounced.contains(&(id, label))
    }

    pub fn announced(&self, id: ComponentId) -> impl Iterator<Item = LabelId> {
        let labels = self.alphabets[id].iter().copied();
        labels.filter(move |&label| self.announces(id, label))
    }

    pub fn told_variables(&self, id: ComponentId) -> impl Iterator<Item = VariableId> {
        let variables = self.system.components[id].variables.iter().copied();
        variables.filter(|variable| self.told.contains(variable))
    }

    /// Whether a component needs its inbox to take a step.
    pub fn steps_read_others(&self, id: ComponentId) -> bool {
        let edges = self.system.components[id].edges.iter();
        !others_in(self.system, id, edges.flat_map(Edge::expressions)).is_empty()
    }

    pub fn has_several_starts(&self, id: ComponentId) -> bool {
        let component = &self.system.components[id];
        let mut variables = component.variables.iter();
        component.initial.len() > 1
            || variables.any(|&v| self.system.variables[v].initial == Initial::Any)
    }

    /// A variable as a member of a struct.
    pub fn field(&self, variable: VariableId) -> String {
        let name = &self.names.variables[variable];
        match self.system.variables[variable].range {
            None => format!("bool v_{name};"),
            Some(_) => format!(
                "gw_number v_{name}; /* {} */",
                values(&self.system.variables[variable])
            ),
        }
    }

    /// For a function in which `holder` gives the way to a component's members, such as `self->`.
    pub fn printer<'p>(&'p self, holder: impl Fn(ComponentId) -> String + 'p) -> Printer<'p, Atom> {
        let names = &self.names;
        let atom = move |atom| {
            let holder = holder(self.system.owner(atom));
            match atom {
                Atom::At(id, at) => {
                    holds(&C, holder + "at", format!("AT_{}", names.locations[id][at]))
                }
                Atom::Variable(v) => Code::operand(format!("{holder}v_{}", names.variables[v])),
            }
        };
        Printer::of(self.system, &C, atom)
            .with_names(|term| Some(format!("d_{}", names.term(term))))
    }

    /// Opens a function's body with the definitions that its expressions use.
    pub fn define<'e>(
        &self,
        exprs: impl IntoIterator<Item = &'e Expr<Atom>>,
        printer: &Printer<'_, Atom>,
        out: &mut String,
    ) {
        for term in terms_in(exprs) {
            let kind = match term.kind {
                Kind::Truth => "bool",
                Kind::Number => "gw_number",
            };
            put!(
                out,
                "    const {kind} d_{} = {};",
                self.names.term(term),
                printer.print(&term.expr)
            );
        }
    }
}

/// The environment's choice is an `unsigned`.
fn refuse_wide_choices(system: &System) -> Result<(), ExportError> {
    let edges = system
        .components
        .iter()
        .flat_map(|component| &component.edges);
    let updates = edges.flat_map(|edge| &edge.update);
    let updated = updates
        .filter(|(_, value)| *value == Value::Any)
        .map(|(variable, _)| *variable);
    let started = system
        .variables
        .indices()
        .filter(|&v| system.variables[v].initial == Initial::Any);
    let wide = updated.chain(started).find(|&variable| {
        let range = system.variables[variable].bounds();
        range.high - range.low >= u32::MAX.into()
    });
    wide.map_or(Ok(()), |variable| {
        let name = quoted(&system.spell_atom(Atom::Variable(variable)));
        Err(ExportError::Unsayable {
            format: "C",
            what: format!(
                "a free choice among all the values of {name}, which are more than {}",
                u32::MAX
            ),
        })
    })
}

/// The values of a number, for a comment: `0 to 5`, or `0 low, 1 high`.
fn values(variable: &StateVariable) -> String {
    let Bounds { low, high } = variable.bounds();
    let named = (low..)
        .zip(&*variable.values)
        .map(|(value, term)| format!("{value} {}", term.name));
    match Vec::from_iter(named).join(", ") {
        none if none.is_empty() => format!("{low} to {high}"),
        list => comment(&list),
    }
}
