mod dialects;
mod random;

use self::dialects::{SNAKES, TAPAAL, WOPED};
use super::*;
use crate::import::tests::{from_texts, fuzz, refusal, space};
use crate::model::layout::Group;
use crate::model::{Project, System, Transition};
use crate::testing::{changed, rows};
use crate::verify::Verdict;

/// `places; transitions; arcs`, and then any units. A place is `p`, with a `*` for each token; an arc is `a>b`.
fn net(sketch: &str) -> String {
    let lists = Vec::from_iter(sketch.split(';'));
    let ([places, transitions, arcs], units) = lists.split_first_chunk().unwrap();
    let mut body = String::new();
    for place in places.split_whitespace() {
        let (id, tokens) = (place.trim_end_matches('*'), place.matches('*').count());
        body += &format!(
            "<place id='{id}'><initialMarking><text>{tokens}</text></initialMarking></place>\n"
        );
    }
    for id in transitions.split_whitespace() {
        body += &format!("<transition id='{id}'/>\n");
    }
    for (a, b) in arcs.split_whitespace().flat_map(|arc| arc.split_once('>')) {
        body += &format!("<arc source='{a}' target='{b}'/>\n");
    }
    if !units.is_empty() {
        let unit = |(places, i)| format!("<unit id='u{i}'><places>{places}</places></unit>");
        let units = String::from_iter(units.iter().zip(0..).map(unit));
        body += &format!(
            "<toolspecific tool='nupn'><structure safe='true'>{units}</structure></toolspecific>"
        );
    }
    format!(
        "<pnml xmlns='http://www.pnml.org/version-2009/grammar/pnml'><net id='n'><page id='g'>\n{body}</page></net></pnml>"
    )
}

fn imported(text: &str) -> Imported {
    from_texts(&[text]).unwrap()
}

const PAGES: &str = "<pnml><net id='n'><name><text>Pages</text></name>
<page id='one'><place id='p'><name><text>at home</text></name><initialMarking><value>Default,1</value></initialMarking></place>
  <place id='key'><initialMarking><text> 1 </text></initialMarking></place>
  <transition id='t'><name><text>go-out</text></name></transition><arc id='a' source='p' target='t'/>
  <arc id='k' source='key' target='t'><type value='test'/></arc>
  <page id='two'><place id='q'/><referenceTransition id='rt' ref='t'/><referencePlace id='r1' ref='r2'/><referencePlace id='r2' ref='p'/>
    <transition id='u'><name><text>back</text></name></transition><transition id='v'><name><text>back</text></name></transition>
    <arc id='b' source='rt' target='q'><inscription><text>1</text></inscription></arc>
    <arc id='c' source='q' target='u'/><arc id='d' source='u' target='r1'/></page></page></net></pnml>";

#[test]
fn pages_references_read_arcs_and_names() {
    let Imported { project, notes, .. } = imported(PAGES);
    let steps: Vec<_> = project
        .components
        .iter()
        .flat_map(|component| component.transitions.clone())
        .collect();
    let expected = [
        ("at_home", "go_out", "q"),
        ("q", "u", "at_home"),
        ("key", "go_out", "key"),
        ("always", "v", "always"),
    ];
    assert_eq!(
        steps,
        expected.map(|(from, on, to)| Transition::new(from, on, to))
    );
    assert_eq!(
        (project.name.as_str(), project.components.len()),
        ("Pages", 3)
    );
    assert!(
        notes.contains(&"Renamed the transition `go-out` to `go_out`.".to_owned()),
        "{notes:?}"
    );
}

#[test]
fn units_become_components() {
    let project = imported(&net(
        "a* b c lone; fork both; a>fork fork>b b>both c>both both>a; a; b c; lone",
    ))
    .project;
    let unit = &project.components[1];
    assert_eq!(
        (unit.name.as_str(), unit.initial[0].as_str()),
        ("b", "empty")
    );
    assert_eq!(unit.transitions, [Transition::new("empty", "fork", "b")]);
    assert_eq!(unit.blocks, ["both"]);
    assert_eq!(space(&project).states.len(), 2);
}

