//! Reporting why there is no solution.

use serde_json::{Value, json};

use super::Report;
use crate::explicit::{Failure, NamedRun, Run, Snapshot, Stepper};
use crate::game::{Cause, Dilemma, Explanation, Remedy};
use crate::model::{ComponentId, LabelId, System};
use crate::synth::inquiry::LookAlike;

impl Report {
    /// A cause with its evidence. It follows the report of an "impossible", and has the one key `cause`.
    pub fn of_cause(explanation: &Explanation) -> Self {
        let mut report = Self::empty();
        describe(&mut report, &explanation.system, &explanation.cause);
        report
    }
}

fn describe(report: &mut Report, system: &System, cause: &Cause) {
    let headline = cause.headline(system);
    report.line(&headline);
    let kind = cause.kind();
    let mut details = match cause {
        Cause::Forced {
            run,
            failure,
            remedy,
        } => {
            lead_up(
                report,
                system,
                run,
                "Whatever the controller does, it comes to a run like this:",
            );
            report.ending(&Stepper::new(system, &system.given), run, *failure);
            if *remedy == Remedy::NarrowStart {
                report.heading("--narrow-start gives up the starts that no controller can serve.");
            }
            let risk = match failure {
                Failure::Risk(index) => Some(&system.risks[*index].name),
                _ => None,
            };
            json!({ "run": NamedRun::of(system, run), "failure": failure.word(), "risk": risk })
        }
        Cause::Blind { run, dilemma } => {
            lead_up(report, system, run, "This run leads to one such state:");
            json!({ "run": NamedRun::of(system, run), "error_point": error_point(report, system, dilemma) })
        }
        Cause::Conflict {
            clashes,
            locations_help,
            ..
        } => {
            let points: Vec<_> = clashes
                .iter()
                .map(|dilemma| error_point(report, system, dilemma))
                .collect();
            report.heading(match locations_help {
                Some(true) => "Location-aware rules would help: try --refine auto.",
                Some(false) => "Location-aware rules do not help.",
                None => "Location-aware rules might help: try --refine auto.",
            });
            json!({ "error_points": points, "locations_help": locations_help })
        }
        Cause::KeepAlive(labels) | Cause::ForbiddenAndKeepAlive(labels) => {
            json!({ "interactions": names(system, labels) })
        }
        Cause::LookAlike(found) => look_alike(report, system, found),
        Cause::Blocking | Cause::Forbidden => json!({}),
        Cause::Uncontrollable(rule) => json!({ "priority": system.spell_rule(rule) }),
    };
    match kind {
        "blind" => {
            report.heading("`giveway suggest` finds the fewest arrows that give a solution.")
        }
        "look_alike" => report
            .heading("`giveway suggest --waits` finds the fewest arrows that give a solution."),
        _ => {}
    }
    if let Some(details) = details.as_object_mut() {
        details.shift_insert(0, "kind".to_owned(), kind.into());
        details.shift_insert(1, "summary".to_owned(), headline.into());
    }
    report.key("cause", details);
}

fn lead_up(report: &mut Report, system: &System, run: &Run, heading: &str) {
    if !run.labels().is_empty() {
        report.heading(heading);
        report.run(system, run);
    }
}

/// Writes the two states as text, and returns them as JSON.
fn look_alike(report: &mut Report, system: &System, found: &LookAlike) -> Value {
    let LookAlike {
        label,
        run,
        twins,
        arrows,
    } = found;
    let label = &system.interactions[*label].name;
    lead_up(report, system, run, "This run leads to one such state:");
    report.line("");
    report.state(&format!("{label} must wait in "), system, run.last());
    let mut hosts = rustc_hash::FxHashSet::default();
    for twin in twins
        .iter()
        .filter(|twin| hosts.insert(system.host_of(twin.by)))
    {
        report.heading(&format!(
            "{} cannot see the difference:",
            system.hosts[system.host_of(twin.by)].name
        ));
        for (verb, state) in [("must wait", run.last()), ("may go   ", &twin.state)] {
            let parts = twin
                .unseen
                .iter()
                .map(|&id| super::runs::local_state(system, state, id));
            report.list(&format!("  {label} {verb} at "), parts);
        }
    }
    report.line("");
    report.list("This would tell them apart: ", links(system, arrows));
    let arrows = Vec::from_iter(arrows.iter().map(|&arrow| system.spell_arrow(arrow)));
    let twins = twins.iter().map(|twin| json!({ "by": system.components[twin.by].name, "state": Snapshot::of(system, &twin.state) }));
    json!({ "interaction": label, "run": NamedRun::of(system, run), "twins": Vec::from_iter(twins), "arrows": arrows })
}

/// Writes a dilemma as text, and returns it as JSON.
fn error_point(report: &mut Report, system: &System, dilemma: &Dilemma) -> Value {
    let bad_move = &system.interactions[dilemma.bad_move].name;
    report.line("");
    report.state("In ", system, &dilemma.state);
    let visible = names(system, &dilemma.visible);
    match visible.len() {
        0 => report.line(&format!(
            "  {bad_move} leads to failure, and must be blocked."
        )),
        1 => report.list(&format!("  {bad_move} must give way to "), &visible),
        _ => report.list(&format!("  {bad_move} must give way to one of "), &visible),
    }
    let invisible = dilemma.invisible.iter().map(|(escape, missing)| {
        let escape = &system.interactions[*escape].name;
        let arrows: Vec<_> = missing
            .iter()
            .map(|&arrow| system.spell_arrow(arrow))
            .collect();
        let noun = system.arrow_noun();
        report.list(
            &format!("  It could give way to {escape}, given the {noun}s: "),
            links(system, missing),
        );
        json!({ "interaction": escape, "missing_arrows": arrows })
    });
    let invisible: Vec<_> = invisible.collect();
    json!({ "state": Snapshot::of(system, &dilemma.state), "bad_move": bad_move, "escapes": visible, "unseen_escapes": invisible })
}

fn names<'a>(system: &'a System, labels: &[LabelId]) -> Vec<&'a str> {
    labels
        .iter()
        .map(|&label| system.interactions[label].name.as_str())
        .collect()
}

fn links(system: &System, arrows: &[(ComponentId, ComponentId)]) -> Vec<String> {
    let links = arrows.iter().map(|&arrow| system.spell_link(arrow));
    links
        .map(|link| format!("{} -> {}", link.from, link.to))
        .collect()
}
