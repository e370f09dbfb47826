//! What a chart says: who has a lifeline, and the words of each row.

use indexmap::IndexSet;

use crate::explicit::{Failure, Run, State, Stepper};
use crate::model::{ComponentId, System};

/// Up to this many lifelines stand in the model's order, and have room to spare.
pub(super) const FEW_LANES: usize = 6;

pub(super) struct Script {
    pub cast: IndexSet<ComponentId>,
    pub rows: Vec<Row>,
}

pub(super) struct Row {
    /// The number of steps that the run has taken after this row.
    pub step: usize,
    pub caption: String,
    /// Each participant's lane, from left to right, and its state after the step.
    pub pills: Vec<(usize, String)>,
    pub failure: Option<String>,
}

impl Script {
    pub fn new(
        system: &System,
        run: &Run,
        only: Option<&[usize]>,
        ending: Option<Failure>,
    ) -> Self {
        let steps = only.map_or_else(|| (0..run.labels().len()).collect(), <[_]>::to_vec);
        let cast = cast(system, run, &steps, only.is_none());
        let stepper = Stepper::new(system, &[]);
        let row = |step: usize, caption: &str, components: &[ComponentId]| {
            let before = step.checked_sub(1).map(|before| &run.states()[before]);
            let after = &run.states()[step];
            let state = |id| local_state(system, id, before, after);
            let pill = |&id| Some((cast.get_index_of(&id)?, state(id)));
            let mut pills: Vec<_> = components.iter().filter_map(pill).collect();
            pills.sort_unstable();
            let ending = ending.filter(|_| step == run.labels().len());
            let failure = stepper.failure(after).or(ending);
            Row {
                step,
                caption: caption.to_owned(),
                pills,
                failure: failure.map(|failure| tag(system, failure)),
            }
        };
        let mut rows = vec![row(0, "start", &Vec::from_iter(cast.iter().copied()))];
        for step in steps {
            let interaction = &system.interactions[run.labels()[step]];
            rows.push(row(step + 1, &interaction.name, &interaction.participants));
        }
        Self { cast, rows }
    }
}

/// The lifelines. Many stand in the order in which they first act, which keeps the participants of a step together.
fn cast(system: &System, run: &Run, steps: &[usize], with_idle: bool) -> IndexSet<ComponentId> {
    // An interlock has only one state, so it gets a lifeline only where nobody else acts.
    let with_a_state = |mut all: Vec<ComponentId>| {
        if !all.iter().all(|&id| system.is_interlock(id)) {
            all.retain(|&id| !system.is_interlock(id));
        }
        all
    };
    let acting = |&step: &usize| with_a_state(system.participants(run.labels()[step]).to_vec());
    let mut cast: IndexSet<_> = steps.iter().flat_map(acting).collect();
    if with_idle || cast.is_empty() {
        cast.extend(with_a_state(system.components.indices().collect()));
    }
    if cast.len() <= FEW_LANES {
        cast.sort_unstable();
    }
    cast
}

fn tag(system: &System, failure: Failure) -> String {
    match failure {
        Failure::Deadlock => "deadlock".to_owned(),
        Failure::Risk(risk) => format!("risk: {}", system.risks[risk].name),
        // The step of this row only leads to where another would break it.
        Failure::Requirement { label, component } => format!(
            "now {} can break {}",
            system.interactions[label].name, system.components[component].name
        ),
        Failure::Range(_) => "out of range".to_owned(),
        Failure::Blocking => "cannot end".to_owned(),
    }
}

/// A component's location, with the variables that the step changed; at the start, with all that are not false.
fn local_state(system: &System, id: ComponentId, before: Option<&State>, after: &State) -> String {
    let component = &system.components[id];
    let mut text = component.locations[after.location(id)].clone();
    for &variable in &component.variables {
        let name = &system.variables[variable].name;
        let is_number = system.variables[variable].range.is_some();
        let value = after.value(variable);
        match before.map(|before| before.value(variable)) {
            Some(old) if old == value => {}
            _ if is_number => {
                text += &format!(", {name} = {}", system.spell_value(variable, value))
            }
            _ if value != 0 => text += &format!(", {name}"),
            Some(_) => text += &format!(", !{name}"),
            None => {}
        }
    }
    text
}
