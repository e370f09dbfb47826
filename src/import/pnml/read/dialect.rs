//! What tools add to the PNML of place/transition nets. An addition that is known to change a net's
//! behaviour is refused, and any other that is not read is named, so that nothing is lost in silence.

use std::collections::BTreeSet;

use roxmltree::Node;

use super::{arcs, property};
use crate::import::Read;
use crate::import::xml::{content, fault, tag};
use crate::model::names::listed;

const COLOURED: &str = "the net is coloured; unfold it into a place/transition net first";
const COLOURED_TAGS: &str = "hlinitialMarking hlinscription condition declaration";
const COLOURED_TYPES: [&str; 5] = ["symmetricnet", "highlevel", "hlpn", "colo", "hlcore"];

/// Parts of the names under which tools keep time, chance and priorities.
const TIMING: &str =
    "delay rate time priorit urgent server distribution probabilit invariant interval";

/// What has no bearing on behaviour, wherever it stands: looks, comments, and questions for a tool to answer.
const INERT: &str = "id name graphics orientation arcpath angle label labels description documentation comment \
    position positionX positionY dimension offset nameOffsetX nameOffsetY markingOffsetX markingOffsetY displayName \
    tokengraphics bounds scale treeWidth treeWidthRight treeHeightRight verticalLayout treePanelVisible \
    overviewPanelVisible displayProbabilityOn displayProbabilityPosition invisible activity localNodeID \
    query k-bound feature stategroup";

/// What WoPeD notes for its own views. Its operators are spelled out as plain transitions.
const WOPED: &str = "operator trigger subprocess timeUnit resources transitionResource simulations partnerLinks variables";

/// Settings that every element has in some tool, with the value at which they do nothing.
const NEUTRAL: [(&str, &str); 10] = [
    ("time", "0"),
    ("probability", "1.0"),
    ("priority", "0"),
    ("urgent", "false"),
    ("infiniteServer", "false"),
    ("tagged", "false"),
    ("invariant", "< inf"),
    ("guard", "true"),
    ("guard", "True"),
    ("guard", ""),
];

/// The children and attributes that are read; `None` if the element itself is not.
fn vocabulary(element: &str) -> Option<&'static str> {
    Some(match element {
        "toolspecific" => "tool version",
        "place" => "initialMarking marking finalMarking capacity",
        "transition" => "player",
        "referencePlace" | "referenceTransition" => "ref",
        "finalmarkings" => "marking",
        // PIPE declares its one kind of token. A second is refused where it is counted.
        "token" | "tokenclass" => "enabled red green blue",
        arc if arcs::TAGS.contains(&arc) => "source target inscription weight type arctype",
        _ => return None,
    })
}

/// `objects` are the elements of `net`, from all its pages.
pub(super) fn review(
    net: Node<'_, '_>,
    objects: &[Node<'_, '_>],
    notes: &mut Vec<String>,
) -> Read<()> {
    let beside = net.parent().into_iter().flat_map(|file| file.children());
    let beside = beside.filter(|node| node.is_element() && tag(*node) != "net");
    let mut unread = BTreeSet::new();
    for object in objects.iter().copied().chain(beside) {
        let mut parts = std::iter::once(object).chain(object.children());
        if let Some(sign) = parts.find(|node| is_among(COLOURED_TAGS, tag(*node))) {
            return Err(fault(sign, COLOURED));
        }
        let left = unread_parts(object);
        if let Some(cause) = refusal(object, &left) {
            return Err(fault(object, cause));
        }
        unread.extend(left.into_iter().map(|part| part.name));
        if arcs::interval(object).is_some_and(|ages| !ages.replace(' ', "").starts_with("[0,inf)"))
        {
            unread.insert("interval");
        }
    }
    let kind = net.attribute("type").unwrap_or_default().to_lowercase();
    if COLOURED_TYPES.iter().any(|word| kind.contains(word)) {
        return Err(fault(net, COLOURED));
    }
    let is_timing = |name: &&str| {
        TIMING
            .split(' ')
            .any(|word| name.to_lowercase().contains(word))
    };
    let (timing, others): (Vec<_>, Vec<_>) = unread.into_iter().partition(is_timing);
    for (names, remark) in [
        (
            timing,
            "the net is read without time, chance and priorities, so it may do more than in its own tool",
        ),
        (
            others,
            "place/transition nets have no such thing, so make sure that the net means the same without",
        ),
    ] {
        let names: Vec<_> = names.into_iter().map(|name| format!("<{name}>")).collect();
        if !names.is_empty() {
            notes.push(format!("Dropped {}: {remark}.", listed(&names)));
        }
    }
    Ok(())
}

