//! The tables as people read them, whatever the markup.

use super::{Controller, Link, Tables};

pub(super) const UNRESTRICTED: &str = "Unrestricted: this controller has no rules and no waits.";

pub(super) struct Grid {
    pub headings: Vec<&'static str>,
    /// Each cell is a list of names or expressions.
    pub rows: Vec<Vec<Vec<String>>>,
}

impl Grid {
    fn new<const N: usize>(
        headings: [&'static str; N],
        rows: impl Iterator<Item = [Vec<String>; N]>,
    ) -> Self {
        Self {
            headings: headings.into(),
            rows: rows.map(Vec::from).collect(),
        }
    }

    /// Leaves out the columns with nothing in them.
    fn of_links(heading: &'static str, links: &[Link]) -> Self {
        let headings = [
            heading,
            "For rules, about",
            "For waits, about",
            "For transitions, about",
            "To synchronise on",
        ];
        let rows = links.iter().map(|link| {
            let [rules, waits, transitions] =
                [&link.for_rules, &link.for_waits, &link.for_transitions]
                    .map(|news| news.iter().cloned().collect());
            [
                vec![link.component.clone()],
                rules,
                waits,
                transitions,
                link.to_synchronise.clone(),
            ]
        });
        let mut grid = Self::new(headings, rows);
        for column in (0..headings.len()).rev() {
            if grid.rows.iter().all(|row| row[column].is_empty()) {
                grid.headings.remove(column);
                grid.rows
                    .iter_mut()
                    .for_each(|row| drop(row.remove(column)));
            }
        }
        grid
    }
}

impl Tables {
    pub(super) fn legend(&self) -> String {
        let mut legend = "An interaction gives way while the other is ready.\n\
                          The tables hold the given priorities, the rules, and all that follows by transitivity."
            .to_owned();
        if self.has_waits() {
            legend += "\nAn interaction that waits is held back by one participant, and still counts as ready.";
        }
        legend
    }
}

impl Controller {
    pub(super) fn is_unrestricted(&self) -> bool {
        self.rules.is_empty() && self.waits.is_empty()
    }

    /// Its rules, its waits and their parts, what it hears and what it tells; an empty table is left out.
    pub(super) fn grids(&self) -> impl Iterator<Item = Grid> {
        let one = |text: &String| vec![text.clone()];
        let rules = self
            .rules
            .iter()
            .map(|rule| [one(&rule.low), one(&rule.high), rule.informed_by.clone()]);
        let waits = self.waits.iter().map(|wait| {
            [
                one(&wait.on),
                one(&wait.condition),
                wait.informed_by.clone(),
            ]
        });
        let parts = self.waits.iter().flat_map(|wait| {
            (wait.parts.iter()).map(move |(name, meaning)| [one(&wait.on), one(name), one(meaning)])
        });
        [
            Grid::new(["Gives way", "To", "As told by"], rules),
            Grid::new(["Waits", "While", "As told by"], waits),
            Grid::new(["In the wait of", "The name", "Stands for"], parts),
            Grid::of_links("Hears from", &self.informed_by),
            Grid::of_links("Must inform", &self.informs),
        ]
        .into_iter()
        .filter(|grid| !grid.rows.is_empty())
    }
}
