//! What each C controller evaluates, and so what it must hear and tell.
//!
//! There is one round of messages. A component announces an offer that rests on its own state alone. One whose guard
//! reads others is worked out by whoever needs it: the component itself, and those whose rules give way to it.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};

use crate::explicit::{State, Stepper};
use crate::export::dialect::{C, holds, others_in};
use crate::export::subject::{MAX_32, MAX_64, unsayable};
use crate::export::text::{commas, comment, lines};
use crate::export::{ExportError, Subject};
use crate::model::expr::{Code, Printer, terms_in};
use crate::model::identifiers::Identifiers;
use crate::model::names::quoted;
use crate::model::{
    Atom, Bounds, ComponentId, Edge, Expr, Hold, Initial, Kind, LabelId, System, Value, VariableId,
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
    pub stepper: Stepper<'a>,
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
        refuse_wide_choices(subject)?;
        subject.fits(MAX_64, "C")?;
        let is_narrow = subject.fits(MAX_32, "C").is_ok();
        let mut program = Self {
            system,
            names: subject.identifiers("AT_"),
            start: subject.start()?,
            number: if is_narrow { "long" } else { "long long" },
            alphabets: index_vec![Vec::new(); system.components.len()],
            stepper: subject.stepper(),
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
        let mut informers = BTreeSet::new();
        informers.extend(labels.flat_map(|label| system.participants(label)));
        let read = self.deciding(id).into_iter().chain(self.stepping(id));
        for &atom in read.flat_map(Expr::atoms) {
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
        let labels = self.alphabets[id].iter();
        let rules = labels.flat_map(|&label| self.stepper.rules_on(label));
        rules.map(|rule| rule.high.label).collect()
    }

    pub fn waits(&self, id: ComponentId, label: LabelId) -> impl Iterator<Item = &'a Hold> {
        let waits = self.stepper.waits_on(label).iter().copied();
        waits.filter(move |wait| wait.by == id)
    }

    /// All that a component evaluates to decide what is enabled.
    pub fn deciding(&self, id: ComponentId) -> Vec<&'a Expr<Atom>> {
        let own = self.alphabets[id].iter().map(|&label| (id, label));
        let others = self.highs(id).into_iter().flat_map(|label| {
            let participants = self.system.participants(label).iter();
            participants.map(move |&other| (other, label))
        });
        let offers = own
            .chain(others)
            .filter(|&(by, label)| !self.announces(by, label));
        let edges = offers.flat_map(|(by, label)| self.edges(by, label));
        let waits = self.alphabets[id].iter().flat_map(|&l| self.waits(id, l));
        let guards = edges.map(|(_, edge)| &edge.guard);
        guards.chain(waits.map(|wait| &wait.condition)).collect()
    }

    /// All that it evaluates to take a step.
    pub fn stepping(&self, id: ComponentId) -> impl Iterator<Item = &'a Expr<Atom>> + use<'a> {
        let edges = self.system.components[id].edges.iter();
        edges.flat_map(Edge::expressions)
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
        !others_in(self.system, id, self.stepping(id)).is_empty()
    }

    /// A variable as a member of a struct. A number has its values beside it: `0 to 5`, or `0 low, 1 high`.
    pub fn field(&self, id: VariableId) -> String {
        let (variable, name) = (&self.system.variables[id], &self.names.variables[id]);
        let Some(Bounds { low, high }) = variable.range else {
            return format!("    bool {name};");
        };
        let named = (low..).zip(&*variable.values);
        match &*commas(named.map(|(value, term)| format!("{value} {}", term.name))) {
            "" => format!("    gw_number {name}; /* {low} to {high} */"),
            list => format!("    gw_number {name}; /* {} */", comment(list)),
        }
    }

    /// For a function in which `holder` gives the way to a component's members, such as `self->`.
    pub fn printer<'p>(&'p self, holder: impl Fn(ComponentId) -> String + 'p) -> Printer<'p, Atom> {
        let names = &self.names;
        let atom = move |atom| {
            let holder = holder(self.system.owner(atom));
            match atom {
                Atom::At(id, at) => holds(&C, holder + "at", names.locations[id][at].clone()),
                Atom::Variable(v) => Code::operand(holder + &names.variables[v]),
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
    ) -> String {
        lines(terms_in(exprs), |term| {
            let kind = match term.kind {
                Kind::Truth => "bool",
                Kind::Number => "gw_number",
            };
            let (name, value) = (self.names.term(term), printer.print(&term.expr));
            format!("    const {kind} d_{name} = {value};")
        })
    }
}

/// The environment's choice is an `unsigned`.
fn refuse_wide_choices(subject: &Subject<'_>) -> Result<(), ExportError> {
    let (variables, most) = (&subject.system.variables, i64::from(u32::MAX));
    let updates = subject.edges().flat_map(|edge| &edge.update);
    let updated = updates.filter_map(|(v, value)| (*value == Value::Any).then_some(*v));
    let started = variables
        .indices()
        .filter(|&v| variables[v].initial == Initial::Any);
    for variable in updated.chain(started) {
        let Bounds { low, high } = variables[variable].bounds();
        if high - low >= most {
            let name = quoted(&subject.system.spell_atom(Atom::Variable(variable)));
            let what =
                format!("a free choice among all the values of {name}, which are more than {most}");
            return unsayable("C", what);
        }
    }
    Ok(())
}
