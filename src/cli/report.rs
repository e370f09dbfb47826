//! The pieces of a report: text for a person, and the same facts as JSON.

use serde::Serialize;
use serde_json::{Map, Value};

use super::{Exit, Outcome, output};
use crate::control::Stop;
use crate::explicit::{Failure, Run, State, Status, Stepper};
use crate::model::{ComponentId, System};

const WIDTH: usize = 100;

pub(super) struct Report {
    exit: Exit,
    text: String,
    json: Map<String, Value>,
}

impl Report {
    pub fn new(verdict: &str, exit: Exit, headline: &str) -> Self {
        let mut report = Self {
            exit,
            text: String::new(),
            json: Map::new(),
        };
        report.key("verdict", verdict);
        report.line(headline);
        report
    }

    pub fn unknown(stop: &Stop) -> Self {
        let mut report = Self::new("unknown", Exit::Undecided, &format!("Unknown: {stop}."));
        report.key("reason", stop.to_string());
        report
    }

    pub fn key(&mut self, name: &str, value: impl Serialize) {
        self.json.insert(
            name.to_owned(),
            serde_json::to_value(value).unwrap_or(Value::Null),
        );
    }

    /// Names such as a risk's are users' text, and must not steer the terminal.
    pub fn line(&mut self, line: &str) {
        self.text.extend(
            line.trim_end()
                .chars()
                .map(|c| if c.is_control() { ' ' } else { c }),
        );
        self.text.push('\n');
    }

    pub fn heading(&mut self, line: &str) {
        self.line("");
        self.line(line);
    }

    /// `lead`, then the items with commas, wrapped under the first.
    pub fn list(&mut self, lead: &str, items: impl IntoIterator<Item = impl AsRef<str>>) {
        let indent = lead.chars().count();
        let (mut line, mut first) = (lead.to_owned(), true);
        for item in items {
            if !std::mem::take(&mut first) {
                line.push_str(", ");
                if line.chars().count() + item.as_ref().chars().count() > WIDTH {
                    self.line(&std::mem::replace(&mut line, " ".repeat(indent)));
                }
            }
            line.push_str(item.as_ref());
        }
        self.line(&line);
    }

    /// One line a step, with what it changes.
    pub fn run(&mut self, system: &System, run: &Run) {
        let names = run
            .labels()
            .iter()
            .map(|&label| system.interactions[label].name.chars().count());
        let (width, digits) = (
            names.max().unwrap_or(0),
            run.labels().len().to_string().len(),
        );
        for (index, (before, label, after)) in run.steps().enumerate() {
            let lead = format!(
                "  {:>digits$}. {:width$}  ",
                index + 1,
                system.interactions[label].name
            );
            let changes = system
                .participants(label)
                .iter()
                .filter_map(|&c| change(system, c, before, after));
            self.list(&lead, changes);
        }
    }

    pub fn state(&mut self, lead: &str, system: &System, state: &State) {
        let components = system.components.iter_enumerated().map(|(id, component)| {
            let values = component
                .variables
                .iter()
                .map(|&v| format!(" {}={}", system.variables[v].name, state.value(v)));
            format!(
                "{}@{}{}",
                component.name,
                component.locations[state.location(id)],
                values.collect::<String>()
            )
        });
        self.list(lead, components);
    }

    /// The last state of a failing run; at a deadlock, what each component waits for.
    pub fn ending(&mut self, system: &System, state: &State, failure: Failure) {
        self.heading("It ends here:");
        if failure != Failure::Deadlock {
            return self.state("  ", system, state);
        }
        let stepper = Stepper::new(system, &[]);
        for (id, component) in system.components.iter_enumerated() {
            let open = component
                .edges
                .iter()
                .filter(|edge| edge.from == state.location(id) && state.satisfies(&edge.guard));
            let labels: indexmap::IndexSet<_> = open.map(|edge| edge.label).collect();
            let waits = labels.iter().map(|&label| {
                let Status::NotReady(others) = stepper.status(state, label) else {
                    return String::new();
                };
                let others: Vec<_> = others
                    .iter()
                    .map(|&c| system.components[c].name.as_str())
                    .collect();
                format!(
                    "{} (withheld by {})",
                    system.interactions[label].name,
                    others.join(" and ")
                )
            });
            let verb = if labels.is_empty() {
                "offers nothing"
            } else {
                "waits for "
            };
            self.list(
                &format!(
                    "  {}@{} {verb}",
                    component.name,
                    component.locations[state.location(id)]
                ),
                waits,
            );
        }
    }

    pub fn print(self, as_json: bool) -> Outcome {
        self.print_with(as_json, ())
    }

    /// In JSON, the fields of `more` follow the report's own. They are never held in memory whole.
    pub fn print_with(self, as_json: bool, more: impl Serialize) -> Outcome {
        #[derive(Serialize)]
        struct Joined<A, B> {
            #[serde(flatten)]
            own: A,
            #[serde(flatten)]
            more: B,
        }
        if as_json {
            output::print_json(&Joined {
                own: self.json,
                more,
            })?;
        } else {
            output::print(&self.text)?;
        }
        Ok(self.exit)
    }
}

fn change(system: &System, id: ComponentId, before: &State, after: &State) -> Option<String> {
    let component = &system.components[id];
    let [from, to] = [before, after].map(|state| &component.locations[state.location(id)]);
    let moved = (from != to).then(|| format!(" {from} -> {to}"));
    let set = component
        .variables
        .iter()
        .filter(|&&v| before.value(v) != after.value(v));
    let changes: String = moved
        .into_iter()
        .chain(set.map(|&v| format!(" {}={}", system.variables[v].name, after.value(v))))
        .collect();
    (!changes.is_empty()).then(|| format!("{}{changes}", component.name))
}

/// `1 rule`, `12 rules`.
pub(super) fn counted(number: impl ToString, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}
