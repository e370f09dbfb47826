//! The questions and their answers, in words.

use std::fmt;
use std::sync::Arc;

use indexmap::IndexSet;

use super::{Found, Goal, Search, Trouble};
use crate::deploy::Pins;
use crate::explicit::{NamedRun, Run};
use crate::model::{LabelId, System};
use crate::words::{counted, some_of};

/// A question about a scan cycle, to which "yes" is a warning. It displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Can commands alone go round for ever, from some reachable state?
    Cycles,
    /// If an event happens only when no command is enabled, does some reachable state lose its way
    /// to a final state, or to an interaction that must stay alive?
    CommandsFirst,
    /// Can two commands be enabled together, and lead to states that no further commands bring
    /// together again?
    Order,
}

impl Question {
    pub(super) const ALL: [Self; 3] = [Self::Cycles, Self::CommandsFirst, Self::Order];
}

impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cycles => "Can commands alone go round for ever?",
            Self::CommandsFirst => {
                "If commands always go first, is a final state lost, or what must stay alive?"
            }
            Self::Order => "Does the order of two commands matter?",
        })
    }
}

/// An answer in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It is proved that this cannot happen.
    No,
    /// It can happen, as the findings show.
    Yes,
    /// The search ended early, and had found nothing.
    NotAnswered,
}

/// The answers of [`Check::scan`](crate::Check::scan).
#[derive(Clone, Debug)]
pub struct Scan {
    answers: [Answer; 3],
    pub(crate) system: Arc<System>,
}

/// The answer to one question.
#[derive(Clone, Debug)]
pub struct Answer {
    question: Question,
    findings: Vec<Finding>,
    cut_short: Option<String>,
}

/// One way in which a scan cycle can go wrong. It displays as a sentence.
#[derive(Clone, Debug)]
pub struct Finding {
    problem: String,
    advice: String,
    commands: Vec<String>,
    pins: Vec<String>,
    pub(crate) run: Option<Run>,
    repeats_from: Option<usize>,
    system: Arc<System>,
}

impl Scan {
    pub(super) fn new(system: &Arc<System>, searches: [Search; 3]) -> Self {
        let pins = Pins::new(system, []);
        let mut searches = searches.into_iter();
        let answers = Question::ALL.map(|question| {
            let Search { found, cut_short } = searches.next().unwrap_or_default();
            let findings = found.into_iter().map(|it| Finding::new(system, &pins, it));
            Answer {
                question,
                findings: findings.collect(),
                cut_short,
            }
        });
        Self {
            answers,
            system: Arc::clone(system),
        }
    }

    /// One for each question.
    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    /// The answer to this question.
    pub fn answer(&self, question: Question) -> &Answer {
        &self.answers[question as usize]
    }

    /// A clause for each question whose answer is not "no".
    pub fn warnings(&self) -> Vec<String> {
        self.answers.iter().filter_map(Answer::warning).collect()
    }
}

impl Answer {
    /// What was asked.
    pub fn question(&self) -> Question {
        self.question
    }

    /// The answer in a word.
    pub fn outcome(&self) -> Outcome {
        match (&self.findings[..], &self.cut_short) {
            ([], None) => Outcome::No,
            ([], Some(_)) => Outcome::NotAnswered,
            _ => Outcome::Yes,
        }
    }

    /// Unless the search was [cut short](Self::cut_short), nothing is left once the advice of all
    /// these is followed.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Why the search ended early, if it did.
    pub fn cut_short(&self) -> Option<&str> {
        self.cut_short.as_deref()
    }

    /// The pins of all findings, each once.
    pub fn pins(&self) -> Vec<&str> {
        let pins = self.findings.iter().flat_map(|finding| &finding.pins);
        let pins: IndexSet<&str> = pins.map(String::as_str).collect();
        pins.into_iter().collect()
    }

    /// The outcome as a sentence or two.
    pub(crate) fn headline(&self) -> String {
        let ways = match self.question {
            Question::Order => format!("for {}", counted(self.findings.len(), "pair")),
            _ => format!("in {}", counted(self.findings.len(), "place")),
        };
        match (self.findings.is_empty(), &self.cut_short) {
            (true, None) => "No.".to_owned(),
            (true, Some(reason)) => format!("Not answered: {reason}."),
            (false, None) => format!("Yes, {ways}."),
            (false, Some(reason)) => format!("Yes, {ways}. There may be more: {reason}."),
        }
    }

