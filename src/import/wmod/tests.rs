use crate::import::Imported;
use crate::import::plant::testing::{behaviour, component, from_files, has_note};
use crate::import::tests::{from_texts, fuzz, refusal};
use crate::model::{Project, Transition};

/// An expression from its prefix form, such as `+= n 1`. `a[i]` has an index.
fn expression(prefix: &str) -> String {
    fn next<'a>(words: &mut impl Iterator<Item = &'a str>) -> String {
        let word = words.next().unwrap();
        let mut operands = |count| String::from_iter((0..count).map(|_| next(words)));
        if word.parse::<i64>().is_ok() {
            format!("<IntConstant Value='{word}'/>")
        } else if let Some((name, index)) = word.split_once('[') {
            let index = expression(&index.trim_end_matches(']').replace(',', " "));
            format!("<IndexedIdentifier Name='{name}'>{index}</IndexedIdentifier>")
        } else if word.starts_with(|c: char| c.is_alphabetic() || c == ':') {
            format!("<SimpleIdentifier Name='{word}'/>")
        } else if word.starts_with('\\') {
            let arguments = operands(if word == "\\ite" { 3 } else { 2 });
            format!(
                "<FunctionCallExpression FunctionName='{word}'>{arguments}</FunctionCallExpression>"
            )
        } else if word == "!" || word == "'" {
            format!(
                "<UnaryExpression Operator=\"{word}\">{}</UnaryExpression>",
                operands(1)
            )
        } else {
            let operator = word.replace('&', "&amp;").replace('<', "&lt;");
            format!(
                "<BinaryExpression Operator='{operator}'>{}</BinaryExpression>",
                operands(2)
            )
        }
    }
    next(&mut prefix.split(' '))
}

/// Has the controllable events `a` and `b`, and the uncontrollable `u`.
fn module(components: &[String]) -> String {
    format!(
        "<?xml version='1.0'?>\n<Module xmlns='http://waters.sourceforge.net/xsd/module' Name='test'>\n<EventDeclList>\
         <EventDecl Kind='PROPOSITION' Name=':accepting'/><EventDecl Kind='CONTROLLABLE' Name='a'/>\
         <EventDecl Kind='CONTROLLABLE' Name='b'/><EventDecl Kind='UNCONTROLLABLE' Name='u'/></EventDeclList>\n\
         <ComponentList>{}</ComponentList></Module>",
        components.concat()
    )
}

/// The first state is initial. `name+` is accepting and `name-` forbidden.
fn automaton(kind: &str, name: &str, states: &str, edges: &[&str]) -> String {
    let nodes = states.split(' ').enumerate().map(|(index, state)| {
        let marks = match state.chars().last() {
            Some('+') => expression(":accepting"),
            Some('-') => expression(":forbidden"),
            _ => String::new(),
        };
        format!(
            "<SimpleNode Name='{}' Initial='{}'><EventList>{marks}</EventList>\
             <PointGeometry><Point X='{}' Y='-40'/></PointGeometry></SimpleNode>",
            state.trim_end_matches(['+', '-']),
            index == 0,
            100 + 150 * index
        )
    });
    format!(
        "<SimpleComponent Kind='{kind}'>{}<Graph><NodeList>{}</NodeList><EdgeList>{}</EdgeList></Graph></SimpleComponent>",
        expression(name),
        String::from_iter(nodes),
        String::from_iter(edges.iter().copied().map(edge))
    )
}

/// `from event to`, then perhaps `; guard; action`.
fn edge(text: &str) -> String {
    let parts: Vec<_> = text.split(';').map(str::trim).collect();
    let ends: Vec<_> = parts[0].split(' ').collect();
    let block = ["Guards", "Actions"]
        .iter()
        .zip(&parts[1..])
        .filter(|(_, part)| !part.is_empty());
    let block =
        String::from_iter(block.map(|(tag, part)| format!("<{tag}>{}</{tag}>", expression(part))));
    format!(
        "<Edge Source='{}' Target='{}'><LabelBlock>{}</LabelBlock><GuardActionBlock>{block}</GuardActionBlock></Edge>",
        ends[0],
        ends[2],
        expression(ends[1])
    )
}

