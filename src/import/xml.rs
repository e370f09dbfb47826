//! Parses XML within the limits, and reads the ways in which PNML tools write a label.

use roxmltree::{Document, Node, ParsingOptions};

use crate::import::{Fault, Place, Read, SECTIONS};

pub(super) fn parse(text: &str) -> Read<Document<'_>> {
    check_nesting(text)?;
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    Document::parse_with_options(text, options)
        .map_err(|error| Fault::whole(format!("this is not well-formed XML: {error}")))
}

/// The parser recurses, so depth is measured before it runs.
fn check_nesting(text: &str) -> Read<()> {
    let (mut depth, mut at) = (0_usize, 0);
    while let Some(start) = text[at..].find('<').map(|offset| at + offset) {
        let rest = &text[start..];
        let skipped = [
            ("<!--", "-->"),
            ("<![CDATA[", "]]>"),
            ("<?", "?>"),
            ("<!", "!"),
        ];
        if let Some((_, end)) = skipped.iter().find(|(open, _)| rest.starts_with(open)) {
            at = rest
                .find(end)
                .map_or(text.len(), |offset| start + offset + end.len());
            continue;
        }
        let tag = &rest[..tag_length(rest)];
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with("/>") {
            depth += 1;
        }
        SECTIONS.check(depth, Place::at(start))?;
        at = start + tag.len();
    }
    Ok(())
}

fn tag_length(text: &str) -> usize {
    let mut quote = None;
    let end = text.bytes().position(|byte| {
        match quote {
            Some(open) if open == byte => quote = None,
            None if byte == b'"' || byte == b'\'' => quote = Some(byte),
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.map_or(text.len(), |end| end + 1)
}

pub(super) fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

pub(super) fn child<'a, 'x>(node: Node<'a, 'x>, name: &str) -> Option<Node<'a, 'x>> {
    node.children().find(|child| tag(*child) == name)
}

/// An element's own text, even if a comment cuts it in two.
pub(super) fn content(node: Node<'_, '_>) -> String {
    let texts = node.children().filter(Node::is_text);
    let text = String::from_iter(texts.filter_map(|part| part.text()));
    text.trim().to_owned()
}

/// The value of the label `name`: the standard's `<text>`, older tools' `<value>`, or bare text. `None` if empty.
pub(super) fn label(node: Node<'_, '_>, name: &str) -> Option<String> {
    let label = child(node, name)?;
    let holder = child(label, "text").or_else(|| child(label, "value"));
    let value = label.attribute("value").map(str::to_owned);
    let value = value.unwrap_or_else(|| content(holder.unwrap_or(label)));
    (!value.is_empty()).then_some(value)
}

pub(super) fn fault(node: Node<'_, '_>, message: impl Into<String>) -> Fault {
    Place::at(node.range().start).refuse(message)
}
