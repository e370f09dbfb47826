//! Runs and states in a report, and what is wrong at the end of one.

use super::Report;
use crate::explicit::{Failure, Knot, Link, Run, Standstill, State, Status, Stepper, Trap};
use crate::model::{Atom, ComponentId, System};
use crate::words::counted;

/// Of a longer run, the middle is left out.
const STEPS_AT_EACH_END: usize = 250;

impl Report {
    /// One line a step, with what it changes.
    pub(super) fn run(&mut self, system: &System, run: &Run) {
        let names = run
            .labels()
            .iter()
            .map(|&label| system.interactions[label].name.chars().count());
        let (width, digits) = (
            names.max().unwrap_or(0),
            run.labels().len().to_string().len(),
        );
        if system.has_several_starts() {
            self.state("  From ", system, &run.states()[0]);
        }
        for (index, (before, label, after)) in run.steps().enumerate() {
            if let Some(hidden @ 1..) = run.labels().len().checked_sub(2 * STEPS_AT_EACH_END)
                && (STEPS_AT_EACH_END..STEPS_AT_EACH_END + hidden).contains(&index)
            {
                if index == STEPS_AT_EACH_END {
                    self.line(&format!(
                        "  ... {}; --json lists them all",
                        counted(hidden, "more step")
                    ));
                }
                continue;
            }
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

    pub(super) fn state(&mut self, lead: &str, system: &System, state: &State) {
        self.list(
            lead,
            system
                .components
                .indices()
                .map(|id| local_state(system, state, id)),
        );
    }

    /// The last state of a failing run, and why it fails.
    pub(super) fn ending(&mut self, stepper: &Stepper<'_>, run: &Run, failure: Failure) {
        let (system, state) = (stepper.system(), run.last());
        self.heading("It ends here:");
        self.state("  ", system, state);
        match failure {
            Failure::Risk(_) => {}
            Failure::Deadlock => self.standstill(stepper, state),
            Failure::Requirement { label, component } => self.heading(&format!(
                "The plant can do {}, which is uncontrollable, and {} does not allow it.",
                system.interactions[label].name, system.components[component].name
            )),
            Failure::Range(variable) => {
                let range = system.variables[variable].bounds();
                self.heading(&format!(
                    "The last step makes {} {}, outside {}..{}.",
                    system.spell_atom(Atom::Variable(variable)),
                    state.value(variable),
                    range.low,
                    range.high
                ));
            }
            Failure::Blocking => {
                if let Some(trap) = Trap::of(stepper, state, true) {
                    self.line("");
                    let labels = trap
                        .labels
                        .iter()
                        .map(|&label| &system.interactions[label].name);
                    self.list("From there it can go round for ever, by ", labels);
                }
            }
        }
    }

    /// Leads with the components that wait for each other.
    fn standstill(&mut self, stepper: &Stepper<'_>, state: &State) {
        let system = stepper.system();
        let name = |id: ComponentId| &system.components[id].name;
        let held = system
            .labels()
            .filter_map(|label| match stepper.status(state, label) {
                Status::Waiting(waits) => Some(system.spell_wait(waits.first()?)),
                _ => None,
            });
        let held: Vec<_> = held.collect();
        if !held.is_empty() {
            self.heading("Waits hold back all that is ready:");
            return held
                .iter()
                .for_each(|wait| self.line(&format!("  {}: {wait}", wait.by)));
        }
        let Some(Standstill { knot, .. }) = Standstill::of(system, stepper, state) else {
            return;
        };
        match &knot {
            Knot::Ring(_) => self.heading("These wait for each other:"),
            Knot::DeadEnd(stopped, _) => {
                self.heading(&format!("{} offers nothing.", name(*stopped)))
            }
        }
        for &Link { waiter, label, on } in knot.links() {
            let label = &system.interactions[label].name;
            self.line(&format!(
                "  {} waits for {label}, withheld by {}",
                name(waiter),
                name(on)
            ));
        }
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
        .chain(set.map(|&v| {
            format!(
                " {}={}",
                system.variables[v].name,
                system.spell_value(v, after.value(v))
            )
        }))
        .collect();
    (!changes.is_empty()).then(|| format!("{}{changes}", component.name))
}

/// `B1@on n=3`.
pub(super) fn local_state(system: &System, state: &State, id: ComponentId) -> String {
    let component = &system.components[id];
    let values = component.variables.iter().map(|&v| {
        format!(
            " {}={}",
            system.variables[v].name,
            system.spell_value(v, state.value(v))
        )
    });
    format!(
        "{}@{}{}",
        component.name,
        component.locations[state.location(id)],
        String::from_iter(values)
    )
}
