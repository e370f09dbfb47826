//! The game, held against playing it out state by state.

use super::*;
use crate::examples::{Telling, philosophers};
use crate::explicit::{Failure, StateSpace};
use crate::model::{Priority, Project, Rule, Side};
use crate::synth::{Options, Prefer, Synthesis, synthesise};
use crate::testing::{self, TWO_WORKERS, exhaustive, random};

/// The moves of a state, each with whether some outcome is ranked.
fn moves(space: &StateSpace, state: usize, ranks: &[Option<usize>]) -> Vec<(LabelId, bool)> {
    let by_label = space.moves[state].chunk_by(|a, b| a.0 == b.0);
    by_label
        .map(|outcomes| {
            (
                outcomes[0].0,
                outcomes.iter().any(|&(_, after)| ranks[after].is_some()),
            )
        })
        .collect()
}

fn is_usable(system: &System, low: LabelId, high: LabelId) -> bool {
    let pair = Rule {
        low: Side::plain(low),
        high: Side::plain(high),
    };
    let closed = exhaustive::close(system.given.iter().cloned().chain([pair]).collect());
    closed.iter().all(|pair| {
        let (low, high) = (pair.low.label, pair.high.label);
        low != high
            && !system.interactions[low].uncontrollable
            && system.missing_arrows(low, high).next().is_none()
    })
}

fn ranks(system: &System, space: &StateSpace) -> Vec<Option<usize>> {
    let stepper = Stepper::new(system, &[]);
    let mut ranks: Vec<_> = space
        .states
        .iter()
        .map(|state| stepper.failure(state).map(|_| 0))
        .collect();
    for rank in 1.. {
        let is_trapped = |&state: &usize| {
            let moves = moves(space, state, &ranks);
            let escapes = |low| {
                moves
                    .iter()
                    .any(|&(high, bad)| !bad && is_usable(system, low, high))
            };
            ranks[state].is_none() && moves.iter().any(|&(low, bad)| bad && !escapes(low))
        };
        let layer: Vec<_> = (0..ranks.len()).filter(is_trapped).collect();
        if layer.is_empty() {
            break;
        }
        layer
            .into_iter()
            .for_each(|state| ranks[state] = Some(rank));
    }
    ranks
}

