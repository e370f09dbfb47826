mod expressions;
mod remarks;

use crate::import::Imported;
use crate::import::plant::testing::{behaviour, component, from_files, has_note};
use crate::import::tests::{encodings, fuzz};
use crate::model::Project;
use crate::testing::rows;

fn imported(text: &str) -> Imported {
    from_files(&[("model.cif", text)]).unwrap()
}

fn refusal(text: &str) -> String {
    from_files(&[("model.cif", text)]).unwrap_err().to_string()
}

fn project(text: &str) -> Project {
    imported(text).project
}

#[track_caller]
fn assert_behaves(text: &str, states: usize, failures: &str) {
    let expected = (states, failures.to_owned());
    assert_eq!(behaviour(&project(text)), expected, "{text}");
}

/// An automaton with one location, which is initial and marked.
fn single(head: &str, declarations: &str, edges: &str) -> String {
    format!("{head}: {declarations} location: initial; marked; {edges} end\n")
}

const CELL: &str = r#"
const int SLOTS = 2;
type Level = int[0..SLOTS];
enum Colour = red, green;
plant def Machine(controllable start; alg bool may):
  uncontrollable finish;
  location idle: initial; marked; edge start when may goto busy;
  location busy: edge finish goto idle;
end
group def Cell():
  controllable load, unload;
  first: Machine(load, true);
  second: Machine(unload, store.n > 0);
  plant store:
    disc Level n;
    alg bool full = n = SLOTS;
    location: initial; marked n = 0;
      edge first.finish do n := n + 1;
      edge unload do n := n - 1;
  end
end
@doc("The only cell.") cell: Cell();
plant lamp:
  controllable flip;
  disc Colour shows = green;
  location: initial; marked;
    edge flip do shows := switch shows: case red: green case green: red end;
end
requirement cell.load needs not cell.store.full; // Or the store overflows.
"#;

const POST: &str = "
uncontrollable int[0..2] post;
input bool open;
plant def Sender(alg int[0..2] value):
  location ready: initial; marked; edge post!value when open goto sent;
  location sent: marked;
end
one: Sender(1);
two: Sender(2);
plant receiver:
  disc int[0..3] sum;
  invariant sum < 4;
  location: initial; marked; edge post? do if ? > 0: sum := sum + ? end;
end
";

#[test]
fn names_definitions_and_groups_are_kept() {
    let project = project(CELL);
    let definitions = || project.definitions.iter();
    let definition = |name| &definitions().find(|it| it.name == name).unwrap().is;
    assert_eq!(definition("SLOTS"), "2");
    assert_eq!(definition("cell_store_full"), "cell_store.n == SLOTS");
    assert_eq!(
        component(&project, "lamp").transitions[0].update[0].value,
        "shows == red ? green : red"
    );
    assert_eq!(
        component(&project, "cell_store").variables[0].range,
        Some((0, 2))
    );
    assert_eq!(component(&project, "cell_first").finals, ["idle"]);
    assert!(component(&project, "cell_load_needs").requirement);
    assert_eq!(project.final_when, "cell_store.n == 0");
    assert_eq!(
        project.uncontrollable,
        ["cell_first_finish", "cell_second_finish"]
    );
    assert_eq!(project.layout.groups[0].name, "cell");
    assert_eq!(
        project.layout.groups[0].members,
        ["cell_first", "cell_second", "cell_store", "cell_load_needs"]
    );
    assert!(project.allow_waits);
    // The first machine is never busy while the store is full.
    assert_eq!(behaviour(&project), (5 * 2 * 2, String::new()));
}

#[test]
fn a_value_out_of_range_is_a_failure() {
    let careless = CELL.replace("not cell.store.full", "true");
    assert_behaves(&careless, 6 * 2 * 2, "range");
}

#[test]
fn a_requirement_stops_controllable_events_and_is_broken_by_others() {
    let step = "edge e when n < 3 do n := n + 1;";
    let counter = single("plant p", "disc int[0..3] n;", step);
    let [controllable, uncontrollable] =
        ["", "un"].map(|un| format!("{un}controllable e; {counter}"));
    for requirement in [
        "requirement e needs p.n < 2;",
        "requirement invariant p.n >= 2 disables {e};",
        "requirement r: location: initial; marked; edge e when p.n < 2; end",
        "requirement r: location here: initial; marked; requirement e needs p.n < 2; location there; end",
    ] {
        assert_behaves(&(controllable.clone() + requirement), 3, "");
        assert_behaves(&(uncontrollable.clone() + requirement), 3, "requirement");
    }
    assert_behaves(&(uncontrollable + "plant e needs p.n < 2;"), 3, "");
}

#[test]
fn no_start_breaks_a_state_invariant_and_no_step_breaks_the_plants() {
    let counter = single(
        "plant p",
        "uncontrollable e; disc int[0..5] n in any;",
        "edge e when n < 5 do n := n + 1;",
    );
    assert_behaves(
        &format!("{counter} plant invariant p.n > 1 and p.n < 4;"),
        2,
        "",
    );
    let required = format!("{counter} requirement middle: p.n > 1 and p.n < 4;");
    assert_behaves(&required, 4, "risk");
    assert_eq!(project(&required).risks[0].name, "middle");
}

