//! Components whose location follows from those of the others, as a resource's does from where the
//! parts are that use it.
//!
//! Such a component adds no state. But a BDD must remember all that it depends on until its bits
//! come, which can make every set many times as large (Hu and Dill, 1993). So it gets no bits, and a
//! formula stands for each of its locations.
//!
//! The formulas are place invariants, as in a Petri net: weighted sums of "is at this location" that no
//! interaction changes, so that the start fixes their value. Gaussian elimination in whole numbers
//! finds them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use index_vec::IndexVec;

use crate::explicit::State;
use crate::model::{ComponentId, LabelId, LocationId, System};
use crate::work::{Meter, Metered};

/// A sum with a larger weight than this would make a poor guard, and no product can overflow.
const HEAVIEST: i64 = 8;

type Place = (ComponentId, LocationId);

/// What could change a sum. It stays the same if none of these does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    /// A component takes the transition with this index, instead of its first for that label.
    Detour(ComponentId, usize),
    /// Each participant takes its first transition.
    Interaction(LabelId),
}

/// One if a component is at some location, and else zero; in reachable states.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Indicator {
    pub constant: i64,
    /// What each of these adds to it while it is occupied. None belongs to an implied component.
    pub weights: Vec<(Place, i64)>,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Implied(BTreeMap<ComponentId, IndexVec<LocationId, Indicator>>);

/// A weighted sum of locations, and how each cause changes it. No entry is zero.
#[derive(Clone)]
struct Row {
    weights: BTreeMap<Place, i64>,
    changes: BTreeMap<Cause, i64>,
}

/// Each row is changed by one by its pivot, which changes no later row.
#[derive(Default)]
struct Echelon {
    rows: Vec<Row>,
    pivots: BTreeMap<Cause, usize>,
}

impl Implied {
    /// Large automata are kept, and smaller ones follow from them.
    pub fn of(system: &System, meter: &Meter<'_>) -> Metered<Self> {
        let mut components = Vec::new();
        for (id, component) in system.components.iter_enumerated() {
            if component.initial.len() == 1 && component.locations.len() > 1 {
                meter.charge(component.locations.len() * component.edges.len())?;
                let rows = component
                    .locations
                    .indices()
                    .map(|at| Row::of(system, (id, at)));
                components.push((id, Vec::from_iter(rows)));
            }
        }
        components.sort_by_key(|(_, rows)| Reverse(rows.len()));
        // One with detours is never implied, so it may help to imply a larger one. That is the
        // second choice, since its formulas are less plain.
        let (mut implied, mut kept) = (Self::default(), [Echelon::default(), Echelon::default()]);
        let has_detours = |rows: &[Row]| {
            let mut causes = rows.iter().flat_map(|row| row.changes.keys());
            causes.any(|cause| matches!(cause, Cause::Detour(..)))
        };
        for (_, rows) in components.iter().filter(|(_, rows)| has_detours(rows)) {
            kept[1].extend(rows, meter)?;
        }
        for (id, rows) in components.iter().filter(|(_, rows)| !has_detours(rows)) {
            let mut indicators = IndexVec::new();
            for row in rows {
                let [plain, other] = kept.each_ref().map(|it| it.reduced(row.clone(), meter));
                let mut sums = plain?.into_iter().chain(other?);
                match sums.find(|sum| sum.changes.is_empty()) {
                    Some(sum) => indicators.push(sum.solved(system, *id)),
                    None => break,
                };
            }
            if indicators.len() == rows.len() {
                implied.0.insert(*id, indicators);
            } else {
                kept.iter_mut().try_for_each(|it| it.extend(rows, meter))?;
            }
        }
        Ok(implied)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn indicators(&self, component: ComponentId) -> Option<&IndexVec<LocationId, Indicator>> {
        self.0.get(&component)
    }

    /// Those that this component follows from, with repeats.
    pub fn sources(&self, component: ComponentId) -> impl Iterator<Item = ComponentId> {
        let indicators = self.indicators(component).into_iter().flatten();
        indicators.flat_map(|it| it.weights.iter().map(|&((source, _), _)| source))
    }

    /// Puts the implied components where the others say that they are.
    pub fn complete(&self, state: &mut State) {
        for (&component, indicators) in &self.0 {
            let holds = |it: &Indicator| {
                let occupied = it
                    .weights
                    .iter()
                    .filter(|(place, _)| state.is_at(&[*place]));
                it.constant + occupied.map(|(_, weight)| weight).sum::<i64>() > 0
            };
            if let Some(location) = indicators.position(holds) {
                state.set_location(component, location);
            }
        }
    }
}

impl Row {
    fn of(system: &System, (component, location): Place) -> Self {
        let mut changes = BTreeMap::new();
        for (index, edge) in system.components[component].edges.iter().enumerate() {
            let change = i64::from(edge.to == location) - i64::from(edge.from == location);
            let first = *changes
                .entry(Cause::Interaction(edge.label))
                .or_insert(change);
            changes.insert(Cause::Detour(component, index), change - first);
        }
        changes.retain(|_, change| *change != 0);
        Self {
            weights: [((component, location), 1)].into(),
            changes,
        }
    }