    fn warning(&self) -> Option<String> {
        let what = match self.question {
            Question::Cycles => "commands alone can go round for ever",
            Question::CommandsFirst => "commands that always go first can put a goal out of reach",
            Question::Order => "the order of two commands matters",
        };
        let Some(first) = self.findings.first() else {
            let reason = self.cut_short.as_ref()?;
            return Some(format!("not answered whether {what}, because {reason}"));
        };
        let (commands, pins) = (listed(&first.commands), listed(&self.pins()));
        Some(format!("{what}, as with {commands}; wire {pins}"))
    }
}

/// "a", "a and b", "a, b, c, d and 2 more".
fn listed(items: &[impl fmt::Display]) -> String {
    match items {
        [first @ .., last] if (1..4).contains(&first.len()) => {
            format!("{} and {last}", some_of(first.iter()))
        }
        _ => some_of(items.iter()),
    }
}

impl Finding {
    fn new(system: &Arc<System>, pins: &Pins<'_>, found: Found) -> Self {
        let name = |&label: &LabelId| system.interactions[label].name.clone();
        let pins = Vec::from_iter(found.wire.iter().map(|&label| pins.label("want", label)));
        let (commands, repeats_from) = match &found.trouble {
            Trouble::Cycle { commands, from } => (commands, found.run.as_ref().map(|_| *from)),
            _ => (&found.wire, None),
        };
        let commands = Vec::from_iter(commands.iter().map(name));
        let (named, wired) = (listed(&commands), listed(&pins));
        let (problem, advice) = match &found.trouble {
            Trouble::Cycle { .. } => (
                format!("{named} can fire again and again, with no event between."),
                format!(
                    "Wire {wired} to a button, a timer or a sensor, so that it is not always true."
                ),
            ),
            Trouble::Loss { lost, event } => {
                let dying = lost.iter().filter_map(|goal| match goal {
                    Goal::Final => None,
                    Goal::Fires(label) => Some(name(label)),
                });
                let dying = Vec::from_iter(dying);
                let losses = [
                    (lost.contains(&Goal::Final)).then(|| "no final state is reached".to_owned()),
                    (!dying.is_empty()).then(|| format!("{} can never fire again", listed(&dying))),
                ];
                let losses = Vec::from_iter(losses.into_iter().flatten()).join(", and ");
                let [harm, remedy] = match event.as_ref().map(name) {
                    Some(event) => [
                        format!("get in before {event}"),
                        format!("there, so that {event}"),
                    ],
                    None => [
                        "keep firing and leave no turn to events".into(),
                        "now and then, so that the plant".into(),
                    ],
                };
                (
                    format!("{named} can {harm}, and then {losses}."),
                    format!("Wire {wired} to go false {remedy} has its turn."),
                )
            }
            Trouble::Fork([first, _]) => {
                let winner = match system.hosts.len() {
                    1 => format!("A scan tries {} first.", name(first)),
                    _ => "With several hosts, timing decides.".to_owned(),
                };
                (
                    format!("{named} can both be enabled, and it matters which fires first."),
                    format!(
                        "{winner} To choose, wire {wired} so that they are never both true, or give one command priority."
                    ),
                )
            }
        };
        Self {
            problem,
            advice,
            commands,
            pins,
            run: found.run,
            repeats_from,
            system: Arc::clone(system),
        }
    }

    /// What to do about it.
    pub fn advice(&self) -> &str {
        &self.advice
    }

    /// The commands that go round, that get in before an event, or whose order matters.
    pub fn commands(&self) -> &[String] {
        &self.commands
    }

    /// The `want_` pins to wire, as the exported code spells them.
    pub fn pins(&self) -> &[String] {
        &self.pins
    }

    /// A run from a start. It goes once round the cycle, or else ends where the commands are enabled.
    /// Only the first ten findings of a question have one, and none whose run was too costly to find.
    pub fn run(&self) -> Option<NamedRun> {
        Some(NamedRun::of(&self.system, self.run.as_ref()?))
    }

    /// For a cycle with a run, the index of the earlier state that the run ends in again.
    pub fn repeats_from(&self) -> Option<usize> {
        self.repeats_from
    }

    /// How the run shows the problem.
    pub(crate) fn reading(&self) -> String {
        let steps = self.run.as_ref().map_or(0, |run| run.labels().len());
        match self.repeats_from {
            Some(from) if from + 1 == steps => format!("Step {steps} repeats."),
            Some(from) => format!("Steps {} to {steps} repeat.", from + 1),
            None if steps == 0 => "That is so at the start.".to_owned(),
            None => "That is so at the end of this run.".to_owned(),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.problem)
    }
}
