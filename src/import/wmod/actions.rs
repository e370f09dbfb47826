//! From a condition on present and next values to guards and updates.

use super::Reader;
use crate::import::plant::{Atom, Form, MAX_LISTED_VALUES, Place, Read, Term, VariableId};
use crate::model::names::quoted;

#[derive(Clone)]
pub(super) struct Effect {
    pub guard: Term,
    pub update: Vec<(VariableId, Option<Term>)>,
    /// The guard had to be strengthened, since a step out of a variable's range does not exist.
    pub can_overflow: bool,
}

impl Reader<'_> {
    /// The ways to meet the condition that was just evaluated. A variable that it does not prime keeps its value.
    pub(super) fn effects(&mut self, condition: &Term, place: Place) -> Read<Vec<Effect>> {
        let mut open = std::mem::take(&mut self.primed);
        let mut effect = Effect {
            guard: condition.clone(),
            update: Vec::new(),
            can_overflow: false,
        };
        let mut limits = Vec::new();
        while let Some((variable, value)) = effect.guard.conjuncts().iter().find_map(assignment) {
            self.charge(effect.guard.size(), place)?;
            open.shift_remove(&variable);
            limits.extend(self.plant.variables[variable].domain.limits(&value));
            effect = effect.assigning(variable, &value);
            effect.guard.check("the guard of this edge", place)?;
        }
        for limit in limits {
            if !effect.guard.and(&limit.not()).never_holds() {
                effect.guard = effect.guard.and(&limit);
                effect.can_overflow = true;
            }
        }

        let mut effects = vec![effect];
        for variable in open {
            let domain = self.plant.variables[variable].domain;
            if domain.size().saturating_mul(effects.len() as u64) > MAX_LISTED_VALUES {
                return Err(place.refuse(format!(
                    "this edge leaves the next value of {} open, with more cases than the limit of {MAX_LISTED_VALUES}",
                    quoted(&self.plant.variables[variable].name)
                )));
            }
            let cases = domain.size() as usize * effects.len();
            self.charge(condition.size().saturating_mul(cases), place)?;
            for effect in std::mem::take(&mut effects) {
                let cases = domain
                    .values()
                    .map(|value| effect.assigning(variable, &value));
                effects.extend(cases.filter(|effect| effect.guard.constant() != Some(0)));
            }
        }
        Ok(effects)
    }
}

impl Effect {
    fn assigning(&self, variable: VariableId, value: &Term) -> Self {
        let mut effect = self.clone();
        effect.guard = self.guard.replace(Atom::Next(variable), value);
        effect.update.push((variable, Some(value.clone())));
        effect
    }
}

/// `x' == value`, where the value is known before the step.
fn assignment(conjunct: &Term) -> Option<(VariableId, Term)> {
    let is_next = |atom: &Atom| matches!(atom, Atom::Next(_));
    let assigns = |target: &Term, value: &Term| match *target.form() {
        Form::Atom(Atom::Next(variable), _) if !value.atoms().iter().any(is_next) => {
            Some((variable, value.clone()))
        }
        _ => None,
    };
    let [left, right] = conjunct.sides()?;
    assigns(left, right).or_else(|| assigns(right, left))
}
