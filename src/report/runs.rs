//! Runs and states in a report, and what is wrong at the end of one.

use super::{Report, names};
use crate::explicit::{Failure, Knot, Link, Run, Standstill, State, Status, Stepper, Trap};
use crate::model::{Atom, Bounds, ComponentId, System, VariableId};
use crate::words::counted;

/// Of a longer run, the middle is left out.
const STEPS_AT_EACH_END: usize = 250;

impl Report {
    /// One line a step, with what it changes.
    pub(super) fn run(&mut self, system: &System, run: &Run) {
        let (names, count) = (names(system, run.labels()), run.labels().len());
        let width = names.iter().map(|name| name.chars().count()).max();
        let (width, digits) = (width.unwrap_or(0), count.to_string().len());
        if system.has_several_starts() {
            self.state("  From ", system, &run.states()[0]);
        }
        let hidden = STEPS_AT_EACH_END..count.saturating_sub(STEPS_AT_EACH_END);
        for (index, (before, label, after)) in run.steps().enumerate() {
            if !hidden.contains(&index) {
                let lead = format!("  {:>digits$}. {:width$}  ", index + 1, names[index]);
                let participants = system.participants(label).iter();
                let changes = participants.filter_map(|&c| change(system, c, before, after));
                self.list(&lead, changes);
            } else if index == hidden.start {
                let more = counted(hidden.len(), "more step");
                self.line(format!("  ... {more}; --json lists them all"));
            }
        }
    }

    pub(super) fn state(&mut self, lead: &str, system: &System, state: &State) {
        let components = system.components.indices();
        self.list(lead, components.map(|id| local_state(system, state, id)));
    }

    /// The last state of a failing run, and why it fails.
    pub(super) fn ending(&mut self, stepper: &Stepper<'_>, run: &Run, failure: Failure) {
        let (system, state) = (stepper.system(), run.last());
        self.heading("It ends here:");
        self.state("  ", system, state);
        match failure {
            Failure::Risk(_) => {}
            Failure::Deadlock => self.standstill(stepper, state),
            Failure::Requirement { label, component } => self.heading(format!(
                "The plant can do {}, which is uncontrollable, and {} does not allow it.",
                system.interactions[label].name, system.components[component].name
            )),
            Failure::Range(variable) => {
                let Bounds { low, high } = system.variables[variable].bounds();
                let (name, value) = (
                    system.spell_atom(Atom::Variable(variable)),
                    state.value(variable),
                );
                self.heading(format!(
                    "The last step makes {name} {value}, outside {low}..{high}."
                ));
            }
            Failure::Blocking => {
                if let Some(trap) = Trap::of(stepper, state, true) {
                    self.line("");
                    let labels = names(system, &trap.labels);
                    self.list("From there it can go round for ever, by ", labels);
                }
            }
        }
    }

    /// Leads with the components that wait for each other.
    fn standstill(&mut self, stepper: &Stepper<'_>, state: &State) {
        let system = stepper.system();
        let name = |id: ComponentId| &system.components[id].name;
        let holding = |label| match stepper.status(state, label) {
            Status::Waiting(waits) => Some(system.spell_wait(waits.first()?)),
            _ => None,
        };
        if let held @ [_, ..] = &Vec::from_iter(system.labels().filter_map(holding))[..] {
            self.heading("Waits hold back all that is ready:");
            for wait in held {
                self.line(format!("  {}: {wait}", wait.by));
            }
            return;
        }
        let Some(Standstill { knot, .. }) = Standstill::of(system, stepper, state) else {
            return;
        };
        match &knot {
            Knot::Ring(_) => self.heading("These wait for each other:"),
            Knot::DeadEnd(stopped, _) => {
                self.heading(format!("{} offers nothing.", name(*stopped)))
            }
        }
        for &Link { waiter, label, on } in knot.links() {
            let (waiter, label, on) = (name(waiter), &system.interactions[label].name, name(on));
            self.line(format!("  {waiter} waits for {label}, withheld by {on}"));
        }
    }
}

fn change(system: &System, id: ComponentId, before: &State, after: &State) -> Option<String> {
    let component = &system.components[id];
    let [from, to] = [before, after].map(|state| &component.locations[state.location(id)]);
    let mut changes = String::from_iter((from != to).then(|| format!(" {from} -> {to}")));
    let has_changed = |&&v: &&VariableId| before.value(v) != after.value(v);
    changes += &values(
        system,
        after,
        component.variables.iter().filter(has_changed),
    );
    (!changes.is_empty()).then(|| format!("{}{changes}", component.name))
}

/// `B1@on n=3`.
pub(super) fn local_state(system: &System, state: &State, id: ComponentId) -> String {
    let variables = system.components[id].variables.iter();
    system.spell_atom(Atom::At(id, state.location(id))) + &values(system, state, variables)
}

fn values<'a>(system: &System, state: &State, of: impl Iterator<Item = &'a VariableId>) -> String {
    let value = |v| system.spell_value(v, state.value(v));
    String::from_iter(of.map(|&v| format!(" {}={}", system.variables[v].name, value(v))))
}
