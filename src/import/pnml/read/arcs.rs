//! Arcs of every kind, and capacities, as the effects of transitions on places.

use std::collections::BTreeMap;

use roxmltree::Node;

use super::numbers::{count, number, substance};
use super::objects::{Objects, Target};
use super::property;
use crate::import::Read;
use crate::import::pnml::net::{Effect, MAX_TOKENS, NetTransition, Tokens};
use crate::import::xml::{child, content, fault, label, tag};
use crate::model::names::quoted;

/// The elements that are arcs; all but the first are TAPAAL's.
pub(super) const TAGS: [&str; 4] = ["arc", "inputArc", "outputArc", "inhibitorArc"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Plain,
    Read,
    Inhibitor,
    Reset,
}

impl Kind {
    fn named(word: &str) -> Option<Self> {
        Some(match word.to_lowercase().as_str() {
            "normal" | "regular" | "ordinary" | "timed" | "transport" => Self::Plain,
            "read" | "test" | "biflow" | "double" => Self::Read,
            "inhibitor" | "inhibition" | "tapninhibitor" | "inhibitorarc" => Self::Inhibitor,
            "reset" | "clear" => Self::Reset,
            _ => return None,
        })
    }
}

/// Whether a word, found where nothing is read, names a kind of arc other than the plain one.
pub(super) fn is_special(word: &str) -> bool {
    let word = word.to_lowercase();
    Kind::named(&word).is_some_and(|kind| kind != Kind::Plain) || word.contains("inhibit")
}

pub(super) fn connect(
    objects: &Objects<'_, '_>,
    capacities: &[Option<Tokens>],
    transitions: &mut [NetTransition],
) -> Read<()> {
    let mut effects = BTreeMap::<_, Effect>::new();
    for &arc in objects.all.iter().filter(|it| TAGS.contains(&tag(**it))) {
        let [source, target] = ["source", "target"].map(|end| objects.target(arc, end));
        let (place, transition, takes) = match (source?, target?) {
            (Target::Place(place), Target::Transition(transition)) => (place, transition, true),
            (Target::Transition(transition), Target::Place(place)) => (place, transition, false),
            (Target::Place(_), Target::Subprocess) | (Target::Subprocess, Target::Place(_)) => {
                continue;
            }
            _ => return Err(fault(arc, "an arc must join a place and a transition")),
        };
        let effect = effects.entry((transition, place)).or_default();
        effect.place = place;
        match kind_and_weight(arc)? {
            (Kind::Plain, weight) if takes => effect.takes += weight,
            (Kind::Plain, weight) => effect.puts += weight,
            (Kind::Read, weight) => effect.needs = effect.needs.max(weight),
            (Kind::Inhibitor, 0) => {
                return Err(fault(arc, "an inhibitor arc needs a weight of 1 or more"));
            }
            (Kind::Inhibitor, weight) => limit(effect, weight),
            (Kind::Reset, _) => effect.resets = true,
        }
        if effect.takes.max(effect.puts) > MAX_TOKENS {
            let message = format!("these arcs weigh more than the limit of {MAX_TOKENS} together");
            return Err(fault(arc, message));
        }
    }
    for ((transition, place), mut effect) in effects {
        // A read arc asks for no token beyond those that other arcs take.
        effect.needs = effect.needs.max(effect.takes);
        match capacities[place] {
            Some(capacity) if effect.puts > capacity => limit(&mut effect, 0),
            Some(capacity) if effect.gain() > 0 && !effect.resets => {
                let room = capacity - (effect.puts - effect.takes);
                limit(&mut effect, room + 1);
            }
            _ => {}
        }
        transitions[transition].effects.push(effect);
    }
    Ok(())
}

fn limit(effect: &mut Effect, below: Tokens) {
    effect.below = Some(effect.below.map_or(below, |other| other.min(below)));
}

fn kind_and_weight(arc: Node<'_, '_>) -> Read<(Kind, Tokens)> {
    let mut kinds = Vec::from_iter(Kind::named(tag(arc)));
    for name in ["type", "arctype"] {
        let written = child(arc, name).map(|_| label(arc, name).unwrap_or_default());
        let attribute = arc.attribute(name).map(str::to_owned);
        for word in written.into_iter().chain(attribute) {
            let known = "only plain, read, inhibitor and reset arcs can";
            let unknown = || {
                format!(
                    "arcs of the type {} cannot be imported; {known}",
                    quoted(&word)
                )
            };
            kinds.push(Kind::named(word.trim()).ok_or_else(|| fault(arc, unknown()))?);
        }
    }
    // SNAKES wraps the weight in the kind.
    let wrapper = child(arc, "inscription").and_then(|inscription| substance(inscription).next());
    let weight = match wrapper.map(|wrapper| (tag(wrapper), wrapper)) {
        Some(("test", test)) => {
            kinds.push(Kind::Read);
            count(test)?
        }
        Some(("inhibitor", inhibitor)) => {
            let condition =
                child(inhibitor, "condition").and_then(|condition| child(condition, "expression"));
            if condition.is_some_and(|condition| content(condition) != "True") {
                let message =
                    "this inhibitor arc has a condition; nets with data cannot be imported";
                return Err(fault(inhibitor, message));
            }
            kinds.push(Kind::Inhibitor);
            number(inhibitor, "annotation")?
        }
        _ if interval(arc).is_some() => number(arc, "weight")?,
        _ => match (number(arc, "inscription")?, number(arc, "weight")?) {
            // TAPAAL leaves a 1 in the inscription, whatever the weight.
            (None | Some(1), weight @ Some(_)) | (weight, None | Some(1)) => weight,
            (one, other) if one == other => one,
            _ => return Err(fault(arc, "this arc's inscription and weight differ")),
        },
    };
    kinds.retain(|&kind| kind != Kind::Plain);
    kinds.dedup();
    match kinds[..] {
        [] => Ok((Kind::Plain, weight.unwrap_or(1))),
        [kind] => Ok((kind, weight.unwrap_or(1))),
        _ => Err(fault(arc, "this arc has two different types")),
    }
}

/// The ages of the tokens that the arc takes, which TAPAAL writes in place of a weight: `[0,inf)`.
pub(super) fn interval(arc: Node<'_, '_>) -> Option<String> {
    property(arc, "inscription").filter(|text| text.starts_with(['[', '(']) && text.contains(','))
}
