//! What a run is meant to show: each verdict and each answer, put into words.

use super::Restraint;
use super::scene::{Scene, some_of};
use crate::app::analysis::failure_name;
use crate::app::commands::Command;
use crate::app::widgets::counted;
use crate::diagram::Tone;
use crate::explicit::{Failure, NamedRun, Run, State};
use crate::game::{Cause, Dilemma, Rank, Reason, Remedy, Standing, Why};
use crate::model::LabelId;
use crate::synth::inquiry::LookAlike;
use crate::verify::Counterexample;

pub(super) struct Story {
    pub tone: Tone,
    pub title: String,
    pub text: String,
    /// The run as it was told; the user may leave it and come back.
    pub run: Run,
    pub topic: Topic,
    /// What to try next.
    pub remedy: Option<Command>,
    /// No final state can be reached from the end of the run.
    pub ends_blocking: bool,
    /// Its good and bad moves are those of a controller with every arrow, which the model lacks.
    pub assumes_every_arrow: bool,
    /// The run that it has taken the place of. That one comes back when the model or its controller changes.
    pub displaced: Option<NamedRun>,
}

pub(super) enum Topic {
    /// The user's own run, which needs no way back.
    Simulation,
    Plain,
    /// What the hosts did.
    Logged,
    Counterexample,
    /// The user may play against the environment.
    Forced,
    /// It is shown whenever the run stands in its state.
    Dilemma(Dilemma),
    /// It is shown at the end of its run.
    LookAlike(LookAlike),
    /// Error points whose rules contradict each other, and the one that the run leads to.
    Clash {
        points: Vec<Dilemma>,
        chosen: usize,
    },
    /// The run is one without this rule or wait.
    Without(Restraint),
    /// The interaction is lost at the end of the run.
    Loss(LabelId),
    /// A warning about the scan cycle.
    Scan,
}

impl Story {
    pub fn new(
        tone: Tone,
        title: impl Into<String>,
        text: impl Into<String>,
        run: Run,
        topic: Topic,
    ) -> Self {
        Self {
            tone,
            title: title.into(),
            text: text.into(),
            run,
            topic,
            remedy: None,
            ends_blocking: false,
            assumes_every_arrow: false,
            displaced: None,
        }
    }

    fn ending_in(self, failure: Failure) -> Self {
        Self {
            ends_blocking: failure == Failure::Blocking,
            ..self
        }
    }

    pub fn assuming_every_arrow(self, assumes_every_arrow: bool) -> Self {
        Self {
            assumes_every_arrow,
            ..self
        }
    }

    pub fn with_remedy(self, remedy: Command) -> Self {
        Self {
            remedy: Some(remedy),
            ..self
        }
    }

    pub fn simulation(run: Run) -> Self {
        let text = "Choose an enabled move, or let chance choose. Step back to try another way.";
        Self::new(Tone::Accent, "Simulation", text, run, Topic::Simulation)
    }

    pub fn counterexample(scene: &Scene, found: &Counterexample) -> Self {
        let failure = failure_name(&scene.system, found.failure);
        let shorter = match found.is_shortest() {
            true => "No shorter one goes wrong.",
            false => "There may be a shorter one.",
        };
        let text = match found.run.labels().len() {
            0 => format!("The system starts in {failure}."),
            steps => format!(
                "This run ends in {failure} after {}. {shorter}",
                counted(steps, "step")
            ),
        };
        let title = match scene.is_controlled() {
            true => format!("Unsafe, even with the {}", scene.means()),
            false => "Unsafe".to_owned(),
        };
        let run = found.run.clone();
        Self::new(Tone::Bad, title, text, run, Topic::Counterexample)
            .ending_in(found.failure)
            .with_remedy(Command::Synthesise)
    }

    /// `None` if the cause lies in no state or run.
    pub fn impossible(scene: &Scene, cause: Cause) -> Option<Self> {
        let headline = cause.headline(&scene.system);
        let story = |title: &str, more: &str, run, topic| {
            let (title, text) = (format!("Impossible: {title}"), format!("{headline} {more}"));
            Self::new(Tone::Bad, title, text.trim_end(), run, topic)
        };
        Some(match cause {
            Cause::Forced {
                run,
                failure,
                remedy,
            } => {
                let advice = match remedy {
                    Remedy::Nothing => "The model itself has to change.",
                    Remedy::NarrowStart => {
                        "Other starts can be served: see the offer under Results."
                    }
                    Remedy::Waits => {
                        "A wait could hold that move back: see the offer under Results."
                    }
                };
                let more =
                    format!("In this run the controller holds out as long as it can. {advice}");
                story("failure can be forced", &more, run, Topic::Forced).ending_in(failure)
            }
            Cause::LookAlike(found) => {
                let (run, topic) = (found.run.clone(), Topic::LookAlike(found));
                story("two states look alike", "", run, topic).with_remedy(Command::Suggest)
            }
            Cause::Blind { run, dilemma } => {
                let topic = Topic::Dilemma(dilemma);
                let story = story("an escape is out of sight", "", run, topic);
                story
                    .assuming_every_arrow(true)
                    .with_remedy(Command::Suggest)
            }
            Cause::Conflict {
                clashes,
                locations_help,
                with_more_arrows,
            } => {
                let more = match locations_help {
                    Some(true) => {
                        "Location-aware rules would help: allow them, and synthesise again."
                    }
                    Some(false) => "Location-aware rules would not help.",
                    None => "Location-aware rules might help; that could not be settled quickly.",
                };
                let (points, chosen) = (clashes, 0);
                let topic = Topic::Clash { points, chosen };
                story("the rules clash", more, start(scene), topic)
                    .assuming_every_arrow(with_more_arrows)
            }
            Cause::KeepAlive(_)
            | Cause::Blocking
            | Cause::Forbidden
            | Cause::ForbiddenAndKeepAlive(_)
            | Cause::Uncontrollable(_) => {
                return None;
            }
        })
    }

