//! Reporting why there is no solution.

use serde_json::{Value, json};

use super::{Report, names, spell_arrow};
use crate::explicit::{Failure, NamedRun, Run, Snapshot, Stepper};
use crate::game::{Cause, Dilemma, Explanation, Narrowing, Remedy};
use crate::model::{Arrow, ComponentId, System};
use crate::synth::inquiry::LookAlike;

impl Report {
    /// A cause with its evidence. It follows the report of an "impossible", and has the one key `cause`.
    pub fn of_cause(explanation: &Explanation) -> Self {
        let mut report = Self::empty();
        describe(&mut report, explanation);
        report
    }
}

fn describe(report: &mut Report, explanation: &Explanation) {
    let (system, cause, narrowing) = (
        &explanation.system,
        &explanation.cause,
        explanation.narrowing,
    );
    let headline = cause.headline(system);
    report.line(&headline);
    let mut details = match cause {
        Cause::Forced { run, failure, .. } => {
            let heading = "Whatever the controller does, it comes to a run like this:";
            lead_up(report, system, run, heading);
            report.ending(&Stepper::new(system, &system.given), run, *failure);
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
            let points = Vec::from_iter(clashes.iter().map(|it| error_point(report, system, it)));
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
    let blames_a_start =
        matches!(cause, Cause::Forced { remedy, .. } if *remedy == Remedy::NarrowStart);
    if narrowing == Narrowing::Wanting || blames_a_start {
        report.heading("--narrow-start gives up the starts that no controller can serve.");
    }
    let flag = match narrowing {
        Narrowing::Idle => "",
        Narrowing::Wanting | Narrowing::Done => " --narrow-start",
    };
    let advice = "finds the fewest arrows that give a solution.";
    match cause {
        Cause::Blind { .. } => report.heading(format!("`giveway suggest{flag}` {advice}")),
        Cause::LookAlike(_) => report.heading(format!("`giveway suggest --waits{flag}` {advice}")),
        _ => {}
    }
    if let Some(details) = details.as_object_mut() {
        details.shift_insert(0, "kind".to_owned(), cause.kind().into());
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
    let (label, run) = (&system.interactions[found.label].name, &found.run);
    lead_up(report, system, run, "This run leads to one such state:");
    report.line("");
    report.state(&format!("{label} must wait in "), system, run.last());
    let mut hosts = rustc_hash::FxHashSet::default();
    for twin in &found.twins {
        if !hosts.insert(system.host_of(twin.by)) {
            continue;
        }
        let host = &system.hosts[system.host_of(twin.by)].name;
        report.heading(format!("{host} cannot see the difference:"));
        for (verb, state) in [("must wait", run.last()), ("may go   ", &twin.state)] {
            let part = |&id| super::runs::local_state(system, state, id);
            report.list(
                &format!("  {label} {verb} at "),
                twin.unseen.iter().map(part),
            );
        }
    }
    report.line("");
    let arrows = list_arrows(
        report,
        system,
        "This would tell them apart: ",
        &found.arrows,
    );
    let twins = found.twins.iter().map(|twin| json!({ "by": system.components[twin.by].name, "state": Snapshot::of(system, &twin.state) }));
    json!({ "interaction": label, "run": NamedRun::of(system, run), "twins": Vec::from_iter(twins), "arrows": arrows })
}

/// Writes a dilemma as text, and returns it as JSON.
fn error_point(report: &mut Report, system: &System, dilemma: &Dilemma) -> Value {
    let bad_move = &system.interactions[dilemma.bad_move].name;
    report.line("");
    report.state("In ", system, &dilemma.state);
    let visible = names(system, &dilemma.visible);
    match visible.len() {
        0 => report.line(format!(
            "  {bad_move} leads to failure, and must be blocked."
        )),
        1 => report.list(&format!("  {bad_move} must give way to "), &visible),
        _ => report.list(&format!("  {bad_move} must give way to one of "), &visible),
    }
    let invisible = dilemma.invisible.iter().map(|(escape, missing)| {
        let escape = &system.interactions[*escape].name;
        let noun = system.arrow_noun();
        let lead = format!("  It could give way to {escape}, given the {noun}s: ");
        let arrows = list_arrows(report, system, &lead, missing);
        json!({ "interaction": escape, "missing_arrows": arrows })
    });
    let invisible: Vec<_> = invisible.collect();
    json!({ "state": Snapshot::of(system, &dilemma.state), "bad_move": bad_move, "escapes": visible, "unseen_escapes": invisible })
}

/// Writes arrows by the names of their hosts, and returns them as a file holds them.
fn list_arrows(
    report: &mut Report,
    system: &System,
    lead: &str,
    arrows: &[(ComponentId, ComponentId)],
) -> Vec<Arrow> {
    let links = arrows.iter().map(|&it| spell_arrow(&system.spell_link(it)));
    report.list(lead, links);
    arrows.iter().map(|&it| system.spell_arrow(it)).collect()
}
