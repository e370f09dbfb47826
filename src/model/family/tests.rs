use super::*;
use crate::model::file::Loaded;
use crate::model::{Initial, System, validate};
use crate::testing::{changed, rows};

pub(super) const SAVED: &str = include_str!("../../../tests/saved/version-3-families.ron");

fn filled(text: &str) -> Result<String, String> {
    let project = Project::from_ron(SAVED).unwrap();
    let evaluator = Evaluator::of(&project.definitions);
    let filled = evaluator.fill(text, role::Role::Expression, &Binding::default());
    filled.map_err(|mistake| mistake.message)
}

#[test]
fn the_saved_file_is_valid_and_is_saved_as_it_was() {
    let project = Project::from_ron(SAVED).unwrap();
    assert_eq!(validate(&project).problems, []);
    assert_eq!(project.to_ron(), SAVED);
}

#[test]
fn every_kind_of_list_unfolds() {
    let mut project = Project::from_ron(SAVED).unwrap();
    project.set_constant("N", "2 * 2").unwrap();
    let flat = project.unfold().unwrap();
    assert!(!flat.has_families());
    assert_eq!(flat.unfold().unwrap(), flat);
    assert_eq!(System::new(&flat).unwrap().components.len(), 6);
    let north = &flat.components[4];
    assert_eq!(north.name, "Bin_north");
    let n = &north.variables[0];
    assert_eq!((n.range, n.initial), (Some((0, 3)), Initial::Number(2)));
    let labels = Vec::from_iter(north.transitions.iter().map(|t| &t.on));
    assert_eq!(
        labels,
        ["start4", "take1_north", "take2_north", "take3_north"]
    );
    assert_eq!(flat.hosts[0].components, ["Conveyor1", "Bin_south"]);
    assert_eq!(flat.hosts[3].components, ["Conveyor4"]);
    assert_eq!((flat.informs.len(), flat.uncontrollable.len()), (12, 4));
    assert_eq!(flat.risks[2].name, "jam 3");
    assert_eq!(flat.about[3].text, "Starts conveyor 4.");
    assert_eq!(flat.layout.groups[0].members.len(), 4);
    assert_eq!(
        flat.layout.components["Conveyor4"].locations["moving"],
        (260.0, 110.0)
    );
}

#[test]
fn holes_and_quantifiers_have_their_values() {
    for (text, expected) in [
        ("A{(0 - 1) % N}@x & n > {1 - N}", "A2@x & n > -2"),
        ("any(i in 1..N: A{i}@x)", "A1@x | A2@x | A3@x"),
        ("!all(i in 1..2: a{i} | b)", "!((a1 | b) & (a2 | b))"),
        ("any(i in 1..0: x) | all(i in []: x)", "false | true"),
        ("sum(i in [N]: A{i}@x) * 2", "(0 + A3@x) * 2"),
        (
            "any(a in 1..N, b in a + 1..N if b != 2: x{a}_{b})",
            "x1_3 | x2_3",
        ),
        (
            "all((s, k) in [(up, N), (down, 1)] if s != up: {s}{k})",
            "down1",
        ),
        (
            "any(i in 1..(N > 2 ? 2 : 1): all(k in 1..i: x{k}))",
            "x1 | (x1 & x2)",
        ),
        ("{sum(i in 1..N: {i})} + summer(1)", "6 + summer(1)"),
    ] {
        assert_eq!(filled(text).as_deref(), Ok(expected));
    }
}