fn plant(name: &str, states: &str, edges: &[&str]) -> String {
    automaton("PLANT", name, states, edges)
}

fn variable(name: &str, range: &str, initial: &str) -> String {
    format!(
        "<VariableComponent Name='{name}'><VariableRange>{range}</VariableRange>\
         <VariableInitial>{}</VariableInitial></VariableComponent>",
        expression(initial)
    )
}

fn counter() -> String {
    variable("n", &expression(".. 0 3"), "== n 0")
}

fn imported(components: &[String]) -> Imported {
    from_texts(&[&module(components)]).unwrap()
}

#[track_caller]
fn assert_behaves(components: &[String], states: usize, failures: &str) {
    let project = imported(components).project;
    assert_eq!(behaviour(&project), (states, failures.to_owned()));
}

fn steps<'a>(project: &'a Project, name: &str) -> std::slice::Iter<'a, Transition> {
    component(project, name).transitions.iter()
}

fn machine() -> String {
    plant("M", "idle+ busy", &["idle a busy", "busy u idle"])
}

#[test]
fn states_marks_and_geometry_are_kept() {
    let bent = machine().replacen(
        "</LabelBlock>",
        "</LabelBlock><SplineGeometry><Point X='175' Y='-100'/></SplineGeometry>",
        1,
    );
    let project = imported(&[bent]).project;
    assert_eq!(project.name, "test");
    assert_eq!(component(&project, "M").finals, ["idle"]);
    assert_eq!(project.uncontrollable, ["u"]);
    assert!(project.allow_waits);
    let layout = &project.layout.components["M"];
    assert_eq!(
        layout.locations["busy"].0 - layout.locations["idle"].0,
        150.0
    );
    assert_eq!(layout.edges["idle a busy"].bend, Some(60.0));
}

#[test]
fn specifications_forbidden_states_and_blocked_events_restrict() {
    let once = |kind| automaton(kind, "S", "empty+ full+", &["empty u full"]);
    assert_behaves(&[machine(), once("SPEC")], 4, "requirement");
    assert_behaves(&[machine(), once("PLANT")], 4, "deadlock");
    assert_behaves(
        &[plant("P", "fine+ broken-", &["fine u broken"])],
        2,
        "risk",
    );
    let blocker = plant("B", "only", &[]).replace(
        "<Graph>",
        &format!("<Graph><LabelBlock>{}</LabelBlock>", expression("a")),
    );
    assert_behaves(&[machine(), blocker], 1, "");
}

#[test]
fn supervisors_and_properties_are_left_out_with_a_note() {
    let stopper = |kind, name| automaton(kind, name, "x y", &["y a y"]);
    let imported = imported(&[
        machine(),
        stopper("SUPERVISOR", "sup"),
        stopper("PROPERTY", "never"),
    ]);
    assert_eq!(behaviour(&imported.project).0, 2);
    assert!(
        has_note(&imported, "supervisors: `sup`") && has_note(&imported, "properties: `never`")
    );
}

#[test]
fn a_group_lends_its_edges_to_members_that_have_none_of_their_own() {
    let group = "<GroupNode Name='g'><NodeRef Name='x'/><NodeRef Name='y'/></GroupNode></NodeList>";
    let grouped = plant("P", "x y z", &["g a z", "y a x"]).replace("</NodeList>", group);
    let project = imported(&[grouped]).project;
    let ends = steps(&project, "P").map(|step| (&*step.from, &*step.to));
    assert_eq!(Vec::from_iter(ends), [("x", "z"), ("y", "x")]);
}

#[test]
fn a_step_out_of_range_does_not_exist() {
    let stepper = plant("P", "s+", &["s u s; ; += n 2", "s a s; > n 0; -= n 1"]);
    let project = imported(&[counter(), stepper]).project;
    let guards = steps(&project, "P").map(|step| &*step.guard);
    assert_eq!(Vec::from_iter(guards), ["n + 2 <= 3", "n > 0"]);
    assert_eq!(behaviour(&project), (4, String::new()));
}

