//! The plan as one host's protocol reads it: sizes, and tables over its links, slots, jobs, roles and asks.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};

use super::plan::written;
use super::program::Type::{self, Bits, Int, Truth};
use super::program::{Storage, Variable};
use super::wire::{HINTS_IN_A_WORD, ORDER_WORDS, WRAPPING};
use super::{Link, Plan};
use crate::model::{ComponentId, HostId, LabelId};

/// Room in the queue, beyond one for each event.
const SPARE: usize = 8;

/// Every table, with what it holds. One that says where each item's rows begin has a last row for their end.
const TABLES: [(&str, Type, &str); 21] = [
    ("link_peer", Int, "the host at its other end"),
    ("link_heard", Int, "where its words begin"),
    ("link_said", Int, ""),
    ("slot_link", Int, ""),
    ("slot_word", Int, "where its order is said"),
    ("slot_answer", Int, "and its answer heard"),
    ("job_link", Int, ""),
    ("job_leader", Int, ""),
    ("job_word", Int, "where its order is heard"),
    ("job_answer", Int, "and its answer said"),
    ("job_roles", Int, "where its roles begin"),
    ("role_label", Int, ""),
    (
        "role_takes",
        Truth,
        "this host takes part, and is not only read",
    ),
    ("role_event", Truth, ""),
    (
        "role_reads",
        Bits,
        "components, the written ones among them",
    ),
    ("role_writes", Bits, ""),
    ("role_hint", Int, "the place of its hint among those said"),
    ("role_asks", Int, "where its asks begin"),
    ("ask_slot", Int, ""),
    ("ask_code", Int, "which of the slot's interactions"),
    ("ask_hint", Int, "the place of its hint among those heard"),
];

