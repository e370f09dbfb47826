//! Each search for rules by itself.

use super::*;
use crate::synth::exact::{
    DirectFix, Fix, Lowest, Sparing, Turn, by_branching, by_counterexamples,
};
use crate::synth::problem::{Answer, Position};
use crate::work::SECOND;

#[test]
fn each_complete_search_agrees_with_brute_force() {
    let (mut only_by_location, mut refuted_by_search, mut ending) = (0, 0, 0);
    for_all(demanding::projects(4, 4..=6).take(700), |system| {
        let [plain, aware] = [false, true].map(|by| exhaustive::is_solvable(system, by));
        let Some(aware) = aware else { return };
        // Given priorities that name locations give plain rules words that brute force lacks.
        let plain = plain.filter(|_| system.given.iter().all(is_plain));
        only_by_location += usize::from(aware && plain == Some(false));
        for (refine, possible) in [
            (Refine::Off, plain),
            (Refine::Auto, Some(aware)),
            (Refine::Full, Some(aware)),
        ] {
            with_setting(system, refine, |setting, meter| {
                let Some(root) = Position::root(setting, meter).unwrap() else {
                    return assert_ne!(possible, Some(true), "{refine:?}");
                };
                refuted_by_search += usize::from(possible == Some(false));
                ending += usize::from(system.has_finals());
                let answers =
                    [by_branching, by_counterexamples].map(|search| search(&root, meter).unwrap());
                assert!(answers[1].is_some() && (answers[0].is_some() || possible.is_none()));
                for win in answers.into_iter().flatten() {
                    match win.answer {
                        Answer::Impossible => {
                            assert_ne!(possible, Some(true), "{refine:?} {}", win.by)
                        }
                        Answer::Rules(rules) => {
                            exhaustive::assert_solves(system, &rules);
                            assert!(
                                refine != Refine::Off
                                    || possible.is_none()
                                    || rules.iter().all(is_plain)
                            );
                        }
                    }
                }
            });
        }
    });
    assert!(
        only_by_location > 10 && refuted_by_search > 50 && ending > 30,
        "{only_by_location} {refuted_by_search} {ending}"
    );
}

fn has_no_lowest_case(setting: &Setting<'_>, meter: &Meter<'_>) -> bool {
    let root = Position::root(setting, meter).unwrap();
    let mut lowest = root.as_ref().and_then(Lowest::new);
    while let Some(lowest) = &mut lowest {
        match lowest.turn(meter).unwrap() {
            Turn::GoesOn => {}
            Turn::GaveUp => break,
            Turn::Answered(answer) => return answer == Answer::Impossible,
        }
    }
    false
}

#[test]
fn the_argument_from_a_lowest_case_refutes_only_the_impossible() {
    let mut refuted = 0;
    for system in systems(demanding::projects(9, 4..=6).take(3000)) {
        for refine in [Refine::Off, Refine::Auto] {
            with_setting(&system, refine, |setting, meter| {
                if has_no_lowest_case(setting, meter) {
                    let possible = exhaustive::is_solvable(&system, refine == Refine::Auto);
                    assert_ne!(possible, Some(true), "{refine:?} {system:?}");
                    refuted += usize::from(possible.is_some());
                }
            });
        }
    }
    assert!(refuted > 20, "{refuted}");
}

/// Components that go round `places`, each from its own start, and never meet where `clash` says.
fn rounds(starts: &[usize], places: usize, clash: impl Fn(usize, usize, usize) -> bool) -> System {
    let component = |(c, start)| {
        let locations: Vec<_> = (0..places).map(|p| p.to_string()).collect();
        let step = |p| {
            format!(
                r#"(from: "{p}", on: "go{c}_{p}", to: "{}")"#,
                (p + 1) % places
            )
        };
        let steps = (0..places).map(step).collect::<Vec<_>>().join(",");
        format!(
            r#"(name: "C{c}", locations: {locations:?}, initial: "{start}", transitions: [{steps}]),"#
        )
    };
    let components: String = starts.iter().enumerate().map(component).collect();
    let meetings = (0..starts.len())
        .flat_map(|a| (0..a).flat_map(move |b| (0..places).map(move |p| (a, b, p))))
        .filter(|&(a, b, p)| clash(a, b, p));
    let when: String = meetings
        .map(|(a, b, p)| format!(" | C{a}@{p} & C{b}@{p}"))
        .collect();
    let text = format!(
        r#"(version: 1, name: "", components: [{components}], risks: [(name: "meet", when: "false{when}")])"#
    );
    testing::system(&text).fully_connected()
}

#[test]
fn trains_on_a_ring_have_no_lowest_move() {
    with_setting(
        &rounds(&[0, 2, 4], 8, |_, _, _| true),
        Refine::Auto,
        |setting, meter| {
            assert!(has_no_lowest_case(setting, meter));
        },
    );
}

#[test]
fn sparing_rules_keep_every_safe_state_of_readers_and_writers() {
    let system = rounds(&[0; 7], 2, |_, writer, place| writer < 2 && place == 1);
    with_setting(&system, Refine::Off, |setting, meter| {
        let root = Position::root(setting, meter).unwrap().unwrap();
        let fix = DirectFix::new(&root, None, meter).unwrap();
        let sparing = Sparing::new(&root, meter).unwrap();
        let Fix::Found(frame, order) = fix
            .solve(
                setting.base_alphabet(),
                Some(&sparing),
                &mut Vec::new(),
                meter,
            )
            .unwrap()
        else {
            panic!("each can give way to the leaving of the others")
        };
        let rules = frame.rules(&order, &system, meter).unwrap().unwrap();
        exhaustive::assert_solves(&system, &rules);
        // Any set of the five readers, or one of the two writers.
        assert_eq!(exhaustive::space(&system, &rules).states.len(), 32 + 2);
    });
}

#[test]
fn short_cuts_find_only_solutions() {
    let (mut local, mut dived) = (0, 0);
    for system in systems(
        random::projects(5, 4..=8)
            .take(300)
            .chain(random::plants(5, 4..=8).take(300)),
    ) {
        with_setting(&system, Refine::Auto, |setting, meter| {
            if !setting.goals.is_empty() || setting.arena.bad.is_empty() && !setting.arena.overflows
            {
                return;
            }
            for around in shortcut::neighbourhoods(&system) {
                if let Some(rules) = shortcut::local_fix(setting, &around, meter).unwrap() {
                    exhaustive::assert_solves(&system, &rules);
                    local += 1;
                }
            }
            if let Some(Some(rules)) = meter
                .within(SECOND / 200, || {
                    shortcut::dive(setting, &setting.arena.bad, meter)
                })
                .unwrap()
            {
                exhaustive::assert_solves(&system, &rules);
                dived += 1;
            }
        });
    }
    assert!(local > 10 && dived > 10, "{local} {dived}");
}
