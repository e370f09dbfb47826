//! The three answers against listing every state.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::explicit::StateSpace;
use crate::model::Project;
use crate::testing::{demanding, plants, random};

/// A controlled system's whole graph, without the moves that put a value out of range.
struct Listing<'a> {
    system: &'a System,
    stepper: Stepper<'a>,
    space: StateSpace,
}

impl Listing<'_> {
    fn is_event(&self, label: LabelId) -> bool {
        self.system.interactions[label].uncontrollable
    }

    fn states(&self) -> impl Iterator<Item = usize> {
        (0..self.space.states.len()).filter(|&state| self.is_in_range(state))
    }

    fn is_in_range(&self, state: usize) -> bool {
        self.space.states[state].out_of_range(self.system).is_none()
    }

    fn after(&self, state: usize, by: impl Fn(LabelId) -> bool) -> Vec<usize> {
        let moves = self.space.moves[state].iter();
        let moves = moves.filter(|&&(label, after)| by(label) && self.is_in_range(after));
        moves.map(|&(_, after)| after).collect()
    }

    fn future(&self, mut from: Vec<usize>, by: impl Fn(usize, LabelId) -> bool) -> BTreeSet<usize> {
        let mut seen = BTreeSet::new();
        while let Some(state) = from.pop() {
            if seen.insert(state) {
                from.extend(self.after(state, |label| by(state, label)));
            }
        }
        seen
    }

    fn goes_round(&self, wired: &[LabelId]) -> bool {
        let free = |label| !self.is_event(label) && !wired.contains(&label);
        (self.states()).any(|s| (self.future(self.after(s, free), |_, l| free(l))).contains(&s))
    }

    /// If events wait for every command that is not wired.
    fn reaches(&self, from: usize, goal: Goal, wired: &[LabelId]) -> bool {
        let enabled = |state: usize| self.space.moves[state].iter().map(|&(label, _)| label);
        let may = |state, label| {
            !self.is_event(label) || enabled(state).all(|l| self.is_event(l) || wired.contains(&l))
        };
        let meets = |s: usize| match goal {
            Goal::Final => self.space.states[s].is_final(self.system),
            Goal::Fires(label) => enabled(s).any(|l| l == label) && may(s, label),
        };
        self.future(vec![from], may).into_iter().any(meets)
    }

    fn loses(&self, wired: &[LabelId]) -> bool {
        let all = Vec::from_iter(self.system.labels());
        commands_first::goals(self.system).into_iter().any(|goal| {
            (self.states()).any(|s| !self.reaches(s, goal, wired) && self.reaches(s, goal, &all))
        })
    }

    fn forks(&self, state: usize, pair: [LabelId; 2]) -> bool {
        let [left, right] = pair.map(|first| self.after(state, |label| label == first));
        let future = |from| self.future(from, |_, label| !self.is_event(label));
        !left.is_empty() && !right.is_empty() && future(left).is_disjoint(&future(right))
    }

    fn forking_pairs(&self) -> Vec<[LabelId; 2]> {
        let commands = self.system.labels().filter(|&label| !self.is_event(label));
        let pairs = (commands.clone()).flat_map(|a| commands.clone().map(move |b| [a, b]));
        let forks = |&pair: &[LabelId; 2]| self.states().any(|state| self.forks(state, pair));
        pairs.filter(|[a, b]| a < b).filter(forks).collect()
    }

    fn assert_shown_by_its_run(&self, found: &Found) {
        let Some(run) = &found.run else { return };
        assert!(run.states()[0].is_start(self.system));
        assert_eq!(run.first_stopped_step(&self.stepper), None);
        let end = self.space.states.get_index_of(run.last()).unwrap();
        match &found.trouble {
            Trouble::Cycle { from, .. } => {
                assert_eq!(&run.states()[*from], run.last());
                assert_eq!(found.wire, [run.labels()[*from]]);
                assert!(!run.labels()[*from..].iter().any(|&l| self.is_event(l)));
            }
            Trouble::Loss { lost, event } => {
                assert!(!lost.is_empty() && event.is_none_or(|event| self.is_event(event)));
                assert!(!lost.iter().any(|&goal| self.reaches(end, goal, &[])));
                let mut racing = found.wire.iter().chain(event);
                match event {
                    Some(_) => assert!(racing.all(|&l| self.stepper.is_enabled(run.last(), l))),
                    None => assert!(run.states().iter().filter(|&s| s == run.last()).count() > 1),
                }
            }
            Trouble::Fork(pair) => assert!(self.forks(end, *pair)),
        }
    }
}

/// With more events than a random plant has, and with goals, rules and waits.
fn controlled(mut project: Project, rng: &mut Rng) -> Option<(System, Controller)> {
    let system = System::new(&project).ok()?;
    let labels = Vec::from_iter(system.interactions.iter().map(|i| i.name.clone()));
    for label in &labels {
        if rng.u8(..3) == 0 && !project.uncontrollable.contains(label) {
            project.uncontrollable.push(label.clone());
        }
        if rng.u8(..4) == 0 && !project.keep_alive.contains(label) {
            project.keep_alive.push(label.clone());
        }
    }
    for _ in 0..rng.usize(..3) {
        let [low, high] = [0, 1].map(|_| &labels[rng.usize(..labels.len())]);
        let [low, high] = [low, high].map(|label| demanding::side(rng, &project, label));
        project.rules.push(crate::Priority::new(low, high));
    }
    project.waits = plants::waits(&project, rng);
    project.resolved().ok()
}

