//! Promela, so that Spin can confirm a verdict. One process takes one interaction in each atomic step.
//!
//! A definition that can change is a variable that every step brings up to date, since macros that use each other can grow
//! exponentially. It follows from the state, so it adds none.

use indexmap::IndexSet;

use super::dialect::{PROMELA, holds};
use super::subject::MAX_32;
use super::text::{comment, text_if};
use super::{ExportError, Subject};
use crate::deploy::written_out;
use crate::explicit::{State, Stepper};
use crate::model::expr::{Code, Memo, Printer};
use crate::model::identifiers::Identifiers;
use crate::model::{
    Atom, Bounds, ComponentId, Edge, Expr, Initial, Kind, LabelId, Named, System, Value, VariableId,
};
use crate::symbolic::Field;

pub(super) fn write(subject: &Subject<'_>) -> Result<String, ExportError> {
    subject.fits(MAX_32, "Promela")?;
    let system = subject.system;
    let is_constant = |term: &&Named<Atom>| term.bounds.only().is_some();
    let (constants, terms) = subject.terms().partition(is_constant);
    let saved = system.labels().map(|l| read_after_writing(system, l));
    let model = Model {
        system,
        stepper: subject.stepper(),
        names: subject.identifiers("AT_"),
        constants,
        terms,
        saved: saved.collect(),
    };
    let mut out = model.introduction(subject.title());
    model.declare_state(&subject.start()?, &mut out);
    model.declare_conditions(&mut out);

    put!(out, "\nactive proctype controller() {{");
    if system.has_several_starts() {
        model.start(&mut out);
    }
    put!(out, "  do");
    model.assertions(&mut out);
    put!(out, "  :: atomic {{\n    if");
    for label in system.labels() {
        model.interaction(label, &mut out);
    }
    if system.interactions.is_empty() {
        put!(out, "    :: false");
    }
    put!(out, "    fi;\n    {}\n  }}", model.refresh());
    if system.has_finals() {
        out += "  :: atomic { timeout && FINAL -> goto end_properly }\n";
    }
    put!(out, "  od;");
    if system.has_finals() || system.has_several_starts() {
        put!(out, "end_properly:\n  false");
    }
    Ok(out + "}\n")
}

/// A step is simultaneous, so what one part of it writes and a later part reads must be saved first.
fn read_after_writing(system: &System, label: LabelId) -> IndexSet<Field> {
    let (mut saved, mut by_others) = (IndexSet::new(), IndexSet::<Field>::new());
    for (component, edges) in system.offers(label) {
        let mut by_this = vec![Field::Location(component)];
        for edge in edges {
            let mut earlier = Vec::new();
            let mut read = |expr, earlier: &[Field]| {
                let cells = written_out(expr).map(Field::of);
                saved.extend(cells.filter(|it| by_others.contains(it) || earlier.contains(it)));
            };
            read(&edge.guard, &[]);
            for (variable, value) in &edge.update {
                if let Value::Of(expr) = value {
                    read(expr, &earlier);
                }
                earlier.push(Field::Variable(*variable));
            }
            by_this.extend(earlier);
        }
        by_others.extend(by_this);
    }
    saved
}

fn type_of(bounds: Bounds, kind: Kind) -> &'static str {
    let fits = |low: i16, high: i16| bounds.low >= low.into() && bounds.high <= high.into();
    match kind {
        Kind::Truth => "bool",
        _ if fits(0, u8::MAX.into()) => "byte",
        _ if fits(i16::MIN, i16::MAX) => "short",
        _ => "int",
    }
}

struct Model<'a> {
    system: &'a System,
    stepper: Stepper<'a>,
    names: Identifiers,
    /// The definitions that have one value, and the others.
    constants: Vec<&'a Named<Atom>>,
    terms: Vec<&'a Named<Atom>>,
    /// For each interaction.
    saved: Vec<IndexSet<Field>>,
}

