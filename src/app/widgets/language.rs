//! Completions and errors for expressions, rules and waits, while they are typed. The resolver answers,
//! so a field says what validation will say.

use std::cell::OnceCell;
use std::rc::Rc;

use super::sentence;
use crate::app::edit::parse_update;
use crate::diagram::{Network, Reading, components_read};
use crate::model::family::{Families, words};
use crate::model::names::quoted;
use crate::model::resolver::{Context, Resolver, Scope, Wanted};
use crate::model::syntax::parse_side;
use crate::model::{ComponentId, Element, Priority, Project, Wait};

#[derive(Clone)]
pub(crate) struct Language<'a> {
    project: &'a Project,
    network: &'a Network,
    /// Most fields, in most frames, ask nothing.
    resolver: Rc<OnceCell<Resolver<'a>>>,
    /// With the element whose indices a text may use.
    families: Option<(&'a Families, Element)>,
}

impl<'a> Language<'a> {
    pub fn new(project: &'a Project, network: &'a Network) -> Self {
        Self {
            project,
            network,
            resolver: Rc::default(),
            families: None,
        }
    }

    /// For texts that stand at `element`, and may have holes and quantifiers.
    pub fn at(&self, families: Option<&'a Families>, element: Element) -> Self {
        Self {
            families: families.map(|families| (families, element)),
            ..self.clone()
        }
    }