    pub fn why(scene: &Scene, asked: Restraint, why: Why) -> Self {
        let title = format!("Why {asked}?");
        let noun = asked.noun();
        let ends_blocking = matches!(why, Why::Prevents(_, Failure::Blocking));
        let means = scene.means();
        let text = match &why {
            Why::Prevents(_, failure) => {
                let failure = failure_name(&scene.system, *failure);
                format!("Without this {noun} alone, this run ends in {failure}.")
            }
            Why::KeepsAlive(label, _) => format!(
                "Without this {noun}, {} can never fire again after this run, and it must be kept alive.",
                scene.label(*label)
            ),
            Why::Transitive(chain) => {
                let chain = some_of(chain.iter().map(|rule| scene.system.spell_rule(rule)));
                format!("Transitivity demands it: it follows from {chain}.")
            }
            Why::Unneeded => format!("It is not needed: the other {means} do without it."),
            Why::RulesInvalid => {
                format!("The {means} are no solution even with it. Check shows what is wrong.")
            }
        };
        let run = match why {
            Why::Prevents(run, _) | Why::KeepsAlive(_, run) => run,
            _ => start(scene),
        };
        Self {
            ends_blocking,
            ..Self::new(Tone::Accent, title, text, run, Topic::Without(asked))
        }
    }

    pub fn loss(scene: &Scene, label: LabelId, run: Option<Run>) -> Self {
        let name = scene.label(label);
        let Some(run) = run else {
            let title = format!("{name} stays alive");
            let text = "It can fire again from every reachable state.";
            return Self::new(Tone::Good, title, text, start(scene), Topic::Plain);
        };
        let steps = counted(run.labels().len(), "step");
        let (fate, text) = match run.labels() {
            [] => ("never fires", "No run from the start takes it.".to_owned()),
            _ => (
                "can die",
                format!("After this run of {steps}, it can never fire again."),
            ),
        };
        let title = format!("{name} {fate}");
        Self::new(Tone::Warning, title, text, run, Topic::Loss(label))
    }

    pub fn dilemma(&self) -> Option<&Dilemma> {
        match &self.topic {
            Topic::Dilemma(dilemma) => Some(dilemma),
            Topic::Clash { points, chosen } => points.get(*chosen),
            _ => None,
        }
    }

    /// Whether the run is told with the stored rules in force.
    pub fn obeys_rules(&self) -> bool {
        matches!(
            self.topic,
            Topic::Simulation
                | Topic::Logged
                | Topic::Counterexample
                | Topic::Loss(_)
                | Topic::Scan
        )
    }
}

/// The run that has taken no step yet. If no start is known, its state is none, until the game or the user gives one.
pub(super) fn start(scene: &Scene) -> Run {
    Run::starting_at((scene.start.clone()).unwrap_or_else(|| State::blank(&scene.system)))
}

/// A state's standing in the game, in words.
pub(super) fn describe(standing: Standing) -> (Tone, String) {
    let within = |rank| match rank {
        Rank::Exactly(steps) => format!(" within {}", counted(steps, "step")),
        Rank::Over(steps) => format!(", though it takes over {}", counted(steps, "step")),
    };
    match standing {
        Standing::Unreachable => (Tone::Muted, "It cannot be reached.".into()),
        Standing::Safe => (Tone::Good, "Safe: failure can be avoided from here.".into()),
        Standing::ErrorPoint => (
            Tone::Warning,
            "An error point: one move here is wrong, and another is right.".into(),
        ),
        Standing::Lost { rank, reason } => {
            let why = match reason {
                Reason::Bad => return (Tone::Bad, "A failure.".into()),
                Reason::Forced => "Forced: whatever any controller does",
                Reason::Blind => "Blind: for lack of an arrow",
            };
            let within = within(rank);
            (Tone::Bad, format!("{why}, failure can come{within}."))
        }
    }
}
