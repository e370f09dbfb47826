//! From sets of states back to conditions that people can read.
//!
//! A condition has to hold in one set and fail in another. All other states are don't-cares, and
//! that freedom is what makes it short.

mod cover;
mod cubes;
mod diagram;
mod literal;
mod parts;
mod separate;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::Arc;

pub(crate) use self::parts::Condition;
pub(crate) use self::separate::{Separation, separate};

use self::cover::{Cover, Subject};
use self::diagram::Diagram;
use self::literal::{Text, length, negation};
use self::parts::{LINE, Parts, free_stem};
use super::{Encoding, Field, States};
use crate::model::syntax::parse_expression;
use crate::model::{Atom, Expr, Kind, System};
use crate::work::{MILLISECOND, Meter, Metered, Work};

/// Nobody reads more names than this as a list of alternatives, so it is not worth looking for.
const LONGEST_COVER: usize = 80;
/// What one way of putting a condition may cost. One that is short is also found soon.
const WORDING: Work = 10 * MILLISECOND;
/// Following two sets may cost this much for each node, which is a few times what following one does.
const WORK_PER_NODE: Work = 100;
/// Nobody would read a diagram larger than this, so it is not written out just to be measured.
const UNREADABLE: usize = 2000;
/// The project's own expressions that are tried in one condition; each costs as much as a field.
const MOST_PHRASES: usize = 16;

/// Writes conditions for one system.
pub(crate) struct Writer<'a> {
    system: &'a System,
    encoding: &'a Encoding,
    stem: String,
    /// What the project itself says, with the fields that it reads.
    phrases: Vec<(Text, BTreeSet<Field>)>,
}

impl<'a> Writer<'a> {
    /// Parts are named by `stem` and a number.
    pub fn new(
        system: &'a System,
        encoding: &'a Encoding,
        stem: &str,
        meter: &Meter<'_>,
    ) -> Metered<Self> {
        let mut definitions = Vec::from_iter(&system.definitions);
        definitions.retain(|term| term.kind == Kind::Truth);
        definitions.sort_by_key(|term| &term.name);
        let definitions = definitions
            .into_iter()
            .map(|term| (Expr::Named(Arc::clone(&term.0)), 1));
        let comparisons = system.risks.iter().flat_map(|risk| risk.when.walk());
        let comparisons = comparisons.filter(|expr| matches!(expr, Expr::Compare(..)));
        let mut phrases = Vec::new();
        meter.within(WORDING, || {
            for (text, fewest_fields) in definitions.chain(comparisons.map(|c| (c.clone(), 2))) {
                meter.charge(2 * text.walk().count())?;
                let fields: BTreeSet<_> = text
                    .atoms()
                    .into_iter()
                    .map(|&atom| Field::of(atom))
                    .collect();
                if fields.len() >= fewest_fields && can_be_quoted(system, &text) {
                    phrases.push((text, fields));
                }
            }
            Ok(())
        })?;
        Ok(Self {
            system,
            encoding,
            stem: free_stem(system, stem),
            phrases,
        })
    }

    /// A name that neither the system nor any part has.
    pub fn spare_name(&self) -> String {
        format!("{}0", self.stem)
    }

    /// The shortest of several ways to put it. It reads only the separation's fields.
    pub fn write(&self, separation: &Separation, meter: &Meter<'_>) -> Metered<Condition> {
        let Separation { fields, yes, no } = separation;
        let phrases = self.phrases.iter();
        let phrases = phrases.filter(|(_, read)| read.is_subset(fields));
        let phrases: Vec<&Text> = phrases.map(|(text, _)| text).take(MOST_PHRASES).collect();
        if let Some(Some(text)) =
            meter.within(WORDING, || self.in_a_word(&phrases, yes, no, meter))?
        {
            return Ok(Parts::new(&self.stem).finish(text));
        }
        if let Some(text) = self.by_cubes(yes, no, meter)? {
            return Ok(Parts::new(&self.stem).finish(text));
        }
        let mut best = self.by_diagram(yes, no, meter)?;
        let plain: Vec<Subject> = fields.iter().map(|&field| self.subject(field)).collect();
        let mut rich = plain.clone();
        rich.extend(arithmetic(&plain));
        rich.extend(phrases.into_iter().cloned().map(Subject::Truth));
        let vocabularies = [Some(&plain), (rich.len() > plain.len()).then_some(&rich)];
        let mut to_beat = best.length() + 1;
        for subjects in vocabularies.into_iter().flatten() {
            for is_negated in [false, true] {
                let cover = Cover {
                    system: self.system,
                    encoding: self.encoding,
                    subjects,
                    yes: if is_negated { no } else { yes },
                    no: if is_negated { yes } else { no },
                    meter,
                };
                let most = LONGEST_COVER.min(3 * to_beat);
                let text = meter.within(WORDING, || cover.text(most))?.flatten();
                if let Some(text) = text.filter(|text| length(text) < to_beat) {
                    to_beat = length(&text);
                    let text = if is_negated { negation(text) } else { text };
                    best = Parts::new(&self.stem).finish(text);
                }
                if to_beat <= 1 {
                    return Ok(best);
                }
            }
        }
        Ok(best)
    }