impl Model<'_> {
    fn cell(&self, cell: Field) -> String {
        match cell {
            Field::Location(component) => format!("at_{}", self.names.components[component]),
            Field::Variable(variable) => self.names.variables[variable].clone(),
        }
    }

    /// It reads the `saved` cells from their copies.
    fn printer<'p>(&'p self, saved: Option<&'p IndexSet<Field>>) -> Printer<'p, Atom> {
        let names = &self.names;
        let atom = move |atom: Atom| {
            let mut cell = self.cell(Field::of(atom));
            if saved.is_some_and(|saved| saved.contains(&Field::of(atom))) {
                cell.insert_str(0, "old_");
            }
            match atom {
                Atom::At(id, at) => holds(&PROMELA, cell, names.locations[id][at].clone()),
                Atom::Variable(_) => Code::operand(cell),
            }
        };
        Printer::of(self.system, &PROMELA, atom)
            .with_names(|term| Some(format!("d_{}", names.term(term))))
    }

    /// In parentheses, as the body of a macro must be.
    fn spell(&self, expr: &Expr<Atom>) -> String {
        self.printer(None).print(expr).enclosed()
    }

    fn introduction(&self, title: &str) -> String {
        // Spin's state vector holds 1,024 bytes unless it is told otherwise.
        let cells = self.system.components.len() + self.system.variables.len();
        let bytes = 64 + 4 * (2 * cells + self.terms.len());
        let vector = text_if(bytes >= 1024, format!(" -DVECTORSZ={bytes}"));
        format!(
            "/* {}, written by Giveway. Verify it with: spin -run{vector} -b -m1000000 FILE\n   \
             A deadlock shows as an invalid end state. A risk, a broken requirement and a value\n   \
             out of range show as violated assertions. Blocking is not checked.\n   \
             If Spin reports that its depth limit was reached, raise -m. */\n",
            comment(title)
        )
    }

    fn declare_state(&self, start: &State, out: &mut String) {
        let Self { system, names, .. } = self;
        let saved: IndexSet<_> = self.saved.iter().flatten().collect();
        let declare = |out: &mut String, cell: Field, kind: &str, value: String| {
            put!(out, "{kind} {} = {value};", self.cell(cell));
            if saved.contains(&cell) {
                put!(out, "{kind} old_{};", self.cell(cell));
            }
        };
        for term in &self.constants {
            let value = self.spell(&Expr::Number(term.bounds.low));
            put!(out, "#define d_{} {value}", names.term(term));
        }
        for (id, component) in system.components.iter_enumerated() {
            let role = text_if(component.requirement, ", a requirement");
            put!(out, "\n/* {}{role} */", comment(&component.name));
            for (index, location) in names.locations[id].iter().enumerate() {
                put!(out, "#define {location} {index}");
            }
            let is_small = component.locations.len() <= 256;
            let kind = if is_small { "byte" } else { "int" };
            let first = names.locations[id][start.location(id)].clone();
            declare(out, Field::Location(id), kind, first);
            for &variable in &component.variables {
                let kind = system.kind_of(&Expr::Atom(Atom::Variable(variable)));
                let holder = type_of(system.variables[variable].bounds(), kind);
                let first = self.spell(&system.literal(variable, start.value(variable)));
                declare(out, Field::Variable(variable), holder, first);
            }
        }
        if self.terms.is_empty() {
            return;
        }
        put!(out, "\n/* Definitions */");
        let (mut known, read) = (Memo::default(), |&atom: &Atom| {
            start.evaluate(&Expr::Atom(atom))
        });
        for term in &self.terms {
            let (kind, value) = (
                type_of(term.bounds, term.kind),
                term.expr.evaluate(&read, &mut known),
            );
            put!(out, "{kind} d_{} = {value};", names.term(term));
        }
    }

    /// The statements that bring the definitions up to date.
    fn refresh(&self) -> String {
        let step =
            |term: &&Named<_>| format!("d_{} = {}", self.names.term(term), self.spell(&term.expr));
        match self.terms.is_empty() {
            true => "skip".into(),
            false => Vec::from_iter(self.terms.iter().map(step)).join(";\n    "),
        }
    }

    fn declare_conditions(&self, out: &mut String) {
        let Self { system, names, .. } = self;
        let printer = self.printer(None);
        put!(out, "");
        for (label, name) in names.labels.iter_enumerated() {
            let ready = printer.ready(system, label).enclosed();
            put!(out, "#define READY_{name} {ready}");
        }
        for label in system.breachable() {
            let breach = printer.breached(system, label).enclosed();
            put!(out, "#define BREACH_{} {breach}", names.labels[label]);
        }
        for (index, risk) in system.risks.iter().enumerate() {
            put!(out, "#define RISK_{index} {}", self.spell(&risk.when));
        }
        if let Some(finality) = &system.finality {
            put!(out, "#define FINAL {}", self.spell(finality));
        }
    }

    /// The environment's choice of start. One that `initial_when` excludes ends at once.
    fn start(&self, out: &mut String) {
        let Self { system, names, .. } = self;
        put!(out, "  atomic {{");
        for (id, component) in system.components.iter_enumerated() {
            if component.initial.len() > 1 {
                let cell = self.cell(Field::Location(id));
                let options = component.initial.iter();
                let options =
                    options.map(|&at| format!(":: {cell} = {} ", names.locations[id][at]));
                put!(out, "    if {}fi;", String::from_iter(options));
            }
            for &variable in &component.variables {
                if system.variables[variable].initial == Initial::Any {
                    put!(out, "    {};", self.choose(variable));
                }
            }
        }
        put!(out, "    {};", self.refresh());
        if system.initial_when != Expr::Constant(true) {
            let is_start = self.spell(&system.initial_when);
            *out += &format!("    if :: {is_start} :: else -> goto end_properly fi;\n");
        }
        put!(out, "    printf(\"start\\n\")\n  }};");
    }

    fn assertions(&self, out: &mut String) {
        let mut assert = |failure: String, meaning: &str| {
            let option = format!("atomic {{ {failure} -> assert(!{failure}) }}");
            put!(out, "  :: {option} /* {} */", comment(meaning));
        };
        for (index, risk) in self.system.risks.iter().enumerate() {
            assert(format!("RISK_{index}"), &risk.name);
        }
        for label in self.system.breachable() {
            let name = &self.system.interactions[label].name;
            let meaning = format!("only a requirement stops {name}");
            assert(format!("BREACH_{}", self.names.labels[label]), &meaning);
        }
    }

    fn interaction(&self, label: LabelId, out: &mut String) {
        let Self { system, names, .. } = self;
        if system.interactions[label].edges.iter().any(Vec::is_empty) {
            let name = comment(&system.interactions[label].name);
            put!(out, "    :: false /* {name} is blocked for good */");
            return;
        }
        // Outside parentheses, a line break would end the statement.
        put!(out, "    :: (READY_{}", names.labels[label]);
        let (rules, waits) = (self.stepper.rules_on(label), self.stepper.waits_on(label));
        let ready = |high: LabelId| [Code::operand(format!("READY_{}", names.labels[high]))];
        for (meaning, holds) in self
            .printer(None)
            .restraints(system, rules, waits.to_vec(), ready)
        {
            put!(out, "        && !{} /* {meaning} */", holds.enclosed());
        }
        put!(out, "      ) ->");
        let saved = &self.saved[label.index()];
        for &cell in saved {
            put!(out, "      old_{0} = {0};", self.cell(cell));
        }
        let printer = self.printer(Some(saved));
        for (component, edges) in system.offers(label) {
            put!(out, "      if");
            for edge in edges {
                let effect = self.effect(component, edge, &printer);
                let is_open = printer.offers(component, [edge]).enclosed();
                put!(out, "      :: {is_open} -> {effect}");
            }
            put!(out, "      fi;");
        }
        // The copies are cleared, so that they add no states.
        for &cell in saved {
            put!(out, "      old_{} = 0;", self.cell(cell));
        }
        put!(out, "      printf(\"{}\\n\")", names.labels[label]);
    }

    /// The location changes last, so that the updates can read it.
    fn effect(&self, component: ComponentId, edge: &Edge, printer: &Printer<'_, Atom>) -> String {
        let mut steps = Vec::new();
        for (variable, value) in &edge.update {
            let Value::Of(expr) = value else {
                steps.push(self.choose(*variable));
                continue;
            };
            let value = printer.print(expr);
            let range = self.system.variables[*variable].bounds();
            let bounds = self.system.bounds_of(expr);
            if !range.covers(bounds) {
                let outside = printer.outside(value.clone(), range, Some(bounds));
                steps.push(format!("assert({})", PROMELA.not(outside)));
            }
            let cell = self.cell(Field::Variable(*variable));
            steps.push(format!("{cell} = {}", value.enclosed()));
        }
        let cell = self.cell(Field::Location(component));
        steps.push(format!(
            "{cell} = {}",
            self.names.locations[component][edge.to]
        ));
        steps.join("; ")
    }

    /// Gives a variable any of its values.
    fn choose(&self, variable: VariableId) -> String {
        let cell = self.cell(Field::Variable(variable));
        let Some(range) = self.system.variables[variable].range else {
            return format!("if :: {cell} = false :: {cell} = true fi");
        };
        let [low, high] =
            [range.low, range.high].map(|end| self.printer(None).literal(end).enclosed());
        format!("{cell} = {low}; do :: {cell} < {high} -> {cell}++ :: break od")
    }
}