#[test]
fn writers_of_one_variable_must_agree() {
    let writer = |name, action: &str| plant(name, "s+", &[&format!("s a s; ; {action}")]);
    for (action, states) in [("= n 1", 2), ("= n \\min + n 1 2", 3)] {
        let all = [counter(), writer("P", "+= n 1"), writer("Q", action)];
        assert_behaves(&all, states, "");
    }
    let chooser = plant("P", "s+", &["s a s; ; = n 1", "s a s; ; = n 3"]);
    let follower = plant("Q", "s+", &["s b s; == n 3; = n 2"]);
    assert_behaves(&[counter(), chooser, follower], 4, "");
}

#[test]
fn guards_speak_of_next_values_symbols_and_states() {
    let leaper = plant("P", "s+", &["s a s; > ' n + n 1"]);
    assert_behaves(&[counter(), leaper], 3, "");
    let colours = ["red", "green", "blue"].map(expression).concat();
    let colours = format!("<EnumSetExpression>{colours}</EnumSetExpression>");
    let colour = variable("c", &colours, "== c red");
    let paints = "s b s; == M busy; = c \\ite == c red green red";
    assert_behaves(&[colour, machine(), plant("P", "s+", &[paints])], 4, "");
    let open = variable("n", &expression(".. 0 3"), "!= n 1");
    assert_behaves(&[open, machine()], 6, "");
}

#[test]
fn a_variable_can_be_marked() {
    let marking = format!(
        "<VariableMarking>{}{}</VariableMarking></VariableC",
        expression(":accepting"),
        expression("== n 3")
    );
    let project = imported(&[
        counter().replace("</VariableC", &marking),
        plant("P", "s", &["s a s; ; += n 1"]),
    ])
    .project;
    assert_eq!(project.final_when, "P.n == 3");
}

/// A token goes round `N` stations.
fn ring(station: &str) -> String {
    let head = format!(
        "<ConstantAliasList><ConstantAlias Name='N'><ConstantAliasExpression>{}</ConstantAliasExpression></ConstantAlias>\
         </ConstantAliasList><EventDeclList><EventDecl Kind='CONTROLLABLE' Name='pass'><RangeList>{}</RangeList></EventDecl>",
        expression("3"),
        expression(".. 0 - N 1")
    );
    let others = format!(
        "<ForeachComponent Name='i'>{}{}<ComponentList>{station}</ComponentList></ForeachComponent>",
        expression(".. 0 - N 1"),
        expression("> i 0")
    );
    module(&[
        plant(
            "first",
            "has+ lacks",
            &["has pass[0] lacks", "lacks pass[2] has"],
        ),
        others,
    ])
    .replace("<EventDeclList>", &head)
}

fn station() -> String {
    plant(
        "station[i]",
        "lacks+ has",
        &["lacks pass[-,i,1] has", "has pass[%,i,N] lacks"],
    )
}

#[test]
fn loops_and_instances_are_unfolded() {
    let project = from_texts(&[&ring(&station())]).unwrap().project;
    assert_eq!(component(&project, "station_2").transitions[0].on, "pass_1");
    assert_eq!(behaviour(&project), (3, String::new()));

    let part = module(&[plant("P", "lacks+ has", &["lacks a has", "has b lacks"])]).replace(
        "Kind='CONTROLLABLE'",
        "Kind='CONTROLLABLE' Scope='REQUIRED_PARAMETER'",
    );
    let binding = |name, value| {
        format!(
            "<ParameterBinding Name='{name}'>{}</ParameterBinding>",
            expression(value)
        )
    };
    let instance = |bindings: &str| {
        ring(&format!(
            "<Instance ModuleName='part'>{}{bindings}</Instance>",
            expression("s[i]")
        ))
    };
    let whole = instance(&(binding("a", "pass[-,i,1]") + &binding("b", "pass[i]")));
    let project = from_files(&[("ring.wmod", &whole), ("part.wmod", &part)])
        .unwrap()
        .project;
    assert_eq!(component(&project, "s_2_P").transitions[0].on, "pass_1");
    assert_eq!(behaviour(&project), (3, String::new()));

    let error = |files: &[(&str, &String)]| from_files(files).unwrap_err().to_string();
    assert!(error(&[("ring.wmod", &whole)]).contains("`part.wmod` cannot be read"));
    assert!(
        error(&[("ring.wmod", &instance("")), ("part.wmod", &part)]).contains("the parameter `a`")
    );
    let endless = module(&["<Instance Name='i' ModuleName='part'/>".to_owned()]);
    assert!(error(&[("part.wmod", &endless)]).contains("does `part` instantiate itself?"));
}

