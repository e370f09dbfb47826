//! When a net has ended properly: its final markings, and the final states that they become.

use super::convert::Converted;
use super::net::{Ending, Net, PlaceId};
use super::parts::Part;
use crate::import::{Fault, Read};
use crate::model::names::listed;

pub(super) struct Endings {
    pub markings: Vec<Ending>,
    /// There are none, but the net has the shape of a workflow.
    pub could_be_workflow: bool,
}

/// The file's final markings, or a workflow's. `workflow` asks for the latter.
pub(super) fn endings(net: &Net, workflow: bool, notes: &mut Vec<String>) -> Read<Endings> {
    let shape = Shape::of(net);
    let name = |place| net.quote(place);
    if net.places.iter().all(|place| place.tokens == 0)
        && !net.transitions.iter().any(|t| t.inputs().next().is_none())
    {
        let first = match shape.sources[..] {
            [source] => format!("{}, where it starts,", name(source)),
            _ => "the places where it starts".to_owned(),
        };
        notes.push(format!(
            "No place has a token, so nothing can happen. Give {first} a token in the tool that saved the net, and import it again."
        ));
    }
    let mut endings = Endings {
        markings: net.endings.clone(),
        could_be_workflow: false,
    };
    match shape.sinks[..] {
        [sink]
            if workflow || (net.endings.is_empty() && net.from_woped && shape.is_workflow(net)) =>
        {
            let replaced = if net.endings.is_empty() {
                ""
            } else {
                " That replaces the file's final marking."
            };
            notes.push(format!(
                "Read as a workflow, which has ended when only {} is left to mark it.{replaced}",
                name(sink)
            ));
            endings.markings = vec![shape.ending(net, sink)];
        }
        [sink] if net.endings.is_empty() && shape.is_workflow(net) => {
            notes.push(format!(
                "This looks like a workflow, but it has no final marking, so to end in {} is a deadlock.",
                name(sink)
            ));
            endings.could_be_workflow = true;
        }
        [] if workflow => {
            return Err(Fault::whole(
                "a workflow ends in one place that no arc leaves, and this net has none",
            ));
        }
        ref sinks if workflow => {
            return Err(Fault::whole(format!(
                "a workflow ends in one place that no arc leaves, and this net has {}: {}",
                sinks.len(),
                listed(&Vec::from_iter(sinks.iter().copied().map(name)))
            )));
        }
        _ => {}
    }
    Ok(endings)
}

/// The places that tokens only leave, and those that they only enter.
struct Shape {
    takers: Vec<Vec<usize>>,
    givers: Vec<Vec<usize>>,
    sources: Vec<PlaceId>,
    sinks: Vec<PlaceId>,
}

impl Shape {
    fn of(net: &Net) -> Self {
        let takers = net.users(|effect| effect.needs > 0);
        let givers = net.users(|effect| effect.puts > 0);
        let only = |with: &[Vec<usize>], without: &[Vec<usize>]| {
            (0..net.places.len())
                .filter(|&place| !with[place].is_empty() && without[place].is_empty())
                .collect()
        };
        Self {
            sources: only(&takers, &givers),
            sinks: only(&givers, &takers),
            takers,
            givers,
        }
    }

    /// Whether every transition lies on a path from the one source to the one sink.
    fn is_workflow(&self, net: &Net) -> bool {
        let ([source], [sink]) = (&self.sources[..], &self.sinks[..]) else {
            return false;
        };
        let reaches_all =
            |first: PlaceId, users: &[Vec<usize>], beyond: &dyn Fn(usize) -> Vec<PlaceId>| {
                let mut reached = vec![false; net.transitions.len()];
                let mut visited = vec![false; net.places.len()];
                let mut pending = vec![first];
                while let Some(place) = pending.pop() {
                    if std::mem::replace(&mut visited[place], true) {
                        continue;
                    }
                    for &user in &users[place] {
                        if !std::mem::replace(&mut reached[user], true) {
                            pending.extend(beyond(user));
                        }
                    }
                }
                !reached.contains(&false)
            };
        reaches_all(*source, &self.takers, &|user| {
            net.transitions[user].outputs().collect()
        }) && reaches_all(*sink, &self.givers, &|user| {
            net.transitions[user].inputs().collect()
        })
    }

    /// Each case has gone from the source to the sink, and left nothing behind. A resource may hold anything.
    fn ending(&self, net: &Net, sink: PlaceId) -> Ending {
        let empty = |tokens| (tokens == 0).then_some(0);
        let mut ending: Ending = net.start().into_iter().map(empty).collect();
        let cases = match self.sources[..] {
            [source] => {
                ending[source] = Some(0);
                net.places[source].tokens.max(1)
            }
            _ => 1,
        };
        ending[sink] = Some(net.places[sink].tokens + cases);
        ending
    }
}

/// Gives the project its final states. One marking becomes final locations, as far as it can.
pub(super) fn declare(
    endings: &[Ending],
    parts: &[Part],
    converted: &mut Converted,
    notes: &mut Vec<String>,
) {
    let shares = |ending| -> Option<Vec<_>> {
        parts
            .iter()
            .map(|it| share(ending, it, converted))
            .collect()
    };
    let possible: Vec<_> = endings.iter().filter_map(shares).collect();
    if possible.len() < endings.len() {
        notes.push("The net can never hold the tokens that a final marking asks for.".into());
    }
    let project = &mut converted.project;
    let mut alternatives = Vec::new();
    for shares in &possible {
        let mut terms = Vec::new();
        for (share, component) in shares.iter().zip(&mut project.components) {
            match share {
                Share::Anything => {}
                Share::Count(term) => terms.push(term.clone()),
                Share::At(locations) if possible.len() == 1 => {
                    component.finals.clone_from(locations)
                }
                Share::At(locations) => {
                    let test = |at| format!("{}@{at}", component.name);
                    terms.push(match &Vec::from_iter(locations.iter().map(test))[..] {
                        [test] => test.clone(),
                        tests => format!("({})", tests.join(" | ")),
                    });
                }
            }
        }
        alternatives.push(terms.join(" & "));
    }
    project.final_when = if possible.is_empty() && !endings.is_empty() {
        "false".into()
    } else {
        alternatives.join(" | ")
    };
}

/// What a final marking asks of one part.
enum Share {
    Anything,
    At(Vec<String>),
    Count(String),
}

/// `None` if the part cannot do it.
fn share(ending: &Ending, part: &Part, converted: &Converted) -> Option<Share> {
    let places = part.places();
    if places.iter().all(|&place| ending[place].is_none()) {
        return Some(Share::Anything);
    }
    if let Part::Counter { place, most } = *part {
        let count = ending[place].filter(|&count| count <= most)?;
        let tokens = converted.tokens(place);
        return Some(Share::Count(format!("{tokens} == {count}")));
    }
    let component = &converted.project.components[converted.owners[places[0]]];
    let name = |&place: &PlaceId| converted.locations[place].clone();
    let wanted = Vec::from_iter(places.iter().filter(|&&place| ending[place] > Some(0)));
    let locations: Vec<_> = match wanted[..] {
        [] => {
            let free = places.iter().filter(|&&place| ending[place].is_none());
            let empty = component
                .locations
                .last()
                .filter(|last| **last == converted.empty);
            free.map(name).chain(empty.cloned()).collect()
        }
        [place] if ending[*place] == Some(1) => vec![name(place)],
        _ => return None,
    };
    (!locations.is_empty()).then_some(Share::At(locations))
}
