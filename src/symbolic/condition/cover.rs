//! A condition as an irredundant sum of prime implicants, by *expand* and *irredundant* as in
//! Espresso (Brayton et al., 1984): widen an uncovered state as far as the off-set allows, repeat,
//! and drop the terms that others cover. Shared literals are then factored out.

use super::literal::{Text, all, among, any, between, length, negation};
use crate::explicit::State;
use crate::model::{Atom, Bounds, ComponentId, Expr, System};
use crate::symbolic::{Encoding, States};
use crate::work::{Meter, Metered};

/// What a literal speaks of.
#[derive(Clone)]
pub(super) enum Subject {
    Place(ComponentId),
    Truth(Text),
    Number(Text),
}

struct Literal<'a> {
    subject: &'a Subject,
    text: Text,
    states: States,
}

pub(super) struct Cover<'a> {
    pub system: &'a System,
    pub encoding: &'a Encoding,
    /// Together they tell `yes` from `no`. An alternative does without the earlier ones if it can.
    pub subjects: &'a [Subject],
    pub yes: &'a States,
    pub no: &'a States,
    pub meter: &'a Meter<'a>,
}

impl<'a> Cover<'a> {
    /// `None` if it takes more than `most` names, before those in common are taken out.
    pub fn text(&self, most: usize) -> Metered<Option<Text>> {
        let meter = self.meter;
        let mut alternatives = Vec::new();
        let mut left = self.yes.clone();
        let mut names = 0;
        while let Some(seed) = self.encoding.pick(&left) {
            let mut literals = self.needed_around(&seed)?;
            for index in 0..literals.len() {
                let others = literals.iter().enumerate().filter(|&(at, _)| at != index);
                let others = self.meet(others.map(|(_, literal)| literal))?;
                self.widen(&mut literals[index], &others, &seed)?;
            }
            names += literals.iter().map(|l| length(&l.text)).sum::<usize>();
            if names > most {
                return Ok(None);
            }
            let states = self.meet(literals.iter())?;
            left = left.minus(&states, meter)?;
            let texts: Vec<Text> = literals.into_iter().map(|literal| literal.text).collect();
            alternatives.push((texts, states));
        }
        for index in (0..alternatives.len()).rev() {
            let candidate = alternatives.remove(index);
            let mut alone = self.yes.and(&candidate.1, meter)?;
            for (_, states) in &alternatives {
                alone = alone.minus(states, meter)?;
            }
            if !alone.is_empty() {
                alternatives.insert(index, candidate);
            }
        }
        let texts = alternatives.into_iter().map(|(texts, _)| texts);
        Ok(Some(factored(texts.collect())))
    }

    fn meet<'l>(&self, mut literals: impl Iterator<Item = &'l Literal<'l>>) -> Metered<States> {
        literals.try_fold(self.encoding.everything(), |meet, literal| {
            meet.and(&literal.states, self.meter)
        })
    }

    fn states(&self, text: &Text) -> Metered<States> {
        self.encoding.satisfying(text, self.meter)
    }

    /// What is true of `seed`, without all that is not needed to keep out `no`.
    fn needed_around(&self, seed: &State) -> Metered<Vec<Literal<'a>>> {
        let mut later = self.encoding.everything();
        let mut literals = Vec::new();
        for subject in self.subjects.iter().rev() {
            let text = match subject {
                &Subject::Place(owner) => Expr::Atom(Atom::At(owner, seed.location(owner))),
                Subject::Truth(text) if seed.satisfies(text) => text.clone(),
                Subject::Truth(text) => negation(text.clone()),
                Subject::Number(text) => {
                    let value = Bounds::exactly(seed.evaluate(text));
                    between(text, value, value)
                }
            };
            let states = self.states(&text)?;
            let with_it = later.and(&states, self.meter)?;
            let literal = Literal {
                subject,
                text,
                states,
            };
            literals.push((literal, std::mem::replace(&mut later, with_it)));
        }
        let mut let_in = self.no.clone();
        let mut needed = Vec::new();
        for (literal, later) in literals.into_iter().rev() {
            if let_in.intersects(&later, self.meter)? {
                let_in = let_in.and(&literal.states, self.meter)?;
                needed.push(literal);
            }
        }
        Ok(needed)
    }

    /// Lets a literal take in more values, as far as the `others` leave them free.
    fn widen(&self, literal: &mut Literal<'_>, others: &States, seed: &State) -> Metered<()> {
        let barred = self.no.and(others, self.meter)?;
        literal.text = match literal.subject {
            Subject::Truth(_) => return Ok(()),
            &Subject::Place(component) => {
                let wanted = self.yes.and(others, self.meter)?;
                let mut inside = Vec::new();
                let mut outside = Vec::new();
                for location in self.system.components[component].locations.indices() {
                    let there = self.encoding.at(&[(component, location)], self.meter)?;
                    if barred.intersects(&there, self.meter)? {
                        outside.push(location);
                    } else if wanted.intersects(&there, self.meter)? {
                        inside.push(location);
                    }
                }
                among(component, &inside, &outside)
            }
            Subject::Number(number) => self.widest_range(number, seed, &barred)?,
        };
        literal.states = self.states(&literal.text)?;
        Ok(())
    }

    fn widest_range(&self, number: &Text, seed: &State, barred: &States) -> Metered<Text> {
        let whole = self.system.bounds_of(number);
        let value = seed.evaluate(number);
        let is_free = |a: i64, b: i64| {
            let range = Bounds {
                low: a.min(b),
                high: a.max(b),
            };
            let states = self.states(&between(number, range, whole))?;
            Ok(!barred.intersects(&states, self.meter)?)
        };
        let furthest = |mut beyond: i64| -> Metered<i64> {
            let mut free = value;
            while free.abs_diff(beyond) > 1 {
                let middle = free.midpoint(beyond);
                match is_free(value, middle)? {
                    true => free = middle,
                    false => beyond = middle,
                }
            }
            Ok(free)
        };
        let range = Bounds {
            low: furthest(whole.low - 1)?,
            high: furthest(whole.high + 1)?,
        };
        for (gap, end) in [(range.low - 1, whole.low), (range.high + 1, whole.high)] {
            if whole.contains(gap) && gap != end {
                let all_but = negation(between(number, Bounds::exactly(gap), whole));
                if !barred.intersects(&self.states(&all_but)?, self.meter)? {
                    return Ok(all_but);
                }
            }
        }
        Ok(between(number, range, whole))
    }
}

/// The alternatives, with the literals that several share taken out.
fn factored(alternatives: Vec<Vec<Text>>) -> Text {
    let uses = |text: &Text| alternatives.iter().filter(|a| a.contains(text)).count();
    let literals = alternatives.iter().flatten().rev();
    let commonest = literals.max_by_key(|text| (uses(text) - 1) * length(text));
    let Some(shared) = commonest.filter(|text| uses(text) > 1).cloned() else {
        return any(alternatives.into_iter().map(all));
    };
    let (mut with, without): (Vec<_>, Vec<_>) = alternatives
        .into_iter()
        .partition(|alternative| alternative.contains(&shared));
    for alternative in &mut with {
        alternative.retain(|text| *text != shared);
    }
    any([all([shared, factored(with)]), factored(without)])
}
