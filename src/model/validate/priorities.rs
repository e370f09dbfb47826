//! Validating the three lists of priorities.

use super::report::{Report, Site};
use crate::model::names::quoted;
use crate::model::resolver::Resolver;
use crate::model::syntax::parse_side;
use crate::model::{Element, Priority, PriorityList, Rule, Side, System, closure};

/// One entry for each priority; `None` where it is faulty.
pub(super) fn resolve(
    system: &System,
    resolver: &Resolver<'_>,
    list: PriorityList,
    priorities: &[Priority],
    report: &mut Report,
) -> Vec<Option<Rule>> {
    let kind = match list {
        PriorityList::Given => "priority",
        PriorityList::Forbidden => "forbidden rule",
        PriorityList::Rules => "rule",
    };
    let rules = priorities.iter().enumerate().map(|(index, priority)| {
        let context = || format!("{kind} {}", quoted(&priority.to_string()));
        let site = &mut report.at(Element::Priority { list, index }, &context);
        let [low, high] =
            [&priority.low, &priority.high].map(|text| side(system, resolver, text, site));
        let rule = Rule {
            low: low?,
            high: high?,
        };
        let low = &system.interactions[rule.low.label];
        if list == PriorityList::Given && low.uncontrollable {
            let low = quoted(&low.name);
            site.warning(format!("{low} is uncontrollable, so it cannot give way"));
        }
        Some(rule)
    });
    rules.collect()
}

/// The closure of the given priorities; a cycle among them is an error.
pub(super) fn close_given(
    system: &System,
    given: &[Option<Rule>],
    report: &mut Report,
) -> Vec<Rule> {
    closure(system, given.iter().flatten()).unwrap_or_else(|cycle| {
        let is_first = |rule: &Option<Rule>| rule.as_ref() == cycle.first();
        let (list, index) = (
            PriorityList::Given,
            given.iter().position(is_first).unwrap_or(0),
        );
        let cycle = system.spell_chain(&cycle);
        let message = format!("the given priorities form a cycle: {cycle}");
        report.error(Element::Priority { list, index }, message);
        Vec::new()
    })
}

fn side(system: &System, resolver: &Resolver<'_>, text: &str, site: &mut Site<'_>) -> Option<Side> {
    let syntax = parse_side(text)
        .map_err(|e| site.error(format!("in {}, {e}", quoted(text))))
        .ok()?;
    let label = site.found(resolver.label(syntax.label.text))?;
    let mut side = Side::plain(label);
    for (component_name, location_name) in &syntax.at {
        let component = site.found(resolver.component(component_name.text))?;
        let location = site.found(resolver.location(component, location_name.text))?;
        let (who, what) = (quoted(component_name.text), quoted(syntax.label.text));
        if !system.participants(label).contains(&component) {
            site.error(format!("{who} takes no part in {what}"));
            return None;
        }
        if side.location_of(component).is_some() {
            site.error(format!("{who} is named twice"));
            return None;
        }
        if !system.sources(label, component).contains(&location) {
            let location = quoted(location_name.text);
            site.warning(format!("{who} never offers {what} at {location}"));
        }
        side.at.push((component, location));
    }
    side.at.sort_unstable();
    Some(side)
}
