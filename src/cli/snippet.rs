//! A problem in a file, shown with its line and a caret.

use std::io::IsTerminal;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use giveway::Position;

/// An expression is looked for only this many bytes after the start of its element.
const REACH: usize = 2000;

/// The line at `at`, marked there; or at the faulty part of `culprit`, if the file spells it so.
pub(super) fn show(
    source: &str,
    at: Position,
    culprit: Option<(&str, Range<usize>)>,
) -> Option<String> {
    let before: usize = source
        .split_inclusive('\n')
        .take(at.line.checked_sub(1)?)
        .map(str::len)
        .sum();
    let (offset, first) = source[before..]
        .char_indices()
        .nth(at.column.checked_sub(1)?)?;
    let start = before + offset;
    let nearby = &source[start..source.floor_char_boundary(start + REACH)];
    let within = culprit.and_then(|(text, part)| {
        let quoted = start + nearby.find(&format!("\"{text}\""))? + 1;
        Some(quoted + part.start..quoted + part.end)
    });
    let span = within.unwrap_or(start..start + first.len_utf8());
    source.get(span.clone())?;
    let snippet = Snippet::source(source).annotation(AnnotationKind::Primary.span(span));
    let renderer = if std::io::stderr().is_terminal() {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    Some(renderer.render(&[Group::with_level(Level::ERROR).element(snippet)]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caret_stands_under_the_faulty_part() {
        let source = "größe\n  (guard: \"é & n > 1\")\n";
        let culprit = ("é & n > 1", 5..6);
        let shown = show(source, Position { line: 2, column: 3 }, Some(culprit)).unwrap();
        let column = |sign| {
            shown
                .lines()
                .find_map(|line| line.chars().position(|c| c == sign))
        };
        assert_eq!(column('^').unwrap(), column('n').unwrap(), "{shown}");
    }
}
