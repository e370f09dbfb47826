use std::collections::BTreeSet;

use super::*;
use crate::import::tests::{from_texts, fuzz, refusal, space};
use crate::model::Transition;

/// Places as `p` or, if marked, `p*`; arcs as `a>b`; units as lists of places.
fn net(places: &str, transitions: &str, arcs: &str, units: &[&str]) -> String {
    let mut body = String::new();
    for place in places.split_whitespace() {
        let (id, tokens) = (place.trim_end_matches('*'), place.matches('*').count());
        body += &format!(
            "<place id='{id}'><initialMarking><text>{tokens}</text></initialMarking></place>\n"
        );
    }
    body.extend(
        transitions
            .split_whitespace()
            .map(|id| format!("<transition id='{id}'/>\n")),
    );
    body.extend(
        arcs.split_whitespace()
            .filter_map(|arc| arc.split_once('>'))
            .map(|(a, b)| format!("<arc source='{a}' target='{b}'/>\n")),
    );
    if !units.is_empty() {
        let units: String = units
            .iter()
            .enumerate()
            .map(|(i, places)| format!("<unit id='u{i}'><places>{places}</places></unit>"))
            .collect();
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
    let Imported { project, notes } = imported(PAGES);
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
        "a* b c lone",
        "fork both",
        "a>fork fork>b b>both c>both both>a",
        &["a", "b c", "lone"],
    ))
    .project;
    let unit = &project.components[1];
    assert_eq!(
        (unit.name.as_str(), unit.initial[0].as_str()),
        ("u1", "empty")
    );
    assert_eq!(unit.transitions, [Transition::new("empty", "fork", "b")]);
    assert_eq!(unit.blocks, ["both"]);
    assert_eq!(space(&project).states.len(), 2);
}

#[test]
fn units_that_lie_are_dropped() {
    let Imported { project, notes } = imported(&net("a* b c", "t", "a>t t>b t>c", &["a b c"]));
    assert_eq!(project.components.len(), 2);
    assert!(
        notes[0].contains("`b` and `c` are in one unit"),
        "{notes:?}"
    );
}

#[test]
fn coordinates_keep_their_order() {
    let mut text = net("a* b c", "t u v", "a>t t>b b>u u>c c>v v>a", &[]);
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
    let changed = |old, new| PAGES.replacen(old, new, 1);
    for (text, cause) in [
        (
            net("a**", "", "", &[]),
            "a:2:1: the net is not one-safe: the place `a` starts with 2 tokens",
        ),
        (
            net("a* b* c", "t u", "a>t t>c b>u u>c", &["a", "b", "c"]),
            "`c` holds two tokens after firing t, u",
        ),
        (net("a", "t", "t>a", &[]), "after firing t, t"),
        (
            changed(
                "<text>1</text></inscription>",
                "<text>2</text></inscription>",
            ),
            "`q` holds two tokens",
        ),
        (
            changed(
                "<text>1</text></inscription>",
                "<text>x</text></inscription>",
            ),
            "whole number",
        ),
        (
            changed(
                "id='n'",
                "id='n' type='http://www.pnml.org/version-2009/grammar/symmetricnet'",
            ),
            "coloured",
        ),
        (
            changed(
                "<place id='q'/>",
                "<place id='q'><hlinitialMarking/></place>",
            ),
            "coloured",
        ),
        (changed("'test'", "'inhibitor'"), "`inhibitor`"),
        (changed("ref='p'", "ref='r1'"), "circle"),
        (changed("target='u'", "target='w'"), "the id `w`"),
        (
            changed("target='u'", "target='p'"),
            "a place and a transition",
        ),
        (changed("id='v'", "id='u'"), "used twice"),
        (changed("</net>", ""), "not well-formed"),
    ] {
        let message = refusal(&text);
        assert!(message.contains(cause), "{message}");
    }
}

