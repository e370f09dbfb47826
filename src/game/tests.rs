//! The game, held against playing it out state by state.

use super::*;
use crate::examples::{Telling, philosophers};
use crate::explicit::{Failure, StateSpace};
use crate::model::{Priority, Project, Rule, Side};
use crate::synth::{Options, Prefer, Request, Synthesis, synthesise};
use crate::testing::{self, TWO_WORKERS, exhaustive, random};

/// The moves of a state, each with whether some outcome is ranked.
fn moves(space: &StateSpace, state: usize, ranks: &[Option<usize>]) -> Vec<(LabelId, bool)> {
    let by_label = space.moves[state].chunk_by(|a, b| a.0 == b.0);
    let is_ranked = |&(_, after): &(LabelId, usize)| ranks[after].is_some();
    Vec::from_iter(by_label.map(|outcomes| (outcomes[0].0, outcomes.iter().any(is_ranked))))
}

fn is_usable(system: &System, low: LabelId, high: LabelId) -> bool {
    let [low, high] = [low, high].map(Side::plain);
    let pairs = system.given.iter().cloned().chain([Rule { low, high }]);
    let closed = exhaustive::close(pairs.collect());
    closed.iter().all(|pair| exhaustive::is_legal(system, pair))
}

fn ranks(system: &System, space: &StateSpace) -> Vec<Option<usize>> {
    let stepper = Stepper::new(system, &[]);
    let mut ranks = Vec::from_iter(space.states.iter().map(|it| stepper.failure(it).map(|_| 0)));
    for rank in 1.. {
        let is_trapped = |&state: &usize| {
            let moves = moves(space, state, &ranks);
            let good = || moves.iter().filter(|&&(_, bad)| !bad);
            let escapes = |low| good().any(|&(high, _)| is_usable(system, low, high));
            ranks[state].is_none() && moves.iter().any(|&(low, bad)| bad && !escapes(low))
        };
        let layer: Vec<_> = (0..ranks.len()).filter(is_trapped).collect();
        if layer.is_empty() {
            break;
        }
        layer.iter().for_each(|&state| ranks[state] = Some(rank));
    }
    ranks
}

fn error_points(space: &StateSpace, ranks: &[Option<usize>]) -> Vec<(usize, LabelId)> {
    let mut reached = Vec::from_iter(ranks[0].is_none().then_some(0));
    let (mut points, mut next) = (Vec::new(), 0);
    while let Some(&state) = reached.get(next) {
        let moves = moves(space, state, ranks);
        points.extend(moves.iter().filter(|m| m.1).map(|m| (state, m.0)));
        for &(label, after) in &space.moves[state] {
            if moves.contains(&(label, false)) && !reached.contains(&after) {
                reached.push(after);
            }
        }
        next += 1;
    }
    points
}

#[test]
fn ranks_counts_and_error_points_match_the_listed_game() {
    let (control, mut blind, mut with_errors) = (Control::default(), 0, 0);
    for system in random::systems(9, 4..=7).take(200) {
        let game = Game::new(&system, &control).unwrap();
        game.count_steps(&control).unwrap();
        let space = exhaustive::space(&system, &system.given);
        let [drawn, informed] = [&system, &system.fully_connected()].map(|it| ranks(it, &space));
        let points = error_points(&space, drawn[0].map_or(&drawn, |_| &informed));
        let mut lost = [0; 3];
        for (index, state) in space.states.iter().enumerate() {
            let reason = match informed[index] {
                Some(0) => Reason::Bad,
                Some(_) => Reason::Forced,
                None => Reason::Blind,
            };
            lost[reason as usize] += usize::from(drawn[index].is_some());
            let standing = match drawn[index].map(Rank::Exactly) {
                Some(rank) => Standing::Lost { rank, reason },
                _ if points.iter().any(|point| point.0 == index) => Standing::ErrorPoint,
                _ => Standing::Safe,
            };
            assert_eq!(game.standing(state), standing);
            for outcomes in space.moves[index].chunk_by(|a, b| a.0 == b.0) {
                let nearest = outcomes.iter().filter_map(|&(_, after)| drawn[after]).min();
                let distance = game.distance_to_failure(state, outcomes[0].0);
                assert_eq!(distance, nearest.map(|rank| Rank::Exactly(rank + 1)));
            }
        }
        let counts = [
            &game.summary.forced,
            &game.summary.blind,
            &game.summary.attractor,
        ];
        let listed = [lost[1], lost[2], lost.iter().sum()].map(Count::of);
        assert_eq!(counts, listed.each_ref());

        let mut sampled = Vec::new();
        for (index, group) in game.error_groups.iter().enumerate() {
            for dilemma in (0..).map_while(|n| game.sample(index, n, &control).unwrap()) {
                assert!(group.mixed || dilemma.visible == group.escapes);
                let run = game.run_to(&dilemma.state, &control).unwrap().unwrap();
                assert_eq!(run.last(), &dilemma.state);
                let state = space.states.get_index_of(&dilemma.state).unwrap();
                sampled.push((state, dilemma.bad_move));
            }
        }
        assert_eq!(sampled.len(), points.len());
        assert!(points.iter().all(|point| sampled.contains(point)));
        blind += usize::from(!game.summary.blind.is_zero());
        with_errors += usize::from(!points.is_empty());
    }
    assert!(blind > 3 && with_errors > 30, "{blind} {with_errors}");
}

