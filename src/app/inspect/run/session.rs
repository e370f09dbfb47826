//! The run that is open, and where in it the user stands. With the rules on, nobody stands past a step that they stop.

use std::rc::Rc;

use super::choice::Choice;
use crate::app::inspect::failure::Situation;
use crate::app::inspect::scene::{Scene, transition};
use crate::app::inspect::story::{Story, Topic, start};
use crate::app::widgets::sentence;
use crate::diagram::{Part, Tone};
use crate::explicit::{Failure, NamedRun, Run, State, relevant_steps};
use crate::export::Chart;
use crate::model::LabelId;

pub(in crate::app::inspect) struct Session {
    pub scene: Rc<Scene>,
    pub story: Story,
    run: Run,
    /// The number of steps taken so far.
    at: usize,
    rules_on: bool,
    /// The first step that the stored rules stop, whether or not they are on.
    stopped: Option<usize>,
    /// The transitions that each step takes.
    taken: Vec<Vec<Part>>,
    /// If the run ends in a failure that depends on only some of its steps, their indices.
    relevant: Option<Vec<usize>>,
    only_relevant: bool,
    ending: Option<Failure>,
    chart: Chart,
    /// The run by name, as it was before the model began to change, so that an undo makes it whole again.
    recorded: Option<NamedRun>,
    /// A move that waits for the environment's choices.
    pub choice: Option<Choice>,
}

impl Session {
    /// Opens a story at its end.
    pub fn new(scene: &Rc<Scene>, story: Story) -> Self {
        let run = story.run.clone();
        let mut session = Self {
            at: run.labels().len(),
            rules_on: story.obeys_rules(),
            relevant: None,
            only_relevant: true,
            ending: None,
            chart: Chart::new(&scene.system, &start(scene), None, None),
            stopped: None,
            taken: Vec::new(),
            recorded: None,
            choice: None,
            scene: Rc::clone(scene),
            run,
            story,
        };
        session.derive();
        session
    }

    /// Opens as much of a run by name as fits the model, and says where it stops fitting.
    /// It is an error if not even the start does.
    pub fn replaying(
        scene: &Rc<Scene>,
        named: NamedRun,
        title: &str,
        fits: &str,
    ) -> Result<Self, Box<Story>> {
        let misfit = |text: String, run| {
            let title = "The run no longer fits the model";
            Story::new(Tone::Warning, title, sentence(&text), run, Topic::Plain)
        };
        let story = match named.resolve(&scene.system) {
            Ok(run) => Story::new(Tone::Accent, title, fits, run, Topic::Plain),
            Err(found) => {
                let (step, cause) = (found.step, found.cause);
                let run = found.prefix.unwrap_or_else(|| start(scene));
                if step == 0 {
                    return Err(misfit(format!("At its start, {cause}."), run).into());
                }
                misfit(
                    format!("At step {step}, {cause}. The steps before that are shown."),
                    run,
                )
            }
        };
        let mut session = Self::new(scene, story);
        (session.recorded, session.rules_on) = (Some(named), session.stopped.is_none());
        Ok(session)
    }

    /// The run by the names of `new`, if that is its own model with other names.
    pub fn renamed(&self, new: &Scene) -> Option<NamedRun> {
        let fits = |named: &NamedRun, scene: &Scene| named.resolve(&scene.system).is_ok();
        let whole = self.recorded.iter().all(|named| fits(named, &self.scene));
        let is_kept = whole && self.steps() > 0 && self.story.displaced.is_none();
        let named = (is_kept && self.scene.has_the_shape_of(new))
            .then(|| NamedRun::of(&new.system, &self.run));
        named.filter(|named| fits(named, new))
    }

    /// The run to keep through a change to the model, if there is one.
    pub fn record(&self) -> Option<NamedRun> {
        let own = || (self.steps() > 0).then(|| NamedRun::of(&self.scene.system, &self.run));
        let recorded = self.story.displaced.as_ref().or(self.recorded.as_ref());
        recorded.cloned().or_else(own)
    }

    /// To a scene of the same model.
    pub fn move_to(&mut self, scene: &Rc<Scene>) {
        self.scene = Rc::clone(scene);
        self.derive();
    }

    /// Brings all that follows from the run and the rules up to date.
    fn derive(&mut self) {
        let scene = Rc::clone(&self.scene);
        let stepper = scene.stepper(true);
        let edges = |(before, label, after)| {
            stepper
                .transitions_taken(before, label, after)
                .unwrap_or_default()
        };
        self.taken = self
            .run
            .steps()
            .map(|step| edges(step).into_iter().map(transition).collect())
            .collect();
        self.stopped = self
            .run
            .first_stopped_step(&stepper)
            .filter(|_| scene.is_controlled());
        self.ending = self.situation_at_end().failure();
        self.relevant = self.find_relevant();
        self.show_only_relevant(self.only_relevant);
        self.go_to(self.at);
    }

    fn find_relevant(&self) -> Option<Vec<usize>> {
        let culprits = self.situation_at_end().culprits()?;
        let stepper = self.scene.stepper(self.is_told_under_control());
        let mut steps = relevant_steps(&stepper, &self.run, &culprits);
        // The failure shows at the last step, and the rules' objection at the one that they stop.
        steps.extend(self.stopped.into_iter().chain(self.steps().checked_sub(1)));
        steps.sort_unstable();
        steps.dedup();
        (steps.len() < self.steps()).then_some(steps)
    }

