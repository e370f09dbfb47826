//! Reals, strings and collections. No project holds one, so they are worked out while the file is read, and must be
//! constant as far as a result depends on them.

use std::rc::Rc;

use super::Reader;
use super::evaluate::Site;
use super::syntax::{Expression, Shape};
use super::value::{Sort, Value};
use crate::import::plant::{Place, Read, Term};
use crate::model::Bounds;
use crate::model::expr::with_stack_to_spare;

impl<'a> Reader<'a> {
    /// The value as one of a declared type, which gives its tuples the names of their fields.
    pub(super) fn conform(
        &mut self,
        value: &Value<'a>,
        sort: Sort<'a>,
        place: Place,
    ) -> Read<Value<'a>> {
        self.charge(1, place)?;
        let Sort::Foreign(keyword, parts, scope) = sort else {
            return Ok(sort.holding(value.expect(sort, place)?));
        };
        let mut each = |members: &[Value<'a>], part: &dyn Fn(usize) -> usize| {
            let members = members.iter().enumerate().map(|(index, member)| {
                let sort = self.sort(&parts[part(index)].1, scope)?;
                with_stack_to_spare(|| self.conform(member, sort, place))
            });
            members.collect::<Read<Rc<[_]>>>()
        };
        Ok(match (keyword, value) {
            ("real", _) => Value::Real(value.real(place)?),
            ("string", Value::Text(_)) => value.clone(),
            ("tuple", Value::Row(members, _)) if members.len() == parts.len() => {
                Value::Row(each(members, &|index| index)?, parts)
            }
            ("list", Value::Row(members, _)) => Value::Row(each(members, &|_| 0)?, &[]),
            ("set", Value::Set(members)) => Value::Set(each(members, &|_| 0)?),
            ("dict", Value::Set(none)) if none.is_empty() => {
                Value::Dictionary(none.clone(), none.clone())
            }
            ("dict", Value::Dictionary(keys, values)) => {
                Value::Dictionary(each(keys, &|_| 0)?, each(values, &|_| 1)?)
            }
            _ => return Err(value.is_not(sort, place)),
        })
    }

    pub(super) fn cast(
        &mut self,
        value: &Value<'a>,
        sort: Sort<'a>,
        place: Place,
    ) -> Read<Value<'a>> {
        let cast = match (value, sort) {
            (Value::Plain(term), Sort::Foreign("string", ..)) => {
                term.constant().map(|number| match term.is_truth() {
                    true => Value::Text((number != 0).to_string().into()),
                    false => Value::Text(number.to_string().into()),
                })
            }
            (Value::Text(text), Sort::Bool) => text.parse().ok().map(Term::truth).map(Value::Plain),
            (Value::Text(text), Sort::Int(_)) => {
                text.parse().ok().map(Term::number).map(Value::Plain)
            }
            (Value::Text(text), Sort::Foreign("real", ..)) => text.parse().ok().map(Value::Real),
            _ => return self.conform(value, sort, place),
        };
        cast.ok_or_else(|| place.refuse(format!("this is no constant that can be cast to {sort}")))
    }

    /// `whole[index]`
    pub(super) fn project(
        &mut self,
        whole: &Value<'a>,
        index: &'a Expression,
        site: Site<'a>,
    ) -> Read<Value<'a>> {
        let place = index.place;
        // A field hides everything else of its name.
        if let (Value::Row(members, fields), Shape::Name(name)) = (whole, &index.shape)
            && let Some(at) = fields.iter().position(|(field, _)| *field == name.text)
        {
            return Ok(members[at].clone());
        }
        let index = self.evaluate(index, site)?;
        let mut arms = Vec::new();
        if let Value::Dictionary(keys, values) = whole {
            // Of two entries with one key, the later counts.
            for (key, value) in keys.iter().zip(values.iter()).rev() {
                arms.push((self.equal(&index, key, place)?, value.clone()));
            }
            let is_found = Term::any(arms.iter().map(|(test, _)| test.clone()));
            if !is_found.not().never_holds() {
                return Err(place.refuse("this key can be missing from the dictionary"));
            }
        } else {
            let row = self.sequence(whole, place)?;
            let (index, length) = (index.integer(place)?, row.len() as i64);
            let Bounds { low, high } = index.bounds();
            if low < -length || high >= length {
                return Err(place.refuse(format!(
                    "this index can lie outside the list, which has {length} members"
                )));
            }
            // A negative index counts from the end.
            let member = |at: i64| row[at.rem_euclid(length) as usize].clone();
            arms.extend((low..=high).map(|at| (index.equals(&Term::number(at)), member(at))));
        }
        arms.retain(|(test, _)| test.constant() != Some(0));
        let (_, last) = arms
            .pop()
            .ok_or_else(|| place.refuse("this selects nothing"))?;
        self.cases(&arms, &last, place)
    }

    /// `whole[from:to]`
    pub(super) fn slice(
        &mut self,
        whole: &Value<'a>,
        ends: &'a [Option<Expression>; 2],
        site: Site<'a>,
        place: Place,
    ) -> Read<Value<'a>> {
        let row = self.sequence(whole, place)?;
        let length = row.len() as i64;
        let mut range = [0, row.len()];
        for (end, written) in range.iter_mut().zip(ends) {
            if let Some(written) = written {
                let at = self.evaluate(written, site)?.constant(written.place)?;
                *end = if at < 0 { at + length } else { at }.clamp(0, length) as usize;
            }
        }
        let range = range[0].min(range[1])..range[1];
        self.charge(range.len(), place)?;
        Ok(match whole {
            Value::Text(text) => Value::Text(
                String::from_iter(text.chars().take(range.end).skip(range.start)).into(),
            ),
            _ => Value::Row(row[range].into(), &[]),
        })
    }

    /// The members of a list or a tuple, or the letters of a string.
    pub(super) fn sequence(&mut self, whole: &Value<'a>, place: Place) -> Read<Rc<[Value<'a>]>> {
        match whole {
            Value::Row(members, _) => Ok(members.clone()),
            Value::Text(text) => {
                self.charge(text.len(), place)?;
                let letter = |letter: char| Value::Text(letter.to_string().into());
                Ok(text.chars().map(letter).collect())
            }
            _ => Err(whole.is_not("a list, a tuple or a string", place)),
        }
    }

    /// An operator whose left operand is a collection or a string, and whose result is one too.
    pub(super) fn combine(
        &mut self,
        operator: &str,
        left: &Value<'a>,
        right: &Value<'a>,
        place: Place,
    ) -> Read<Value<'a>> {
        if let ("+", Value::Text(left), Value::Text(right)) = (operator, left, right) {
            self.charge(left.len() + right.len(), place)?;
            return Ok(Value::Text(format!("{left}{right}").into()));
        }
        let (ours, theirs) = (left.members(place)?, right.members(place)?);
        self.charge(ours.len() + theirs.len(), place)?;
        let both = [ours, theirs].concat().into();
        Ok(match (operator, left, right) {
            ("+", Value::Row(..), Value::Row(..)) => Value::Row(both, &[]),
            ("or", Value::Set(_), Value::Set(_)) => Value::Set(both),
            ("+", Value::Dictionary(_, early), Value::Dictionary(_, late)) => {
                Value::Dictionary(both, [&**early, late].concat().into())
            }
            ("and" | "-", Value::Set(_), Value::Set(_)) | ("-", Value::Dictionary(..), _) => {
                let mut stays = Vec::new();
                for (index, member) in ours.iter().enumerate() {
                    let is_shared = self.is_among(theirs, member, place)?;
                    stays.extend((is_shared == (operator == "and")).then_some(index));
                }
                let kept = |all: &[Value<'a>]| stays.iter().map(|&at| all[at].clone()).collect();
                match left {
                    Value::Dictionary(_, values) => Value::Dictionary(kept(ours), kept(values)),
                    _ => Value::Set(kept(ours)),
                }
            }
            _ => {
                let complaint = format!("cannot join {} and {}", left.sort(), right.sort());
                return Err(place.blame(operator, &complaint));
            }
        })
    }

    /// A set or a dictionary may have been written with repeats.
    pub(super) fn size(&mut self, whole: &Value<'a>, place: Place) -> Read<usize> {
        let (Value::Set(members) | Value::Dictionary(members, _)) = whole else {
            return Ok(self.sequence(whole, place)?.len());
        };
        let mut count = 0;
        for (index, member) in members.iter().enumerate() {
            count += usize::from(!self.is_among(&members[..index], member, place)?);
        }
        Ok(count)
    }

    /// A dictionary as the set of its entries, without those that a later one replaces.
    pub(super) fn entries(
        &mut self,
        keys: &[Value<'a>],
        values: &[Value<'a>],
        place: Place,
    ) -> Read<Value<'a>> {
        let mut entries = Vec::new();
        for (index, (key, value)) in keys.iter().zip(values).enumerate() {
            if !self.is_among(&keys[index + 1..], key, place)? {
                entries.push(Value::Row([key.clone(), value.clone()].into(), &[]));
            }
        }
        Ok(Value::Set(entries.into()))
    }

    fn is_among(&mut self, members: &[Value<'a>], wanted: &Value<'a>, place: Place) -> Read<bool> {
        let is_among = self.contains(members, wanted, place)?.constant();
        let unfixed = || place.refuse("this needs a collection whose members are constant");
        Ok(is_among.ok_or_else(unfixed)? != 0)
    }
}

/// An operator or a standard function on real numbers; `None` if there is none for so many.
pub(super) fn on_reals<'a>(
    operation: &str,
    operands: &[f64],
    place: Place,
) -> Option<Read<Value<'a>>> {
    let truth = |holds| Some(Ok(Value::Plain(Term::truth(holds))));
    let result = match (operation, operands) {
        ("<", [x, y]) => return truth(x < y),
        ("<=", [x, y]) => return truth(x <= y),
        (">", [x, y]) => return truth(x > y),
        (">=", [x, y]) => return truth(x >= y),
        ("+", [x, y]) => x + y,
        ("-", [x, y]) => x - y,
        ("*", [x, y]) => x * y,
        ("/", [x, y]) => x / y,
        ("min", [x, y]) => x.min(*y),
        ("max", [x, y]) => x.max(*y),
        ("pow", [x, y]) => x.powf(*y),
        ("scale", [x, from, to, low, high]) => low + (x - from) / (to - from) * (high - low),
        ("round", [x]) => (x + 0.5).floor(),
        ("sign", [x]) => f64::from(i8::from(*x > 0.0) - i8::from(*x < 0.0)),
        (_, [x]) => FUNCTIONS.iter().find(|(name, _)| *name == operation)?.1(*x),
        _ => return None,
    };
    let is_whole = ["floor", "ceil", "round", "sign"].contains(&operation);
    let largest = if is_whole { i32::MAX.into() } else { f64::MAX };
    Some(match result.abs() <= largest {
        true if is_whole => Ok(Value::Plain(Term::number(result as i64))),
        true => Ok(Value::Real(result)),
        false => Err(place.blame(operation, "has no result here, or one that is too large")),
    })
}

type Function = (&'static str, fn(f64) -> f64);

#[rustfmt::skip]
const FUNCTIONS: [Function; 20] = [
    ("abs", f64::abs), ("floor", f64::floor), ("ceil", f64::ceil), ("sqrt", f64::sqrt), ("cbrt", f64::cbrt),
    ("exp", f64::exp), ("ln", f64::ln), ("log", f64::log10), ("sin", f64::sin), ("cos", f64::cos), ("tan", f64::tan),
    ("asin", f64::asin), ("acos", f64::acos), ("atan", f64::atan), ("sinh", f64::sinh), ("cosh", f64::cosh),
    ("tanh", f64::tanh), ("asinh", f64::asinh), ("acosh", f64::acosh), ("atanh", f64::atanh),
];