#[test]
fn units_that_lie_are_dropped() {
    let Imported { project, notes, .. } = imported(&net("a* b c; t; a>t t>b t>c; a b c"));
    assert_eq!(project.components.len(), 2);
    assert!(
        notes[0].contains("just one token at a time: `u0`"),
        "{notes:?}"
    );
}

#[test]
fn coordinates_keep_their_order() {
    let mut text = net("a* b c; t u v; a>t t>b b>u u>c c>v v>a");
    for (id, x, y) in [("a", 500, 10), ("b", 20, 12), ("c", 25, 40)] {
        text = text.replace(
            &format!("id='{id}'>"),
            &format!("id='{id}'><graphics><position x='{x}' y='{y}'/></graphics>"),
        );
    }
    let at = &imported(&text).project.layout.components["a"].locations;
    assert!(
        at["a"].0 > at["b"].0 && at["a"].1 == at["b"].1 && at["c"].1 > at["b"].1,
        "{at:?}"
    );
}

#[test]
fn what_cannot_be_read_rightly_is_refused() {
    let refused = |text: String, cause: &str| {
        let message = refusal(&text);
        assert!(message.contains(cause), "{message}");
    };
    let pump = "unbounded: the run `t` can be repeated for ever, and leaves more tokens on `a`";
    refused(net("a; t; t>a"), pump);
    let late = net("a* b c d; s t u; a>s s>b b>t t>c c>u u>b u>d");
    refused(late, "after `s`, the run `t`, `u` can be repeated");
    let crowded = net("a*;;").replace(">1<", ">4000000000<");
    refused(crowded, "above the limit");
    let table = "
        <text>1</text></inscription> | <text>x</text></inscription> | whole number
        id='n'                       | id='n' type='http://www.pnml.org/version-2009/grammar/symmetricnet' | coloured
        <place id='q'/>              | <place id='q'><hlinitialMarking/></place> | coloured
        'test'                       | 'equal'      | `equal`
        ref='p'                      | ref='r1'     | circle
        target='u'                   | target='w'   | the id `w`
        target='u'                   | target='p'   | a place and a transition
        id='v'                       | id='u'       | used twice
        </net>                       |              | not well-formed
    ";
    for [old, new, cause] in rows(table) {
        refused(changed(PAGES, old, new), cause);
    }
}

#[test]
fn damaged_files_never_panic() {
    let units = net("a* b c; t u; a>t t>b t>c b>u c>u u>a; a b; c");
    let samples = [PAGES, &units, TAPAAL, SNAKES, WOPED];
    fuzz("a", &samples, "<|'|a|p|t|2|é|<!|<?| |&amp;");
}

#[test]
fn a_place_with_several_tokens_is_a_counter() {
    let project = imported(&net(
        "free*** full; put get; free>put put>full full>get full>get get>free get>free",
    ))
    .project;
    let full = &project.components[1];
    assert_eq!(
        (full.name.as_str(), full.variables[0].range),
        ("full", Some((0, 3)))
    );
    let get = &full.transitions[1];
    assert_eq!(
        (get.guard.as_str(), get.update[0].value.as_str()),
        ("n >= 2", "n - 2")
    );
    assert_eq!(space(&project).states.len(), 4);
}

#[test]
fn a_million_tokens_are_bounded_without_counting_them() {
    let text = net("free*** full; put get; free>put put>full put>full full>get full>get get>free");
    let project = imported(&text.replace(">3<", ">1000000<")).project;
    assert_eq!(
        project.components[1].variables[0].range,
        Some((0, 2_000_000))
    );
}

#[test]
fn places_may_have_any_name() {
    let project = imported(&net("not** true 7 n empty*; t u; not>t t>true t>7 t>n empty>u").replace("</page>",
        "</page><finalmarkings><marking><place idref='true'>2</place><place idref='7'>2</place><place idref='n'>2</place></marking></finalmarkings>")).project;
    assert_eq!(verdict(&project), Verdict::Safe);
}

