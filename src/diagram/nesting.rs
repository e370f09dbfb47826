//! Which group and which host holds what. Whatever the file says, the result is a forest of bounded depth.
//!
//! Groups and hosts are both drawn as frames, and frames must nest. A group that has some of a
//! host's components and some from outside it is *cut*: it stays in the file, but is not drawn.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Part;
use crate::model::Project;

/// A group that would lie deeper, or in a circle, stands on its own.
const MAX_DEPTH: usize = 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct Nesting {
    around_component: Vec<Option<usize>>,
    around_group: Vec<Option<usize>>,
    hosts: Vec<Option<usize>>,
    /// Every component and every frame that holds any, with the frame directly around it.
    frames: FxHashMap<Part, Option<Part>>,
}

/// How a group lies to the hosts.
#[derive(Clone, Copy, PartialEq)]
enum Lie {
    InsideHost,
    /// It holds hosts whole, or none.
    Outside,
    Cut,
}

/// For each component, the first listed host that has it.
pub(super) fn listed_hosts(project: &Project) -> Vec<Option<usize>> {
    let mut by_member = FxHashMap::default();
    for (h, host) in project.hosts.iter().enumerate().rev() {
        by_member.extend(host.components.iter().map(|member| (member, h)));
    }
    let components = project.components.iter();
    components
        .map(|c| by_member.get(&c.name).copied())
        .collect()
}

impl Nesting {
    pub fn new(project: &Project) -> Self {
        Self::of_boxes(project, |_| true)
    }

    /// Frames lie only around the components that have a box.
    pub(super) fn of_boxes(project: &Project, has_box: impl Fn(usize) -> bool) -> Self {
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
        let mut nesting = Self {
            around_component: project
                .components
                .iter()
                .map(|c| by_member.get(&c.name).copied())
                .collect(),
            around_group: (0..groups.len())
                .map(|g| named_parent(&g).filter(|_| is_rooted(g)))
                .collect(),
            hosts: listed_hosts(project),
            frames: FxHashMap::default(),
        };
        nesting.frames = nesting.nested_frames(&has_box);
        nesting
    }

    fn nested_frames(&self, has_box: &impl Fn(usize) -> bool) -> FxHashMap<Part, Option<Part>> {
        let lies = self.lies(has_box);
        let mut frames = FxHashMap::default();
        for (c, host) in self.hosts.iter().enumerate().filter(|&(c, _)| has_box(c)) {
            let groups = |lie| {
                let all = self.ancestors(Part::Component(c));
                let lies = &lies;
                all.filter(move |&g| lies[g] == lie).map(Part::Group)
            };
            let outwards = groups(Lie::InsideHost)
                .chain(host.map(Part::Host))
                .chain(groups(Lie::Outside));
            let outermost = outwards.fold(Part::Component(c), |inner, outer| {
                frames.insert(inner, Some(outer));
                outer
            });
            frames.insert(outermost, None);
        }
        frames
    }

    fn lies(&self, has_box: &impl Fn(usize) -> bool) -> Vec<Lie> {
        let mut sizes = FxHashMap::<Part, usize>::default();
        let mut overlaps = FxHashMap::<(usize, usize), usize>::default();
        for (c, host) in self.hosts.iter().enumerate().filter(|&(c, _)| has_box(c)) {
            let groups = || self.ancestors(Part::Component(c));
            for frame in groups().map(Part::Group).chain(host.map(Part::Host)) {
                *sizes.entry(frame).or_default() += 1;
            }
            for pair in groups().filter_map(|g| Some((g, (*host)?))) {
                *overlaps.entry(pair).or_default() += 1;
            }
        }
        let mut lies = vec![Lie::Outside; self.around_group.len()];
        for ((g, h), overlap) in overlaps {
            if overlap == sizes[&Part::Group(g)] {
                lies[g] = Lie::InsideHost;
            } else if overlap < sizes[&Part::Host(h)] {
                lies[g] = Lie::Cut;
            }
        }
        lies
    }

    /// The group that a component or a group is directly in, drawn or not.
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

    /// The listed host of a component.
    pub fn host(&self, component: usize) -> Option<usize> {
        *self.hosts.get(component)?
    }

    /// The frame, of a group or a host, that is drawn directly around a part.
    pub fn frame(&self, part: Part) -> Option<Part> {
        *self.frames.get(&part)?
    }

    /// From the innermost outwards.
    pub fn frames_around(&self, part: Part) -> impl Iterator<Item = Part> {
        std::iter::successors(self.frame(part), |&frame| self.frame(frame))
    }

    /// Whether a group or a host has a frame.
    pub fn is_drawn(&self, frame: Part) -> bool {
        self.frames.contains_key(&frame)
    }

    /// Whether the part lies in a group or a host that is `chosen`.
    pub fn is_within(&self, part: Part, chosen: &BTreeSet<Part>) -> bool {
        let groups = self.ancestors(part).map(Part::Group);
        groups
            .chain(self.frames_around(part))
            .any(|outer| chosen.contains(&outer))
    }

    /// Every frame, each before the one around it.
    pub fn inside_out(&self) -> Vec<Part> {
        let mut order = Vec::from_iter(self.frames.keys().copied().filter(|part| part.is_frame()));
        order.sort_by_cached_key(|&frame| {
            (std::cmp::Reverse(self.frames_around(frame).count()), frame)
        });
        order
    }
}
