//! A wait as a list of *reasons*: the operands of its outermost `|`, any of which holds it back.
//!
//! A reason that is only the name of one of the wait's parts gives way to what that stands for. The
//! text of a wait and its resolved form are split by one function, so their reasons match by number.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Reference, Tree, parse_expression};
use super::{Atom, ComponentId, Controller, Definition, Expr, Hold, System, Wait};

/// One line of a wait that is set out for reading.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct WaitLine {
    pub says: Says,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Says {
    /// `start waits while B.n == 3`: the wait has one reason.
    All,
    /// `start waits while`
    Heading,
    Reason(usize),
    /// `where part1 is …`
    Part,
}

impl Says {
    /// What stands in the margin, if the line has one.
    pub fn margin(self) -> Option<&'static str> {
        match self {
            Self::All | Self::Heading => None,
            Self::Reason(1..) => Some("or"),
            Self::Reason(0) | Self::Part => Some(""),
        }
    }
}

/// `meaning` gives what an expression stands for, if it is the name of a part.
fn alternatives<'e, A>(
    condition: &'e Expr<A>,
    meaning: impl Fn(&'e Expr<A>) -> Option<&'e Expr<A>>,
) -> Vec<&'e Expr<A>> {
    let (mut open, mut entered, mut found) = (vec![condition], FxHashSet::default(), Vec::new());
    while let Some(expr) = open.pop() {
        match (expr, meaning(expr)) {
            (Expr::Or(operands), _) => open.extend(operands.iter().rev()),
            (_, Some(part)) if entered.insert(std::ptr::from_ref(part)) => open.push(part),
            (_, Some(_)) => {}
            (_, None) => found.push(expr),
        }
    }
    if found.is_empty() {
        found.push(condition);
    }
    found
}

impl Wait {
    /// Its reasons, and the parts that those still name, the outermost first. A condition that
    /// cannot be read is one reason.
    pub(crate) fn reasons(&self) -> (Vec<String>, Vec<&Definition>) {
        let Ok(condition) = parse_expression(&self.condition) else {
            return (
                vec![self.condition.clone()],
                self.parts.iter().rev().collect(),
            );
        };
        let parts = self.parts.iter();
        let parts = parts.filter_map(|part| Some((&*part.name, parse_expression(&part.is).ok()?)));
        let parts = FxHashMap::from_iter(parts);
        let reasons = alternatives(&condition, |expr| match expr {
            Expr::Atom(Reference::Own(name)) => parts.get(name.text),
            _ => None,
        });
        let (mut open, mut named) = (reasons.clone(), FxHashSet::default());
        while let Some(expr) = open.pop() {
            for atom in expr.atoms() {
                if let Reference::Own(name) = atom
                    && named.insert(name.text)
                {
                    open.extend(parts.get(name.text));
                }
            }
        }
        let left = self.parts.iter().rev();
        let left = left.filter(|part| named.contains(&*part.name)).collect();
        (reasons.into_iter().map(Tree::text).collect(), left)
    }

    /// The same wait, for one reason alone.
    pub(crate) fn only_while(&self, reason: &str) -> Self {
        Self::new(&self.by, &self.on, reason)
    }

    /// All of it, one reason or part a line.
    pub(crate) fn set_out(&self) -> Vec<WaitLine> {
        let (reasons, parts) = self.reasons();
        let line = |says, text| WaitLine { says, text };
        let mut lines = Vec::new();
        if let [only] = &reasons[..] {
            lines.push(line(Says::All, self.only_while(only).to_string()));
        } else {
            lines.push(line(Says::Heading, format!("{} waits while", self.on)));
            let reasons = reasons.into_iter().enumerate();
            lines.extend(reasons.map(|(k, text)| line(Says::Reason(k), text)));
        }
        let parts = parts.into_iter();
        lines.extend(parts.map(|it| line(Says::Part, format!("where {} is {}", it.name, it.is))));
        lines
    }

    /// One wait for each reason, which together hold back the same. One that needs its parts stays whole.
    pub(crate) fn split(&self) -> Vec<Self> {
        match self.reasons() {
            (reasons, parts) if parts.is_empty() && self.each.is_empty() => {
                reasons.iter().map(|text| self.only_while(text)).collect()
            }
            _ => vec![self.clone()],
        }
    }

