//! Which group holds what. Whatever the file says, the result is a forest of bounded depth.

use rustc_hash::FxHashMap;

use super::Part;
use crate::model::Project;

/// A group that would lie deeper, or in a circle, stands on its own.
const MAX_DEPTH: usize = 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct Nesting {
    around_component: Vec<Option<usize>>,
    around_group: Vec<Option<usize>>,
}

impl Nesting {
    pub fn new(project: &Project) -> Self {
        let groups = &project.layout.groups;
        let mut by_name = FxHashMap::default();
        let mut by_member = FxHashMap::default();
        for (g, group) in groups.iter().enumerate().rev() {
            by_name.insert(&group.name, g);
            by_member.extend(group.members.iter().map(|member| (member, g)));
        }
        let named_parent = |g: &usize| by_name.get(groups[*g].within.as_ref()?).copied();
        let is_rooted = |g| {
            std::iter::successors(Some(g), named_parent)
                .nth(MAX_DEPTH)
                .is_none()
        };
        Self {
            around_component: project
                .components
                .iter()
                .map(|c| by_member.get(&c.name).copied())
                .collect(),
            around_group: (0..groups.len())
                .map(|g| named_parent(&g).filter(|_| is_rooted(g)))
                .collect(),
        }
    }

    /// The group directly around a component or a group.
    pub fn parent(&self, part: Part) -> Option<usize> {
        match part {
            Part::Component(c) => *self.around_component.get(c)?,
            Part::Group(g) => *self.around_group.get(g)?,
            _ => None,
        }
    }

    /// From the innermost outwards.
    pub fn ancestors(&self, part: Part) -> impl Iterator<Item = usize> {
        std::iter::successors(self.parent(part), |&g| self.around_group[g])
    }

    /// The components in a group, at any depth.
    pub fn members(&self, group: usize) -> impl Iterator<Item = usize> {
        (0..self.around_component.len())
            .filter(move |&c| self.ancestors(Part::Component(c)).any(|g| g == group))
    }

    /// Every group, each before the one around it.
    pub fn inside_out(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.around_group.len()).collect();
        order.sort_by_cached_key(|&g| std::cmp::Reverse(self.ancestors(Part::Group(g)).count()));
        order
    }
}
