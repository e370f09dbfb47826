//! What a synthesis has changed in the stored rules and waits, reason by reason.

use std::sync::Arc;

use egui::{CollapsingHeader, Label, RichText, Ui};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::app::document::{Revision, hash_of};
use crate::app::workspace::Workspace;
use crate::app::{theme, widgets};
use crate::diagram::Tone;
use crate::model::syntax::{Reference, parse_expression};
use crate::model::{Expr, Project};

/// A longer list starts folded, so that the controller stays in sight.
const LONGEST_OPEN: usize = 12;

#[derive(Default)]
pub(super) struct Changes {
    /// The project when the search began, if it had a controller.
    before: Option<Arc<Project>>,
    /// With the revision that the search led to.
    found: Option<(Revision, Difference)>,
}

#[derive(Debug, Default, PartialEq)]
struct Difference {
    added: Vec<String>,
    removed: Vec<String>,
    kept: usize,
}

impl Difference {
    fn between(before: &Project, after: &Project) -> Self {
        let (old, new) = (entries(before), entries(after));
        let only_in = |these: &IndexMap<u64, String>, those: &IndexMap<u64, String>| {
            let own = these.iter().filter(|(key, _)| !those.contains_key(*key));
            Vec::from_iter(own.map(|(_, text)| text.clone()))
        };
        let added = only_in(&new, &old);
        Self {
            kept: new.len() - added.len(),
            removed: only_in(&old, &new),
            added,
        }
    }
}

/// Equal for conditions that differ only in the order of their operands, or the names of their `parts`.
fn key(text: &str, parts: &FxHashMap<&str, u64>) -> u64 {
    fn of_tree(expr: &Expr<Reference<'_>>, parts: &FxHashMap<&str, u64>) -> u64 {
        let mut operands = Vec::from_iter(expr.operands().into_iter().map(|it| of_tree(it, parts)));
        match expr {
            Expr::Atom(Reference::Own(name)) if let Some(&key) = parts.get(name.text) => {
                return key;
            }
            Expr::Atom(name) => return hash_of(&name.to_string()),
            Expr::Constant(value) => operands.push(hash_of(value)),
            Expr::Number(value) => operands.push(hash_of(value)),
            Expr::Compare(how, ..) => operands.push(hash_of(how)),
            Expr::And(_) | Expr::Or(_) | Expr::Sum(_) => operands.sort_unstable(),
            _ => {}
        }
        hash_of(&(std::mem::discriminant(expr), operands))
    }
    parse_expression(text).map_or_else(|_| hash_of(&text), |tree| of_tree(&tree, parts))
}

/// Each rule and each reason in words, under its key.
fn entries(project: &Project) -> IndexMap<u64, String> {
    let rules = project.rules.iter();
    let mut entries = IndexMap::from_iter(rules.map(|rule| (hash_of(rule), rule.to_string())));
    for wait in &project.waits {
        let mut keys = FxHashMap::default();
        for (name, meaning) in wait.parts() {
            keys.insert(name, key(meaning, &keys));
        }
        for reason in wait.reasons().0 {
            let key = hash_of(&(&wait.by, &wait.on, key(&reason, &keys)));
            entries.insert(key, format!("{}: {}", wait.by, wait.only_while(&reason)));
        }
    }
    entries
}

impl Changes {
    /// A search begins. All that it stores, or offers, is held against the controller of this moment.
    pub fn begin(&mut self, workspace: &Workspace) {
        let project = workspace.project();
        self.before = (project.rules.len() + project.waits.len() > 0).then_some(project);
    }

    /// A solution has just been stored.
    pub fn note(&mut self, workspace: &Workspace) {
        let document = &workspace.document;
        self.found = self.before.as_ref().map(|before| {
            let difference = Difference::between(before, document.project());
            (document.revision(), difference)
        });
    }

    pub fn show(&self, ui: &mut Ui, workspace: &Workspace) {
        let found = self.found.as_ref();
        let Some((_, found)) = found.filter(|(own, _)| *own == workspace.document.revision())
        else {
            return;
        };
        widgets::section(ui, "What has changed");
        let (added, removed) = (found.added.len(), found.removed.len());
        if added + removed == 0 {
            return widgets::aside(ui, "Nothing: the controller is the same as before.");
        }
        let title = format!("{added} new, {removed} gone, {} as before", found.kept);
        let header = CollapsingHeader::new(title).default_open(added + removed <= LONGEST_OPEN);
        header.show_unindented(ui, |ui| {
            let lists = [
                ("+", Tone::Good, &found.added),
                ("−", Tone::Bad, &found.removed),
            ];
            for (sign, tone, texts) in lists {
                for (place, text) in texts.iter().enumerate() {
                    widgets::lazy_block(ui, (sign, place), |ui| {
                        ui.horizontal_top(|ui| {
                            let ink = theme::tone(ui.ctx(), tone);
                            ui.label(RichText::new(sign).monospace().color(ink));
                            ui.add(Label::new(RichText::new(text).size(13.0)).wrap());
                        });
                    });
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Definition, Wait};

    #[test]
    fn reasons_are_compared_by_what_they_say_in_any_order() {
        let with = |condition: &str, name: &str, meaning: &str| Project {
            waits: vec![Wait {
                parts: vec![Definition::new(name, meaning)],
                ..Wait::new("A", "go", condition)
            }],
            ..Project::default()
        };
        let before = with("a | b & p1", "p1", "c | d");
        let renamed = Difference::between(&before, &with("p2 & b | a", "p2", "d | c"));
        assert_eq!((renamed.added.len(), renamed.kept), (0, 2));
        let changed = Difference::between(&before, &with("a | b & p1", "p1", "c"));
        assert_eq!(changed.added, ["A: go waits while b & p1"]);
        assert_eq!((changed.removed, changed.kept), (changed.added, 1));
    }
}
