//! What the atoms and the connectors of one package share: its names, its starts and its links.

use index_vec::IndexVec;
use indexmap::IndexSet;

use super::limits;
use super::link::{Link, View};
use crate::explicit::State;
use crate::export::dialect::{BIP, holds};
use crate::export::text::text_if;
use crate::export::{ExportError, Subject};
use crate::model::expr::{Code, Printer};
use crate::model::identifiers::{Identifiers, ascii};
use crate::model::{Atom, ComponentId, Expr, LabelId, LocationId, Rule, System};
use crate::symbolic::Field;

pub(super) struct Package<'a> {
    pub system: &'a System,
    pub names: Identifiers,
    /// Never empty. If there are several, each is a connector of all atoms.
    pub starts: Vec<State>,
    /// `None` where a plain rendezvous will do.
    pub links: IndexVec<LabelId, Option<Link<'a>>>,
    /// The rules that are not part of a link.
    pub priorities: Vec<&'a Rule>,
}

/// A component's location, and the values of its variables.
pub(super) type Local = (LocationId, Vec<i64>);

impl<'a> Package<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Result<Self, ExportError> {
        limits::check(subject)?;
        let (system, stepper) = (subject.system, subject.stepper());
        let is_plain = |rule: &&Rule| stepper.waits_on(rule.high.label).is_empty();
        Ok(Self {
            system,
            names: subject.identifiers("at_"),
            starts: limits::starts(system)?,
            links: system.labels().map(|it| Link::of(&stepper, it)).collect(),
            priorities: subject.effective.iter().filter(is_plain).collect(),
        })
    }

    /// The component's different starts, and which of them each start of the system has.
    pub fn local_starts(&self, id: ComponentId) -> (IndexSet<Local>, Vec<usize>) {
        let mut different = IndexSet::new();
        let indices = Vec::from_iter(self.starts.iter().map(|start| {
            let variables = self.system.components[id].variables.iter();
            let values = variables.map(|&variable| start.value(variable)).collect();
            different.insert_full((start.location(id), values)).0
        }));
        (different, indices)
    }

    /// The name of a cell's data in its own atom.
    pub fn data(&self, cell: Field) -> String {
        match cell {
            Field::Location(component) => format!("where_{}", self.names.components[component]),
            Field::Variable(variable) => self.names.variables[variable].clone(),
        }
    }

    /// The type and the name of a cell's data, or with a prefix of a copy of it.
    pub fn declared(&self, prefix: &str, cell: Field) -> (&'static str, String) {
        let is_truth =
            matches!(cell, Field::Variable(v) if self.system.variables[v].range.is_none());
        let kind = if is_truth { "bool" } else { "int" };
        (kind, format!("{prefix}{}", self.data(cell)))
    }

    pub fn view(&self, id: ComponentId) -> Option<View> {
        View::of(self.system, self.links.iter().flatten(), id)
    }

    /// Each with its type. The `pick` is last.
    pub fn parameters(&self, id: ComponentId, view: &View) -> Vec<(&'static str, String)> {
        let own = Field::all_of(self.system, id).map(|cell| self.declared("", cell));
        let handed = view.handed.iter().map(|&cell| self.declared("in_", cell));
        let pick = (view.picks > 0).then(|| ("int", "pick".to_owned()));
        own.chain(handed).chain(pick).collect()
    }

    /// An atom of an expression, whose data is reached through `holder`.
    pub fn reading(&self, holder: &str, atom: Atom) -> Code {
        let data = format!("{holder}{}", self.data(Field::of(atom)));
        match atom {
            Atom::At(_, at) => holds(&BIP, data, at.index().to_string()),
            Atom::Variable(_) => Code::operand(data),
        }
    }

    /// BIP2 has no definitions, so each is written out, and a number keeps its name as a comment.
    pub fn printer<'p>(&'p self, atom: impl Fn(Atom) -> Code + 'p) -> Printer<'p, Atom> {
        Printer::of(self.system, &BIP, atom).with_names(|term| match term.expr {
            Expr::Number(value) => Some(format!("{value} /* {} */", ascii(&term.name))),
            _ => None,
        })
    }

    /// For a connector or a priority, which knows each component by its name after `prefix`.
    pub fn outer_printer(&self, prefix: &'static str) -> Printer<'_, Atom> {
        self.printer(move |atom| {
            let owner = &self.names.components[self.system.owner(atom)];
            self.reading(&format!("{prefix}{owner}."), atom)
        })
    }

    /// Whether a priority's guard reads a component's location.
    pub fn is_watched(&self, id: ComponentId) -> bool {
        let mut sides = self.priorities.iter().flat_map(|it| [&it.low, &it.high]);
        sides.any(|side| side.location_of(id).is_some())
    }
}

pub(super) fn provided(condition: &Code) -> String {
    text_if(!BIP.is_true(condition), format!(" provided ({condition})"))
}

/// `keyword { statements }`, unless there are none.
pub(super) fn block(keyword: &str, statements: &[String]) -> String {
    let block = format!(" {keyword} {{ {} }}", statements.join(" "));
    text_if(!statements.is_empty(), block)
}