fn error_points(space: &StateSpace, ranks: &[Option<usize>]) -> Vec<(usize, LabelId)> {
    let (mut reached, mut points, mut next) = (
        Vec::from_iter(ranks[0].is_none().then_some(0)),
        Vec::new(),
        0,
    );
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
        let (game, space) = (
            Game::new(&system, &control).unwrap(),
            exhaustive::space(&system, &system.given),
        );
        game.count_steps(&control).unwrap();
        let (drawn, informed) = (
            ranks(&system, &space),
            ranks(&system.fully_connected(), &space),
        );
        let points = error_points(
            &space,
            if drawn[0].is_some() {
                &informed
            } else {
                &drawn
            },
        );
        let mut standings = Vec::new();
        for (index, state) in space.states.iter().enumerate() {
            standings.push(match (drawn[index], informed[index]) {
                (Some(0), _) => Standing::Lost {
                    rank: Rank::FAILURE,
                    reason: Reason::Bad,
                },
                (Some(rank), Some(_)) => Standing::Lost {
                    rank: Rank::Exactly(rank),
                    reason: Reason::Forced,
                },
                (Some(rank), None) => Standing::Lost {
                    rank: Rank::Exactly(rank),
                    reason: Reason::Blind,
                },
                _ if points.iter().any(|point| point.0 == index) => Standing::ErrorPoint,
                _ => Standing::Safe,
            });
            assert_eq!(game.standing(state), standings[index]);
            for outcomes in space.moves[index].chunk_by(|a, b| a.0 == b.0) {
                let nearest = outcomes.iter().filter_map(|&(_, after)| drawn[after]).min();
                assert_eq!(
                    game.distance_to_failure(state, outcomes[0].0),
                    nearest.map(|rank| Rank::Exactly(rank + 1))
                );
            }
        }
        let count = |why| {
            Count::of(
                standings
                    .iter()
                    .filter(|s| matches!(s, Standing::Lost { reason, .. } if *reason == why))
                    .count(),
            )
        };
        assert_eq!(
            (&game.summary.forced, &game.summary.blind),
            (&count(Reason::Forced), &count(Reason::Blind))
        );
        assert_eq!(
            game.summary.attractor,
            Count::of(drawn.iter().flatten().count())
        );

        let mut sampled = Vec::new();
        for (index, group) in game.error_groups.iter().enumerate() {
            for dilemma in (0..).map_while(|n| game.sample(index, n, &control).unwrap()) {
                assert!(group.mixed || dilemma.visible == group.escapes);
                assert_eq!(
                    game.run_to(&dilemma.state, &control)
                        .unwrap()
                        .unwrap()
                        .last(),
                    &dilemma.state
                );
                sampled.push((
                    space.states.get_index_of(&dilemma.state).unwrap(),
                    dilemma.bad_move,
                ));
            }
        }
        assert!(
            sampled.len() == points.len() && points.iter().all(|point| sampled.contains(point))
        );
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
    let options = Options {
        refine: Refine::Off,
        prefer: Prefer::First,
        ..Options::default()
    };
    let plants = random::plants(10, 4..=6)
        .take(400)
        .map(|project| System::new(&project).unwrap());
    for system in random::systems(10, 4..=6).take(400).chain(plants) {
        if !matches!(
            synthesise(&system, options, &control),
            Synthesis::Impossible
        ) {
            continue;
        }
        let stepper = Stepper::new(&system, &system.given);
        match explain(&system, options, &control).unwrap() {
            Cause::Forced { run, failure, .. } => {
                assert!(run.states()[0].is_start(&system));
                let is_cut_off = || {
                    StateSpace::explore(&stepper, run.last().clone(), usize::MAX)
                        .unwrap()
                        .states
                        .iter()
                        .all(|state| !state.is_final(&system))
                };
                assert_eq!(
                    (
                        run.first_stopped_step(&stepper),
                        stepper
                            .failure(run.last())
                            .or(is_cut_off().then_some(Failure::Blocking))
                    ),
                    (None, Some(failure))
                );
                assert_ne!(
                    exhaustive::is_solvable(&system.fully_connected(), true),
                    Some(true)
                );
                kinds[0] += 1;
            }
            Cause::Blind { run, dilemma } => {
                assert_eq!(
                    (run.first_stopped_step(&stepper), run.last()),
                    (None, &dilemma.state)
                );
                assert!(dilemma.visible.is_empty() && !dilemma.invisible[0].1.is_empty());
                kinds[1] += 1;
            }
            Cause::Conflict {
                clashes,
                locations_help,
                ..
            } => {
                assert!(clashes.len() > 1 && clashes.iter().all(|clash| !clash.visible.is_empty()));
                assert_eq!(
                    exhaustive::is_solvable(&system, true).or(locations_help),
                    locations_help
                );
                kinds[2] += 1;
            }
            Cause::Blocking => assert!(system.has_finals()),
            other => panic!("{other:?}"),
        }
    }
    assert!(kinds.iter().all(|&count| count > 2), "{kinds:?}");
}

#[test]
fn silent_philosophers_lack_one_arrow_at_the_last_moment() {
    let system = System::new(&philosophers(5, Telling::Nobody)).unwrap();
    let Cause::Blind { run, dilemma } =
        explain(&system, Options::default(), &Control::default()).unwrap()
    else {
        panic!()
    };
    assert_eq!((run.labels().len(), dilemma.invisible[0].1.len()), (4, 1));
}

#[test]
fn only_the_requirement_that_cannot_be_met_is_named() {
    let mut project = Project::from_ron(TWO_WORKERS).unwrap();
    project.informs.truncate(1);
    project.keep_alive = vec!["startL".into(), "startR".into()];
    let system = System::new(&project).unwrap();
    let cause = explain(&system, Options::default(), &Control::default()).unwrap();
    assert_eq!(
        cause.headline(&system),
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
        let (options, control) = (Options::default(), Control::default());
        let answer = synthesise(&system, options, &control);
        assert!(matches!(answer, Synthesis::Impossible), "{more}");
        explain(&system, options, &control)
            .unwrap()
            .headline(&system)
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
    let rules = system
        .resolve_rules(&rules.map(|(low, high)| Priority::new(low, high)))
        .unwrap();
    let why = |rules: &[Rule], index| {
        let controller = crate::model::Controller::of_rules(rules);
        why(
            &system,
            &controller,
            Piece::Rule(index),
            &Control::default(),
        )
        .unwrap()
    };
    assert!(
        matches!(why(&rules, 1), Why::Prevents(run, Failure::Risk(0)) if run.labels().len() == 3)
    );
    assert_eq!(why(&rules, 2), Why::Unneeded);
    assert_eq!(
        why(&rules, 3),
        Why::Transitive(vec![rules[2].clone(), rules[0].clone()])
    );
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
        assert!(
            open.equals(&ideal.winning, meter).unwrap(),
            "{}",
            project.to_ron()
        );
        gains += usize::from(game.summary.attractor < rules.summary.attractor);
    }
    assert!(gains > 5, "{gains}");
}
