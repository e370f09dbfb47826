//! Bounds the places that the net's structure does not, by guessing and checking symbolically.
//!
//! Until a part first overflows, the converted model behaves like the net. So the model gets a risk for each way in
//! which that is about to happen, and is checked like any other. A run to such a risk corrects the guess.

use std::collections::BTreeMap;
use std::time::Duration;

use super::explore::refuse_pump;
use super::{Occupancy, stopped};
use crate::control::{Control, Stop};
use crate::import::Fault;
use crate::import::names::Names;
use crate::import::pnml::convert::{Converted, convert, looping};
use crate::import::pnml::net::{Effect, MAX_TOKENS, Net, NetTransition};
use crate::import::pnml::parts::{self, Part};
use crate::model::names::{listed, quoted};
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
) -> Result<Occupancy, Fault> {
    let places = 0..net.places.len();
    let open: Vec<_> = places
        .filter(|&place| !possible.is_bounded(place))
        .collect();
    if open.is_empty() {
        return Ok(possible);
    }
    let credible = |seen: &Occupancy| {
        net.declared_safe
            && net
                .units
                .iter()
                .all(|unit| seen.is_sequential(&unit.places))
    };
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
                let names: Vec<_> = open
                    .iter()
                    .map(|&place| quoted(&net.places[place].name))
                    .collect();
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
    for place in (0..net.places.len()).filter(|&place| !possible.is_bounded(place)) {
        guess.most[place] = ((seen.most[place].max(1) + 1).next_power_of_two() - 1).min(MAX_TOKENS);
    }
    for unit in net
        .units
        .iter()
        .filter(|unit| seen.is_sequential(&unit.places))
    {
        for &place in &unit.places {
            guess.most[place] = guess.most[place].min(1);
            for &other in &unit.places {
                guess.separate(place, other);
            }
        }
    }
    guess
}

/// Adds the markings that one more firing after `run` gives.
fn follow(net: &Net, mut run: Vec<usize>, seen: &mut Occupancy) -> Result<(), Fault> {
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
    let converted = convert(net, parts, &mut Vec::new());
    let risks = net
        .transitions
        .iter()
        .zip(&converted.labels)
        .filter_map(|(transition, label)| {
            Some(Risk::new(
                label.clone(),
                overflow(transition, parts, possible, &converted)?,
            ))
        });
    let risks = risks.collect();
    let Converted {
        mut project,
        labels,
        ..
    } = converted;
    project.risks = risks;

    // With a move that is always ready, no deadlock comes between the check and the risks.
    let name =
        Names::beside(project.components.iter().map(|component| &component.name)).fresh("Idle");
    project
        .components
        .push(looping(name, [&Names::beside(&labels).fresh("idle")]));

    let found = System::new(&project).and_then(|system| check(&system, &[], control));
    let found = found.map_err(|_| Stop::TooLarge)?;
    match (found.counterexample(), found.verdict()) {
        (Some(counterexample), _) => {
            let fired = counterexample.interactions().iter();
            Ok(Some(
                fired
                    .filter_map(|fired| labels.iter().position(|label| label == fired))
                    .collect(),
            ))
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
    let mut touched = BTreeMap::<usize, Vec<&Effect>>::new();
    for effect in &transition.effects {
        touched
            .entry(converted.owners[effect.place])
            .or_default()
            .push(effect);
    }
    let mut ways = Vec::new();
    for (index, effects) in touched {
        let part = &parts[index];
        let proved = match *part {
            Part::Counter { place, most } => possible.most[place] <= most,
            Part::Automaton(ref places) => possible.is_sequential(places),
        };
        if proved || effects.iter().map(|effect| effect.gain()).sum::<i64>() <= 0 {
            continue;
        }
        let is_reset = |place| {
            effects
                .iter()
                .any(|effect| effect.place == place && effect.resets)
        };
        let kept = part.places().iter().filter(|&&place| !is_reset(place));
        let kept: Vec<_> = kept.map(|&place| converted.tokens(place)).collect();
        let held = if kept.is_empty() {
            "0".into()
        } else {
            kept.join(" | ")
        };
        let added = effects.iter().map(|effect| {
            if effect.resets {
                effect.puts.into()
            } else {
                effect.gain()
            }
        });
        ways.push(format!(
            "({held}) > {}",
            i64::from(part.most()) - added.sum::<i64>()
        ));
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
