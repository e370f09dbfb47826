//! Merges the logs of hosts into one run, and holds it against the controlled model.
//!
//! A host logs a step before anything can depend on it, so logs leave no gap, wherever the hosts stop. The steps of a
//! host whose log is missing, or cut in mid-line, are filled in by a breadth-first search when another's step needs
//! them. That is a guess, so a step that fails after one is no proof that the logs are false.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::logs::{Log, LogError, Story, Told};
use crate::explicit::{self, NamedRun, Outcomes, Run, State, Status, Stepper};
use crate::model::names::quoted;
use crate::model::{ComponentId, HostId, LabelId, Project, System, closure};
use crate::words::counted;

/// States tried for one gap, and steps of the search for a start.
const SEARCH: usize = 20_000;

/// The logs of hosts as one run. It displays as a report.
///
/// ```
/// use giveway::{Log, Replay, ReplayEnd};
///
/// let project = giveway::examples::named("line", Some(2))?;
/// let start = r#"{"clock": 0, "state": {"M1": {"location": "idle"}}}"#;
/// let step = r#"{"clock": 1, "by": "M1", "step": "start1", "state": {"M1": {"location": "busy"}}}"#;
/// let replay = Replay::new(&project, &[Log::new("M1", format!("{start}\n{step}\n"))])?;
/// assert_eq!(replay.end(), &ReplayEnd::Whole);
/// assert_eq!(replay.run().unwrap().interactions, ["start1"]);
/// assert!(replay.notes().contains(&"There is no log of M2.".to_owned()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Replay {
    system: System,
    /// As far as it goes; `None` if the logs have no start of the model.
    pub(crate) run: Option<Run>,
    pub(crate) end: ReplayEnd,
    pub(crate) notes: Vec<String>,
}

impl Replay {
    /// Merges the logs, and holds them against the project under its stored rules and waits.
    ///
    /// # Errors
    /// If the project is not valid, or a log is damaged anywhere but at its end.
    pub fn new(project: &Project, logs: &[Log]) -> Result<Self, LogError> {
        let (system, stored) = project.resolved().map_err(|it| LogError(it.to_string()))?;
        let order =
            closure(&system, system.given.iter().chain(&stored.rules)).map_err(|cycle| {
                let cycle = system.spell_chain(&cycle);
                LogError(format!("the rules have a cycle: {cycle}"))
            })?;
        let mut story = Story::default();
        for log in logs {
            story.read(log).map_err(LogError)?;
        }
        let stepper = Stepper::new(&system, &order).with_waits(&stored.waits);
        Ok(merge(&stepper, story))
    }

    /// Whether the logs are a run of the controlled model.
    pub fn end(&self) -> &ReplayEnd {
        &self.end
    }

    /// The run up to the first step that does not fit; `None` if even the start does not.
    pub fn run(&self) -> Option<NamedRun> {
        self.run.as_ref().map(|run| NamedRun::of(&self.system, run))
    }

    /// What is missing from the logs, and what problems the hosts report. Each is a sentence.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The report's first line.
    pub(crate) fn headline(&self) -> String {
        let steps = self.run.as_ref().map_or(0, |run| run.labels().len());
        let steps = counted(steps, "step");
        match &self.end {
            ReplayEnd::Whole => format!("The logs are a run of the controlled model, of {steps}."),
            ReplayEnd::False(why) => format!("The logs are no run of the controlled model: {why}."),
            ReplayEnd::Lost(why) => {
                format!("Too much is missing from the logs to follow them beyond {steps}: {why}.")
            }
        }
    }
}

impl std::fmt::Display for Replay {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        writeln!(f, "{}", self.headline())?;
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}"))
    }
}

/// How far logs can be followed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReplayEnd {
    /// They are a run of the controlled model.
    Whole,
    /// The start or the next step is none of the model's, for this reason.
    False(String),
    /// The next step rests on what is missing from the logs.
    Lost(String),
}

