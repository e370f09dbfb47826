mod c;
mod cif;
mod snapshots;

use super::*;
use crate::explicit::{Run, State, Stepper};
use crate::model::{Controller, Definition, Priority, Project, System, validate};

fn with_rules(example: &str, rules: &[(&str, &str)]) -> Project {
    let mut project = crate::testing::written_out(example, None);
    project.rules = rules
        .iter()
        .map(|&(low, high)| Priority::new(low, high))
        .collect();
    project
}

fn located() -> Project {
    let rules = [
        ("A1[CPU_A@Start]", "B1[CPU_B@M2]"),
        ("B2[CPU_B@Start, Mem2@free]", "A2[CPU_A@M1]"),
        ("D2", "B2[CPU_B@M1]"),
    ];
    with_rules("multicore-local", &rules)
}

pub(super) fn awkward() -> Project {
    Project::from_ron(include_str!("awkward.ron")).unwrap()
}

fn plant() -> Project {
    Project::from_ron(include_str!("plant.ron")).unwrap()
}

pub(super) fn arithmetic() -> Project {
    Project::from_ron(include_str!("arithmetic.ron")).unwrap()
}

pub(super) fn resolved(project: &Project) -> (System, Controller) {
    let found = validate(project);
    let (system, rules) = found
        .system
        .zip(found.rules)
        .unwrap_or_else(|| panic!("{:?}", found.problems));
    let waits = found.waits;
    (system, Controller { rules, waits })
}

pub(super) fn exported(project: &Project, format: Format) -> Result<Output, ExportError> {
    let (system, controller) = resolved(project);
    export(&Subject::new(project, &system, &controller), format, "end")
}

fn refusal(project: &Project, format: Format) -> String {
    exported(project, format).err().unwrap().to_string()
}

#[track_caller]
fn contains(project: &Project, format: Format, parts: &[&str]) -> String {
    let Ok(Output::Text(text)) = exported(project, format) else {
        panic!("no text")
    };
    for part in parts {
        assert!(text.contains(part), "no {part} in:\n{text}");
    }
    text
}

#[test]
fn csv_has_a_row_for_each_rule_and_controller() {
    let text = contains(
        &with_rules("philosophers", &[("left1", "right0")]),
        Format::Csv,
        &[],
    );
    assert_eq!(
        text,
        "\u{FEFF}controller,low,high,informed_by\r\nFork1,left1,right0,Phil0\r\nPhil1,left1,right0,Phil0 Fork1\r\n"
    );
    contains(
        &located(),
        Format::Csv,
        &["CPU_B,\"B2[CPU_B@Start, Mem2@free]\",A2[CPU_A@M1],CPU_A Mem2"],
    );
}

#[test]
fn the_tables_list_all_that_holds_a_command_back_host_by_host() {
    let mut project =
        Project::from_ron(include_str!("../../../tests/saved/version-3.ron")).unwrap();
    project.components[1].requirement = true;
    project.components[2].transitions[1].guard = "!M1@busy".into();
    project.uncontrollable.retain(|label| label != "finish2");
    project.priorities.push(Priority::new("start2", "start1"));
    let csv = contains(&project, Format::Csv, &[]);
    assert_eq!(
        Vec::from_iter(csv.lines()),
        [
            "\u{FEFF}controller,low,high,informed_by,waits,kind,by",
            "Cell1,start2,start1,,,rule,",
            "Cell1,start1,,,while B1.n == 3,wait,M1",
            "Cell2,start2,start1,Cell1,,rule,",
            "Cell2,start2,,Cell1,while !(B1.n > 0),requirement,B1",
            "Cell2,start2,,Door,while Door.open,interlock,Shut",
            "Cell2,finish2,,Cell1,while !(M2@busy & !M1@busy),guard,M2",
        ]
    );
    let parts = [
        "Runs `M2`, `Shut`.",
        "| unless `B1.n > 0` ",
        "| the interlock `Shut` ",
        "| Starts the first machine. |",
        "It has no commands.",
    ];
    contains(&project, Format::Markdown, &parts);
}

#[test]
fn json_says_who_tells_whom_what() {
    let tables: serde_json::Value =
        serde_json::from_str(&contains(&awkward(), Format::Json, &[])).unwrap();
    let controller = &tables["controllers"][1];
    let rules: Vec<_> = controller["rules"]
        .as_array()
        .unwrap()
        .iter()
        .map(|rule| format!("{} {}", rule["high"], rule["origin"]))
        .collect();
    assert_eq!(
        rules,
        [
            r#""end[INT@Küche]" "transitivity""#,
            r#""甲" "given""#,
            r#""END" "transitivity""#
        ]
    );
    let link = serde_json::json!({"component": "int", "for_rules": ["end[INT@Küche]"], "for_waits": [], "for_transitions": [], "to_synchronise": ["end"]});
    assert_eq!(controller["informs"], serde_json::json!([link]));
}

