use crate::import::tests::{from_texts, fuzz, refusal, space, with_options};
use crate::import::{Offer, Options};
use crate::model::Transition;
use crate::testing::{changed, rows};

const TOKENS: &str = r#"<Generator> "press"
% a comment with <Tags> and "quotes
<Alphabet> "load" +C+ stamp "no-go" +Co+ </Alphabet>
<States> "at rest" <Consecutive> 2 3 </Consecutive> </States>
<TransRel> 1 load 2
  2 "stamp" 3 % another
  3 stamp "at rest" </TransRel>
<InitStates> 1 </InitStates> <MarkedStates> 1 </MarkedStates>
</Generator>"#;

const XML: &str = r#"<?xml version="1.0" encoding="ISO-8859-1" standalone="no"?>
<!DOCTYPE Generator SYSTEM "generator.dtd">
<Generator name="press" ftype="System"> <!-- a comment -->
<Alphabet> <Event name="load"> <Controllable/> </Event> <Event name="stamp"/>
  <Event name="no&lt;go"> <Controllable/> <Observable value="false"/> </Event> </Alphabet>
<StateSet> <State id="1" name="at rest"> <Initial/> <Marked/> </State> <Consecutive from="2" to="3"/> </StateSet>
<TransitionRelation> <Transition x1="1" event="load" x2="2"/> <Transition x1="2" event="stamp" x2="3"/>
  <Transition x1="3" event="stamp" x2="1"/> </TransitionRelation>
</Generator>"#;

#[test]
fn both_forms_give_the_same_component() {
    for text in [TOKENS, XML] {
        let imported = from_texts(&[text]).unwrap();
        let press = &imported.project.components[0];
        assert_eq!(
            (press.name.as_str(), press.initial[0].as_str()),
            ("press", "at_rest")
        );
        let steps = [
            ("at_rest", "load", "2"),
            ("2", "stamp", "3"),
            ("3", "stamp", "at_rest"),
        ];
        assert_eq!(
            press.transitions,
            steps.map(|(from, on, to)| Transition::new(from, on, to))
        );
        assert_eq!(press.finals, ["at_rest"]);
        assert_eq!(press.blocks, ["no_go"]);
        assert_eq!(imported.project.uncontrollable, ["stamp"]);
        let notes = imported.notes.join("\n");
        assert!(
            notes.contains("`at rest` to `at_rest`") && notes.contains("observable"),
            "{notes}"
        );
    }
}

#[test]
fn files_synchronise_and_one_without_flags_has_no_say() {
    let other = "<Generator> <T> a stamp b  b no-go a  b own b </T> <I> a </I> </Generator>";
    let project = from_texts(&[TOKENS, other]).unwrap().project;
    assert_eq!(project.components[1].name, "b");
    assert_eq!(project.uncontrollable, ["stamp"]);
    // The press blocks `no-go`, so the second stamp never comes.
    assert_eq!(space(&project).states.len(), 3);
    let alone = from_texts(&[other]).unwrap().project;
    assert!(alone.uncontrollable.is_empty());
}

#[test]
fn a_disputed_event_is_uncontrollable() {
    let other = "<Generator> <A> stamp 0x3 </A> <T> a stamp a </T> <I> a </I> </Generator>";
    let imported = from_texts(&[TOKENS, other]).unwrap();
    assert_eq!(imported.project.uncontrollable, ["stamp"]);
    assert!(imported.notes.iter().any(|note| note.contains("disagree")));
}

#[test]
fn names_that_clash_stay_apart() {
    let text =
        r#"<Generator> <S> "2#7" 2 </S> <T> 7 a-b 2  2 a_b "2" </T> <I> "2" </I> </Generator>"#;
    let project = from_texts(&[text]).unwrap().project;
    assert_eq!(
        project.components[0].transitions,
        [
            Transition::new("2", "a_b_2", "2_2"),
            Transition::new("2_2", "a_b", "2")
        ]
    );
}

#[test]
fn faults_name_their_place_and_cause() {
    let table = r#"
        1 load 2         | 1 lode 2                     | a:5:14: `lode` is not in the generator's alphabet
        1 load 2         | 1 load 9                     | a:5:19: `9` is not among
        stamp "at rest"  | stamp                        | a:7:3: this transition is incomplete
        2 3 </Con        | 2 18446744073709551615 </Con | more than 60000 states
        2 3 </Con        | 3 2 </Con                    | ends before it starts
        2 3 </Con        | 1 3 </Con                    | listed twice
        <InitStates> 1   | <InitStates>                 | no initial state
        <MarkedStates> 1 | <MarkedStates> 7             | `7` is not among
        </States>        | </Stats>                     | expected </States>
        </Generator>     |                              | ends before this <Generator> is closed
    "#;
    for [old, new, expected] in rows(table) {
        let message = refusal(&changed(TOKENS, old, new));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn damaged_files_never_panic() {
    let splinters = "<|>|</|/>|\"|'|%|+|+C+|#|&#x|&#0;|=|0x|é|\u{301}| 0 |<!|99999999999999999999|<Consecutive/>|<T>|\"\"";
    fuzz("a", &[TOKENS, XML], splinters);
}

#[test]
fn a_flag_that_is_switched_off_makes_no_initial_state() {
    assert!(refusal(&XML.replace("<Initial/>", "<Initial value='0'/>")).contains("initial"));
}

#[test]
fn every_initial_state_is_a_start() {
    let project = from_texts(&[&TOKENS.replace("<InitStates> 1", "<InitStates> 3 1")])
        .unwrap()
        .project;
    assert_eq!(project.components[0].initial, ["at_rest", "3"]);
}

#[test]
fn a_requirement_is_offered_and_has_no_say_against_the_plant() {
    let spec = "<Generator ftype='System'> <T> a load b  b stamp a </T> <I> a </I> </Generator>";
    let as_plant = from_texts(&[TOKENS, spec]).unwrap();
    assert_eq!(as_plant.project.uncontrollable, ["load", "stamp"]);
    assert!(
        matches!(&as_plant.offers[..], [Offer::Requirements(paths)] if paths.contains(&"b".into()))
    );

    let options = Options::default().with_requirements(vec!["b".into()]);
    let imported = with_options(&[TOKENS, spec], &options).unwrap();
    assert_eq!(imported.project.uncontrollable, ["stamp"]);
    assert!(imported.project.components[1].requirement && imported.offers.is_empty());
    assert!(imported.notes.concat().contains("mark no state"));
}

#[test]
fn whatever_is_skipped_is_named() {
    let table = r#"
        1 load 2       | 1 load 2 +F+                                  | flags in <TransRel>
        "at rest" <Con | "at rest" 0x4 <Con                            | flags in <States>
        </Generator>   | </Generator> <Forcible> load </Forcible> more | text outside
        <Generator>    | <Clocks/> <Generator>                         | <Clocks>
        ftype="System" | ftype="Buechi"                                | Buechi
        x1="1"         | x1="1" guard="x"                              | `guard` in <Transition>
    "#;
    for [old, new, named] in rows(table) {
        let text = if TOKENS.contains(old) { TOKENS } else { XML };
        let notes = from_texts(&[&changed(text, old, new)]).unwrap().notes;
        assert!(notes[0].contains(named), "{notes:?}");
    }
}
