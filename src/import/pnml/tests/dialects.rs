//! What tools add to PNML is read, refused or named.

use super::*;

/// A net in which `t` fires once, with more in its page.
fn with_more(more: &str) -> String {
    net("a* b c*; t; a>t t>b c>t t>c").replace("</page>", &format!("{more}</page>"))
}

fn states(text: &str) -> usize {
    space(&imported(text).project).states.len()
}

pub(super) const TAPAAL: &str = "<pnml><net active='false' id='off'/><net active='true' id='on' type='P/T net'>
<place id='a' name='stock' initialMarking='6' invariant='&lt; inf' positionX='1' positionY='2'/><place id='b' initialMarking='0'/>
<transition id='t' player='1' priority='0' urgent='false' infiniteServer='false' angle='0'/>
<arc id='1' source='a' target='t' type='timed' inscription='[0,inf)' weight='2'><arcpath id='0'/></arc>
<arc id='2' source='t' target='b' type='normal' inscription='1' weight='3'/>
<arc id='3' source='b' target='t' type='tapnInhibitor' inscription='[0,inf)' weight='4'/></net><k-bound bound='3'/></pnml>";

pub(super) const SNAKES: &str = "<pnml><net id='n'><place id='a'><type domain='universal'/><initialMarking><multiset>
<item><value><token/></value><multiplicity>5</multiplicity></item></multiset></initialMarking></place>
<place id='key'><initialMarking><text>1</text></initialMarking></place><place id='stop'/><transition id='t'/>
<arc source='a' target='t'><inscription><multiarc><value><token/></value><value><token/></value></multiarc></inscription></arc>
<arc source='key' target='t'><inscription><test><value><token/></value></test></inscription></arc>
<arc source='stop' target='t'><inscription><inhibitor><annotation><value><token/></value></annotation>
<condition><expression>True</expression></condition></inhibitor></inscription></arc></net></pnml>";

pub(super) const WOPED: &str = "<pnml><net id='n'><place id='i'><initialMarking><text>1</text></initialMarking></place><place id='o'/>
<transition id='s'><toolspecific tool='WoPeD'><subprocess>true</subprocess><time>0</time><timeUnit>1</timeUnit></toolspecific></transition>
<arc source='i' target='s'/><arc source='s' target='o'/>
<page id='s'><net><place id='i'/><place id='o'/><place id='m'/><transition id='first'/>
  <transition id='ss'><toolspecific tool='WoPeD'><subprocess>true</subprocess></toolspecific></transition>
  <arc source='i' target='first'/><arc source='first' target='m'/><arc source='m' target='ss'/><arc source='ss' target='o'/>
  <page id='ss'><net><place id='m'/><place id='o'/><transition id='second'/><arc source='m' target='second'/><arc source='second' target='o'/>
</net></page></net></page></net></pnml>";

#[test]
fn tapaal_has_weights_players_and_ages() {
    let Imported { project, notes, .. } = imported(TAPAAL);
    assert_eq!(
        (states(TAPAAL), &project.uncontrollable[..]),
        (3, &["t".to_owned()][..])
    );
    assert!(!notes.concat().contains("Dropped"), "{notes:?}");
    let notes = imported(&TAPAAL.replacen("[0,inf)", "[2,5]", 1))
        .notes
        .concat();
    assert!(
        notes.contains("<interval>: the net is read without time"),
        "{notes}"
    );
    assert!(
        refusal(&TAPAAL.replace("<k-bound", "<shared-place name='b'/><k-bound"))
            .contains("share places")
    );
}

#[test]
fn snakes_is_read_as_far_as_its_tokens_are_black() {
    assert_eq!(states(SNAKES), 3);
    let stopped = changed(SNAKES, "id='stop'", "id='stop' initialMarking='1'");
    assert_eq!(states(&stopped), 1);
    let table = "
        <token/>             | <object type='int'>3</object>
        <multiarc>           | <multiarc><variable>x</variable>
        >True<               | >x &gt; 1<
        <transition id='t'/> | <transition id='t'><guard><expression>False</expression></guard></transition>
    ";
    for [old, new] in rows(table) {
        let refusal = refusal(&changed(SNAKES, old, new));
        assert!(refusal.contains("nets with data"), "{new}");
    }
}

