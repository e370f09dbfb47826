//! A project while it is being edited.
//!
//! Every edit works on the unfolding, and knows nothing of families. [`Draft::settle`] then makes it
//! an edit of all the members, lifts it into the project as it is written, and unfolds that again.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::members::{match_insides, place_new_members};
use super::rename::rename_all;
use super::{Symbol, drop_empty_groups, drop_orphans, set_listed};
use crate::diagram::Diagram;
use crate::model::family::Families;
use crate::model::{Component, Project};

pub(crate) struct Draft {
    /// The unfolding.
    pub project: Project,
    /// `None` while it has none.
    pub families: Option<Arc<Families>>,
    /// What the families unfold to.
    settled: Arc<Project>,
    /// As it was drawn before the edit.
    diagram: Arc<Diagram>,
}

/// The families of a project, if it has any, and its unfolding. The geometry goes with the unfolding.
pub(crate) fn unfolded(written: Project) -> (Option<Arc<Families>>, Project) {
    if !written.has_families() {
        return (None, written);
    }
    let (mut families, flat) = Families::of(written);
    families.written.layout.components.clear();
    (Some(Arc::new(families)), flat)
}

/// The inverse of [`unfolded`].
pub(crate) fn written(families: Option<&Families>, flat: &Project) -> Project {
    let Some(families) = families else {
        return flat.clone();
    };
    let mut written = families.written.clone();
    written.layout.components = flat.layout.components.clone();
    for members in families.all() {
        written.layout.leave_to_inherit(&flat.components[members]);
    }
    written
}

impl Draft {
    /// `project` is a copy of `settled`.
    pub fn new(
        project: Project,
        (settled, families): (Arc<Project>, Option<Arc<Families>>),
        diagram: Arc<Diagram>,
    ) -> Self {
        Self {
            project,
            families,
            settled,
            diagram,
        }
    }

    /// Carries what has been done to `project` into the families.
    pub fn settle(&mut self) {
        let gains_families = self.families.is_none() && self.project.finds_families();
        let written = match self.families.clone() {
            None if gains_families => self.project.clone(),
            Some(families) if self.project != *self.settled => {
                follow_renames(&families, &self.settled, &mut self.project);
                follow_flags(&families, &self.settled, &mut self.project);
                families.lift(&self.settled, &self.project)
            }
            _ => return,
        };
        let (before, edited) = (Arc::clone(&self.settled), self.project.clone());
        self.adopt(written, Some((&before, &edited)));
        self.gather_names(&before);
    }

    /// Drops what the edit has left empty or without its subject, and names what the user would miss.
    pub fn tidy(&mut self, before: &Project) -> Vec<String> {
        if self.families.is_some() {
            self.settle();
        }
        // While a family cannot be unfolded, what seems to be gone is not.
        if (self.families.iter()).any(|all| !all.origins.faults.is_empty()) {
            return Vec::new();
        }
        let project = &mut self.project;
        if project.components.len() < before.components.len()
            || project.layout.groups != before.layout.groups
        {
            drop_empty_groups(project);
        }
        drop_orphans(before, project)
    }

    /// Changes the project as it is written.
    pub fn rewrite<R>(&mut self, change: impl FnOnce(&mut Project) -> R) -> R {
        self.settle();
        let mut written = match &self.families {
            Some(families) => families.written.clone(),
            None => self.project.clone(),
        };
        written.layout.components = self.project.layout.components.clone();
        let result = change(&mut written);
        self.adopt(written, None);
        result
    }

    /// With the `edit` that led to it, before and after, the members are laid out as the one that was edited.
    fn adopt(&mut self, written: Project, edit: Option<(&Project, &Project)>) {
        (self.families, self.project) = unfolded(written);
        if let Some(families) = &self.families {
            if let Some((before, edited)) = edit {
                match_insides(&mut self.project, families, before, edited, &self.diagram);
            }
            place_new_members(&mut self.project, families, &self.diagram);
        }
        self.settled = Arc::new(self.project.clone());
    }

