//! Checking and synthesis in the background, and what they found.
//!
//! Every answer carries the revision that it is about, and counts only while the document has that revision.

mod alike;
mod changes;
mod cost;
mod guide;
mod kept;
mod needs;
mod offer;
mod panel;
mod plot;
mod rules;
mod task;
mod verdict;
mod waits;
mod words;

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashSet;

use self::offer::Offer;
use self::rules::RuleTable;
use self::task::{Answer, Order};
pub(crate) use self::task::{Finding, Task};
pub(crate) use self::words::failure_name;
use super::document::{Revision, Version};
use super::edit;
use super::job::{Job, Update};
use super::widgets::counted;
use super::workspace::Workspace;
use crate::control::Stop;
use crate::diagram::{Part, Tone};
use crate::model::{Controller, Priority, System};
use crate::synth::{Losses, Options, Solution, Synthesis};
use crate::words::some_of;

pub(crate) struct Report {
    pub revision: Revision,
    pub system: Arc<System>,
    pub finding: Finding,
    options: Options,
    rule_count: usize,
    wait_count: usize,
    /// If the controller is safe: the drawn arrows that it can do without.
    idle_arrows: Vec<(usize, usize)>,
    /// If it is safe: what it alone keeps out of reach.
    shut_out: Vec<Part>,
    losses: Losses,
    /// Why it is no plain success.
    drawbacks: Vec<String>,
    took: Duration,
}

impl Report {
    fn is_controlled(&self) -> bool {
        self.rule_count + self.wait_count > 0
    }
}

/// Something that the user wants to look into.
#[derive(Clone, Debug)]
pub(crate) enum Request {
    Counterexample,
    /// A run after which this interaction cannot fire again.
    LoseInteraction(String),
    ExplainImpossible,
    WhyRule(Priority),
    /// A stored wait, or one of its reasons.
    WhyWait(usize, Option<usize>),
}

struct Running {
    task: Task,
    /// It follows the rules that the job itself stores.
    revision: Revision,
    system: Arc<System>,
    options: Options,
    job: Job<Answer>,
    /// The undo step that holds the job's solutions.
    step: Option<Version>,
}

#[derive(Default)]
pub(super) struct Analysis {
    options: Options,
    options_open: bool,
    running: Option<Running>,
    report: Option<Report>,
    /// With the revision of its model.
    suggestion: Option<(u64, Synthesis)>,
    offer: Option<Offer>,
    /// The solutions that were shown, with the revision of their model.
    seen: (u64, Vec<Vec<Priority>>),
    /// The rules that a search last stored; any others are the user's.
    stored: Vec<Priority>,
    request: Option<Request>,
    table: RuleTable,
    waits: waits::WaitList,
    alike: alike::Alike,
    changes: changes::Changes,
}

