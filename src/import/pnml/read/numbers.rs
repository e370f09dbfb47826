//! Numbers of tokens, in the ways that tools write them. A label that holds anything else is refused.

use roxmltree::Node;

use crate::import::Read;
use crate::import::pnml::net::{MAX_TOKENS, Tokens};
use crate::import::xml::{child, content, fault, tag};
use crate::model::names::quoted;

/// The count in the label or attribute `name`, unless it is missing or blank.
pub(super) fn number(node: Node<'_, '_>, name: &str) -> Read<Option<Tokens>> {
    let mut labels = node.children().filter(|label| tag(*label) == name);
    match (labels.next(), labels.next(), node.attribute(name)) {
        (_, Some(second), _) => Err(fault(
            second,
            format!("this <{}> has two <{name}>", tag(node)),
        )),
        (Some(label), _, _) => count(label),
        (None, _, Some(text)) => parse(text, name, node),
        (None, _, None) => Ok(None),
    }
}

/// The parts of a label that are not about its looks.
pub(super) fn substance<'a, 'x>(label: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    label
        .children()
        .filter(|part| part.is_element() && !["graphics", "toolspecific"].contains(&tag(*part)))
}

/// The standard's `<text>`, older tools' `<value>`, bare text, or SNAKES's black tokens.
pub(super) fn count(label: Node<'_, '_>) -> Read<Option<Tokens>> {
    let name = tag(label);
    let parts: Vec<_> = substance(label).collect();
    let is_plain = |part: Node<'_, '_>| {
        ["text", "value"].contains(&tag(part)) && substance(part).next().is_none()
    };
    match parts[..] {
        [] if let Some(value) = label.attribute("value") => parse(value, name, label),
        [] => parse(&content(label), name, label),
        [part] if is_plain(part) => parse(&content(part), name, label),
        // A `<structure>` spells out what its `<text>` says.
        [one, other] | [other, one]
            if is_plain(one) && tag(other) == "structure" && !content(one).is_empty() =>
        {
            parse(&content(one), name, label)
        }
        [part] if let Some(count) = black_tokens(part) => limited(count, name, label).map(Some),
        [first, ..] => {
            let wrong = format!(
                "<{name}> must hold a whole number, not this <{}>",
                tag(first)
            );
            Err(fault(first, wrong + "; nets with data cannot be imported"))
        }
    }
}

fn black_tokens(node: Node<'_, '_>) -> Option<u64> {
    let mut parts = substance(node);
    match tag(node) {
        "token" => (parts.next().is_none() && content(node).is_empty()).then_some(1),
        "value" => parts
            .next()
            .filter(|_| parts.next().is_none())
            .and_then(black_tokens),
        "multiarc" | "multiset" => {
            parts.try_fold(0_u64, |sum, part| sum.checked_add(black_tokens(part)?))
        }
        "item" => {
            let times: u64 = content(child(node, "multiplicity")?).parse().ok()?;
            black_tokens(child(node, "value")?)?.checked_mul(times)
        }
        _ => None,
    }
}

/// PIPE writes `Default,1`, and a count for each further colour after it.
fn parse(text: &str, name: &str, node: Node<'_, '_>) -> Read<Option<Tokens>> {
    let wrong = || {
        let message = format!("<{name}> must be a whole number, not {}", quoted(text));
        fault(node, message)
    };
    let words: Vec<_> = text.split(',').map(str::trim).collect();
    let digits = match (&words[..], words.as_chunks()) {
        ([""], _) => return Ok(None),
        ([digits], _) => digits,
        (_, ([["Default", digits], others @ ..], []))
            if others.iter().all(|[_, count]| *count == "0") =>
        {
            digits
        }
        _ => return Err(wrong()),
    };
    let count = digits.strip_suffix(".0").unwrap_or(digits).parse();
    limited(count.map_err(|_| wrong())?, name, node).map(Some)
}

fn limited(count: u64, name: &str, node: Node<'_, '_>) -> Read<Tokens> {
    let count = Tokens::try_from(count)
        .ok()
        .filter(|&count| count <= MAX_TOKENS);
    count.ok_or_else(|| fault(node, format!("<{name}> is above the limit of {MAX_TOKENS}")))
}

pub(super) fn marking(place: Node<'_, '_>) -> Read<Tokens> {
    Ok(number(place, "initialMarking")?
        .or(number(place, "marking")?)
        .unwrap_or(0))
}