    /// For a sum that never changes, and counts one location of `component` once.
    fn solved(self, system: &System, component: ComponentId) -> Indicator {
        let starts_at = |&(id, at): &Place| system.components[id].initial == [at];
        let at_first = self.weights.iter().filter(|(place, _)| starts_at(place));
        let others = self
            .weights
            .iter()
            .filter(|(place, _)| place.0 != component);
        Indicator {
            constant: at_first.map(|(_, weight)| weight).sum(),
            weights: others.map(|(&place, weight)| (place, -weight)).collect(),
        }
    }
}

impl Echelon {
    /// With rows taken off it until no pivot changes it; `None` if it gets too heavy.
    fn reduced(&self, mut row: Row, meter: &Meter<'_>) -> Metered<Option<Row>> {
        loop {
            let pivots = row.changes.keys();
            let pivots = pivots.filter_map(|&cause| Some((*self.pivots.get(&cause)?, cause)));
            let Some((index, pivot)) = pivots.min() else {
                return Ok(Some(row));
            };
            let other = &self.rows[index];
            meter.charge(2 * (row.changes.len() + other.changes.len() + other.weights.len()))?;
            let times = row.changes[&pivot] * other.changes[&pivot];
            if !(subtract(&mut row.changes, &other.changes, times)
                && subtract(&mut row.weights, &other.weights, times))
            {
                return Ok(None);
            }
        }
    }