#[test]
fn components_are_named_after_their_places_and_grouped_like_their_units() {
    let text = net("go* door_open door_shut lamp_on lamp_off bell*; t u v;
         go>t t>door_open t>lamp_on door_open>u u>door_shut lamp_on>v v>lamp_off;
         go; door_open door_shut; lamp_on lamp_off; bell");
    let nested = "<unit id='Room'><subunits>u1 u2</subunits></unit><unit id='u9'><subunits>u0 Room</subunits></unit>\
                  <unit id='u8'><subunits>u9 u3</subunits></unit></structure>";
    let project = imported(&text.replace("</structure>", nested)).project;
    let names: Vec<_> = project
        .components
        .iter()
        .map(|component| &component.name)
        .collect();
    assert_eq!(names, ["go", "door", "lamp", "bell"]);
    let show = |it: &Group| format!("{} in {:?}: {}", it.name, it.within, it.members.join(" "));
    let expected = [
        "go and 2 more in None: go",
        r#"Room in Some("go and 2 more"): door lamp"#,
    ];
    assert_eq!(
        Vec::from_iter(project.layout.groups.iter().map(show)),
        expected
    );
}

fn verdict(project: &Project) -> Verdict {
    crate::check(&System::new(project).unwrap(), &[], &Control::default())
        .unwrap()
        .verdict()
}

fn as_workflow(text: &str) -> Read<Imported> {
    let options = Options::default().with_workflow(true);
    import(text, &options, &Control::default())
}

#[test]
fn a_workflow_ends_in_its_sink_if_asked_or_saved_by_woped() {
    let sound = net("i* a b o; split join; i>split split>a split>b a>join b>join join>o");
    let plain = imported(&sound);
    assert_eq!(verdict(&plain.project), Verdict::Unsafe);
    assert_eq!(plain.offers, [Offer::Workflow]);
    let workflow = |text: &str| verdict(&as_workflow(text).unwrap().project);
    assert!(plain.notes[0].contains("looks like a workflow"));
    assert_eq!(workflow(&sound), Verdict::Safe);
    let woped = sound.replace("</page>", "<toolspecific tool='WoPeD'/></page>");
    assert_eq!(verdict(&imported(&woped).project), Verdict::Safe);

    let two_cases = net("i** key* a o; t u; i>t key>t t>a a>u u>key u>o");
    assert_eq!(workflow(&two_cases), Verdict::Safe);
    let ends_twice = net("i* a b o; split t u; i>split split>a split>b a>t b>u t>o u>o");
    assert_eq!(workflow(&ends_twice), Verdict::Unsafe);
    let two_sinks = as_workflow(&net("i* a b; t; i>t t>a t>b")).unwrap_err();
    assert!(format!("{two_sinks:?}").contains("has 2: `a`, `b`"));
}

#[test]
fn every_final_marking_counts_and_must_be_met_exactly() {
    let entry = |id: &str| format!("<place idref='{id}'><text>1</text></place>");
    let ending_in = |markings: &[&str]| {
        let entries = |ids: &str| String::from_iter(ids.split(' ').map(entry));
        let marking = |ids: &&str| format!("<marking>{}</marking>", entries(ids));
        let markings = String::from_iter(markings.iter().map(marking));
        let ending = format!("</page><finalmarkings>{markings}</finalmarkings>");
        let text = net("i* yes no log; t u; i>t t>yes i>u u>no u>log");
        verdict(&imported(&text.replace("</page>", &ending)).project)
    };
    assert_eq!(ending_in(&["yes", "no log"]), Verdict::Safe);
    assert_eq!(ending_in(&["yes", "no"]), Verdict::Unsafe);
    assert_eq!(ending_in(&["yes no"]), Verdict::Unsafe);
}
