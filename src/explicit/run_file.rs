//! Runs by name, as reports show them and run files keep them: they outlive edits to the model.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Run, State, Stepper};
use crate::model::names::quoted;
use crate::model::{ComponentId, System, VariableId};

/// One state, by name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Snapshot {
    components: IndexMap<String, LocalSnapshot>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct LocalSnapshot {
    location: String,
    #[serde(default)]
    variables: IndexMap<String, Datum>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "a variable holds `true`, `false` or a whole number"
)]
enum Datum {
    Truth(bool),
    Number(i64),
}

impl Snapshot {
    /// Where a component is; `None` if there is no such component.
    pub fn location(&self, component: &str) -> Option<&str> {
        Some(&self.components.get(component)?.location)
    }

    /// What a component's Boolean variable holds; `None` if there is no such variable.
    pub fn value(&self, component: &str, variable: &str) -> Option<bool> {
        match self.datum(component, variable)? {
            Datum::Truth(value) => Some(value),
            Datum::Number(_) => None,
        }
    }

    /// What a component's integer variable holds; `None` if there is no such variable.
    pub fn number(&self, component: &str, variable: &str) -> Option<i64> {
        match self.datum(component, variable)? {
            Datum::Number(value) => Some(value),
            Datum::Truth(_) => None,
        }
    }

    fn datum(&self, component: &str, variable: &str) -> Option<Datum> {
        let local = self.components.get(component)?;
        local.variables.get(variable).copied()
    }

    pub(crate) fn of(system: &System, state: &State) -> Self {
        let datum = |&v: &VariableId| match &system.variables[v] {
            it if it.range.is_some() => (it.name.clone(), Datum::Number(state.value(v))),
            it => (it.name.clone(), Datum::Truth(state.value(v) != 0)),
        };
        let components = system.components.iter_enumerated().map(|(id, component)| {
            let local = LocalSnapshot {
                location: component.locations[state.location(id)].clone(),
                variables: component.variables.iter().map(datum).collect(),
            };
            (component.name.clone(), local)
        });
        Self {
            components: components.collect(),
        }
    }

    fn resolve(&self, system: &System) -> Result<State, String> {
        let mut state = State::blank(system);
        for (id, component) in system.components.iter_enumerated() {
            let owner = quoted(&component.name);
            let local = self.components.get(&component.name);
            let local =
                local.ok_or_else(|| format!("the run does not know the component {owner}"))?;
            local.write(system, id, &mut state)?;
        }
        Ok(state)
    }
}

impl LocalSnapshot {
    /// Gives one component of `state` this location and these values.
    pub fn write(&self, system: &System, id: ComponentId, state: &mut State) -> Result<(), String> {
        let component = &system.components[id];
        let owner = quoted(&component.name);
        let Some(location) = component.locations.position(|name| *name == self.location) else {
            return Err(format!(
                "{owner} has no location {}",
                quoted(&self.location)
            ));
        };
        state.set_location(id, location);
        for &id in &component.variables {
            let variable = &system.variables[id];
            let name = || format!("{} of {owner}", quoted(&variable.name));
            match (self.variables.get(&variable.name), variable.range) {
                (Some(&Datum::Truth(value)), None) => state.set_value(id, value.into()),
                (Some(&Datum::Number(value)), Some(_)) => state.set_value(id, value),
                (Some(_), _) => return Err(format!("{} holds another kind of value", name())),
                (None, _) => return Err(format!("the run has no value for {}", name())),
            }
        }
        Ok(())
    }
}

/// A run by name, as its JSON has it. A counterexample of `giveway check --json` is one too.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedRun {
    /// The interactions that fire, in order.
    pub interactions: Vec<String>,
    /// The states passed through: one more than there are interactions.
    pub states: Vec<Snapshot>,
}

/// A run that no longer fits the model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the run does not fit the model at step {step}: {cause}")]
pub(crate) struct Misfit {
    /// Step 0 is the first state.
    pub step: usize,
    pub cause: String,
    /// The part before that step, which does fit.
    pub prefix: Option<Run>,
}

impl NamedRun {
    pub(crate) fn of(system: &System, run: &Run) -> Self {
        let (labels, states) = (run.labels().iter(), run.states().iter());
        Self {
            interactions: Vec::from_iter(labels.map(|&l| system.interactions[l].name.clone())),
            states: states.map(|state| Snapshot::of(system, state)).collect(),
        }
    }

    pub(crate) fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a run holds only strings and values") + "\n"
    }

    /// Reads a saved run, or the first run in the output of `giveway check --json`: its
    /// counterexample, or else that of a warning about the scan cycle.
    pub(crate) fn from_json(text: &str) -> Result<Self, String> {
        use serde_json::Value;
        use unicode_normalization::UnicodeNormalization;
        #[derive(Deserialize)]
        struct Report {
            counterexample: NamedRun,
        }
        let text: String = text.nfc().collect();
        let parse = || {
            let whole: Value = serde_json::from_str(&text)?;
            if whole.get("counterexample").is_some() {
                return serde_json::from_str(&text).map(|report: Report| report.counterexample);
            }
            let answers = whole["scan"].as_object().into_iter().flatten();
            let mut runs = answers.map(|(_, answer)| &answer["findings"][0]["run"]);
            match runs.find(|run| !run.is_null()) {
                Some(run) => Self::deserialize(run),
                None => serde_json::from_str(&text),
            }
        };
        let run = parse().map_err(|error| format!("this is not a saved run: {error}"))?;
        let (states, steps) = (run.states.len(), run.interactions.len());
        if states != steps + 1 {
            return Err(format!(
                "a run of {steps} steps needs {} states, not {states}",
                steps + 1
            ));
        }
        Ok(run)
    }

    /// Replays the run on a model. Priorities are not looked at: a run that they stop still loads.
    pub(crate) fn resolve(&self, system: &System) -> Result<Run, Box<Misfit>> {
        let misfit = |step, cause, prefix| {
            Box::new(Misfit {
                step,
                cause,
                prefix,
            })
        };
        let start = || {
            let first = self.states.first().ok_or("it has no states")?;
            let start = Some(first.resolve(system)?).filter(|state| state.is_start(system));
            start.ok_or_else(|| "the model starts in another state".to_owned())
        };
        let mut run = Run::starting_at(start().map_err(|cause| misfit(0, cause, None))?);
        let stepper = Stepper::new(system, &[]);
        for (index, (name, snapshot)) in self.interactions.iter().zip(&self.states[1..]).enumerate()
        {
            let step = || {
                let Some(label) = system.interactions.position(|it| it.name == *name) else {
                    return Err(format!("there is no interaction {}", quoted(name)));
                };
                let after = snapshot.resolve(system)?;
                if run.last().out_of_range(system).is_some() || !stepper.is_ready(run.last(), label)
                {
                    return Err(format!("{} is not ready there", quoted(name)));
                }
                match stepper.transitions_taken(run.last(), label, &after) {
                    Some(_) => Ok((label, after)),
                    None => Err(format!("{} leads elsewhere", quoted(name))),
                }
            };
            match step() {
                Ok((label, after)) => run.push(label, after),
                Err(cause) => return Err(misfit(index + 1, cause, Some(run))),
            }
        }
        Ok(run)
    }
}