#[test]
fn subprocesses_take_the_place_of_their_transitions() {
    let Imported { project, notes, .. } = imported(WOPED);
    let steps = [("i", "first", "m"), ("m", "second", "o")];
    assert_eq!(
        project.components[0].transitions,
        steps.map(|(from, on, to)| Transition::new(from, on, to))
    );
    assert_eq!(project.components[0].finals, ["o"]);
    assert_eq!(notes.len(), 1, "{notes:?}");
}

#[test]
fn additions_that_change_the_behaviour_are_refused() {
    let table = "
        <transportArc source='c' target='t'/>                                        | <transportArc>
        <arc source='c' target='t'><toolspecific><type>inhibitor</type></toolspecific></arc> | inhibitor
        <arc source='c' target='t' inhibitor='true'/>                                | inhibitor
        <arc source='c' target='t'><kind><text>reset</text></kind></arc>             | <kind>
        <arc source='c' target='t'><type><inhibitor/></type></arc>                   | type
        <arc source='c' target='t' type='reset'><type value='test'/></arc>           | two different types
        <arc source='c' target='t'><inscription><flush>x</flush></inscription></arc> | <flush>
        <arc source='c' target='t'><inscription><text>1</text><inhibitor/></inscription></arc> | whole number
        <place id='d'><initialMarking>1</initialMarking><initialMarking>2</initialMarking></place> | two <initialMarking>
        <place id='d'><initialMarking><value>Default,1,Red,2</value></initialMarking></place> | whole number
        <place id='d' initialMarking='3' capacity='2'/>                              | capacity is 2
        <instance ref='m'/>                                                          | flatten
        <page id='t'><net id='inner'><place id='d'/></net></page>                    | flatten
        <transition id='u' guard='x &gt; 5'/>                                        | guard
        <transition id='u'><type><text>XOR</text></type></transition>                | chooses
        <transition id='u' player='2'/>                                              | player
        <referencePlace id='r' ref='b'><initialMarking>1</initialMarking></referencePlace> | marking
    ";
    for [more, cause] in rows(table) {
        let refusal = refusal(&with_more(more));
        assert!(refusal.contains(cause), "{more}: {refusal}");
    }
}

#[test]
fn other_additions_are_read() {
    let table = "
        <arc source='a' target='t' type='read'/>                                    | 2
        <arc source='a' target='t' type='read' weight='2'/>                         | 1
        <inhibitorArc source='c' target='t'/>                                       | 1
        <arc source='c' target='t'><arctype><text>inhibitor</text></arctype><inscription><text>2</text></inscription></arc> | 2
        <place id='d'><marking>1</marking></place><inputArc source='d' target='t'/> | 2
        <place id='d' capacity='1'/><arc source='t' target='d' weight='2'/>         | 1
        <place id='d' capacity='0'/><arc source='t' target='d' weight='2'/>         | 2
    ";
    for [more, expected] in rows(table) {
        assert_eq!(states(&with_more(more)).to_string(), expected, "{more}");
    }
}

#[test]
fn the_rest_is_named() {
    let table = "
        <place id='d' hue='red'><queue>3</queue></place>                        | Dropped <hue>, <queue>: place/transition nets have no
        <place id='d'><toolspecific tool='x'><capacity>3</capacity></toolspecific></place> | <capacity>
        <toolspecific tool='x'><priorities>t &gt; u</priorities></toolspecific> | <priorities>: the net is read without
        <toolspecific tool='x'>step semantics</toolspecific>                    | <toolspecific>
        <transition id='u'><toolspecific tool='WoPeD'><time>5</time></toolspecific></transition> | <time>
    ";
    for [more, named] in rows(table) {
        let notes = imported(&with_more(more)).notes;
        assert!(notes[0].contains(named), "{notes:?}");
    }
}