fn merge(stepper: &Stepper<'_>, mut story: Story) -> Replay {
    let system = stepper.system();
    let components = system.components.iter_enumerated();
    let mut follower = Follower {
        stepper,
        components: components.map(|(id, c)| (&*c.name, id)).collect(),
        dark_from: BTreeMap::new(),
        has_guessed: false,
        filled: 0,
    };
    let mut notes = std::mem::take(&mut story.notes);
    for (id, host) in system.hosts.iter_enumerated() {
        let is_told = |&c: &ComponentId| story.start.contains_key(&system.components[c].name);
        if !host.components.iter().any(is_told) {
            notes.push(format!("There is no log of {}.", host.name));
            follower.dark_from.insert(id, 0);
        }
    }
    for (component, clock) in &story.cuts {
        if let Some(&id) = follower.components.get(&**component) {
            follower.dark_from.insert(system.host_of(id), *clock);
        }
    }
    let (run, end) = match follower.start(&story.start).map(Run::starting_at) {
        Err(end) => (None, end),
        Ok(mut run) => {
            let end = follower.follow(&story, &mut run, &mut notes);
            (Some(run), end)
        }
    };
    if follower.filled > 0 {
        let steps = counted(follower.filled, "step");
        notes.push(format!(
            "The run has {steps} that no log tells of, filled in from the model."
        ));
    }
    Replay {
        system: system.clone(),
        run,
        end,
        notes,
    }
}

struct Follower<'a> {
    stepper: &'a Stepper<'a>,
    components: FxHashMap<&'a str, ComponentId>,
    /// The hosts whose steps after this clock are not all logged.
    dark_from: BTreeMap<HostId, u64>,
    has_guessed: bool,
    filled: usize,
}