#[test]
fn a_rank_that_is_not_counted_yet_is_a_true_bound() {
    let (control, mut bounds) = (Control::default(), 0);
    // Random systems have few layers.
    let deep = [
        crate::examples::named("multicore", Some(4)).unwrap(),
        philosophers(4, Telling::Nobody),
    ];
    let deep = deep.iter().map(|project| System::new(project).unwrap());
    for system in random::systems(9, 4..=7).take(60).chain(deep) {
        let space = exhaustive::space(&system, &system.given);
        let (meter, exact) = (Meter::new(&control), ranks(&system, &space));
        let game = Game::decided(&system, &meter).unwrap();
        let mut budget = 50;
        while let Some(counted) = game.drawn.counted_up_to() {
            for (state, exact) in space.states.iter().zip(&exact) {
                let expected = exact.map(|rank| match rank <= counted {
                    true => Rank::Exactly(rank),
                    false => Rank::Over(counted),
                });
                assert_eq!(game.drawn.rank(&game.encoding, state), expected);
                bounds += usize::from(matches!(expected, Some(Rank::Over(1..))));
            }
            meter.within(budget, || game.count_layers(&meter)).unwrap();
            budget += budget / 4;
        }
    }
    assert!(bounds > 0);
}

#[test]
fn every_impossible_model_gets_a_cause_that_holds() {
    let (control, mut kinds) = (Control::default(), [0; 3]);
    let options = Options::default()
        .with_refine(Refine::Off)
        .with_prefer(Prefer::First);
    let plants = random::plants(10, 4..=6).map(|project| System::new(&project).unwrap());
    for system in random::systems(10, 4..=6).take(400).chain(plants.take(400)) {
        let answer = synthesise(&system, options, &control);
        if !matches!(answer, Synthesis::Impossible) {
            continue;
        }
        let stepper = Stepper::new(&system, &system.given);
        match explain(&system, options, &control).unwrap() {
            Cause::Forced { run, failure, .. } => {
                assert!(run.states()[0].is_start(&system));
                assert_eq!(run.first_stopped_step(&stepper), None);
                let ahead = StateSpace::list(&stepper, [Some(run.last().clone())], |_, _, _| {
                    Ok::<_, ()>(())
                });
                let can_end = ahead.unwrap().states.iter().any(|it| it.is_final(&system));
                let blocking = (!can_end).then_some(Failure::Blocking);
                assert_eq!(stepper.failure(run.last()).or(blocking), Some(failure));
                let solvable = exhaustive::is_solvable(&system.fully_connected(), true);
                assert_ne!(solvable, Some(true));
                kinds[0] += 1;
            }
            Cause::Blind { run, dilemma } => {
                assert_eq!(run.first_stopped_step(&stepper), None);
                assert_eq!(run.last(), &dilemma.state);
                assert!(dilemma.visible.is_empty() && !dilemma.invisible[0].1.is_empty());
                kinds[1] += 1;
            }
            Cause::Conflict {
                clashes,
                locations_help,
                ..
            } => {
                assert!(clashes.len() > 1 && clashes.iter().all(|clash| !clash.visible.is_empty()));
                let solvable = exhaustive::is_solvable(&system, true);
                assert_eq!(solvable.or(locations_help), locations_help);
                kinds[2] += 1;
            }
            Cause::Blocking => assert!(system.has_finals()),
            other => panic!("{other:?}"),
        }
    }
    assert!(kinds.iter().all(|&count| count > 2), "{kinds:?}");
}

fn cause_of(system: &System) -> Explanation {
    let request = Request::new(system, Options::default());
    request.explain(&Control::default()).unwrap().unwrap()
}

#[test]
fn advice_has_the_flag_that_gives_starts_up_wherever_there_is_no_solution_without() {
    let text = r#"(version: 2, name: "", keep_alive: ["go", "up"], components: [
        (name: "A", locations: ["idle", "busy", "broken"], initial: ["idle", "broken"], transitions: [
            (from: "idle", on: "go", to: "busy"), (from: "busy", on: "end", to: "idle")]),
        (name: "C", locations: ["off", "on"], initial: "off", transitions: [
            (from: "off", on: "up", to: "on"), (from: "on", on: "down", to: "off")])],
        risks: [(name: "both", when: "A@busy & C@on")])"#;
    let waits = Options::default().with_waits(true);
    let served = text.replace(r#"["idle", "broken"]"#, r#""idle""#);
    for (text, options, advice) in [
        (text, waits, "\n--narrow-start gives up"),
        (
            text,
            waits.with_narrow_start(true),
            "`giveway suggest --waits --narrow-start`",
        ),
        (
            &served,
            waits.with_narrow_start(true),
            "`giveway suggest --waits`",
        ),
    ] {
        let system = testing::system(text);
        let cause = Request::new(&system, options).explain(&Control::default());
        let report = crate::Report::of_cause(&cause.unwrap().unwrap()).to_string();
        assert!(report.contains(advice), "{report}");
    }
}