/// An element or attribute that nothing reads.
struct Unread<'a> {
    name: &'a str,
    /// The names, values and texts inside it.
    words: Vec<String>,
}

impl<'a> Unread<'a> {
    fn element(node: Node<'a, '_>) -> Self {
        let mut words = Vec::new();
        let is_telling = |part: &Node<'_, '_>| part.is_element() && !is_among(INERT, tag(*part));
        for part in node.descendants().filter(is_telling) {
            words.extend(part.attributes().map(|it| it.value().to_owned()));
            words.push(content(part));
            if part != node && !is_among("text value", tag(part)) {
                words.push(tag(part).to_owned());
            }
        }
        words.retain(|word| !word.is_empty());
        Self {
            // ProM keeps its settings as `<property key="priority">`.
            name: node.attribute("key").unwrap_or(tag(node)),
            words,
        }
    }

    fn word(name: &'a str, word: &str) -> Self {
        let words = vec![word.trim().to_owned()];
        Self { name, words }
    }

    fn is_neutral(&self) -> bool {
        let value = self.words.last().map_or("", String::as_str);
        is_among(INERT, self.name) || NEUTRAL.contains(&(self.name, value))
    }
}

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

fn unread_parts<'a>(object: Node<'a, '_>) -> Vec<Unread<'a>> {
    let is_nupn = tag(object) == "toolspecific" && object.attribute("tool") == Some("nupn");
    if is_nupn || is_among(INERT, tag(object)) {
        return Vec::new();
    }
    let Some(known) = vocabulary(tag(object)) else {
        return vec![Unread::element(object)];
    };
    let attributes = object.attributes().filter(|it| !is_among(known, it.name()));
    let mut parts = Vec::from_iter(attributes.map(|it| Unread::word(it.name(), it.value())));
    for part in object.children().filter(Node::is_element) {
        match tag(part) {
            "toolspecific" => parts.extend(unread_parts(part)),
            name if is_among(known, name) => {
                let tools = part.children().filter(|tool| tag(*tool) == "toolspecific");
                parts.extend(tools.flat_map(unread_parts));
            }
            name if object.attribute("tool") == Some("WoPeD") && is_among(WOPED, name) => {}
            "type" if part.attribute("domain") == Some("universal") => {}
            _ => parts.push(Unread::element(part)),
        }
    }
    if !content(object).is_empty() {
        parts.push(Unread::word(tag(object), &content(object)));
    }
    parts.retain(|part| !part.is_neutral());
    parts
}

/// Why the net would behave differently if this element were read without its `unread` parts.
fn refusal(object: Node<'_, '_>, unread: &[Unread<'_>]) -> Option<String> {
    let says = |test: fn(&str) -> bool| {
        let mut switched_on = unread.iter().filter(|part| part.words != ["false"]);
        switched_on.find(|part| test(part.name) || part.words.iter().any(|word| test(word)))
    };
    let cause = match tag(object) {
        arc if arcs::TAGS.contains(&arc) => {
            let part = says(arcs::is_special)?.name;
            return Some(format!(
                "<{part}> marks this as an inhibitor, reset or read arc in a way that is not known; \
                 write its kind as <type value=\"inhibitor\"/>, `reset` or `read`"
            ));
        }
        "net" | "instance" | "module" => {
            "subnets and modules cannot be imported; flatten the net first"
        }
        "shared-place" | "shared-transition" => {
            "nets that share places or transitions cannot be imported; export them as one PNML net first"
        }
        "transition" if unread.iter().any(|part| part.name == "guard") => {
            "this transition has a guard; nets with data cannot be imported"
        }
        "transition" if says(|word| word.eq_ignore_ascii_case("xor")).is_some() => {
            "this transition chooses among its arcs; draw one transition for each choice"
        }
        "referencePlace"
            if (object.children()).any(|it| is_among("initialMarking marking", tag(it))) =>
        {
            "a reference cannot have a marking; give it to the place itself"
        }
        other if other.ends_with("Arc") || property(object, "source").is_some() => {
            return Some(format!(
                "<{other}> cannot be imported; write it as plain <arc>s"
            ));
        }
        _ => return None,
    };
    Some(cause.to_owned())
}
