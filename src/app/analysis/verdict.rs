//! The verdict, in plain words.

use egui::{RichText, Ui};

use super::{Finding, Report, Request, Task, kept};
use crate::app::widgets::{self, counted, sentence};
use crate::app::workspace::Workspace;
use crate::control::Stop;
use crate::diagram::Tone;
use crate::game::Cause;
use crate::symbolic::Count;
use crate::synth::{Prefer, Refine, Solution};
use crate::verify::{Verdict, Verification};
use crate::words::{IDLE, means, tally};

const MOST_FAULTS: usize = 4;

pub(super) fn card<R>(
    ui: &mut Ui,
    tone: Tone,
    title: &str,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    widgets::wide_card(ui, tone, |ui| {
        // A grey button would vanish on the tint.
        ui.visuals_mut().widgets.inactive.weak_bg_fill = ui.visuals().panel_fill;
        ui.horizontal_top(|ui| {
            ui.label(widgets::sign(ui, tone).size(17.0));
            ui.add(egui::Label::new(RichText::new(title).size(17.0)).wrap());
        });
        contents(ui)
    })
}

pub(super) fn pending(ui: &mut Ui, task: Task) {
    let title = match task {
        Task::Check => "Checking…",
        Task::Recheck => "Checking the controller…",
        Task::Synthesise | Task::Another => "Synthesising…",
        Task::Suggest | Task::Offer => "Looking for arrows…",
    };
    card(ui, Tone::Muted, title, |ui| {
        widgets::aside(ui, "You can go on working. A change to the model stops it.")
    });
}

pub(super) fn out_of_date(ui: &mut Ui, workspace: &Workspace) {
    let advice = if workspace.document.latest_validation().rules.is_some() {
        "Press F5 to synthesise, or F6 to check."
    } else {
        "Mend its errors for a new verdict."
    };
    card(ui, Tone::Muted, "Out of date", |ui| {
        ui.label(format!(
            "The model has changed since the last result. {advice}"
        ))
    });
}

/// `running` is the task that is still at work, if any. The question `is_open` if waits settle it on
/// the drawn arrows, or may yet.
pub(super) fn show(
    ui: &mut Ui,
    report: &Report,
    running: Option<Task>,
    is_open: bool,
) -> Option<Request> {
    match &report.finding {
        Finding::Solved(solution) => {
            solved(ui, report, solution, running == Some(Task::Synthesise))
        }
        Finding::Checked(verification, _) => return checked(ui, report, verification),
        Finding::Impossible(cause) => {
            let (tone, title) = match is_open && !report.options.allows_waits(&report.system) {
                true => (Tone::Muted, "Impossible with rules alone"),
                false => (Tone::Bad, "Impossible"),
            };
            let asked = card(ui, tone, title, |ui| {
                ui.label(match report.options.refine {
                    _ if report.options.allows_waits(&report.system) => {
                        "It is proved that no waits solve this model on these arrows."
                    }
                    Refine::Off => {
                        "It is proved that no local rules without locations solve this model."
                    }
                    _ => "It is proved that no local rules solve this model.",
                });
                let cause = cause.as_ref()?;
                ui.label(sentence(&cause.headline(&report.system)));
                let advice = match **cause {
                    Cause::KeepAlive(_) => "Keep less alive under Interactions, or add arrows.",
                    Cause::Blocking => "Waits or further arrows may do it.",
                    Cause::Forbidden => "A rule can be allowed again under Priorities.",
                    Cause::ForbiddenAndKeepAlive(_) => {
                        "Allow the rule again under Priorities, and keep less alive under Interactions."
                    }
                    Cause::Uncontrollable(_) => "Remove it under Priorities.",
                    _ => return Some(ui.button("Show why").clicked()),
                };
                widgets::aside(ui, advice);
                None
            });
            return (asked == Some(true)).then_some(Request::ExplainImpossible);
        }
        Finding::Unknown(stop) => {
            _ = card(ui, Tone::Warning, "Unknown", |ui| {
                ui.label(format!("There is no verdict, because {stop}."))
            })
        }
        Finding::Failed(text) => _ = card(ui, Tone::Bad, "No verdict", |ui| ui.label(text)),
    }
    None
}

