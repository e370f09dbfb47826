//! Reads updates and declarations as they are typed.

use unicode_normalization::UnicodeNormalization;

use super::clean_name;
use crate::model::names::{is_name, quoted};
use crate::model::{Assignment, Initial, Variable};

/// Reads `a := true, b := ?`. A plain `=` will do too.
pub(crate) fn parse_update(text: &str) -> Result<Vec<Assignment>, String> {
    let assignment = |part: &str| {
        let (variable, value) = part
            .split_once('=')
            .map(|(variable, value)| (variable.trim_end_matches(':').trim(), value.trim()))?;
        is_name(variable).then(|| Assignment {
            variable: variable.nfc().collect(),
            value: value.nfc().collect(),
        })
    };
    let parts = text
        .split([',', ';'])
        .filter(|part| !part.trim().is_empty());
    parts
        .map(assignment)
        .collect::<Option<_>>()
        .ok_or_else(|| "Write `variable := value`, with commas between several.".to_owned())
}

/// Reads `ready = false` or `n: 0..3 = 0`. What is left out stays as in `old`, if it still fits.
pub(crate) fn parse_declaration(text: &str, old: &Variable) -> Result<Variable, String> {
    let (head, value) = match text.split_once('=') {
        Some((head, value)) => (
            head.trim_end().trim_end_matches(':'),
            Some(parse_initial(value.trim())?),
        ),
        None => (text, None),
    };
    let (name, range) = match (head.split_once(':'), value) {
        (Some((name, range)), _) => (name, parse_range(range.trim())?),
        (None, Some(Initial::Truth(_))) => (head, None),
        (None, _) => (head, old.range),
    };
    let fits = |initial: &Initial| match (*initial, range) {
        (Initial::Any, _) | (Initial::Truth(_), None) => true,
        (Initial::Number(number), Some((low, high))) => (low..=high).contains(&number),
        _ => false,
    };
    let initial = match (value, range) {
        (Some(value), _) if fits(&value) => value,
        (Some(value), Some((low, high))) => {
            return Err(format!(
                "It cannot start as {value}: its values are {low} to {high}."
            ));
        }
        (Some(_), None) => {
            return Err("Give it a range to count with it, as in `n: 0..3 = 0`.".to_owned());
        }
        (None, _) if fits(&old.initial) => old.initial,
        (None, Some((low, high))) => Initial::Number(0.clamp(low, high)),
        (None, None) => Initial::Truth(false),
    };
    Ok(Variable {
        name: clean_name(name),
        range,
        initial,
        ..Variable::default()
    })
}

fn parse_initial(text: &str) -> Result<Initial, String> {
    let truth = text.parse().map(Initial::Truth).ok();
    let number = || text.parse().map(Initial::Number).ok();
    let any = (text == "?").then_some(Initial::Any);
    truth.or_else(number).or(any).ok_or_else(|| {
        "A variable starts as `true`, `false`, a number, or `?` for any value.".to_owned()
    })
}

fn parse_range(text: &str) -> Result<Option<(i64, i64)>, String> {
    if text == "bool" {
        return Ok(None);
    }
    let end = |text: &str| text.trim().parse::<i64>().ok();
    let ends = text
        .split_once("..")
        .and_then(|(low, high)| end(low).zip(end(high)));
    let (low, high) = ends.ok_or("A range is two whole numbers, as in `n: 0..3 = 0`.")?;
    if low > high {
        return Err(format!(
            "The range {} is empty: write the lower end first.",
            quoted(text)
        ));
    }
    if low < -Variable::LARGEST || high > Variable::LARGEST {
        return Err(format!(
            "No end of a range may lie further from 0 than {}.",
            Variable::LARGEST
        ));
    }
    Ok(Some((low, high)))
}