    fn extend(&mut self, rows: &[Row], meter: &Meter<'_>) -> Metered<()> {
        for row in rows {
            if let Some(row) = self.reduced(row.clone(), meter)?
                && let Some((&pivot, _)) = row.changes.iter().find(|(_, change)| change.abs() == 1)
            {
                self.pivots.insert(pivot, self.rows.len());
                self.rows.push(row);
            }
        }
        Ok(())
    }
}

/// Whether the result is light enough. If not, it is left half done.
fn subtract<K: Copy + Ord>(
    from: &mut BTreeMap<K, i64>,
    row: &BTreeMap<K, i64>,
    times: i64,
) -> bool {
    row.iter().all(|(&key, value)| {
        let left = from.remove(&key).unwrap_or(0) - times * value;
        from.extend((left != 0).then_some((key, left)));
        left.abs() <= HEAVIEST
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Control;
    use crate::explicit::Stepper;
    use crate::symbolic::order::Orders;
    use crate::symbolic::{Count, Encoding, Ideal, Machine, Use};
    use crate::testing::{exhaustive, random};

    /// Three parts wander over four places each, and each of two resources admits one part to some of
    /// those. One label turns a table round, and `Motor` runs while it is askew.
    fn cell(rng: &mut fastrand::Rng) -> System {
        let edge = |from: &str, on: &str, to: &str| {
            format!(r#"(from: "{from}", on: "{on}", to: "{to}"),"#)
        };
        let component = |name: &str, locations: &[&str], edges: &str| {
            let first = locations[0];
            format!(
                r#"(name: "{name}", locations: {locations:?}, initial: "{first}", finals: ["{first}"], transitions: [{edges}]),"#
            )
        };
        let (places, mut all, mut uses) = (
            ["a", "b", "c", "d"],
            String::new(),
            [String::new(), String::new()],
        );
        for part in 0..3 {
            let (mut edges, inside) = (String::new(), [0, 1].map(|_| rng.u8(1..8) << 1));
            for index in 0..6 {
                let (from, to) = (index % 4, (index + rng.usize(1..4)) % 4);
                let label = format!("move{part}_{index}");
                edges += &edge(places[from], &label, places[to]);
                for (uses, inside) in uses.iter_mut().zip(inside) {
                    let [from, to] =
                        [from, to].map(|at| ["free", "busy"][usize::from(inside >> at & 1)]);
                    uses.extend((from != to).then(|| edge(from, &label, to)));
                }
            }
            all += &component(&format!("P{part}"), &places, &edges);
        }
        let turns = [
            ("a", "turn", "b"),
            ("b", "stop", "c"),
            ("c", "turn", "d"),
            ("d", "stop", "a"),
        ];
        all += &component(
            "Table",
            &places,
            &turns.map(|(from, on, to)| edge(from, on, to)).concat(),
        );
        let runs = edge("off", "turn", "on") + &edge("on", "stop", "off");
        all += &component("Motor", &["off", "on", "x", "y", "z"], &runs);
        for (index, uses) in uses.iter().enumerate() {
            all += &component(&format!("R{index}"), &["free", "busy"], uses);
        }
        let risk = r#"(name: "r", when: "R0@busy & Motor@on & P1@b")"#;
        crate::testing::system(&format!(
            r#"(version: 2, name: "", components: [{all}], risks: [{risk}], uncontrollable: ["stop"])"#
        ))
    }

    #[test]
    fn a_system_without_the_bits_of_implied_components_does_the_same() {
        let (control, mut rng) = (Control::default(), fastrand::Rng::with_seed(1));
        let meter = &Meter::new(&control);
        let plants = random::plants(8, 3..=8).map(|project| System::new(&project).unwrap());
        let others = random::systems(8, 3..=8).take(300).chain(plants.take(300));
        let cells = (0..40).map(|_| (cell(&mut rng), 3));
        for (system, least) in cells.chain(others.map(|system| (system, 0))) {
            let implied = Implied::of(&system, meter).unwrap();
            assert!(implied.0.len() >= least, "{implied:?}");
            let order = Orders::of(&system, implied).first(meter).unwrap().remove(0);
            let lean = Encoding::arranged(&system, &order, meter).unwrap();
            let (machine, _, reachable) =
                Machine::explored(&system, &lean, &system.given, meter).unwrap();
            let (space, stepper) = (
                exhaustive::space(&system, &system.given),
                Stepper::new(&system, &system.given),
            );
            assert_eq!(reachable.count(meter).unwrap(), Count::of(space.count()));
            let bad = lean.bad(&system, &reachable, meter).unwrap();
            let mut real = space
                .states
                .iter()
                .filter(|state| state.out_of_range(&system).is_none());
            for state in real.clone() {
                assert_eq!(lean.pick(&lean.singleton(state)).as_ref(), Some(state));
                assert_eq!(lean.contains(&bad, state), stepper.failure(state).is_some());
                assert_eq!(machine.enabled_in(&lean, state), stepper.enabled(state));
            }
            let last = real.next_back().unwrap();
            let run = machine.run_by_a_star(
                (&system, &lean),
                lean.starts(),
                &lean.singleton(last),
                1,
                meter,
            );
            let shortest = space.run_to(space.states.get_index_of(last).unwrap());
            assert_eq!(
                run.unwrap().unwrap().labels().len(),
                shortest.labels().len()
            );
            let whole = Encoding::new(&system, Use::Once, meter).unwrap();
            let ideal = |encoding| {
                Ideal::of(&system, encoding, meter)
                    .unwrap()
                    .states
                    .count(meter)
            };
            assert_eq!(ideal(&lean), ideal(&whole));
        }
    }
}