    /// A list that has come to name all the members goes on naming them all, however many they become.
    pub fn gather_names(&mut self, before: &Project) {
        let Some(families) = self.families.clone() else {
            return;
        };
        let lists = |project: &Project| {
            let groups = project.layout.groups.iter().map(|group| &group.members);
            let hosts = project.hosts.iter().map(|host| &host.components);
            let all = [&project.uncontrollable, &project.keep_alive]
                .into_iter()
                .chain(hosts)
                .chain(groups);
            Vec::from_iter(all.cloned())
        };
        let old = lists(before);
        if lists(&self.project) == old {
            return;
        }
        self.rewrite(|written| {
            let groups = written
                .layout
                .groups
                .iter_mut()
                .map(|group| &mut group.members);
            let hosts = written.hosts.iter_mut().map(|host| &mut host.components);
            let all = [&mut written.uncontrollable, &mut written.keep_alive]
                .into_iter()
                .chain(hosts)
                .chain(groups);
            all.filter(|list| !old.contains(list))
                .for_each(|list| families.gather_names(list));
        });
    }
}

/// Where a name in one member has changed, the same name in the others changes too, with all its uses.
fn follow_renames(families: &Families, before: &Project, edited: &mut Project) {
    let labels = |project: &Project| -> FxHashSet<String> {
        project
            .components
            .iter()
            .flat_map(Component::labels)
            .cloned()
            .collect()
    };
    let (old, new) = (labels(before), labels(edited));
    // Otherwise a transition has only been given another label.
    let is_label_renamed = !old.is_subset(&new) && !new.is_subset(&old);
    fn declared(c: &Component) -> (&String, &[String], Vec<&String>) {
        (
            &c.name,
            &c.locations,
            c.variables.iter().map(|v| &v.name).collect(),
        )
    }
    let has_same_names = before
        .components
        .iter()
        .map(declared)
        .eq(edited.components.iter().map(declared))
        && (before.definitions.iter().map(|d| &d.name))
            .eq(edited.definitions.iter().map(|d| &d.name));
    if has_same_names && !is_label_renamed {
        return;
    }
    // A label that joins neighbours stands twice in its family, and the second follows the first.
    for _ in 0..2 {
        let Ok(lifted) = families.lift(before, edited).unfold() else {
            return;
        };
        let mut renames = Vec::new();
        let mut compare =
            |olds: Vec<&String>, news: Vec<&String>, symbol: &dyn Fn(usize, &String) -> Symbol| {
                let pairs = olds
                    .iter()
                    .zip(&news)
                    .enumerate()
                    .filter(|_| olds.len() == news.len());
                let changed = pairs.filter(|(_, (old, new))| old != new);
                renames.extend(changed.map(|(k, (old, new))| (symbol(k, old), (*new).clone())));
            };
        let both = [&*edited, &lifted];
        let [old, new] = both.map(|project| project.definitions.iter().map(|d| &d.name).collect());
        compare(old, new, &|d, _| Symbol::Definition(d));
        let [old, new] = both.map(|project| project.components.iter().map(|c| &c.name).collect());
        compare(old, new, &|c, _| Symbol::Component(c));
        let is_aligned = edited.components.len() == lifted.components.len();
        for c in (0..edited.components.len()).filter(|_| is_aligned) {
            let both = both.map(|project| &project.components[c]);
            let [old, new] = both.map(|member| member.locations.iter().collect());
            compare(old, new, &|l, _| Symbol::Location(c, l));
            let [old, new] = both.map(|member| member.variables.iter().map(|v| &v.name).collect());
            compare(old, new, &|v, _| Symbol::Variable(c, v));
            let [old, new] =
                both.map(|member| member.labels().filter(|_| is_label_renamed).collect());
            compare(old, new, &|_, label| Symbol::Label(label.clone()));
        }
        if renames.is_empty() {
            return;
        }
        rename_all(edited, &renames);
    }
}

/// A label that is flagged in one member is flagged in all.
fn follow_flags(families: &Families, before: &Project, edited: &mut Project) {
    // Otherwise the flags follow a change of labels, which has had its own say.
    if before.components != edited.components {
        return;
    }
    for (old, new) in [
        (&before.uncontrollable, &mut edited.uncontrollable),
        (&before.keep_alive, &mut edited.keep_alive),
    ] {
        let [was, is]: [FxHashSet<String>; 2] =
            [old, &*new].map(|list| list.iter().cloned().collect());
        let mut done = FxHashSet::default();
        for label in new
            .clone()
            .iter()
            .chain(old)
            .filter(|l| was.contains(*l) != is.contains(*l))
        {
            if !done.contains(label) {
                for kin in families.kin(label) {
                    done.insert(kin);
                    set_listed(new, kin.clone(), is.contains(label));
                }
            }
        }
    }
}
