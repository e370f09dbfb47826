//! The comments that describe a declaration.

use std::ops::Range;

/// No description is further from its name, in bytes.
const FURTHEST: usize = 500;
/// A longer block introduces a section or a file.
const MOST_LINES: usize = 4;

pub(super) struct Comments<'a> {
    pub text: &'a str,
    /// In ascending order, with their marks.
    pub spans: Vec<Range<usize>>,
}

impl Comments<'_> {
    /// The one that ends the line.
    pub fn beside(&self, offset: usize) -> Option<String> {
        let span = self
            .spans
            .get(self.spans.partition_point(|span| span.start < offset))?;
        let is_near = span.start - offset <= FURTHEST
            && !self.text[offset..span.start].contains(['\n', '\r']);
        is_near.then(|| self.prose([span])).flatten()
    }

    /// Those that have the lines just above to themselves.
    pub fn above(&self, mut offset: usize) -> Option<String> {
        let before = &self.spans[..self.spans.partition_point(|span| span.start < offset)];
        let adjoining = before.iter().rev().take(MOST_LINES + 1).take_while(|span| {
            let gap = &self.text[span.end..std::mem::replace(&mut offset, span.start)];
            let line = self.text[..span.start].trim_end_matches(is_blank);
            matches!(gap.trim_matches(is_blank), "\n" | "\r\n" | "\r")
                && (line.is_empty() || line.ends_with(['\n', '\r']))
        });
        let block = Vec::from_iter(adjoining);
        (block.len() <= MOST_LINES)
            .then(|| self.prose(block.into_iter().rev()))
            .flatten()
    }

    /// Without marks, rulers, and code that was commented out.
    fn prose<'s>(&self, spans: impl IntoIterator<Item = &'s Range<usize>>) -> Option<String> {
        let lines = spans
            .into_iter()
            .flat_map(|span| self.text[span.clone()].split(['\n', '\r']));
        let lines =
            lines.map(|line| line.trim_matches(|c: char| c.is_whitespace() || "/*".contains(c)));
        let lines = Vec::from_iter(
            lines.filter(|line| line.contains(char::is_alphabetic) && !line.ends_with(';')),
        );
        (!lines.is_empty()).then(|| lines.join(" "))
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() && c != '\n' && c != '\r'
}