#[derive(Default)]
struct Tables(IndexMap<&'static str, Vec<i64>>);

impl Tables {
    fn row<const N: usize>(&mut self, cells: [(&'static str, usize); N]) {
        for (table, value) in cells {
            self.0.entry(table).or_default().push(value as i64);
        }
    }

    fn len(&self, table: &str) -> usize {
        self.0.get(table).map_or(0, Vec::len)
    }
}

/// One thing that a host can be asked to do, or can lead.
struct Role {
    label: LabelId,
    leader: HostId,
    takes_part: bool,
    hint: usize,
}

pub(super) fn of(plan: &Plan<'_>, host: HostId, labels: &[LabelId]) -> (Vec<Link>, Vec<Variable>) {
    let is_event = |label: LabelId| plan.system.interactions[label].uncontrollable;
    let own = labels.iter().filter(|&&label| plan.leads(host, label));
    let mut roles = Vec::from_iter(own.map(|&label| Role {
        label,
        leader: host,
        takes_part: true,
        hint: 0,
    }));
    let own = roles.len();
    let mut tables = Tables::default();
    let job = |tables: &mut Tables, link, leader: HostId, word, answer, roles| {
        tables.row([
            ("job_link", link),
            ("job_leader", leader.index()),
            ("job_word", word),
        ]);
        tables.row([("job_answer", answer), ("job_roles", roles)]);
    };
    (0..2).for_each(|_| job(&mut tables, 0, host, 0, 0, 0));

    // For each peer, leader and interaction: the slot, the code and the hint's place.
    let mut asks = BTreeMap::new();
    let (mut links, mut heard, mut said) = (Vec::new(), 0, 0);
    for (link, peer) in plan.peers(host).enumerate() {
        let (inward, outward) = (plan.layout(peer, host), plan.layout(host, peer));
        tables.row([
            ("link_peer", peer.index()),
            ("link_heard", heard),
            ("link_said", said),
        ]);
        let mut hints = (heard + inward.hints) * HINTS_IN_A_WORD..;
        for (k, (&leader, orders)) in plan.wires[&(host, peer)].slots.iter().enumerate() {
            let slot = tables.len("slot_link");
            tables.row([("slot_link", link), ("slot_word", said + ORDER_WORDS * k)]);
            tables.row([("slot_answer", heard + inward.answers + k)]);
            for ((code, &label), hint) in orders.iter().enumerate().zip(&mut hints) {
                asks.insert((peer, leader, label), [slot, code, hint]);
            }
        }
        let mut hints = (said + outward.hints) * HINTS_IN_A_WORD..;
        for (k, (&leader, orders)) in plan.wires[&(peer, host)].slots.iter().enumerate() {
            let (word, answer) = (heard + ORDER_WORDS * k, said + outward.answers + k);
            job(&mut tables, link, leader, word, answer, roles.len());
            roles.extend(orders.iter().zip(&mut hints).map(|(&label, hint)| Role {
                label,
                leader,
                takes_part: leader == peer && plan.agreements[label].shares.contains_key(&host),
                hint,
            }));
        }
        (heard, said) = (heard + inward.size, said + outward.size);
        links.push(Link {
            peer,
            words_in: inward.size + WRAPPING,
            words_out: outward.size + WRAPPING,
        });
    }
    tables.row([
        ("link_heard", heard),
        ("link_said", said),
        ("job_roles", roles.len()),
    ]);

    let mut numbers = IndexSet::<LabelId>::from_iter(labels.iter().copied());
    for (role, [reads, writes]) in roles.iter().zip(footprints(plan, host, &roles)) {
        tables.row([
            ("role_label", numbers.insert_full(role.label).0),
            ("role_takes", role.takes_part.into()),
            ("role_event", is_event(role.label).into()),
            ("role_hint", role.hint),
            ("role_asks", tables.len("ask_slot")),
        ]);
        for (table, bits) in [("role_reads", reads), ("role_writes", writes)] {
            tables.0.entry(table).or_default().push(bits.cast_signed());
        }
        let asked = role
            .takes_part
            .then(|| plan.asked(role.label, role.leader, host));
        for peer in asked.into_iter().flatten() {
            let [slot, code, hint] = asks[&(peer, role.leader, role.label)];
            tables.row([("ask_slot", slot), ("ask_code", code), ("ask_hint", hint)]);
        }
    }
    tables.row([("role_asks", tables.len("ask_slot"))]);

    let events = labels.iter().filter(|&&label| is_event(label)).count();
    let sizes = [
        ("ME", host.index()),
        ("PRINT_LOW", plan.fingerprint as usize & 0xffff),
        ("PRINT_HIGH", plan.fingerprint as usize >> 16),
        ("LINKS", links.len()),
        ("SLOTS", tables.len("slot_link")),
        ("JOBS", tables.len("job_link")),
        ("ROLES", roles.len()),
        ("OWN", own),
        ("LABELS", labels.len()),
        ("EVENTS", events),
        ("CAPACITY", events + SPARE),
        ("HEARD_WORDS", heard),
        ("SAID_WORDS", said),
        ("FRAME_WORDS", Link::longest_frame(&links)),
    ];
    let sizes =
        sizes.map(|(name, size)| Variable::new(name, Storage::Constant, Int).starting(size as i64));
    let tables = TABLES.map(|(name, of, note)| {
        let values = tables.0.swap_remove(name).unwrap_or_default();
        Variable {
            length: Some(values.len().max(2)),
            values,
            ..Variable::new(name, Storage::Constant, of).noted(note)
        }
    });
    (links, sizes.into_iter().chain(tables).collect())
}

/// The components of this host that each role reads, and those that it writes.
///
/// Beyond 64 components some share a bit, which can only make a step wait. Those that other hosts can hold have
/// most of the bits, and share none with the rest.
fn footprints(plan: &Plan<'_>, host: HostId, roles: &[Role]) -> Vec<[u64; 2]> {
    const HELD_BITS: usize = 48;
    let system = plan.system;
    let is_here = |&component: &ComponentId| {
        let automaton = &system.components[component];
        system.host_of(component) == host
            && (automaton.locations.len() > 1 || !automaton.variables.is_empty())
    };
    let touched = |role: &Role| {
        let read = plan.agreements[role.label].shares.values();
        let read = read.flat_map(|it| &it.reads).map(|&a| system.owner(a));
        let participants = system.participants(role.label).iter().copied();
        Vec::from_iter(participants.chain(read).filter(is_here))
    };
    let is_shared =
        |role: &&Role| role.leader != host || !role.takes_part || !plan.is_local(role.label, host);
    let mut components = IndexSet::<_>::from_iter(roles.iter().filter(is_shared).flat_map(touched));
    let held = components.len();
    let held_bits = held.min(HELD_BITS);
    components.extend(roles.iter().flat_map(touched));
    let bit = |component: ComponentId| match components.get_index_of(&component) {
        Some(k) if k < held => 1 << (k % held_bits),
        Some(k) => 1 << (held_bits + (k - held) % (64 - held_bits)),
        None => 0_u64,
    };
    let footprint = |role: &Role| {
        let offers = system.offers(role.label).filter(|_| role.takes_part);
        let changed = offers.filter_map(|(c, mut edges)| {
            edges.any(|it| written(c, it).next().is_some()).then_some(c)
        });
        [touched(role), changed.collect()].map(|set| set.into_iter().fold(0, |all, c| all | bit(c)))
    };
    roles.iter().map(footprint).collect()
}