#[test]
fn silent_philosophers_lack_one_arrow_at_the_last_moment() {
    let system = System::new(&philosophers(5, Telling::Nobody)).unwrap();
    let Cause::Blind { run, dilemma } = cause_of(&system).cause else {
        panic!()
    };
    assert_eq!((run.labels().len(), dilemma.invisible[0].1.len()), (4, 1));
}

#[test]
fn only_the_requirement_that_cannot_be_met_is_named() {
    let mut project = Project::from_ron(TWO_WORKERS).unwrap();
    project.informs.truncate(1);
    project.keep_alive = vec!["startL".into(), "startR".into()];
    assert_eq!(
        cause_of(&System::new(&project).unwrap()).to_string(),
        "Safe controllers exist, but none keep startR alive."
    );
}

#[test]
fn a_ban_alone_is_blamed_only_if_lifting_it_helps() {
    let headline = |more: &str| {
        let system = testing::system(&format!(
            r#"Project(version: 2, name: "pit", components: [
                (name: "C", locations: ["s", "t", "pit"], initial: "s", transitions: [
                    (from: "s", on: "work", to: "s"), (from: "s", on: "quit", to: "t"),
                    (from: "s", on: "fall", to: "pit"), (from: "t", on: "rest", to: "t")])],
                forbidden: [(low: "fall", high: "work"), (low: "fall", high: "quit")], {more})"#
        ));
        cause_of(&system).to_string()
    };
    let ban = "Safe controllers exist, but every solution needs one of the forbidden rules.";
    let both =
        "Safety needs a forbidden rule, and even with it no rules keep work, rest alive together.";
    let pinned = r#"priorities: [(low: "fall", high: "work")],"#;
    for given in ["", pinned] {
        assert_eq!(headline(&format!(r#"{given} keep_alive: ["work"]"#)), ban);
        assert_eq!(
            headline(&format!(r#"{given} keep_alive: ["work", "rest"]"#)),
            both
        );
    }
    for waits in ["", "allow_waits: true,"] {
        assert_eq!(headline(&format!("{pinned} {waits}")), ban);
        let doomed = format!(r#"{pinned} {waits} risks: [(name: "here", when: "C@s")]"#);
        assert!(headline(&doomed).starts_with("No controller could help"));
    }
}

#[test]
fn each_rule_says_why_it_is_there() {
    let system = testing::system(TWO_WORKERS);
    let rules = [
        ("startL", "stopR"),
        ("startR", "stopL"),
        ("waitL", "startL"),
        ("waitL", "stopR"),
    ];
    let rules = rules.map(|(low, high)| Priority::new(low, high));
    let (rules, control) = (system.resolve_rules(&rules).unwrap(), Control::default());
    let why = |rules: &[Rule], index| {
        let controller = crate::model::Controller::of_rules(rules);
        why(&system, &controller, Piece::Rule(index), &control).unwrap()
    };
    assert!(
        matches!(why(&rules, 1), Why::Prevents(run, Failure::Risk(0)) if run.labels().len() == 3)
    );
    assert_eq!(why(&rules, 2), Why::Unneeded);
    let chain = vec![rules[2].clone(), rules[0].clone()];
    assert_eq!(why(&rules, 3), Why::Transitive(chain));
    assert_eq!(why(&rules[1..3], 1), Why::RulesInvalid);
}

#[test]
fn with_waits_the_states_that_are_not_lost_are_those_that_the_ideal_wins() {
    let control = Control::default();
    let meter = &Meter::new(&control);
    let mut gains = 0;
    for mut project in random::plants(8, 3..=7).take(300) {
        project.keep_alive.clear();
        let mut lost = |allow_waits| {
            project.allow_waits = allow_waits;
            Game::new(&System::new(&project).unwrap(), &control).unwrap()
        };
        let (rules, game) = (lost(false), lost(true));
        // Counting fails unless the layers make up the attractor.
        rules.count_steps(&control).unwrap();
        game.count_steps(&control).unwrap();
        let ideal = crate::symbolic::Ideal::of(&game.system, &game.encoding, meter).unwrap();
        let open = game.reachable.minus(&game.drawn.all, meter).unwrap();
        let is_same = open.equals(&ideal.winning, meter).unwrap();
        assert!(is_same, "{}", project.to_ron());
        gains += usize::from(game.summary.attractor < rules.summary.attractor);
    }
    assert!(gains > 5, "{gains}");
}