#[test]
fn users_text_stays_text() {
    let project = awkward();
    contains(
        &project,
        Format::Markdown,
        &[
            r"=1+1 \*/ ??/ \\input{x} \<b\>\&",
            "| while `甲` is ready ",
            "Unrestricted",
        ],
    );
    contains(
        &project,
        Format::Latex,
        &[
            r#"\textbackslash{}input\{x\} <{}b>{}\&"\%\# \$\_"#,
            r"\unicodeletter{7532}{甲}",
            r"\subsection*{int\_a}",
        ],
    );
    contains(
        &project,
        Format::Dot,
        &[r#"digraph "=1+1 */ ??/ \\input{x} <b>&amp;\"%# $"#],
    );
    let svg = contains(&project, Format::Svg, &[]);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts: Vec<_> = document
        .descendants()
        .filter_map(|node| node.text())
        .collect();
    assert!(texts.contains(&project.name.replace('\n', " ").as_str()) && texts.contains(&"Küche"));
}

#[test]
fn promela_updates_at_once_and_obeys_the_closure() {
    let swap = "v_int_if = v_int_e; v_int_e = old_v_int_if; if :: v_int_e_2 = false :: v_int_e_2 = true fi;";
    let text = contains(
        &awkward(),
        Format::Promela,
        &[swap, "&& !READY_END_2 /* skip < END */", "assert(!RISK_0)"],
    );
    assert_eq!(text.matches("/*").count(), text.matches("*/").count());
}

#[test]
fn bip_has_no_keyword_and_no_choice_within_a_port() {
    let parts = [
        "package model_end\n",
        "export port Port p1_end(), p2_end(), p3_end() as p_end",
        "on p3_end from at_int_0 to at_int_a_b",
        "connector Sync2 i_never(c_int.p_never, c_int_a.p_never)",
        "i_END_2:* < i_end:* provided (c_INT_2.where_INT_2 == 0)",
    ];
    contains(&awkward(), Format::Bip, &parts);
}

#[test]
fn bip_names_no_data_at_and_has_a_transition_for_each_free_value() {
    let load = |text| Project::from_ron(text).unwrap();
    let located = contains(
        &load(include_str!("../../../tests/faults/bip-located.ron")),
        Format::Bip,
        &[],
    );
    assert!(
        !located
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .any(|word| word == "at")
    );
    let coin = contains(
        &load(include_str!("../../../tests/faults/bip-coin.ron")),
        Format::Bip,
        &[],
    );
    let tosses = coin
        .lines()
        .filter_map(|line| line.split_once("_toss from"));
    let outcomes: std::collections::BTreeSet<_> = tosses.map(|(_, action)| action).collect();
    assert_eq!(outcomes.len(), 8);
    assert!(!coin.contains("rand"));
}

#[test]
fn a_file_name_that_bip_cannot_use_is_pointed_out() {
    let project = with_rules("philosophers", &[]);
    let (system, controller) = resolved(&project);
    let remarks = |stem| {
        caveats(
            &Subject::new(&project, &system, &controller),
            Format::Bip,
            stem,
        )
        .concat()
    };
    assert_eq!(remarks("table"), "");
    for (stem, better) in [
        ("clock", "model_clock"),
        ("unit", "model_unit"),
        ("a-b", "a_b"),
        ("2", "model_2"),
    ] {
        assert!(remarks(stem).ends_with(&format!("name the file {better}.bip")));
        assert_eq!(remarks(better), "");
    }
}

#[test]
fn what_a_format_cannot_say_is_refused_by_name() {
    for format in [Format::Promela, Format::Bip] {
        assert!(
            refusal(&arithmetic(), format)
                .contains("cannot say the numbers in the definition `big`")
        );
    }
    let with_heat = |range| {
        let mut project = plant();
        project.components[0].variables[0].range = Some(range);
        project
    };
    assert!(
        refusal(&with_heat((0, 9999)), Format::Bip).contains("the `?` of a transition on `start`")
    );
    assert!(
        refusal(&with_heat((-(1 << 31), 1 << 31)), Format::C).contains("values of `Press.heat`")
    );
}

#[test]
fn each_dialect_makes_up_for_what_it_lacks() {
    use crate::model::expr::{Bounds, Code, Dialect, Printer};
    use crate::model::syntax::{Reference, parse_expression};
    use dialect::{BIP, C, CIF, PROMELA, STRUCTURED_TEXT};

    let text = "!!p | (p -> x / d != (p ? p : -x - x + x))";
    let range = |name: &Reference<'_>| match &*name.to_string() {
        "x" => Some(Bounds { low: -7, high: 7 }),
        name => (name == "d").then_some(Bounds::exactly(3)),
    };
    for (dialect, expected) in [
        (Dialect::PROJECT, text),
        (
            C,
            "(!(!p)) || ((!p) || (((((gw_number)x + 9) / d) - 3) != (p ? gw_count(p) : (-x) - x + x)))",
        ),
        (
            PROMELA,
            "(!(!p)) || ((!p) || ((((x + 9) / d) - 3) != (p -> p : ((-x) - x + x))))",
        ),
        (
            BIP,
            "(!(!p)) || ((!p) || ((((x + 9) / d) - 3) != ((abs(p) * abs(p)) + (abs(!p) * (x - (x + x))))))",
        ),
        (
            CIF,
            "not not p or (p => (x + 9) div d - 3 != if p: if p: 1 else 0 end else -x - x + x end)",
        ),
        (
            STRUCTURED_TEXT,
            "NOT (NOT p) OR (NOT p OR ((x + 9) / d - 3 <> SEL(p, -x - x + x, BOOL_TO_DINT(p))))",
        ),
    ] {
        let atom = |name: &Reference<'_>| Code::operand(name.to_string());
        let printer = Printer::new(&dialect, atom).with_ranges(range);
        assert_eq!(
            printer.print(&parse_expression(text).unwrap()).text,
            expected
        );
    }
}