#[test]
fn the_answers_and_the_advice_agree_with_listing_every_state() {
    let (control, mut rng) = (Control::default(), Rng::with_seed(21));
    let mut tally = [[0; 2]; 3];
    for project in random::plants(21, 4..=8).take(700) {
        let Some((system, controller)) = controlled(project, &mut rng) else {
            continue;
        };
        let Ok(order) = closed_order(&system, &controller.rules) else {
            continue;
        };
        let stepper = Stepper::new(&system, &order).with_waits(&controller.waits);
        let space = StateSpace::explore_all(&stepper, 1000);
        let Some(space) = space.filter(|space| !space.states.is_empty()) else {
            continue;
        };
        let listing = Listing {
            system: &system,
            stepper,
            space,
        };
        let searches = search(&system, &controller, EFFORT, &Meter::new(&control));
        for (search, tally) in searches.iter().zip(&mut tally) {
            assert_eq!(search.cut_short, None);
            assert!(search.found.first().is_none_or(|first| first.run.is_some()));
            (search.found.iter()).for_each(|found| listing.assert_shown_by_its_run(found));
            tally[usize::from(search.found.is_empty())] += 1;
        }
        let [cycles, losses, forks] =
            searches.map(|search| Vec::from_iter(search.found.into_iter().flat_map(|it| it.wire)));
        assert_eq!(listing.goes_round(&[]), !cycles.is_empty(), "{system:?}");
        assert!(!listing.goes_round(&cycles), "{system:?}");
        assert_eq!(listing.loses(&[]), !losses.is_empty(), "{system:?}");
        assert!(!listing.loses(&losses), "{system:?}");
        assert_eq!(listing.forking_pairs().concat(), forks, "{system:?}");
    }
    assert!(tally.as_flattened().iter().all(|&n| n >= 20), "{tally:?}");
}

/// Two machines and a buffer, which a scan cycle never lets rest.
const LINE: &str = r#"Project(version: 2, name: "Line", components: [
    (name: "M1", locations: ["idle", "busy"], initial: "idle", finals: ["idle"], transitions: [
        (from: "idle", on: "start1", to: "busy", guard: "B.n < 2"), (from: "busy", on: "finish1", to: "idle")]),
    (name: "B", variables: [(name: "n", range: (0, 2), initial: 0)], locations: ["on"], initial: "on", transitions: [
        (from: "on", on: "finish1", to: "on", update: {"n": "n + 1"}),
        (from: "on", on: "start2", to: "on", guard: "n > 0", update: {"n": "n - 1"})]),
    (name: "M2", locations: ["idle", "busy"], initial: "idle", finals: ["idle"], transitions: [
        (from: "idle", on: "start2", to: "busy"), (from: "busy", on: "finish2", to: "idle")]),
    ], final_when: "B.n == 0", uncontrollable: ["finish1", "finish2"])"#;

fn outcomes(scan: &Scan) -> Vec<Outcome> {
    scan.answers().iter().map(Answer::outcome).collect()
}

#[test]
fn a_line_that_always_starts_again_is_told_which_pin_to_wire() {
    let system = crate::testing::system(LINE);
    let scan = scan(&system, &Controller::default(), &Control::default());
    assert_eq!(outcomes(&scan), [Outcome::No, Outcome::Yes, Outcome::No]);
    let [finding] = scan.answer(Question::CommandsFirst).findings() else {
        panic!("{scan:?}")
    };
    assert_eq!(
        finding.to_string(),
        "start1 can get in before finish2, and then no final state is reached."
    );
    assert_eq!(finding.pins(), ["want_start1"]);
    let json = serde_json::to_string(&crate::Report::of_scan(&scan)).unwrap();
    let loaded = crate::NamedRun::from_json(&json).unwrap();
    assert_eq!(loaded.interactions, ["start1", "finish1", "start2"]);
    assert_eq!(loaded.resolve(&system).ok(), finding.run);
}

#[test]
fn running_out_of_effort_is_never_a_no() {
    let (system, control) = (Arc::new(crate::testing::system(LINE)), Control::default());
    let searches = search(&system, &Controller::default(), 1, &Meter::new(&control));
    let scan = Scan::new(&system, searches);
    // The structure alone shows that no commands go round.
    let expected = [Outcome::No, Outcome::NotAnswered, Outcome::NotAnswered];
    assert_eq!(outcomes(&scan), expected);
    assert!(scan.warnings()[1].starts_with("not answered whether the order"));
    control.cancel();
    let cancelled = super::scan(&system, &Controller::default(), &control);
    assert_eq!(outcomes(&cancelled), [Outcome::NotAnswered; 3]);
}
