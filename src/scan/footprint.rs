//! What each command reads and writes, and what follows from that alone.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::{IndexVec, index_vec};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use crate::explicit::Stepper;
use crate::model::{ComponentId, Expr, LabelId, System};
use crate::symbolic::Field;
use crate::work::{Meter, Metered};

#[derive(Clone, Default)]
struct Footprint {
    writes: BTreeSet<Field>,
    /// All that decides whether it is enabled and what it does, and all that it writes.
    touches: BTreeSet<Field>,
}

pub(super) struct Footprints<'a> {
    system: &'a System,
    /// Empty for events.
    of: IndexVec<LabelId, Footprint>,
}

impl Footprint {
    fn of(stepper: &Stepper<'_>, command: LabelId) -> Self {
        let mut writes = BTreeSet::new();
        for (component, edges) in stepper.system().offers(command) {
            writes.extend(edges.flat_map(|edge| Field::written_by(component, edge)));
        }
        let (located, expressions) = stepper.inputs(command);
        let atoms = expressions.into_iter().flat_map(Expr::atoms);
        let mut touches = BTreeSet::from_iter(located.into_iter().map(Field::Location));
        touches.extend(atoms.map(|&atom| Field::of(atom)).chain(writes.clone()));
        Self { writes, touches }
    }
}

impl<'a> Footprints<'a> {
    pub fn of(stepper: &Stepper<'a>, commands: &[LabelId], meter: &Meter<'_>) -> Metered<Self> {
        let system = stepper.system();
        let mut of = index_vec![Footprint::default(); system.interactions.len()];
        for &command in commands {
            of[command] = Footprint::of(stepper, command);
            meter.charge(10 * of[command].touches.len())?;
        }
        Ok(Self { system, of })
    }

    /// The components that these commands touch.
    pub fn components(&self, commands: &[LabelId]) -> BTreeSet<ComponentId> {
        let touched = commands.iter().flat_map(|&c| &self.of[c].touches);
        touched.map(|field| field.owner(self.system)).collect()
    }

    /// Groups such that, if the commands can go round, those of one group can.
    ///
    /// Each component must come back to where it was, which rules some commands out. The rest
    /// fall into the strongly connected parts of "writes what the other touches". Of the parts
    /// that a cycle uses, one is disturbed by no other, and so goes round by itself.
    pub fn cycling_groups(&self, commands: &[LabelId]) -> Vec<Vec<LabelId>> {
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        enum Node {
            Command(LabelId),
            Field(Field),
        }
        let mut remaining = index_vec![false; self.of.len()];
        commands.iter().for_each(|&c| remaining[c] = true);
        self.system.strike_transient(&mut remaining);
        let mut graph: DiGraphMap<Node, ()> = DiGraphMap::new();
        for &command in commands.iter().filter(|&&command| remaining[command]) {
            let node = graph.add_node(Node::Command(command));
            let Footprint { writes, touches } = &self.of[command];
            graph.extend(writes.iter().map(|&field| (node, Node::Field(field))));
            graph.extend(touches.iter().map(|&field| (Node::Field(field), node)));
        }
        let groups = kosaraju_scc(&graph).into_iter().map(|part| {
            let commands = part.into_iter().filter_map(|node| match node {
                Node::Command(command) => Some(command),
                Node::Field(_) => None,
            });
            Vec::from_iter(BTreeSet::from_iter(commands))
        });
        let mut groups = Vec::from_iter(groups.filter(|group| !group.is_empty()));
        groups.sort_unstable();
        groups
    }

    /// The pairs of which one writes what the other touches, in ascending order. All others commute.
    pub fn dependent_pairs(&self) -> impl Iterator<Item = [LabelId; 2]> {
        let users = |part: fn(&Footprint) -> &BTreeSet<Field>| {
            let mut users: BTreeMap<Field, Vec<LabelId>> = BTreeMap::new();
            for (command, print) in self.of.iter_enumerated() {
                for &field in part(print) {
                    users.entry(field).or_default().push(command);
                }
            }
            users
        };
        let (writers, touchers) = (users(|print| &print.writes), users(|print| &print.touches));
        self.of.iter_enumerated().flat_map(move |(first, print)| {
            let disturbed = print.writes.iter().filter_map(|field| touchers.get(field));
            let disturbing = print.touches.iter().filter_map(|field| writers.get(field));
            let others = disturbed.chain(disturbing).flatten().copied();
            let later = BTreeSet::from_iter(others.filter(|&other| other > first));
            later.into_iter().map(move |second| [first, second])
        })
    }
}