    /// The inverse of [`Self::split`]: one wait for each component and interaction, where that can be.
    pub(crate) fn joined(waits: &[Self]) -> Vec<Self> {
        let (mut reasons, mut whole) = (IndexMap::<_, Vec<_>>::new(), Vec::new());
        for wait in waits {
            match parse_expression(&wait.condition) {
                Ok(reason) if wait.parts.is_empty() => {
                    let own = reasons.entry((&wait.by, &wait.on)).or_default();
                    own.push(reason);
                }
                _ => whole.push(wait.clone()),
            }
        }
        let join = |((by, on), reasons)| Self::new(by, on, Tree::Or(reasons).text());
        reasons.into_iter().map(join).chain(whole).collect()
    }
}

impl Hold {
    /// Numbered as [`Wait::reasons`] numbers them.
    pub fn reasons(&self) -> Vec<&Expr<Atom>> {
        let own = FxHashSet::from_iter(self.parts.iter().map(|part| &part.name));
        alternatives(&self.condition, |expr| match expr {
            Expr::Named(named) if own.contains(&named.name) => Some(&named.expr),
            _ => None,
        })
    }

    /// The wait as it is written, for one reason alone.
    pub fn spell_reason(&self, system: &System, reason: &Expr<Atom>) -> Wait {
        system.spell_wait(&Self {
            condition: reason.clone(),
            parts: Vec::new(),
            ..*self
        })
    }
}

impl Controller {
    /// For each [link](System::link) that it relies on, the rules and reasons that do, in words.
    pub fn needs(&self, system: &System) -> BTreeMap<(ComponentId, ComponentId), Vec<String>> {
        let mut needs = BTreeMap::<_, Vec<String>>::new();
        let mut note = |arrows: &mut dyn Iterator<Item = _>, text: String| {
            for link in FxHashSet::from_iter(arrows.map(|arrow| system.link(arrow))) {
                needs.entry(link).or_default().push(text.clone());
            }
        };
        for rule in &self.rules {
            let (low, high) = (system.spell_side(&rule.low), system.spell_side(&rule.high));
            let mut arrows = system.needed_arrows(rule.low.label, rule.high.label);
            note(&mut arrows, format!("{low} gives way to {high}"));
        }
        for wait in &self.waits {
            for reason in wait.reasons() {
                let read = system.read_by(reason).into_iter();
                let text = wait.spell_reason(system, reason).to_string();
                note(&mut read.map(|from| (from, wait.by)), text);
            }
        }
        needs
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Project;

    fn wait(condition: &str, parts: &[(&str, &str)]) -> Wait {
        let parts = parts.iter().map(|&(name, is)| Definition::new(name, is));
        Wait {
            parts: parts.collect(),
            ..Wait::new("Left", "startL", condition)
        }
    }

    #[test]
    fn the_text_and_the_resolved_wait_have_the_same_reasons() {
        let system = System::new(&Project::from_ron(crate::testing::TWO_WORKERS).unwrap()).unwrap();
        let parts = [
            ("p", "Left@idle | Right@idle"),
            ("q", "Left@busy & p | Right@busy"),
        ];
        for (condition, expected, named) in [
            ("Left@idle", &["Left@idle"][..], 0),
            (
                "p | (Left@busy | p)",
                &["Left@idle", "Right@idle", "Left@busy"],
                0,
            ),
            ("q or !p", &["Left@busy & p", "Right@busy", "!p"], 1),
            ("q & p", &["q & p"], 2),
            ("(p -> Left@busy) | true", &["p -> Left@busy", "true"], 1),
        ] {
            let wait = wait(condition, &parts);
            let (reasons, left) = wait.reasons();
            assert_eq!(reasons, expected);
            assert_eq!(left.len(), named, "{condition}");
            let controller = system.resolve_controller(&[], &[wait]).unwrap();
            let hold = &controller.waits[0];
            let resolved = hold.reasons().into_iter();
            let resolved = resolved.map(|reason| hold.spell_reason(&system, reason).condition);
            assert_eq!(Vec::from_iter(resolved), expected);
        }
    }

    #[test]
    fn a_faulty_wait_is_still_set_out() {
        assert_eq!(wait("a |", &[]).set_out()[0].text, "startL waits while a |");
        assert_eq!(wait("p", &[("p", "p")]).set_out()[1].text, "where p is p");
    }

    #[test]
    fn splitting_and_joining_keep_the_meaning() {
        let whole = wait("(a -> b) | c & d", &[]);
        assert_eq!(whole.split(), [wait("a -> b", &[]), wait("c & d", &[])]);
        assert_eq!(Wait::joined(&whole.split()), [whole]);
        let named = wait("a & p | b", &[("p", "c | d")]);
        assert_eq!(Wait::joined(&named.split()), [named]);
    }
}
