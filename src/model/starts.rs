//! Listing the states in which a system can start.
//!
//! The open choices are halved again and again, and a half in which `initial_when` cannot hold is
//! dropped whole. So a narrow condition over wide ranges takes few steps.

use super::{Atom, Automaton, Bounds, ComponentId, Initial, LocationId, Start, System, VariableId};

/// Yields `None` for each step that finds no start, so that a caller can bound the effort.
pub(crate) struct Starts<'a> {
    system: &'a System,
    /// For each component, places in its list of initial locations; then each variable's values.
    choices: Vec<Bounds>,
    /// The open choices, with those that `initial_when` reads in front.
    open: Vec<usize>,
    /// For each halving on the way here: its place in `open`, the whole, and whether the upper
    /// half is being tried.
    trail: Vec<(usize, Bounds, bool)>,
    is_done: bool,
}

impl System {
    pub(crate) fn starts(&self) -> Starts<'_> {
        let places = |component: &Automaton| Bounds::new(0, component.initial.len() as i64 - 1);
        let locations = self.components.iter().map(places);
        let values = self.variables.iter().map(|v| match v.initial {
            Initial::Truth(value) => Bounds::exactly(value.into()),
            Initial::Number(value) => Bounds::exactly(value),
            Initial::Any => v.bounds(),
        });
        let choices: Vec<Bounds> = locations.chain(values).collect();
        let read = self.initial_when.atoms();
        let read = read.into_iter().map(|atom| match atom {
            Atom::At(component, _) => component.index(),
            Atom::Variable(variable) => self.components.len() + variable.index(),
        });
        let open = read.chain(0..choices.len());
        let open: indexmap::IndexSet<_> = open.filter(|&at| choices[at].only().is_none()).collect();
        Starts {
            system: self,
            open: open.into_iter().collect(),
            choices,
            trail: Vec::new(),
            is_done: false,
        }
    }

    /// Does anything leave the environment a choice of start?
    pub(crate) fn has_several_starts(&self) -> bool {
        self.components.iter().any(|c| c.initial.len() > 1)
            || self.variables.iter().any(|v| v.initial == Initial::Any)
    }
}

impl Starts<'_> {
    fn locations(&self, component: ComponentId) -> &[LocationId] {
        let Bounds { low, high } = self.choices[component.index()];
        &self.system.components[component].initial[low as usize..=high as usize]
    }

    fn values(&self, variable: VariableId) -> Bounds {
        self.choices[self.system.components.len() + variable.index()]
    }

    /// The first of the states that are still open, whether or not it is a start.
    pub fn candidate(&self) -> Start {
        let components = self.system.components.indices();
        let variables = self.system.variables.indices();
        (
            components.map(|c| self.locations(c)[0]).collect(),
            variables.map(|v| self.values(v).low).collect(),
        )
    }

    fn is_possible(&self) -> bool {
        let bounds = self.system.initial_when.bounds_given(&|&atom| match atom {
            Atom::Variable(variable) => self.values(variable),
            Atom::At(component, location) => match self.locations(component) {
                [only] => Bounds::exactly((*only == location).into()),
                several if several.contains(&location) => Bounds::TRUTH,
                _ => Bounds::exactly(0),
            },
        });
        bounds != Some(Bounds::exactly(0))
    }

    fn take_half(&mut self, place: usize, whole: Bounds, upper: bool) {
        let middle = (whole.low + whole.high).div_euclid(2);
        let half = &mut self.choices[self.open[place]];
        *half = whole;
        if upper {
            half.low = middle + 1;
        } else {
            half.high = middle;
        }
        self.trail.push((place, whole, upper));
    }

    fn backtrack(&mut self) {
        while let Some((place, whole, upper)) = self.trail.pop() {
            if !upper {
                return self.take_half(place, whole, true);
            }
            self.choices[self.open[place]] = whole;
        }
        self.is_done = true;
    }
}

impl Iterator for Starts<'_> {
    type Item = Option<Start>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_done {
            return None;
        }
        if !self.is_possible() {
            self.backtrack();
            return Some(None);
        }
        let from = self.trail.last().map_or(0, |&(place, ..)| place);
        let is_open = |&place: &usize| self.choices[self.open[place]].only().is_none();
        if let Some(place) = (from..self.open.len()).find(is_open) {
            self.take_half(place, self.choices[self.open[place]], false);
            return Some(None);
        }
        let start = self.candidate();
        self.backtrack();
        Some(Some(start))
    }
}
