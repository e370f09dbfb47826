//! Interlocks: making one from a sentence, deleting one, and giving them boxes or taking those away.

use std::collections::BTreeSet;

use super::family::successor;
use super::{arrange_components, arrange_system, delete, set_group, set_host};
use crate::diagram::{Diagram, Interlock, Nesting, Part, holder};
use crate::model::{Component, Project, Transition};

/// `label needs condition` or, in the plant, `label only when condition`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sentence {
    pub label: String,
    pub requirement: bool,
    pub condition: String,
}

impl Sentence {
    /// The condition may be empty, as it is while the user types.
    pub fn parse(text: &str) -> Option<Self> {
        let (label, rest) = text.trim().split_once(char::is_whitespace)?;
        [true, false].into_iter().find_map(|requirement| {
            let verb = crate::diagram::verb(requirement);
            let condition = rest.trim_start().strip_prefix(verb)?;
            (!condition.starts_with(crate::model::names::is_name_char)).then(|| Self {
                label: label.to_owned(),
                requirement,
                condition: condition.trim().to_owned(),
            })
        })
    }
}

/// It joins the group and the host of the component that it restricts.
pub(crate) fn add_interlock(project: &mut Project, sentence: &Sentence) -> usize {
    let components = project.components.iter().map(|c| &c.name);
    let hosts = project.hosts.iter().map(|host| &host.name);
    let mut taken = BTreeSet::from_iter(components.chain(hosts).cloned());
    let word = if sentence.requirement {
        "needs"
    } else {
        "when"
    };
    let mut name = format!("{}_{word}", sentence.label);
    if taken.contains(&name) {
        name = successor(&name, &mut taken);
    }
    let takes_part = |&c: &usize| project.components[c].labels().any(|l| *l == sentence.label);
    let holder = holder(project, (0..project.components.len()).filter(takes_part));
    let nesting = Nesting::new(project);
    let c = project.components.len();
    project.components.push(Component {
        name,
        locations: vec!["on".into()],
        initial: vec!["on".into()],
        requirement: sentence.requirement,
        transitions: vec![Transition {
            guard: sentence.condition.clone(),
            ..Transition::new("on", &sentence.label, "on")
        }],
        ..Component::default()
    });
    if let Some(holder) = holder {
        set_group(
            project,
            Part::Component(c),
            nesting.parent(Part::Component(holder)),
        );
        let host = nesting.host(holder).map(|h| project.hosts[h].name.clone());
        set_host(project, &[c].into(), host.as_deref());
    }
    c
}

/// With its last sentence, the component goes too.
pub(crate) fn delete_interlock(project: &mut Project, interlock: Interlock) {
    let c = interlock.component;
    let part = match project.components.get(c).map(|c| c.transitions.len()) {
        Some(1) => Part::Component(c),
        _ => Part::Transition(c, interlock.transition),
    };
    delete(project, &[part].into());
}

/// The other boxes stay where they are, unless frames or feet would then lie over them.
pub(crate) fn box_interlocks(project: &mut Project, diagram: &Diagram, boxed: bool) {
    let all = diagram.network.interlocks.iter().map(|one| one.component);
    let changing = BTreeSet::from_iter(all.filter(|&c| diagram.is_tabled(c) == boxed));
    if boxed {
        arrange_components(project, diagram, &changing);
    } else {
        for &c in &changing {
            project
                .layout
                .components
                .remove(&project.components[c].name);
        }
    }
    let after = diagram.whole().updated(project);
    let is_framed = |&c: &usize| after.nesting.frame(Part::Component(c)).is_some();
    let boxes = after.boxes();
    let is_covered = |i: usize| boxes[..i].iter().any(|other| other.intersects(boxes[i]));
    let had_frames = !diagram.whole().groups.is_empty();
    if changing.iter().any(is_framed) || had_frames || (0..boxes.len()).any(is_covered) {
        arrange_system(project, &after, false);
    }
}