fn states(count: &Count) -> String {
    counted(count.readable(), "reachable state")
}

fn safe_tone(report: &Report) -> Tone {
    if report.drawbacks.is_empty() {
        Tone::Good
    } else {
        Tone::Warning
    }
}

fn safe(ui: &mut Ui, report: &Report, count: &Count) {
    let ending = if report.system.has_finals() {
        ", and a final state stays within reach"
    } else {
        ""
    };
    ui.label(format!(
        "Verified: no failure in {}{ending}.",
        states(count)
    ));
    kept::drawbacks(ui, &report.drawbacks);
    if let Some(solution) = report.finding.solution().filter(|_| report.is_controlled()) {
        kept::share(ui, solution);
        if let Some(length) = solution.length_in_words() {
            widgets::aside(ui, length);
        }
    }
}

fn solved(ui: &mut Ui, report: &Report, solution: &Solution, improving: bool) {
    let is_idle = solution.is_idle(&report.system);
    let title = match report.is_controlled() {
        true if is_idle => IDLE.to_owned(),
        true => format!(
            "Solved with {}",
            tally(report.rule_count, report.wait_count)
        ),
        false => format!("Safe {}", report.system.by_itself()),
    };
    card(ui, safe_tone(report), &title, |ui| {
        if is_idle {
            ui.label(format!("{}.", sentence(solution.idleness_in_words())));
            kept::share(ui, solution);
        } else {
            safe(ui, report, solution.states());
        }
        let seconds = report.took.as_secs_f32();
        let note = match &solution.cut_short {
            _ if improving => "Still looking for a better solution.".to_owned(),
            Some(Stop::Cancelled) => "This was the best when the search was stopped.".to_owned(),
            Some(stop) => format!("This is the best so far: {stop}."),
            None if solution.proved_fewest() => {
                format!("Proved to be the fewest rules, in {seconds:.2} s.")
            }
            None if report.options.prefer == Prefer::Fewest
                && !report.options.allows_waits(&report.system) =>
            {
                format!("The fewest rules found in {seconds:.1} s; not proved least.")
            }
            None => format!("Found in {seconds:.2} s."),
        };
        widgets::aside(ui, note);
    });
}

fn checked(ui: &mut Ui, report: &Report, verification: &Verification) -> Option<Request> {
    let under = |word: &str| {
        format!(
            "{word} under these {}",
            means(report.rule_count, report.wait_count)
        )
    };
    let (tone, title) = match verification.verdict() {
        Verdict::Safe if report.is_controlled() => (safe_tone(report), under("Safe")),
        Verdict::Safe => (Tone::Good, format!("Safe {}", report.system.by_itself())),
        Verdict::Unsafe if report.is_controlled() => (Tone::Bad, under("Unsafe")),
        Verdict::Unsafe => (Tone::Bad, "Unsafe".to_owned()),
        _ => (Tone::Bad, "Not a solution".to_owned()),
    };
    card(ui, tone, &title, |ui| {
        let problems = verification.problems();
        for problem in problems.iter().take(MOST_FAULTS) {
            ui.label(format!("{}.", sentence(problem)));
        }
        if problems.len() > MOST_FAULTS {
            widgets::aside(ui, format!("and {} more", problems.len() - MOST_FAULTS));
        }
        let count = verification.states().map(states);
        let Some(counterexample) = verification.counterexample() else {
            verification
                .states()
                .filter(|_| verification.stop.is_none())
                .inspect(|count| safe(ui, report, count));
            return None;
        };
        let what = super::failure_name(&report.system, counterexample.failure);
        ui.label(match counterexample.interactions().len() {
            0 => format!("The system starts in {what}."),
            steps => format!("In {} the system can reach {what}.", counted(steps, "step")),
        });
        widgets::aside(
            ui,
            format!(
                "{}F5 looks for a controller that prevents it.",
                count.map_or(String::new(), |count| count + ". ")
            ),
        );
        ui.button("Show the run")
            .clicked()
            .then_some(Request::Counterexample)
    })
}