#[test]
fn a_plant_invariant_does_not_hide_an_overflow() {
    let counter = |step| {
        single(
            "plant p",
            "uncontrollable e; disc int[0..5] n; plant n <= 4;",
            step,
        )
    };
    assert_behaves(&counter("edge e do n := n + 2;"), 3, "range");
    let careful = project(&counter("edge e do n := n + 1;"));
    assert_eq!(careful.components[0].transitions[0].guard, "n + 1 <= 4");
    assert_eq!(behaviour(&careful), (5, String::new()));
    let mover =
        "plant q: location a: initial; marked; edge p.e goto b; location b; end plant not q.b;";
    for (edges, failures) in [
        ("edge e do n := n + 6;", "range"),
        ("edge e; edge e do n := n + 6;", "range"),
        ("edge e do n := n + 5;", ""),
    ] {
        let adder = single("plant p", "uncontrollable e; disc int[0..5] n;", edges);
        assert_behaves(&format!("{adder} {mover}"), 1, failures);
    }
}

#[test]
fn a_plant_invariant_holds_across_automata_that_choose_their_edges() {
    let chooser = |name: &str| {
        single(
            &format!("plant {name}"),
            "disc int[0..2] n;",
            "edge e when n = 0 do n := 1; edge e when n = 0 do n := 2;",
        )
    };
    let both = format!("uncontrollable e; {} {}", chooser("p"), chooser("q"));
    assert_behaves(&both, 5, "");
    assert_behaves(&format!("{both} plant invariant p.n + q.n != 3;"), 3, "");
}

#[test]
fn an_input_takes_any_value_that_the_plant_allows() {
    let inputs = single("input int[1..4] level; input bool on; plant p", "", "");
    assert_behaves(&inputs, 8, "");
    assert_behaves(&(inputs + "plant on => level = 2;"), 5, "");
}

#[test]
fn alphabets_block_and_monitors_do_not() {
    let plant = "controllable a, b; plant p: location x: initial; marked; edge a goto y;
        location y: marked; edge b goto z; location z: marked; end";
    let watcher = |head: &str| {
        format!("{plant} plant q: {head} location: initial; marked; edge a; edge b when false; end")
    };
    assert_behaves(&watcher(""), 2, "");
    assert_behaves(&watcher("monitor;"), 3, "");
    assert_behaves(&watcher("monitor a;"), 2, "");
    assert_behaves(
        &format!("{plant} {}", single("plant q", "alphabet a;", "")),
        1,
        "",
    );
}

#[test]
fn a_channel_pairs_one_sender_with_one_receiver() {
    let imported = imported(POST);
    assert_eq!(
        imported.project.uncontrollable,
        ["open_changes", "post_one", "post_two"]
    );
    assert!(has_note(&imported, "`post`"));
    assert_eq!(behaviour(&imported.project), (4 * 2, String::new()));
    let choosing = single("plant s", "", "edge c!1; edge c!3;");
    let keeping = single("plant r", "disc int[0..3] last;", "edge c? do last := ?;");
    assert_behaves(
        &format!("uncontrollable int[0..3] c; {choosing} {keeping}"),
        3,
        "",
    );
}

#[test]
fn starts_follow_every_predicate() {
    let text =
        "plant p: disc int[0..9] a in {1, 5, 7}, b = a + 1; disc bool c in any; initial c => a = 5;
        location x: initial a > 1; marked; location y: initial a = 1; marked; end";
    assert_behaves(text, 4, "");
}

#[test]
fn a_name_is_looked_up_from_where_it_is_written() {
    let text = "const int $time = 1;
        plant def D(): disc int[0..9] n = $time; location: initial; marked; end
        group g: const int $time = 2; d: D();
          plant p: disc int[0..9] near = $time, far = .$time, root = ^g.$time; location: initial; marked; end
        end";
    let project = project(text);
    let starts = |name| {
        let variables = component(&project, name).variables.iter();
        Vec::from_iter(variables.map(|variable| variable.initial.to_string()))
    };
    assert_eq!(starts("g_d"), ["1"]);
    assert_eq!(starts("g_p"), ["2", "1", "2"]);
}

#[test]
fn a_reachability_requirement_is_kept_alive() {
    let text = "@@requirement:reachable(p.x) @requirement:reachable(y)
        plant p: location x: initial; marked; location y; end";
    let project = project(text);
    assert_eq!(project.keep_alive, ["goal1_reached", "p_goal2_reached"]);
    assert_eq!(component(&project, "p_goal2").transitions[0].guard, "p@y");
}

#[test]
fn a_model_that_marks_nothing_has_no_final_state() {
    let imported = imported("plant p: location: initial; end");
    assert_eq!(imported.project.final_when, "false");
    assert!(has_note(&imported, "mark no location: `p`"));
}