    pub fn resolver(&self) -> &Resolver<'a> {
        self.resolver.get_or_init(|| Resolver::of(self.project))
    }

    fn mistake(&self, text: &str, context: Context<'_>, wanted: Wanted<'_>) -> Option<String> {
        let filled = match self.families.map(|(families, at)| families.fill(text, at)) {
            Some(Err(cause)) => return Some(cause),
            Some(Ok(filled)) => filled,
            None => text.to_owned(),
        };
        let mistakes = self.resolver().expression(&filled, context, wanted).err()?;
        mistakes.into_iter().next().map(|mistake| mistake.message)
    }

    /// An empty text has none.
    pub fn problem(&self, scope: Scope, text: &str, wanted: Wanted<'_>) -> Option<String> {
        if text.is_empty() {
            return None;
        }
        self.resolver().within(self.project, scope, |context| {
            self.mistake(text, context, wanted)
        })
    }

    pub fn complete(&self, scope: Scope, before: &str) -> Vec<String> {
        let resolver = self.resolver();
        let plain = |before: &str| {
            resolver.within(self.project, scope, |context| {
                resolver.completions(before, context)
            })
        };
        let Some((families, element)) = self.families else {
            return plain(before);
        };
        // After `Conveyor{i}@` comes what comes after any member.
        if let Some(word) = words(before)
            .last()
            .filter(|word| word.end + 1 == before.len())
            && let Some(c) = families.first_of(&before[word.clone()])
        {
            return plain(&[&self.project.components[c].name, &before[word.end..]].concat());
        }
        let mut names = plain(before);
        if !names.is_empty() && !before.ends_with(['@', '.']) {
            let templates = families
                .all()
                .map(|members| families.template(members.start));
            let (bound, free): (Vec<_>, Vec<_>) =
                templates.partition(|family| families.fill(&family.name, element).is_ok());
            names.splice(..0, bound.iter().map(|family| format!("{}@", family.name)));
            for family in free {
                names.extend(
                    ["any", "all", "sum"]
                        .map(|word| format!("{word}({}: {}@", family.each, family.name)),
                );
            }
        }
        names
    }

    pub(super) fn update_problem(&self, c: usize, text: &str) -> Option<String> {
        parse_update(text).ok()?.iter().find_map(|assignment| {
            match self
                .resolver()
                .variable(ComponentId::new(c), &assignment.variable)
            {
                Err(problem) => Some(problem),
                Ok(_) if assignment.value == "?" => None,
                Ok(variable) => self.mistake(
                    &assignment.value,
                    Context::of(ComponentId::new(c)),
                    Wanted::ValueFor(variable, &assignment.variable),
                ),
            }
        })
    }

    pub(super) fn complete_update(&self, c: usize, before: &str) -> Vec<String> {
        let variables = &self.project.components[c].variables;
        let assignment = before.rsplit([',', ';']).next().unwrap_or(before);
        match assignment.split_once('=') {
            None if assignment.trim().is_empty() => variables
                .iter()
                .map(|variable| variable.name.clone())
                .collect(),
            None => Vec::new(),
            Some((target, value)) => {
                let counts = variables
                    .iter()
                    .any(|v| v.name == target.trim_end_matches(':').trim() && v.range.is_some());
                let constants = ["true", "false", "?"]
                    .into_iter()
                    .filter(|_| value.trim().is_empty() && !counts);
                constants
                    .map(str::to_owned)
                    .chain(self.complete(Scope::Component(c), value))
                    .collect()
            }
        }
    }

    pub(super) fn labels(&self) -> Vec<String> {
        self.network.labels().map(str::to_owned).collect()
    }

    /// Whatever is wrong with its form, the answer shows a rule that is right.
    pub(super) fn rule(&self, text: &str) -> Result<Priority, String> {
        let mut labels = self.network.labels();
        let low = labels.next().unwrap_or("start");
        let high = labels.next().unwrap_or("stop");
        let form = || {
            format!(
                "Write one label on each side of `<`, as in {}: the first gives way to the second.",
                quoted(&format!("{low} < {high}"))
            )
        };
        let sides: [&str; 2] = text.split_once(['<', '≺']).ok_or_else(form)?.into();
        let resolver = self.resolver();
        for side in sides {
            let side = parse_side(side).map_err(|_| match side.split_once('[') {
                Some(_) => {
                    "Name locations after the label, as in `start[Pump@on, Valve@open]`.".to_owned()
                }
                None => form(),
            })?;
            resolver.label(side.label.text)?;
            for (component, location) in side.at {
                resolver.location(resolver.component(component.text)?, location.text)?;
            }
        }
        Ok(Priority::new(sides[0].trim(), sides[1].trim()))
    }

    pub(super) fn complete_rule(&self, before: &str) -> Vec<String> {
        let side = before.rsplit(['<', '≺']).next().unwrap_or(before).trim();
        match side.split_once('[') {
            None if side.is_empty() => self.labels(),
            Some(_) if side.ends_with('@') => self.complete(Scope::Project, side),
            Some((label, _)) if side.ends_with(['[', ',']) => {
                let participants = self.network.participants(label.trim()).iter();
                participants
                    .map(|&c| format!("{}@", self.project.components[c].name))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// Why component `c` cannot hold the label back.
    pub(super) fn holding_problem(&self, c: Option<usize>, label: &str) -> Option<String> {
        if let Err(problem) = self.resolver().label(label) {
            Some(problem)
        } else if self
            .project
            .uncontrollable
            .iter()
            .any(|other| other == label)
        {
            Some(format!(
                "{} is uncontrollable, so nothing can hold it back.",
                quoted(label)
            ))
        } else {
            let outsider = c.filter(|c| !self.network.participants(label).contains(c));
            outsider.map(|c| {
                format!(
                    "{} takes no part in {}.",
                    quoted(&self.project.components[c].name),
                    quoted(label)
                )
            })
        }
    }

    /// Reads `start waits while B.n == 3`. The wait keeps the parts of `old`, and its component if it can;
    /// otherwise it goes to the participant that lacks the fewest arrows for it.
    pub(super) fn wait(&self, text: &str, old: Option<&Wait>) -> Result<Wait, String> {
        let (on, condition) = split_wait(text).ok_or_else(|| {
            let label = self.network.labels().find(|&label| {
                self.project
                    .uncontrollable
                    .iter()
                    .all(|other| other != label)
            });
            sentence(&format!(
                "Write it as in `{} waits while Pump@on`.",
                label.unwrap_or("start")
            ))
        })?;
        self.holding_problem(None, on).map_or(Ok(()), Err)?;
        let reading = Reading::new(self.project);
        let candidates = self.network.participants(on).iter().map(|&c| {
            let by = &self.project.components[c].name;
            let parts = old.map(|old| old.parts.clone()).unwrap_or_default();
            let wait = Wait {
                parts,
                ..Wait::new(by, on, condition)
            };
            let mistake = self.resolver().within_wait(&wait, |context| {
                self.mistake(condition, context, Wanted::Truth)
            });
            let read = components_read(&reading.of(Scope::Component(c), condition));
            let lacking = read
                .into_iter()
                .filter(|&from| !self.network.informs(from, c))
                .count();
            let rank = (
                mistake.is_some(),
                old.is_none_or(|old| old.by != *by),
                lacking,
            );
            (rank, mistake.map_or(Ok(wait), Err))
        });
        candidates.min_by_key(|(rank, _)| *rank).map_or_else(
            || Err("Nobody takes part in it.".to_owned()),
            |(_, wait)| wait,
        )
    }

    pub(super) fn complete_wait(&self, before: &str) -> Vec<String> {
        let words: Vec<&str> = before.split_whitespace().collect();
        match (split_wait(before), &words[..]) {
            (Some((on, condition)), _) => {
                let scope = self
                    .network
                    .participants(on)
                    .first()
                    .map_or(Scope::Project, |&c| Scope::Component(c));
                self.complete(scope, condition)
            }
            (None, []) => self.labels(),
            (None, [_]) => vec!["waits while ".to_owned()],
            (None, _) => Vec::new(),
        }
    }
}

/// The label and the condition.
fn split_wait(text: &str) -> Option<(&str, &str)> {
    if let Some(on) = text.strip_suffix(" always waits") {
        return Some((on.trim(), "true"));
    }
    let (head, condition) = text.split_once(" while")?;
    Some((
        head.trim_end().trim_end_matches(" waits").trim(),
        condition.trim(),
    ))
}