#[test]
fn a_fault_names_its_place_in_the_family_and_the_member() {
    let table = r#"
        on: "stop{i}"   | on: "stop{i - 2}"               | 18 | `{i - 2}` is -1, and a name holds no negative number (in `Conveyor1`, where i = 1)
        on: "stop{i}"   | on: "stop{jay}"                 | 18 | `jay` is neither an index nor a constant (in `Conveyor1`, where i = 1, and in 2 more)
        on: "stop{i}"   | on: "stop{i"                    | 18 | a `}` is missing
        "n >= {k}"      | "m >= {k}"                      | 29 | (in `Bin_north`, where side = north, last = 3, k = 1, and in 3 more)
        "n >= {k}"      | "n >= {side + 1}"               | 29 | `north` is a name, not a number
        "SLOTS - 1"     | "1 / (last - 1)"                | 24 | a divisor must be positive, but this is 0 (in `Bin_south`
        (south, 1)]     | south]                          | 22 | `south` does not match `(side, last)`
        "i in 1..N - 1" | "i in 1..N"                     | 40 | `running4`
        "i in 1..N - 1" | "i in 1..Bin_north.n"           | 40 | `Bin_north.n` is not constant
        "i in 1..N - 1" | "i from 1"                      | 40 | expected `i in 1..N`
        "k in 1..SLOTS" | "k in 0..9223372036854775807"   | 29 | limit
        sum(i in 1..N:  | sum(i in 1..9999, k in 1..9999: | 41 | limit
    "#;
    for [old, new, line, expected] in rows(table) {
        let loaded = Loaded::parse(&changed(SAVED, old, new)).unwrap();
        let problems = validate(&loaded.project).problems;
        let [problem] = &problems[..] else {
            panic!("{new}: {problems:?}")
        };
        assert!(problem.message.contains(expected), "{problem}");
        let position = loaded.position(problem.element);
        assert_eq!(position.line.to_string(), line, "{problem}");
    }
}

#[test]
fn braces_are_text_where_nothing_is_repeated() {
    let text = include_str!("../../../examples/workers.ron").replace("both busy", "{both}");
    let project = Project::from_ron(&text).unwrap();
    assert_eq!(project.risks[0].name, "{both}");
    assert!(!project.has_families());
    assert_eq!(project.unfold().unwrap(), project);
}

#[test]
fn only_a_constant_can_be_set_and_only_to_a_constant() {
    let original = Project::from_ron(SAVED).unwrap();
    let mut project = original.clone();
    let table = "
        SLOT     | 1     | there is no constant `SLOT`; did you mean `SLOTS`?
        running1 | 1     | there is no constant
        N        | SLOTS | `N` cannot be `SLOTS`
        N        |       | but found the end
    ";
    for [name, value, expected] in rows(table) {
        let error = project.set_constant(name, value).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    assert_eq!(project, original);
}

#[test]
fn random_text_is_filled_or_refused_at_a_place_inside_it() {
    let pieces = [
        "any(", "sum(", "i", " in ", " if ", "1", "..", "N", ":", "?", ")", "(", "{", "}", "[",
        "]", ",", "é", "-", "@",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let evaluator = Evaluator::default();
    for _ in 0..20_000 {
        let length = rng.usize(..12);
        let text: String = (0..length)
            .map(|_| pieces[rng.usize(..pieces.len())])
            .collect();
        if let Err(mistake) = evaluator.fill(&text, role::Role::Expression, &Binding::default()) {
            assert!(text.get(mistake.span).is_some(), "{text}");
        }
    }
    assert!(
        filled(&("{".repeat(500) + "1" + &"}".repeat(500)))
            .unwrap_err()
            .contains("limit")
    );
}

#[test]
fn a_change_of_the_unfolding_is_lifted_exactly_and_spares_the_rest() {
    let narrow = "    initial_when: \"any(i in 1..N: running{i})\",\n    hosts: [";
    let written = Project::from_ron(&SAVED.replace("    hosts: [", narrow)).unwrap();
    type Change = fn(&mut Project);
    let changes: [(Change, &str); 5] = [
        (|flat| _ = flat.risks.remove(0), "i in 1..N - 1 if i != 1"),
        (
            |flat| flat.hosts[1].components.push("Bin_north".into()),
            r#"(name: "Cell2", components: ["Conveyor2", "Bin_north"])"#,
        ),
        (
            |flat| flat.risks[2].when = flat.risks[2].when.replace("> 2", "> 1"),
            "Conveyor{i}@moving) > 1",
        ),
        (
            |flat| flat.initial_when = format!("({}) & Bin_north.n > 0", flat.initial_when),
            "running{i})) & Bin_north.n > 0",
        ),
        (
            |flat| _ = flat.components.remove(3),
            "(side, last) in [(south, 1)]",
        ),
    ];
    // Exceptions go to other places in their lists, and quantifiers bring parentheses.
    let lines = |flat: &Project| {
        let text = flat.to_ron().replace(['(', ')'], "");
        std::collections::BTreeSet::from_iter(text.lines().map(str::to_owned))
    };
    for (change, expected) in changes {
        let (mut lifted, mut flat) = (written.clone(), written.unfold().unwrap());
        lifted.change_unfolding(change);
        change(&mut flat);
        assert_eq!(lines(&lifted.unfold().unwrap()), lines(&flat));
        assert!(lifted.to_ron().contains(expected), "{}", lifted.to_ron());
        assert_eq!(
            (&lifted.components[0], &lifted.informs),
            (&written.components[0], &written.informs)
        );
    }
}
