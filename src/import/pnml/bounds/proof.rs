//! Bounds the places that the net's structure does not, by guessing and checking symbolically.
//!
//! Until a part first overflows, the converted model behaves like the net. So the model gets a risk for each way in
//! which that is about to happen, and is checked like any other. A run to such a risk corrects the guess.

use std::time::Duration;

use super::explore::refuse_pump;
use super::{Occupancy, stopped};
use crate::control::{Control, Stop};
use crate::import::names::Names;
use crate::import::pnml::convert::{Converted, add_loops, convert};
use crate::import::pnml::net::{Effect, MAX_TOKENS, Net, NetTransition};
use crate::import::pnml::parts::{self, Part};
use crate::import::{Fault, Read};
use crate::model::names::listed;
use crate::model::{Risk, System};
use crate::verify::{Verdict, check};

const PATIENCE: Duration = Duration::from_secs(60);
/// The file's word makes a long proof less worth the wait.
const PATIENCE_IF_DECLARED: Duration = Duration::from_secs(5);

/// Like `possible`, with a bound for every place.
pub(super) fn settle(
    net: &Net,
    possible: Occupancy,
    mut seen: Occupancy,
    control: &Control,
    notes: &mut Vec<String>,
) -> Read<Occupancy> {
    let open = possible.unbounded();
    if open.is_empty() {
        return Ok(possible);
    }
    let credible = |seen: &Occupancy| net.declared_safe && seen.crowded(net).count() == 0;
    let patience = if credible(&seen) {
        PATIENCE_IF_DECLARED
    } else {
        PATIENCE
    };
    let control = control.clone().with_time_limit(patience);
    loop {
        let guess = guess(net, &possible, &seen);
        match run_to_overflow(net, &parts::split(net, &guess), &possible, &control) {
            Ok(None) => return Ok(guess),
            Ok(Some(run)) => follow(net, run, &mut seen)?,
            Err(Stop::Cancelled) => return Err(stopped(Stop::Cancelled)),
            Err(_) if credible(&seen) => {
                notes.push(
                    "The file declares the net one-safe. A search found nothing against that, but did not finish a proof."
                        .into(),
                );
                return Ok(guess);
            }
            Err(stop) => {
                let names = Vec::from_iter(open.iter().map(|&place| net.quote(place)));
                return Err(Fault::whole(format!(
                    "no bound was proved for the places {}, since {stop}; give them capacities",
                    listed(&names)
                )));
            }
        }
    }
}

/// The file's units hold where nothing was seen against them, and a counter may fill the bits that it needs.
fn guess(net: &Net, possible: &Occupancy, seen: &Occupancy) -> Occupancy {
    let mut guess = possible.clone();
    for place in possible.unbounded() {
        guess.most[place] = ((seen.most[place].max(1) + 1).next_power_of_two() - 1).min(MAX_TOKENS);
    }
    for unit in seen.sequential(net) {
        for &place in unit {
            guess.most[place] = guess.most[place].min(1);
            for &other in unit {
                guess.separate(place, other);
            }
        }
    }
    guess
}

/// Adds the markings that one more firing after `run` gives.
fn follow(net: &Net, mut run: Vec<usize>, seen: &mut Occupancy) -> Read<()> {
    let replay = |marking: Vec<_>, &fired: &usize| net.transitions[fired].fire(&marking);
    let marking = run.iter().try_fold(net.start(), replay).ok_or_else(|| {
        stopped(Stop::Internal(
            "the net cannot follow a run of its model".into(),
        ))
    })?;
    for (fired, transition) in net.transitions.iter().enumerate() {
        if let Some(next) = transition.fire(&marking) {
            run.push(fired);
            refuse_pump(net, &run, &next)?;
            run.pop();
            seen.add(&next);
        }
    }
    Ok(())
}

/// A run after which some transition overfills a part, if there is one.
fn run_to_overflow(
    net: &Net,
    parts: &[Part],
    possible: &Occupancy,
    control: &Control,
) -> Result<Option<Vec<usize>>, Stop> {
    let mut converted = convert(net, parts, &mut Vec::new());
    for (transition, label) in net.transitions.iter().zip(&converted.labels) {
        let when = overflow(transition, parts, possible, &converted);
        let risk = when.map(|when| Risk::new(label, when));
        converted.project.risks.extend(risk);
    }
    let (mut project, labels) = (converted.project, converted.labels);

    // With a move that is always ready, no deadlock comes between the check and the risks.
    let idle = Names::beside(&labels).fresh("idle");
    add_loops(&mut project, "Idle", &[idle]);

    let found = System::new(&project).and_then(|system| check(&system, &[], control));
    let found = found.map_err(|_| Stop::TooLarge)?;
    match (found.counterexample(), found.verdict()) {
        (Some(counterexample), _) => {
            let fired = counterexample.interactions().iter();
            let number = |fired| labels.iter().position(|label| label == fired);
            Ok(Some(fired.filter_map(number).collect()))
        }
        (None, Verdict::Safe) => Ok(None),
        (None, Verdict::Unknown(stop)) => Err(stop),
        (None, _) => Err(Stop::Internal("a net without rules has no verdict".into())),
    }
}

/// When the transition is enabled and would overfill a part, unless `possible` rules that out.
fn overflow(
    transition: &NetTransition,
    parts: &[Part],
    possible: &Occupancy,
    converted: &Converted,
) -> Option<String> {
    let mut ways = Vec::new();
    for (index, effects) in transition.effects_by_part(&converted.owners) {
        let part = &parts[index];
        let proved = match *part {
            Part::Counter { place, most } => possible.most[place] <= most,
            Part::Automaton(ref places) => possible.is_sequential(places),
        };
        if proved || effects.iter().map(Effect::gain).sum::<i64>() <= 0 {
            continue;
        }
        let is_reset = |place| effects.iter().any(|it| it.place == place && it.resets);
        let kept = part.places().iter().filter(|&&place| !is_reset(place));
        let kept: Vec<_> = kept.map(|&place| converted.tokens(place)).collect();
        let held = if kept.is_empty() {
            "0".into()
        } else {
            kept.join(" | ")
        };
        let added = effects.iter().map(|effect| match effect.resets {
            true => effect.puts.into(),
            false => effect.gain(),
        });
        let room = i64::from(part.most()) - added.sum::<i64>();
        ways.push(format!("({held}) > {room}"));
    }
    let mut terms = Vec::new();
    for effect in &transition.effects {
        let tokens = converted.tokens(effect.place);
        terms.extend((effect.needs > 0).then(|| format!("{tokens} >= {}", effect.needs)));
        terms.extend(effect.below.map(|limit| format!("{tokens} < {limit}")));
    }
    terms.push(format!("({})", ways.join(" | ")));
    (!ways.is_empty()).then(|| terms.join(" & "))
}