    fn in_a_word(
        &self,
        phrases: &[&Text],
        yes: &States,
        no: &States,
        meter: &Meter<'_>,
    ) -> Metered<Option<Text>> {
        let opposites = phrases.iter().map(|&text| negation(text.clone()));
        for text in phrases.iter().map(|&text| text.clone()).chain(opposites) {
            let states = self.encoding.satisfying(&text, meter)?;
            if !no.intersects(&states, meter)? && !yes.intersects(&states.not(), meter)? {
                return Ok(Some(text));
            }
        }
        Ok(None)
    }

    /// A list of alternatives, if the diagram would be unreadable and the list is far shorter.
    fn by_cubes(&self, yes: &States, no: &States, meter: &Meter<'_>) -> Metered<Option<Text>> {
        let size = yes.size().min(no.size());
        if size <= UNREADABLE {
            return Ok(None);
        }
        for (sets, is_negated) in [([no, yes], true), ([yes, no], false)] {
            let list = || cubes::alternatives(self.system, self.encoding, sets, size / 2, meter);
            if let Some(Some(text)) = meter.within(WORK_PER_NODE * size as Work, list)? {
                return Ok(Some(if is_negated { negation(text) } else { text }));
            }
        }
        Ok(None)
    }

    /// Following both sets at once is usually shortest, but only following one is sure to be quick.
    fn by_diagram(&self, yes: &States, no: &States, meter: &Meter<'_>) -> Metered<Condition> {
        let (not_yes, not_no) = (yes.not(), no.not());
        let follow = |sets| Diagram::following(self.system, self.encoding, sets, meter);
        let budget = WORDING + WORK_PER_NODE * (yes.size() + no.size()) as Work;
        let both = meter.within(budget, || follow([yes, no]))?;
        let one = follow(if yes.size() <= no.size() {
            [yes, &not_yes]
        } else {
            [&not_no, no]
        })?;
        match both {
            Some(both) if both.size().max(one.size()) <= UNREADABLE => {
                let (both, one) = (
                    both.written(&self.stem, meter)?,
                    one.written(&self.stem, meter)?,
                );
                Ok(if both.length() < one.length() {
                    both
                } else {
                    one
                })
            }
            Some(both) if both.size() < one.size() => both.written(&self.stem, meter),
            _ => one.written(&self.stem, meter),
        }
    }

    fn subject(&self, field: Field) -> Subject {
        match field {
            Field::Location(component) => Subject::Place(component),
            Field::Variable(variable) => {
                let text = Expr::Atom(Atom::Variable(variable));
                match self.system.variables[variable].range {
                    Some(_) => Subject::Number(text),
                    None => Subject::Truth(text),
                }
            }
        }
    }
}

/// Whether a file can still hold it inside the brackets that a condition may put around it.
fn can_be_quoted(system: &System, text: &Text) -> bool {
    let [open, close] = ["(", ")"].map(|bracket| bracket.repeat(2 * LINE));
    parse_expression(&format!("{open}{}{close}", system.spell_expr(text, None))).is_ok()
}

/// Counters mostly matter by their total, or two of them by their difference.
fn arithmetic(subjects: &[Subject]) -> Vec<Subject> {
    let counters = subjects.iter().filter_map(|subject| match subject {
        Subject::Number(text) => Some(text.clone()),
        _ => None,
    });
    let counters: Vec<Text> = counters.collect();
    let difference = match &counters[..] {
        [] | [_] => return Vec::new(),
        [a, b] => Some(vec![a.clone(), Expr::Negative(Box::new(b.clone()))]),
        _ => None,
    };
    let sums = difference.into_iter().chain([counters]);
    sums.map(|terms| Subject::Number(Expr::Sum(terms)))
        .collect()
}
