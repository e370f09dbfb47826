mod c;
mod cif;
mod snapshots;
pub(super) mod support;

use self::support::*;
use super::*;
use crate::model::{Definition, Priority, Project, System};

const TURNS: &str = "startLeft < stopRight; startRight < stopLeft";

fn located() -> Project {
    let rules = "A1[CPU_A@Start] < B1[CPU_B@M2]; B2[CPU_B@Start, Mem2@free] < A2[CPU_A@M1]; D2 < B2[CPU_B@M1]";
    with_rules("multicore-local", rules)
}

#[test]
fn csv_has_a_row_for_each_rule_and_controller() {
    assert_eq!(
        contains(
            &with_rules("philosophers", "left1 < right0"),
            Format::Csv,
            &[]
        ),
        "\u{FEFF}controller,low,high,informed_by\r\nFork1,left1,right0,Phil0\r\nPhil1,left1,right0,Phil0 Fork1\r\n"
    );
    let row = "CPU_B,\"B2[CPU_B@Start, Mem2@free]\",A2[CPU_A@M1],CPU_A Mem2";
    contains(&located(), Format::Csv, &[row]);
}

#[test]
fn the_tables_list_all_that_holds_a_command_back_host_by_host() {
    let mut project = model("version-3");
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
        serde_json::from_str(&contains(&model("awkward"), Format::Json, &[])).unwrap();
    let controller = &tables["controllers"][1];
    let rules = controller["rules"].as_array().unwrap().iter();
    let rules = Vec::from_iter(rules.map(|rule| format!("{} {}", rule["high"], rule["origin"])));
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
    let project = model("awkward");
    for (format, part) in [
        (Format::Markdown, r"=1+1 \*/ ??/ \\input{x} \<b\>\&"),
        (Format::Markdown, "| while `甲` is ready "),
        (Format::Markdown, "Unrestricted"),
        (
            Format::Latex,
            r#"\textbackslash{}input\{x\} <{}b>{}\&"\%\# \$\_"#,
        ),
        (Format::Latex, r"\unicodeletter{7532}{甲}"),
        (Format::Latex, r"\subsection*{int\_a}"),
        (
            Format::Dot,
            r#"digraph "=1+1 */ ??/ \\input{x} <b>&amp;\"%# $"#,
        ),
    ] {
        contains(&project, format, &[part]);
    }
    let svg = contains(&project, Format::Svg, &[]);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts = Vec::from_iter(document.descendants().filter_map(|node| node.text()));
    assert!(texts.contains(&project.name.replace('\n', " ").as_str()) && texts.contains(&"Küche"));
}

#[test]
fn promela_updates_at_once_and_obeys_the_closure() {
    let swap = "v_int_if = v_int_e; v_int_e = old_v_int_if; if :: v_int_e_2 = false :: v_int_e_2 = true fi;";
    let parts = [swap, "&& !READY_END_2 /* skip < END */", "assert(!RISK_0)"];
    let text = contains(&model("awkward"), Format::Promela, &parts);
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
    contains(&model("awkward"), Format::Bip, &parts);
}

#[test]
fn bip_names_no_data_at_and_has_a_transition_for_each_free_value() {
    let located = contains(&model("bip-located"), Format::Bip, &[]);
    let mut words = located.split(|c: char| !c.is_alphanumeric() && c != '_');
    assert!(!words.any(|word| word == "at"));
    let coin = contains(&model("bip-coin"), Format::Bip, &[]);
    let tosses = coin.lines().flat_map(|line| line.split_once("_toss from"));
    let outcomes: std::collections::BTreeSet<_> = tosses.map(|(_, action)| action).collect();
    assert_eq!(outcomes.len(), 8);
    assert!(!coin.contains("rand"));
}

#[test]
fn a_file_name_that_bip_cannot_use_is_pointed_out() {
    let exporter = Exporter::new(&with_rules("philosophers", "")).unwrap();
    let remarks = |stem| exporter.caveats(Format::Bip, stem).concat();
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
        let refusal = refusal(&model("arithmetic"), format);
        assert!(refusal.contains("cannot say the numbers in the definition `big`"));
    }
    for (range, format, name) in [
        ((0, 9999), Format::Bip, "the `?` of a transition on `start`"),
        ((-(1 << 31), 1 << 31), Format::C, "values of `Press.heat`"),
    ] {
        let mut project = model("plant");
        project.components[0].variables[0].range = Some(range);
        assert!(refusal(&project, format).contains(name));
    }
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
        let printed = printer.print(&parse_expression(text).unwrap());
        assert_eq!(printed.text, expected);
    }
}

#[test]
fn code_shows_the_names_of_an_enumeration() {
    for (format, part) in [
        (Format::Promela, "#define d_low 0"),
        (Format::Promela, "byte v_Box_gear = d_low;"),
        (Format::Bip, "v_Box_gear = 2 /* high */;"),
        (Format::Markdown, "Box.gear == mid"),
        (Format::Cif, "const int mid = 1;"),
        (Format::Cif, "gear = low;"),
        (Format::C, "/* 0 low, 1 mid, 2 high */"),
        (Format::C, "self->v_Box_gear = d_low;"),
        (Format::C, r#"" Box.gear", "mid""#),
    ] {
        contains(&model("gears"), format, &[part]);
    }
}

#[test]
fn names_that_use_each_other_are_not_unfolded() {
    let mut project = model("plant");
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
    contains(&project, Format::C, &["d_p59"]);
    assert!(refusal(&project, Format::Bip).starts_with("BIP2 cannot say the wait of `swing`"));
}

#[test]
fn the_png_shows_the_diagram_with_its_text() {
    let Output::Bytes(png) = exported(&with_rules("workers", ""), Format::Png) else {
        panic!("no picture")
    };
    let picture = resvg::tiny_skia::Pixmap::decode_png(&png).unwrap();
    // Only text is as dark as this.
    let ink = picture.pixels().iter().filter(|it| it.blue() < 60).count();
    assert!(picture.width() > picture.height() && ink > 500, "{ink}");
}

#[test]
fn a_chart_leaves_no_component_out() {
    let system = System::new(&with_rules("philosophers", "")).unwrap();
    let run = crate::testing::run(&system, "left0 left1 left2");
    let chart = Chart::new(&system, &run, None, None);
    let svg = chart.picture("run", &Palette::LIGHT).to_svg();
    let names = system.components.iter().map(|component| &*component.name);
    for text in names.chain(["left2", "hungry", "deadlock"]) {
        assert!(svg.contains(&format!(">{text}</text>")), "{text}");
    }
}

#[test]
fn rules_that_do_not_verify_draw_a_warning() {
    let exporter = |rules| Exporter::new(&with_rules("workers", rules)).unwrap();
    assert_eq!(exporter(TURNS).warning(Format::C), None);
    for (rules, words) in [
        ("", "has no rules"),
        ("startLeft < stopRight", r#"the risk "both busy""#),
        ("startLeft < stopRight; stopRight < startLeft", "cycle"),
    ] {
        assert!(exporter(rules).warning(Format::C).unwrap().contains(words));
    }
}