#[test]
fn imports_are_merged_and_a_cycle_is_read_once() {
    let files = [
        (
            "main.cif",
            r#"import "parts/a.cif", "parts\\b.cif"; group g: plant p: location: initial; marked; edge e; end end"#,
        ),
        (
            "parts/a.cif",
            r#"namespace g; import "b.cif"; controllable e;"#,
        ),
        (
            "parts/b.cif",
            r#"import "../main.cif"; requirement g.e needs false;"#,
        ),
    ];
    let imported = from_files(&files).unwrap();
    assert_eq!(
        component(&imported.project, "g_e_needs").transitions[0].on,
        "g_e"
    );
    assert!(has_note(
        &imported,
        "in a cycle, and each is read once: `main.cif`, `a.cif`, `b.cif`"
    ));

    let error = from_files(&[files[0], files[1], ("parts/b.cif", "\n\ncont clock der 1;")])
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("b.cif:3:6: the continuous variable `clock`"),
        "{error}"
    );
    let error = from_files(&files[..1]).unwrap_err().to_string();
    assert!(
        error.contains("main.cif:1:8: `parts/a.cif` cannot be read"),
        "{error}"
    );
}

#[test]
fn what_cannot_be_read_is_refused_with_its_line_and_name() {
    let refused = |declarations: &str, edges: &str, words: &str| {
        let head = "controllable e; func int twice(int x): return 2 * x; end\n";
        let error = refusal(&format!("{head}{}", single("plant p", declarations, edges)));
        assert!(
            error.contains("model.cif:2:") && error.contains(words),
            "{error}"
        );
    };
    let table = "
        disc real speed;       |                                  | `p.speed` holds a `real`
        disc int count;        |                                  | `p.count` has no range
        disc list int queue;   |                                  | `p.queue` holds a `list`
        cont clock der 1;      |                                  | `clock`
        event plain;           | edge plain;                      | `p.plain` must be declared `controllable` or
                               | edge when true;                  | `tau`
                               | edge e when time > 1;            | `time`
                               | edge e when twice(1) = 2;        | `twice`
        disc int[1..2] n;      | edge e when n / 2 > 0;           | `div` gives an integer
        disc int[1..2] n;      | edge e when 4 div n = 2;         | must be a constant
        disc bool ready;       | edge e when redy;                | did you mean `ready`?
        disc bool b;           | edge e do b := 1;                | expected a truth value
        disc bool b;           | edge e do b := true, b := false; | `b` is assigned twice
        disc int[0..1] n = 2;  |                                  | `p.n` starts outside
        alg bool a = b, b = a; | edge e when a;                   | defined by itself
        alphabet;              | edge e;                          | not in its alphabet
                               | edge e goto nowhere;             | `nowhere` is not declared
                               | edge e                           | expected `;`, but found `end`
    ";
    for [declarations, edges, words] in rows(table) {
        refused(declarations, edges, words);
    }
    refused("", "edge e\u{1b};", "the control character U+001B");
    refused("", "edge e\u{200b};", "(U+200B)");
}

#[test]
fn a_short_file_cannot_ask_for_endless_work() {
    let levels = |level: &dyn Fn(usize) -> String| String::from_iter((1..60).map(level));
    let doubling = levels(&|n| format!("group def D{n}(): a: D{0}(); b: D{0}(); end ", n - 1));
    for text in [
        format!("marked {}true;", "(".repeat(100_000)),
        format!("marked {}true;", "not ".repeat(100_000)),
        "group g: ".repeat(100_000),
        "group def D(): again: D(); end d: D();".to_owned(),
        format!("group def D0(): end {doubling} top: D59();"),
    ] {
        let error = refusal(&text);
        assert!(error.contains("than the limit of"), "{error}");
    }
    let shared = levels(&|n| format!("alg bool a{n} = a{0} and (a{0} or a0);", n - 1));
    assert_behaves(
        &format!(
            "input bool a0; {shared} {}",
            single("plant p", "controllable e;", "edge e when a59;")
        ),
        2,
        "",
    );
}

#[test]
fn encodings_line_ends_and_scripts_give_the_same_project() {
    let text = CELL.replace("lamp", "Küche");
    let clean = project(&text);
    let spaced = text.replace("  ", "\u{A0}\t").into_bytes();
    for bytes in encodings(&text).into_iter().chain([spaced]) {
        assert_eq!(from_files(&[("model.cif", bytes)]).unwrap().project, clean);
    }
    component(&project(&CELL.replace("lamp", "信号灯")), "信号灯");
}

#[test]
fn damaged_files_give_a_project_or_a_message() {
    let splinters = " not | end |;|?|!| = 0|-|^|.|$|(|[0]| mod 0| in any| monitor; | initial false; | plant \
                     | requirement | invariant n = 1; | 2147483647 | self |/*|é| ";
    fuzz("a.cif", &[CELL, POST, expressions::TABLES], splinters);
}