impl Follower<'_> {
    /// Extends the run by the story's steps, for as long as they fit.
    fn follow(&mut self, story: &Story, run: &mut Run, notes: &mut Vec<String>) -> ReplayEnd {
        let labels = self.stepper.system().interactions.iter_enumerated();
        let labels: FxHashMap<_, _> = labels.map(|(id, i)| (&*i.name, id)).collect();
        for (k, ((clock, _, name), (place, told))) in (1..).zip(&story.steps) {
            let taken = match labels.get(&**name) {
                Some(&label) => self.step(run, *clock, label, told),
                None => Err(ReplayEnd::False("the model has no such interaction".into())),
            };
            let placed = |why| format!("step {k}, {} ({place}): {why}", quoted(name));
            match taken {
                Ok(()) | Err(ReplayEnd::Whole) => {}
                Err(ReplayEnd::Lost(why)) => return ReplayEnd::Lost(placed(why)),
                Err(ReplayEnd::False(why)) => {
                    let doubt = "ends before that step: was it copied while its host ran?";
                    let early = story.ends.iter().filter(|(_, last)| last < clock);
                    notes.extend(early.map(|(name, _)| format!("{name} {doubt}")));
                    return ReplayEnd::False(placed(why));
                }
            }
        }
        ReplayEnd::Whole
    }

    /// The state with what is told in place of what was, and the components that it is told of.
    fn overlaid(
        &self,
        mut state: State,
        told: &Told,
    ) -> Result<(State, BTreeSet<ComponentId>), ReplayEnd> {
        let mut known = BTreeSet::new();
        for (name, local) in told {
            let unknown =
                || ReplayEnd::False(format!("the model has no component {}", quoted(name)));
            let id = *self.components.get(&**name).ok_or_else(unknown)?;
            let written = local.write(self.stepper.system(), id, &mut state);
            written.map_err(ReplayEnd::False)?;
            known.insert(id);
        }
        Ok((state, known))
    }

    fn start(&mut self, told: &Told) -> Result<State, ReplayEnd> {
        let system = self.stepper.system();
        self.has_guessed = told.len() < system.components.len() && system.has_several_starts();
        let others = explicit::starts(system).take(if self.has_guessed { SEARCH } else { 0 });
        for state in std::iter::once(State::blank(system)).chain(others.flatten()) {
            let (state, _) = self.overlaid(state, told)?;
            if state.is_start(system) {
                return Ok(state);
            }
        }
        Err(match self.has_guessed {
            true => ReplayEnd::Lost("no start of the model was found that fits the logs".into()),
            false => {
                ReplayEnd::False("the hosts began in a state that is no start of the model".into())
            }
        })
    }

    fn step(
        &mut self,
        run: &mut Run,
        clock: u64,
        label: LabelId,
        told: &Told,
    ) -> Result<(), ReplayEnd> {
        let (stepper, system) = (self.stepper, self.stepper.system());
        let is_dark = |&c: &ComponentId| {
            (self.dark_from.get(&system.host_of(c))).is_some_and(|&from| clock > from)
        };
        let is_hidden = |&label: &LabelId| system.participants(label).iter().all(is_dark);
        let mut tried = IndexMap::from([(run.last().clone(), None)]);
        let mut hidden = None;
        for next in 0.. {
            let Some((before, _)) = tried.get_index(next).filter(|_| next < SEARCH) else {
                break;
            };
            let before = before.clone();
            if let Some((after, is_guess)) = self.outcome(&before, label, told)? {
                let gap = Run::retraced(next, |k| tried[k], |k| tried.keys()[k].clone());
                self.filled += gap.labels().len();
                self.has_guessed |= is_guess || next > 0;
                run.append(gap);
                run.push(label, after);
                return Ok(());
            }
            let hidden =
                hidden.get_or_insert_with(|| Vec::from_iter(system.labels().filter(is_hidden)));
            for &label in hidden.iter().filter(|&&it| stepper.is_enabled(&before, it)) {
                let room = (SEARCH + 1).saturating_sub(tried.len());
                for after in stepper.outcomes(&before, label).take(room) {
                    if after.out_of_range(system).is_none() {
                        tried.entry(after).or_insert(Some((next, label)));
                    }
                }
            }
        }
        let why = why_not(stepper, run.last(), label);
        // A host that has logged its own share falsely is wrong whatever the others did.
        let (after, known) = self.overlaid(run.last().clone(), told)?;
        let has_no_way = system.offers(label).any(|(c, mut edges)| {
            let (from, to) = (run.last().location(c), after.location(c));
            known.contains(&c)
                && !is_dark(&c)
                && !edges.any(|edge| (edge.from, edge.to) == (from, to))
        });
        match has_no_way || !(self.has_guessed || tried.len() > SEARCH) {
            true => Err(ReplayEnd::False(why)),
            false => Err(ReplayEnd::Lost(why)),
        }
    }

    /// The state after a step, if it can be as told, and whether it is one of several that fit.
    fn outcome(
        &self,
        before: &State,
        label: LabelId,
        told: &Told,
    ) -> Result<Option<(State, bool)>, ReplayEnd> {
        let (stepper, system) = (self.stepper, self.stepper.system());
        let (mut after, known) = self.overlaid(before.clone(), told)?;
        if before.out_of_range(system).is_some() || !stepper.is_enabled(before, label) {
            return Ok(None);
        }
        let mut is_guess = false;
        for (component, edges) in system.offers(label).filter(|(c, _)| !known.contains(c)) {
            let mut ways =
                edges.flat_map(|edge| Outcomes::of_edge(system, before, component, edge));
            if let Some(way) = ways.next() {
                after.set_location(component, way.location(component));
                for &variable in &system.components[component].variables {
                    after.set_value(variable, way.value(variable));
                }
            }
            is_guess |= ways.next().is_some();
        }
        let fits = stepper.transitions_taken(before, label, &after).is_some();
        Ok(fits.then_some((after, is_guess)))
    }
}

fn why_not(stepper: &Stepper<'_>, state: &State, label: LabelId) -> String {
    let system: &System = stepper.system();
    if state.out_of_range(system).is_some() {
        return "a value has left its range, which ends a run".to_owned();
    }
    match stepper.status(state, label) {
        Status::Enabled => "it does not lead to the state that is logged".to_owned(),
        Status::Blocked(by) => format!("it gives way to {} there", system.spell_side(&by[0].high)),
        Status::Waiting(waits) => system.spell_wait(waits[0]).to_string(),
        Status::NotReady(by) => {
            format!("{} does not offer it there", system.components[by[0]].name)
        }
    }
}
