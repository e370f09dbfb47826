//! Says once what a controller says of every member.

use super::{Families, Pattern};
use crate::model::{Priority, Wait};

/// More sentences than these would be no shorter than the lists.
const MOST: usize = 12;

impl Families {
    /// A sentence for each pattern, and the number of rules and reasons that follow none.
    ///
    /// Waits are compared reason by reason, since the ends of a line lack a neighbour's.
    pub fn say_once(&self, rules: &[Priority], waits: &[Wait]) -> (Vec<String>, usize) {
        let (rules, other_rules) = self.gather(rules);
        let (waits, other_waits) = self.gather(&Vec::from_iter(waits.iter().flat_map(Wait::split)));
        let rules = rules
            .iter()
            .map(|it| sentence(it, format!("{} gives way to {}", it.item.low, it.item.high)));
        let waits = waits.iter().map(|it| {
            let parts = it.item.parts.iter().rev();
            let parts = parts.map(|part| format!(", where {} is {}", part.name, part.is));
            sentence(it, it.item.to_string() + &String::from_iter(parts))
        });
        let sentences = Some(Vec::from_iter(rules.chain(waits))).filter(|all| all.len() <= MOST);
        (
            sentences.unwrap_or_default(),
            other_rules.len() + other_waits.len(),
        )
    }
}

fn sentence<T>(pattern: &Pattern<T>, mut text: String) -> String {
    for (written, spoken) in &pattern.spoken {
        text = text.replace(written, spoken);
    }
    format!("for each {}: {text}", pattern.scope)
}