impl Analysis {
    /// Keeps only the options.
    pub fn forget(&mut self) {
        *self = Self {
            options: self.options,
            ..Self::default()
        };
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn cancel(&mut self) {
        self.running.iter().for_each(|running| running.job.cancel());
    }

    /// The latest report, unless it is out of date.
    pub fn report(&self, workspace: &Workspace) -> Option<&Report> {
        self.report
            .as_ref()
            .filter(|report| report.revision == workspace.document.revision())
    }

    /// The same, if it finds the controller safe.
    pub fn safe_report(&self, workspace: &Workspace) -> Option<&Report> {
        self.report(workspace).filter(|it| it.finding.is_safe())
    }

    pub fn ask(&mut self, request: Request) {
        self.request = Some(request);
    }

    /// Scrolls Results to a stored wait.
    pub fn lead_to_wait(&mut self, index: usize) {
        self.waits.wanted = Some(index);
    }

    pub fn take_request(&mut self) -> Option<Request> {
        self.request.take()
    }

    fn suggestion(&self, workspace: &Workspace) -> Option<&Synthesis> {
        self.suggestion
            .as_ref()
            .filter(|(model, _)| *model == workspace.document.revision().model)
            .map(|(_, suggestion)| suggestion)
    }

    /// A solution that waits for its arrows.
    fn suggested(&self, workspace: &Workspace) -> Option<&Solution> {
        if let Synthesis::Solved(solution) = self.suggestion(workspace)? {
            Some(solution)
        } else {
            None
        }
    }

    /// Replaces whatever is running.
    pub fn start(&mut self, task: Task, workspace: &mut Workspace) {
        self.start_with(task, self.options, workspace);
    }

    fn start_with(&mut self, task: Task, options: Options, workspace: &mut Workspace) {
        let (validation, revision) = (
            Arc::clone(workspace.document.validation()),
            workspace.document.revision(),
        );
        let stored = match task {
            Task::Check | Task::Recheck => validation.controller(),
            _ => Some(Controller::default()),
        };
        let Some((system, stored)) = validation.system.clone().map(Arc::new).zip(stored) else {
            let errors = validation.problems.iter().filter(|it| it.is_error());
            let errors = counted(errors.count(), "error");
            let text = format!("The model has {errors}. See the list at the lower right.");
            return workspace.notices.post(Tone::Bad, text);
        };
        if task != Task::Another || self.seen.0 != revision.model {
            self.seen = (revision.model, Vec::new());
        }
        if task == Task::Another {
            edit::set_listed(&mut self.seen.1, workspace.project().rules.clone(), true);
        }
        if matches!(task, Task::Synthesise | Task::Offer) {
            self.offer = None;
        }
        if matches!(task, Task::Synthesise | Task::Another | Task::Suggest) {
            self.changes.begin(workspace);
        }
        let order = Order {
            task,
            system: Arc::clone(&system),
            stored,
            options,
            seen: self.seen.1.clone(),
            present: (self.report(workspace).filter(|_| task == Task::Offer))
                .and_then(|report| report.finding.solution().cloned()),
        };
        let job = Job::spawn(
            &workspace.ctx,
            workspace.settings.control(),
            move |control, interim| order.run(control, interim),
        );
        self.running = Some(Running {
            task,
            revision,
            system,
            options,
            job,
            step: None,
        });
    }

    /// Each frame: drops stale work, takes in answers, and checks stored rules that nothing vouches for.
    pub fn update(&mut self, workspace: &mut Workspace) {
        if workspace.document.is_previewing() {
            return;
        }
        self.running
            .take_if(|running| running.revision != workspace.document.revision());
        while let Some(mut running) = self.running.take() {
            let (answer, last) = match running.job.poll() {
                Some(Update::Interim(answer)) => (answer, false),
                Some(Update::Done(answer)) => (answer, true),
                Some(Update::Failed(text)) => (Answer::Found(Finding::Failed(text)), true),
                None => return self.running = Some(running),
            };
            let falls_short = matches!(&answer, Answer::Found(Finding::Solved(found)) if (found.falls_short() || found.is_long()) && found.cut_short.is_none());
            self.receive(answer, &mut running, workspace);
            match last {
                true if falls_short && running.task == Task::Synthesise => {
                    self.start(Task::Offer, workspace)
                }
                true => {}
                false => self.running = Some(running),
            }
        }
        if !workspace.document.is_validated() {
            return;
        }
        // Deleting or pinning the last rule deserves a verdict too.
        let project = workspace.project();
        let has_rules = std::mem::take(&mut workspace.wants_verdict)
            || !project.rules.is_empty()
            || !project.waits.is_empty()
            || self.report.as_ref().is_some_and(Report::is_controlled);
        if has_rules
            && self.report(workspace).is_none()
            && workspace.document.validation().rules.is_some()
        {
            self.start(Task::Recheck, workspace);
        }
    }

    fn receive(&mut self, answer: Answer, running: &mut Running, workspace: &mut Workspace) {
        let finding = match answer {
            Answer::Done => return,
            Answer::Offered(choices) => {
                let system = Arc::clone(&running.system);
                return self.offer = Some(Offer::new(workspace, system, *choices));
            }
            Answer::NothingNew => {
                return workspace
                    .notices
                    .post(Tone::Muted, "No other solution was found.");
            }
            Answer::Suggested(Synthesis::Solved(solution))
                if solution.extra_arrows().is_empty() =>
            {
                workspace.notices.post(
                    Tone::Good,
                    "No arrow is missing: there is a solution with those that you have.",
                );
                Finding::Solved(solution)
            }
            Answer::Suggested(suggestion) => {
                return self.suggestion = Some((running.revision.model, suggestion));
            }
            Answer::Found(Finding::Unknown(Stop::Cancelled))
                if self.report(workspace).is_some() =>
            {
                return workspace.notices.post(Tone::Muted, "Cancelled.");
            }
            Answer::Found(finding) => finding,
        };
        match &finding {
            Finding::Solved(solution) => {
                self.tell_of_replaced_rules(solution, workspace);
                let before = workspace.document.version();
                store(workspace, solution, running.step, "Synthesis");
                self.changes.note(workspace);
                running.step = Some(workspace.document.version())
                    .filter(|&now| now != before || running.step == Some(now));
                running.revision = workspace.document.revision();
            }
            Finding::Checked(verification, None) if running.task == Task::Check => {
                self.request = verification
                    .counterexample()
                    .map(|_| Request::Counterexample);
            }
            _ => {}
        }
        let (system, project) = (Arc::clone(&running.system), workspace.project());
        let stored = workspace.document.validation().controller();
        let (stored, solution) = (stored.filter(|_| finding.is_safe()), finding.solution());
        self.report = Some(Report {
            revision: running.revision,
            options: running.options,
            rule_count: project.rules.len(),
            wait_count: project.waits.len(),
            idle_arrows: stored
                .map(|stored| cost::idle_arrows(&system, stored))
                .unwrap_or_default(),
            shut_out: solution.map_or_else(Vec::new, kept::shut_out),
            losses: (solution.and_then(|it| it.losses(&system))).unwrap_or_default(),
            drawbacks: solution.map_or_else(Vec::new, |it| it.drawbacks(&system)),
            took: running.job.elapsed(),
            system,
            finding,
        });
    }

    fn tell_of_replaced_rules(&mut self, solution: &Solution, workspace: &mut Workspace) {
        let known: FxHashSet<&Priority> = self.stored.iter().chain(solution.rules()).collect();
        let project = workspace.project();
        let replaced = project.rules.iter().filter(|rule| !known.contains(rule));
        let replaced: Vec<String> = replaced.map(Priority::to_string).collect();
        if !replaced.is_empty() {
            let text = format!(
                "This replaces {}. To keep a rule, undo and pin it.",
                some_of(replaced.iter())
            );
            workspace.notices.post(Tone::Muted, text);
        }
        self.stored = solution.rules().to_vec();
    }

    /// The offer, unless it is out of date.
    fn offer(&self, workspace: &Workspace) -> Option<&Offer> {
        self.offer.as_ref().filter(|it| it.is_current(workspace))
    }

    /// One point of the offer, as one undo step.
    fn accept_offer(&mut self, point: usize, workspace: &mut Workspace) {
        if let Some(offer) = &mut self.offer {
            offer.take(point, workspace);
            self.check_accepted(workspace);
        }
    }

    /// The arrows that are suggested on the diagram and their controller, as one undo step.
    pub fn accept_suggestion(&mut self, workspace: &mut Workspace) {
        if let Some(solution) = self.suggested(workspace) {
            store(workspace, solution, None, "Accept arrows");
            self.check_accepted(workspace);
        } else if let Some(point) = self
            .offer(workspace)
            .and_then(|it| it.recommended(workspace))
        {
            self.accept_offer(point, workspace);
        }
    }

    /// What has been accepted is checked like any other controller.
    fn check_accepted(&mut self, workspace: &mut Workspace) {
        self.changes.note(workspace);
        self.stored.clone_from(&workspace.project().rules);
        self.start(Task::Recheck, workspace);
    }
}

fn store(
    workspace: &mut Workspace,
    solution: &Solution,
    step: Option<Version>,
    name: &'static str,
) {
    workspace.grow(step, name, |project| solution.write_into(project));
}