#[test]
fn code_shows_the_names_of_an_enumeration() {
    let project = Project::from_ron(include_str!("gears.ron")).unwrap();
    contains(
        &project,
        Format::Promela,
        &["#define d_low 0", "byte v_Box_gear = d_low;"],
    );
    contains(&project, Format::Bip, &["v_Box_gear = 2 /* high */;"]);
    contains(&project, Format::Markdown, &["Box.gear == mid"]);
    contains(
        &project,
        Format::Cif,
        &["const int mid = 1;", "gear = low;"],
    );
    let Ok(Output::Folder(files)) = exported(&project, Format::C) else {
        panic!("no folder")
    };
    let code = String::from_iter(files.into_iter().map(|(_, text)| text));
    for part in [
        "/* 0 low, 1 mid, 2 high */",
        "self->v_Box_gear = d_low;",
        r#"" Box.gear", "mid""#,
    ] {
        assert!(code.contains(part), "no {part} in:\n{code}");
    }
}

#[test]
fn names_that_use_each_other_are_not_unfolded() {
    let mut project = plant();
    let level = |depth: usize| Definition {
        name: format!("p{depth}"),
        each: String::new(),
        is: match depth {
            0 => "Press@busy".into(),
            _ => format!("Door@shut & p{0} | Door@open & !p{0}", depth - 1),
        },
    };
    project.waits[1].parts = (0..60).map(level).collect();
    project.waits[1].condition = "p59".into();
    for format in [Format::Promela, Format::Csv, Format::Markdown, Format::Dot] {
        assert!(contains(&project, format, &["p59"]).len() < 20_000);
    }
    assert!(exported(&project, Format::C).is_ok());
    assert!(refusal(&project, Format::Bip).starts_with("BIP2 cannot say the wait of `swing`"));
}

#[test]
fn the_png_shows_the_diagram_with_its_text() {
    let Ok(Output::Bytes(png)) = exported(&with_rules("workers", &[]), Format::Png) else {
        panic!("no picture")
    };
    let picture = resvg::tiny_skia::Pixmap::decode_png(&png).unwrap();
    // Only text is as dark as this.
    let ink = picture
        .pixels()
        .iter()
        .filter(|pixel| pixel.blue() < 60)
        .count();
    assert!(picture.width() > picture.height() && ink > 500, "{ink}");
}

#[test]
fn a_chart_leaves_no_component_out() {
    let system = System::new(&with_rules("philosophers", &[])).unwrap();
    let stepper = Stepper::new(&system, &[]);
    let mut run = Run::starting_at(State::initial(&system));
    for name in ["left0", "left1", "left2"] {
        let label = system
            .interactions
            .position(|interaction| interaction.name == name)
            .unwrap();
        run.push(label, stepper.outcomes(run.last(), label).next().unwrap());
    }
    let svg = Chart::new(&system, &run, None, None)
        .picture("run", &Palette::LIGHT)
        .to_svg();
    for text in system
        .components
        .iter()
        .map(|component| component.name.as_str())
        .chain(["left2", "hungry", "deadlock"])
    {
        assert!(svg.contains(&format!(">{text}</text>")), "{text}");
    }
}

#[test]
fn rules_that_do_not_verify_draw_a_warning() {
    let warning = |rules: &[(&str, &str)]| {
        let project = with_rules("workers", rules);
        let (system, controller) = resolved(&project);
        Subject::new(&project, &system, &controller).warning(&crate::Control::default())
    };
    assert_eq!(
        warning(&[("startLeft", "stopRight"), ("startRight", "stopLeft")]),
        None
    );
    assert!(warning(&[]).unwrap().contains("has no rules"));
    assert!(
        warning(&[("startLeft", "stopRight")])
            .unwrap()
            .contains(r#"the risk "both busy""#)
    );
    assert!(
        warning(&[("startLeft", "stopRight"), ("stopRight", "startLeft")])
            .unwrap()
            .contains("cycle")
    );
}
