//! The ideal's graph, with the vetoes that could stop each move. Every solution is a part of it.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::explicit::{Graph, Rows, State, Stepper, starts};
use crate::model::{ComponentId, LabelId, System};
use crate::synth::ideal::{Plant, Supervisor};
use crate::work::{Meter, Metered};

pub(super) struct Veto {
    pub label: LabelId,
    pub by: ComponentId,
    /// One of the states with this view.
    pub state: usize,
}

pub(super) struct VetoGraph {
    /// The moves that even the ideal holds back are not followed.
    pub graph: Graph,
    pub marked: FixedBitSet,
    pub vetoes: Vec<Veto>,
    /// For each move, one veto for each participant; none if it is uncontrollable.
    pub vetoes_of: Rows,
}

impl VetoGraph {
    pub fn list(plant: Plant<'_>, ideal: &Supervisor, meter: &Meter<'_>) -> Metered<Self> {
        let system = plant.system;
        let stepper = Stepper::new(system, &system.given);
        let moves = |state: &State| {
            let goes = |label| (label, !plant.encoding.contains(&ideal.held[label], state));
            Vec::from_iter(stepper.enabled(state).into_iter().map(goes))
        };
        let graph = Graph::list(&stepper, starts(system), moves, |work, _, _| {
            meter.charge(work)
        })?;
        let (mut vetoes, mut vetoes_of, mut known) =
            (Vec::new(), Rows::new(), FxHashMap::default());
        for step in graph.all_moves() {
            let (state, label) = (graph.source(step), graph.label(step));
            let holders = plant.holders(label);
            meter.charge(holders.len() * stepper.work_per_move())?;
            vetoes_of.push(holders.iter().map(|&by| {
                let key = (label, by, view(system, &graph.states[state], by));
                *known.entry(key).or_insert_with(|| {
                    vetoes.push(Veto { label, by, state });
                    vetoes.len() - 1
                })
            }));
        }
        let mut marked = graph.no_states();
        marked.extend((0..marked.len()).filter(|&state| graph.states[state].is_final(system)));
        Ok(Self {
            graph,
            marked,
            vetoes,
            vetoes_of,
        })
    }
}

fn view(system: &System, state: &State, by: ComponentId) -> Box<[i64]> {
    let seen = system.architecture.informers(by).flat_map(|component| {
        let values = system.components[component].variables.iter();
        let values = values.map(|&variable| state.value(variable));
        values.chain([state.location(component).raw().into()])
    });
    seen.collect()
}