/// The numbers of markings and of firings, by the plain token game; `None` if a place can get two tokens.
fn token_game(start: Vec<u8>, transitions: &[[Vec<usize>; 2]]) -> Option<(usize, usize)> {
    let (mut seen, mut pending, mut firings) = (BTreeSet::from([start.clone()]), vec![start], 0);
    while let Some(marking) = pending.pop() {
        for [takes, puts] in transitions {
            let mut next = marking.clone();
            if takes.iter().all(|&place| {
                next[place]
                    .checked_sub(1)
                    .map(|left| next[place] = left)
                    .is_some()
            }) {
                puts.iter().for_each(|&place| next[place] += 1);
                next.iter().all(|&tokens| tokens < 2).then_some(())?;
                firings += 1;
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
    }
    Some((seen.len(), firings))
}

/// The file, its first marking, and what each transition takes and puts. Every other net has units.
fn random_net(seed: u64) -> (String, Vec<u8>, Vec<[Vec<usize>; 2]>) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let count = rng.usize(3..9);
    let start: Vec<u8> = (0..count).map(|_| u8::from(rng.usize(..3) == 0)).collect();
    let transitions: Vec<_> = (0..rng.usize(1..8))
        .map(|_| {
            [1, 0].map(|least| {
                (0..rng.usize(least..3))
                    .map(|_| rng.usize(..count))
                    .collect::<Vec<_>>()
            })
        })
        .collect();
    let places: String = start
        .iter()
        .enumerate()
        .map(|(p, &tokens)| format!("p{p}{} ", "*".repeat(tokens.into())))
        .collect();
    let (mut names, mut arcs) = (String::new(), String::new());
    for (t, [takes, puts]) in transitions.iter().enumerate() {
        names += &format!("t{t} ");
        arcs.extend(
            takes
                .iter()
                .map(|p| format!("p{p}>t{t} "))
                .chain(puts.iter().map(|p| format!("t{t}>p{p} "))),
        );
    }
    let all: Vec<_> = (0..count).map(|p| format!("p{p}")).collect();
    let units: Vec<_> = all
        .chunks(2)
        .map(|pair| pair.join(" "))
        .filter(|_| seed.is_multiple_of(2))
        .collect();
    let text = net(
        &places,
        &names,
        &arcs,
        &units.iter().map(String::as_str).collect::<Vec<_>>(),
    );
    (text, start, transitions)
}

#[test]
fn random_nets_behave_like_the_token_game_or_are_refused() {
    let mut safe = 0;
    for seed in 0..1500 {
        let (text, start, transitions) = random_net(seed);
        let found = from_texts(&[&text])
            .ok()
            .map(|imported| space(&imported.project));
        let found = found.map(|space| (space.states.len(), space.moves.iter().map(Vec::len).sum()));
        assert_eq!(found, token_game(start, &transitions), "{text}");
        safe += usize::from(found.is_some_and(|(states, _)| states > 2));
    }
    assert!(safe > 100, "only {safe} nets of interest");
}

#[test]
fn damaged_files_never_panic() {
    let units = net("a* b c", "t u", "a>t t>b t>c b>u c>u u>a", &["a b", "c"]);
    fuzz(
        &[PAGES, &units],
        &["<", "'", "a", "p", "t", "2", "é", "<!", "<?", " ", "&amp;"],
    );
}

#[test]
fn the_symbolic_proof_agrees_with_the_search() {
    let mut outcomes = [0; 2];
    for seed in 0..400 {
        let (text, ..) = random_net(seed);
        let net = read::read(&text, &mut Vec::new()).unwrap();
        let units = if net.units.is_empty() {
            Concurrency::of(&net).units(&net)
        } else {
            net.units.clone()
        };
        match (safety::search(&net, &units), || {
            proof::decide(&net, &units, Duration::MAX)
        }) {
            (Safety::Breached(breach), _) if breach.run.is_empty() => {}
            (Safety::Breached(breach), decide) => {
                assert!(
                    matches!(decide(), Safety::Breached(found) if found.run.len() == breach.run.len()),
                    "{text}"
                );
                outcomes[0] += 1;
            }
            (_, decide) => {
                assert!(matches!(decide(), Safety::Proved), "{text}");
                outcomes[1] += 1;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 30), "{outcomes:?}");
}

/// The net `a* > t > b`, with more in its page.
fn with_more(more: &str) -> String {
    net("a* b c*", "t", "a>t t>b", &[]).replace("</page>", &format!("{more}</page>"))
}

#[test]
fn additions_that_change_the_behaviour_are_refused() {
    for (more, cause) in [
        ("<inhibitorArc source='c' target='t'/>", "<inhibitorArc>"),
        ("<inputArc source='c' target='t'/>", "<inputArc>"),
        (
            "<arc source='c' target='t'><toolspecific><type>inhibitor</type></toolspecific></arc>",
            "inhibitor",
        ),
        (
            "<place id='d'/><arc source='t' target='d' weight='2'/>",
            "one-safe",
        ),
        ("<instance ref='m'/>", "flatten"),
        (
            "<page id='t'><net id='inner'><place id='d'/></net></page>",
            "flatten",
        ),
        ("<transition id='u' guard='x &gt; 5'/>", "guard"),
        (
            "<referencePlace id='r' ref='b'><initialMarking>1</initialMarking></referencePlace>",
            "marking",
        ),
    ] {
        let refusal = refusal(&with_more(more));
        assert!(refusal.contains(cause), "{more}: {refusal}");
    }
}

#[test]
fn other_additions_are_read_or_named() {
    let states = |more| space(&imported(&with_more(more)).project).states.len();
    assert_eq!(states("<arc source='a' target='t' type='read'/>"), 2);
    assert_eq!(
        states("<arc source='c' target='t' type='read'/><arc source='t' target='c' type='read'/>"),
        2
    );
    assert_eq!(
        states("<place id='d'><marking>1</marking></place><arc source='d' target='t'/>"),
        2
    );
    let notes = imported(&with_more(
        "<place id='d' hue='red'><capacity>3</capacity></place>",
    ))
    .notes;
    assert!(
        notes[0].starts_with("Dropped <capacity>, <hue>"),
        "{notes:?}"
    );
}
