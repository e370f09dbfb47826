//! Channels. One sender and one receiver take part, so each such pair is an interaction.

use indexmap::IndexMap;

use super::Reader;
use crate::import::plant::{Atom, AutomatonId, Edge, EventId, Plant, Read, Term};

#[derive(Default)]
pub(super) struct Channel {
    pub senders: IndexMap<AutomatonId, Vec<Edge>>,
    pub receivers: IndexMap<AutomatonId, Vec<Edge>>,
}

impl Reader<'_> {
    pub(super) fn connect_channels(&mut self) -> Read<()> {
        let mut silent = Vec::new();
        for (event, channel) in std::mem::take(&mut self.channels) {
            if channel.senders.is_empty() || channel.receivers.is_empty() {
                silent.push(self.plant.events[event].name.clone());
            }
            channel.connect(event, &mut self.plant)?;
        }
        self.plant.note(
            "Left out the channels that lack a sender or a receiver, and so never fire",
            &silent,
        );
        Ok(())
    }
}

impl Channel {
    fn connect(&self, event: EventId, plant: &mut Plant) -> Read<()> {
        let listeners = plant.withdraw(event);
        let mut seen = rustc_hash::FxHashSet::default();
        let ends = self.senders.keys().chain(self.receivers.keys());
        let mut users = listeners.iter().map(|(id, _)| id).chain(ends);
        if let Some(&twice) = users.find(|id| !seen.insert(**id)) {
            let automaton = &plant.automata[twice];
            return Err(automaton.refuse(format!(
    "{automaton} may send over {}, receive from it or synchronise with it, but only one of these",
    plant.events[event]
)));
        }
        for (&sender, sending) in &self.senders {
            for (&receiver, receiving) in &self.receivers {
                let ends = [
                    (sender, self.senders.len()),
                    (receiver, self.receivers.len()),
                ];
                let telling = ends.into_iter().filter(|&(_, rivals)| rivals > 1);
                let suffix =
                    Vec::from_iter(telling.map(|(id, _)| plant.automata[id].name.as_str()))
                        .join(".");
                let pair = if suffix.is_empty() {
                    event
                } else {
                    plant.add_part_of(event, &suffix)
                };
                plant.join(sender, pair, sending.clone())?;
                plant.join(receiver, pair, receiving.clone())?;
                for (listener, edges) in &listeners {
                    plant.join(*listener, pair, edges.clone())?;
                }
                deliver(pair, sender, receiver, plant)?;
            }
        }
        Ok(())
    }
}

/// Lets the receiver read what is sent from the sender's state.
fn deliver(
    event: EventId,
    sender: AutomatonId,
    receiver: AutomatonId,
    plant: &mut Plant,
) -> Read<()> {
    let edges = plant.automata[receiver].edges[&event].iter();
    let mut values = edges
        .flat_map(|edge| &edge.update)
        .flat_map(|(_, value)| value);
    if !values.any(|value| value.atoms().contains(&Atom::Received)) {
        return Ok(());
    }
    let nothing = Term::truth(false);
    for event in plant.settle(event, &[sender], &|edge| vec![edge.sends.clone()])? {
        let sends = |edge: &Edge| edge.sends.as_ref().unwrap_or(&nothing).clone();
        let sent = plant.outcome(sender, event, sends, &nothing);
        for edge in &mut plant.automata[receiver].edges[&event] {
            for value in edge.update.iter_mut().flat_map(|(_, value)| value) {
                *value = value.replace(Atom::Received, &sent);
            }
        }
    }
    Ok(())
}
