//! After an edit that names single members, the patterns that it could have meant.

use rustc_hash::FxHashSet;

use super::document::{Document, Version};
use crate::model::family::{Item, Reach, essence};
use crate::model::{Element, PriorityList, Project};

type Change = Box<dyn Fn(&mut Project)>;

/// What else the latest edit could have meant, where it was about single members.
pub(crate) struct Offer {
    /// The step that it is about.
    pub step: Version,
    pub question: String,
    pub choices: Vec<(&'static str, Change)>,
}

impl Offer {
    pub fn after(before: &Project, document: &Document) -> Option<Self> {
        let after = document.project();
        if document.families().is_none() || before.components != after.components {
            return None;
        }
        let list = PriorityList::Given;
        let priority = |index| Element::Priority { list, index };
        let both = [before, after];
        let (arrows, risks) = (both.map(|p| &p.informs), both.map(|p| &p.risks));
        let given = both.map(|p| &p.priorities);
        Self::in_list(
            document,
            "arrow",
            arrows,
            |p| &mut p.informs,
            &Element::Arrow,
        )
        .or_else(|| Self::in_list(document, "risk", risks, |p| &mut p.risks, &Element::Risk))
        .or_else(|| {
            Self::in_list(
                document,
                "priority",
                given,
                |p| &mut p.priorities,
                &priority,
            )
        })
    }

    fn in_list<T: Item + 'static>(
        document: &Document,
        noun: &str,
        [old, new]: [&Vec<T>; 2],
        list: fn(&mut Project) -> &mut Vec<T>,
        element: &dyn Fn(usize) -> Element,
    ) -> Option<Self> {
        let families = document.families().filter(|_| old != new)?;
        let offer = |question, choices| Self {
            step: document.version(),
            question,
            choices,
        };
        let only_in = |these: &[T], those: &[T]| {
            let those: FxHashSet<T> = those.iter().map(essence).collect();
            let mut places = (0..these.len()).filter(|&k| !those.contains(&essence(&these[k])));
            places.next().filter(|_| places.next().is_none())
        };
        let Some(added) = only_in(new, old) else {
            let removed = &old[only_in(old, new).filter(|_| new.len() < old.len())?];
            let instances = families
                .gather(old)
                .0
                .into_iter()
                .map(|pattern| families.instances(&pattern.item));
            let mut alike = instances.map(|all| Vec::from_iter(all.iter().map(essence)));
            let alike = alike.find(|all| all.contains(&essence(removed)))?;
            let question = format!("This {noun} was one of {} alike.", alike.len());
            let remove = move |project: &mut Project| {
                list(project).retain(|item| !alike.contains(&essence(item)))
            };
            let choices = vec![("Remove them all", Box::new(remove) as Change)];
            return Some(offer(question, choices));
        };
        let is_plain = families.binding(element(added)) == Default::default();
        let choices = families.patterns(&new[added]).into_iter().map(|pattern| {
            let title = match pattern.reach {
                Reach::Each => "Every member",
                Reach::Line if noun == "risk" => "All neighbours",
                Reach::Line => "Each to the next",
                Reach::Ring => "Round the ring",
                Reach::Pairs => "Every pair",
            };
            let covered: FxHashSet<T> = families
                .instances(&pattern.item)
                .iter()
                .map(essence)
                .collect();
            let change = move |project: &mut Project| {
                list(project).retain(|item| !covered.contains(&essence(item)));
                list(project).push(pattern.item.clone());
            };
            (title, Box::new(change) as Change)
        });
        let choices: Vec<_> = choices.collect();
        let question = format!("Repeat this {noun} through the family?");
        (is_plain && !choices.is_empty()).then(|| offer(question, choices))
    }
}