#[test]
fn an_event_is_named_through_its_instance() {
    let part = module(&[plant("P", "idle+ busy", &["idle a busy", "busy b idle"])]);
    let instance = |name| {
        format!(
            "<Instance ModuleName='Part'>{}</Instance>",
            expression(name)
        )
    };
    let mut turns = automaton("SPEC", "Turns", "x+ y", &["x first y", "y second x"]);
    for (word, cell) in [("first", "cell[1]"), ("second", "cell[2]")] {
        let qualified = format!(
            "<QualifiedIdentifier>{}{}</QualifiedIdentifier>",
            expression(cell),
            expression("a")
        );
        turns = turns.replace(&expression(word), &qualified);
    }
    let whole = module(&[turns, instance("cell[1]"), instance("cell[2]")]);
    let project = from_files(&[("whole.wmod", &whole), ("part.wmod", &part)])
        .unwrap()
        .project;
    let labels = steps(&project, "Turns").map(|step| &step.on);
    assert_eq!(Vec::from_iter(labels), ["cell_1_a", "cell_2_a"]);
}

#[test]
fn an_alias_stands_for_several_events() {
    let alias = format!(
        "<EventAliasList><EventAlias Name='both'><EventListExpression><EventList>{}</EventList></EventListExpression>\
         </EventAlias></EventAliasList><ComponentList>",
        ["a", "b"].map(expression).concat()
    );
    let text = module(&[plant("P", "s+", &["s both s"])]).replace("<ComponentList>", &alias);
    assert_eq!(steps(&from_texts(&[&text]).unwrap().project, "P").len(), 2);
}

#[test]
fn what_cannot_be_read_is_refused_with_its_line_and_name() {
    let huge = format!(
        "<ForeachComponent Name='i'>{}<ComponentList/></ForeachComponent>",
        expression(".. 0 2000000000")
    );
    for (component, words) in [
        (plant("P", "s", &["s c s"]), "the event `c` is not declared"),
        (plant("P", "s", &["s a t"]), "no node `t`"),
        (plant("P", "s", &["s a s; > m 0"]), "`m` is not declared"),
        (plant("P", "s", &["s a s; ^ n 0"]), "the operator `^`"),
        (plant("P", "s", &["s a s; / 4 n"]), "must be a constant"),
        (plant("P", "s s", &[]), "`s` is declared twice"),
        (
            machine().replace("'true'", "'false'"),
            "`M` has no initial state",
        ),
        (
            machine().replace("<Graph>", "<Graph><Clock/>"),
            "`Clock` cannot be read",
        ),
        (huge, "than the limit of"),
    ] {
        let error = refusal(&module(&[counter(), component]));
        assert!(
            error.starts_with("a:4:") && error.contains(words),
            "{error}"
        );
    }
}

#[test]
fn a_declared_encoding_is_obeyed() {
    let text = module(&[machine().replace("busy", "Peça")])
        .replace("?>", " encoding='windows-1252'?>")
        .replace('\n', "\r\n");
    let imported = from_files(&[("m.wmod", encoding_rs::WINDOWS_1252.encode(&text).0)]).unwrap();
    assert_eq!(imported.project.components[0].locations, ["idle", "Peça"]);
}

#[test]
fn damaged_files_give_a_project_or_a_message() {
    let shared = [
        counter(),
        plant("P", "s+ t-", &["s u t; > ' n 1", "s a s; ; += n 1"]),
        plant("Q", "s", &["s a s; ; = n 1"]),
    ];
    let splinters = "0|-1|n|s|2147483647|SPEC|'/>| |é|<SimpleIdentifier Name='n'/>|<Guards/>";
    fuzz("a", &[&ring(&station()), &module(&shared)], splinters);
}
