//! Hosts, which are the devices that components run on, and the kinds of component that stand for
//! a wire or a guard and not for a machine.

use rustc_hash::FxHashSet;

use super::{Arrow, Atom, ComponentId, Edge, Expr, HostId, Initial, LabelId, System, Value};

impl System {
    pub(crate) fn host_of(&self, component: ComponentId) -> HostId {
        self.architecture.host_of(component)
    }

    /// What reports call an arrow: where hosts are listed, they speak of links.
    pub(crate) fn arrow_noun(&self) -> &'static str {
        crate::words::arrow_noun(self.hosts.iter().any(|host| host.is_listed))
    }

    /// The arrow that stands for all between the same two hosts. It joins their first plants.
    pub(crate) fn link(
        &self,
        (from, to): (ComponentId, ComponentId),
    ) -> (ComponentId, ComponentId) {
        let first_plant = |component| {
            let all = &self.hosts[self.host_of(component)].components;
            let mut plants = all.iter().filter(|&&c| !self.components[c].requirement);
            *plants.next().unwrap_or(&all[0])
        };
        (first_plant(from), first_plant(to))
    }

    /// Of some distinct `(from, to)` arrows, those that the architecture lacks, as one [link](Self::link)
    /// for each pair of hosts. Whatever counts arrows counts these.
    pub(crate) fn missing_links(
        &self,
        arrows: impl Iterator<Item = (ComponentId, ComponentId)>,
    ) -> impl Iterator<Item = (ComponentId, ComponentId)> {
        let is_shared = self.hosts.len() < self.components.len();
        let mut seen = FxHashSet::default();
        let missing = arrows.filter(|&(from, to)| !self.architecture.informs(from, to));
        missing.filter_map(move |arrow| match is_shared {
            true => Some(self.link(arrow)).filter(|&link| seen.insert(link)),
            false => Some(arrow),
        })
    }

    /// The arrows that `low < high` needs and the architecture lacks, one for each pair of hosts.
    pub(crate) fn missing_arrows(
        &self,
        low: LabelId,
        high: LabelId,
    ) -> impl Iterator<Item = (ComponentId, ComponentId)> {
        self.missing_links(self.needed_arrows(low, high))
    }

    /// An arrow by the names of its hosts, for people. [`Self::spell_arrow`] gives what a file holds.
    pub(crate) fn spell_link(&self, (from, to): (ComponentId, ComponentId)) -> Arrow {
        let name = |component| &self.hosts[self.host_of(component)].name;
        Arrow::new(name(from), name(to))
    }

    /// What the project says of a label or a component, for people.
    pub(crate) fn about(&self, name: &str) -> Option<&str> {
        self.about.get(name).map(String::as_str)
    }

    /// A requirement without a state: it has only guards, as CIF's `needs` does.
    pub(crate) fn is_interlock(&self, component: ComponentId) -> bool {
        let automaton = &self.components[component];
        automaton.requirement && automaton.locations.len() == 1 && automaton.variables.is_empty()
    }

    /// A lone variable that the environment sets as it likes.
    pub(crate) fn is_input(&self, component: ComponentId) -> bool {
        self.input_change(component).is_some()
    }

    /// If the component is an input, the interaction by which its value changes.
    pub(crate) fn input_change(&self, component: ComponentId) -> Option<LabelId> {
        let automaton = &self.components[component];
        let (&[variable], 1) = (&automaton.variables[..], automaton.locations.len()) else {
            return None;
        };
        if self.variables[variable].initial != Initial::Any {
            return None;
        }
        let flipped = Expr::Not(Box::new(Expr::Atom(Atom::Variable(variable))));
        let reaches_every_value = |edge: &&Edge| match &edge.update[..] {
            [(_, Value::Any)] => true,
            [(_, Value::Of(value))] => *value == flipped,
            _ => false,
        };
        let is_free = |edge: &&Edge| {
            let interaction = &self.interactions[edge.label];
            edge.guard == Expr::Constant(true)
                && interaction.uncontrollable
                && interaction.participants == [component]
        };
        let mut changes = automaton.edges.iter().filter(reaches_every_value);
        changes.find(is_free).map(|edge| edge.label)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Canonical, Project, validate};
    use crate::testing::{changed, rows};

    const SAVED: &str = include_str!("../../tests/saved/version-3.ron");

    fn system_after(old: &str, new: &str) -> System {
        crate::testing::system(&changed(SAVED, old, new))
    }

    fn those(system: &System, test: impl Fn(ComponentId) -> bool) -> Vec<&str> {
        let chosen = system.components.indices().filter(|&c| test(c));
        chosen.map(|c| &*system.components[c].name).collect()
    }

    #[test]
    fn an_arrow_joins_all_that_is_on_its_two_hosts() {
        let system = system_after("", "");
        for system in [&system, &Canonical::of(&system).system] {
            let id = |name| system.components.position(|c| c.name == name).unwrap();
            let informers = |to| {
                let mut names = those(system, |from| system.architecture.informs(from, id(to)));
                names.sort_unstable();
                names
            };
            assert_eq!(informers("M1"), ["B1", "M1", "M2", "Shut"]);
            assert_eq!(informers("M2"), ["B1", "Door", "M1", "M2", "Shut"]);
            assert_eq!(informers("Door"), ["Door"]);
            let host = |name| &system.hosts[system.host_of(id(name))].name;
            assert_eq!(["B1", "Shut", "Door"].map(host), ["Cell1", "Cell2", "Door"]);
            assert_eq!(system.about("start1"), Some("Starts the first machine."));
        }
    }

    #[test]
    fn inputs_and_interlocks_are_known_by_their_shape() {
        let system = system_after("", "");
        assert_eq!(those(&system, |c| system.is_interlock(c)), ["Shut"]);
        let table = r#"
                           |                               | true
            "!open"}       | "?"}                          | true
            "!open"}       | "true"}                       | false
            initial: "?"   | initial: false                | false
            update: {"open | guard: "open", update: {"open | false
            , "swing"]     | ]                             | false
            on: "finish2"  | on: "finish2", to: "idle"), (from: "idle", on: "swing" | false
        "#;
        for [old, new, is_input] in rows(table) {
            let system = system_after(old, new);
            let inputs = those(&system, |c| system.is_input(c));
            assert_eq!(
                inputs,
                &["Door"][..usize::from(is_input == "true")],
                "{new}"
            );
        }
    }

    #[test]
    fn faulty_hosts_and_texts_are_named() {
        let table = r#"
            ["M1", "B1"] | ["M1", "B11"] | error   | host `Cell1`: there is no component `B11`; did you mean `B1`?
            ["M1", "B1"] | ["M1", "M2"]  | error   | host `Cell2`: `M2` is on `Cell1` already
            "Cell2"      | "Cell1"       | error   | another host is called `Cell1` too
            "Cell2"      | "Cell 2"      | error   | only letters, digits
            "Cell2"      | "Door"        | error   | the component `Door` is on no listed host
            ["M1", "B1"] | []            | warning | host `Cell1`: it has no components
            "start1":    | "strat1":     | warning | did you mean `start1`?
            "start1":    | "Door":       | warning | `Door` is described twice
        "#;
        for [old, new, kind, expected] in rows(table) {
            let project = Project::from_ron(&changed(SAVED, old, new)).unwrap();
            let problems = validate(&project).problems;
            let [problem] = &problems[..] else {
                panic!("{expected}: {problems:?}")
            };
            assert!(problem.message.contains(expected), "{problem}");
            assert_eq!(problem.is_error(), kind == "error", "{problem}");
        }
    }
}