    /// The number of steps that the failure depends on, if that is not all, and whether only they are shown.
    pub fn relevance(&self) -> Option<(usize, bool)> {
        Some((self.relevant.as_ref()?.len(), self.only_relevant))
    }

    pub fn show_only_relevant(&mut self, only: bool) {
        self.only_relevant = only;
        let steps = self.relevant.as_deref().filter(|_| only);
        self.chart = Chart::new(&self.scene.system, &self.run, steps, self.ending);
    }

    /// Where the step before this one that is shown ends.
    pub fn previous(&self) -> usize {
        let row = self.chart.row_of(self.at.saturating_sub(1));
        self.chart.step_of(row).unwrap_or(0)
    }

    /// Where the next step that is shown ends.
    pub fn next(&self) -> usize {
        let next = self.chart.step_of(self.chart.row_of(self.at) + 1);
        next.map_or(self.end(), |step| step.min(self.end()))
    }

    pub fn situation(&self) -> Situation<'_> {
        self.situation_after(self.at, self.rules_on)
    }

    fn is_told_under_control(&self) -> bool {
        self.rules_on && self.stopped.is_none()
    }

    fn situation_at_end(&self) -> Situation<'_> {
        self.situation_after(self.steps(), self.is_told_under_control())
    }

    fn situation_after(&self, steps: usize, controlled: bool) -> Situation<'_> {
        let states = &self.run.states()[..=steps];
        let last_step = steps.checked_sub(1);
        let arrival = last_step.map(|step| (&states[step], self.run.labels()[step]));
        // Whatever follows a blocking state blocks too.
        let blocks = self.story.ends_blocking
            && controlled == self.story.obeys_rules()
            && states.contains(self.story.run.last());
        Situation::new(&self.scene, &states[steps], controlled)
            .reached_by(arrival)
            .known_to_block(blocks)
    }

    /// The failure in which the whole run ends.
    pub fn ending(&self) -> Option<Failure> {
        self.ending
    }

    pub fn run(&self) -> &Run {
        &self.run
    }

    pub fn chart(&self) -> &Chart {
        &self.chart
    }

    /// Fits the participants of the present step into this width of the chart.
    pub fn make_room(&mut self, room: f32) {
        self.chart.make_room(self.chart.row_of(self.at), room);
    }

    pub fn at(&self) -> usize {
        self.at
    }

    pub fn steps(&self) -> usize {
        self.run.labels().len()
    }

    pub fn state(&self) -> &State {
        &self.run.states()[self.at]
    }

    pub fn taken(&self) -> &[Vec<Part>] {
        &self.taken
    }

    pub fn stopped(&self) -> Option<usize> {
        self.stopped
    }

    /// The move that the rules stop, if the user stands right before it with the rules on.
    pub fn stopped_move(&self) -> Option<LabelId> {
        self.stopped
            .filter(|&step| self.rules_on && step == self.at)
            .map(|step| self.run.labels()[step])
    }

    /// The furthest that the user can go.
    pub fn end(&self) -> usize {
        self.stopped
            .filter(|_| self.rules_on)
            .unwrap_or(self.steps())
    }

    pub fn rules_on(&self) -> bool {
        self.rules_on
    }

    pub fn switch_rules(&mut self, on: bool) {
        self.rules_on = on;
        self.derive();
    }

    pub fn replay_under_rules(&mut self) {
        self.rules_on = true;
        self.go_to(self.end());
    }

    pub fn go_to(&mut self, step: usize) {
        (self.at, self.choice) = (step.min(self.end()), None);
    }

    /// Goes to just after the next step that takes a transition, starting over at the end.
    pub fn go_to_next_use(&mut self, part: Part) {
        if let Some(step) = (self.at..self.end())
            .chain(0..self.at)
            .find(|&step| self.taken[step].contains(&part))
        {
            self.go_to(step + 1);
        }
    }

    /// Goes on from here with `rest`. What lay ahead is dropped, unless `rest` only follows it.
    pub fn continue_with(&mut self, rest: Run) {
        let follows = self.run.labels()[self.at..].starts_with(rest.labels())
            && self.run.states()[self.at..].starts_with(rest.states());
        let arrival = self.at + rest.labels().len();
        if !follows {
            self.run.truncate(self.at);
            self.run.append(rest);
            self.recorded = None;
            // The user wants to see the steps that they have just taken.
            self.only_relevant = false;
        }
        self.at = arrival;
        self.derive();
    }

    pub fn take(&mut self, label: LabelId, after: State) {
        let mut step = Run::starting_at(self.state().clone());
        step.push(label, after);
        self.continue_with(step);
    }

    /// Whether the user has left the story's own run.
    pub fn has_strayed(&self) -> bool {
        !matches!(self.story.topic, Topic::Simulation) && self.run != self.story.run
    }

    /// Shows the story's own run again, at its end.
    pub fn return_to_story(&mut self) {
        (self.run, self.at, self.rules_on) =
            (self.story.run.clone(), usize::MAX, self.story.obeys_rules());
        self.derive();
    }

    /// Starts again from a start, with nothing ahead.
    pub fn start_from(&mut self, start: State) {
        self.run = Run::starting_at(start);
        self.recorded = None;
        self.derive();
    }

    /// It is not if none was quick to find.
    pub fn has_start(&self) -> bool {
        self.run.states()[0].is_start(&self.scene.system)
    }

    pub fn first_state(&self) -> State {
        self.run.states()[0].clone()
    }
}
