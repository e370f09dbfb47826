//! Shorthand for writing a model together with its geometry.

use crate::model::{Assignment, Component, Project, Risk, Transition, Variable};

pub(super) type Point = (f32, f32);

/// One component and where its locations stand in its box.
pub(super) struct Part {
    component: Component,
    places: Vec<Point>,
}

impl Part {
    /// The first location is the initial one.
    pub fn new<S: Into<String>>(
        name: impl Into<String>,
        locations: impl IntoIterator<Item = (S, Point)>,
    ) -> Self {
        let (locations, places): (Vec<String>, _) = locations
            .into_iter()
            .map(|(name, at)| (name.into(), at))
            .unzip();
        let initial = locations.first().cloned().into_iter().collect();
        Self {
            component: Component {
                name: name.into(),
                locations,
                initial,
                ..Component::default()
            },
            places,
        }
    }

    /// Locations in two rows, clockwise; one row if there are only two.
    pub fn ring(name: impl Into<String>, locations: &[&str]) -> Self {
        let centre = |index| {
            let (column, row) = if locations.len() == 2 {
                (index, 0)
            } else {
                seat(index, locations.len())
            };
            (90.0 + 170.0 * column as f32, 110.0 + 110.0 * row as f32)
        };
        Self::new(
            name,
            locations
                .iter()
                .enumerate()
                .map(|(index, &location)| (location, centre(index))),
        )
    }

    /// Turns rows into columns, which leaves more room for long labels.
    pub fn upright(mut self) -> Self {
        for (x, y) in &mut self.places {
            (*x, *y) = (*y * 1.1, *x * 0.6);
        }
        self
    }

    /// Adds transitions that lead through the locations in order, and from the last back to the first.
    pub fn cycle<S: Into<String>>(&mut self, labels: impl IntoIterator<Item = S>) {
        let locations = self.component.locations.clone();
        for ((from, to), label) in locations
            .iter()
            .zip(locations.iter().cycle().skip(1))
            .zip(labels)
        {
            self.step(from, label, to);
        }
    }

    /// Adds a variable that starts as `false`.
    pub fn variable(&mut self, name: &str) {
        self.declare(Variable::truth(name, false));
    }

    pub fn declare(&mut self, variable: Variable) {
        self.component.variables.push(variable);
    }

    pub fn ends_at(&mut self, finals: &[&str]) {
        self.component.finals = finals.iter().map(|&name| name.to_owned()).collect();
    }

    pub fn step(
        &mut self,
        from: impl Into<String>,
        on: impl Into<String>,
        to: impl Into<String>,
    ) -> Step<'_> {
        Step(
            self.component
                .transitions
                .push_mut(Transition::new(from, on, to)),
        )
    }

    /// Adds the component to the project, with its box at `corner`, which may be a cell of a table.
    pub fn place(self, project: &mut Project, corner: Point) {
        let layout = project
            .layout
            .components
            .entry(self.component.name.clone())
            .or_default();
        layout.at = Some(corner);
        layout.locations = self
            .component
            .locations
            .iter()
            .cloned()
            .zip(self.places)
            .collect();
        project.components.push(self.component);
    }
}

/// The transition that was just added.
pub(super) struct Step<'a>(&'a mut Transition);

impl Step<'_> {
    pub fn when(self, guard: &str) -> Self {
        self.0.guard = guard.into();
        self
    }

    pub fn set(self, variable: &str, value: &str) -> Self {
        self.0.update.push(Assignment {
            variable: variable.into(),
            value: value.into(),
        });
        self
    }
}

pub(super) fn project(name: impl Into<String>, description: impl Into<String>) -> Project {
    Project {
        name: name.into(),
        description: description.into(),
        ..Project::default()
    }
}

pub(super) fn risk(name: &str, when: impl Into<String>) -> Risk {
    Risk::new(name, when)
}

/// The cell of seat `index` of `count` round a table of two rows: along the top, then back along the bottom.
pub(super) fn seat(index: usize, count: usize) -> (usize, usize) {
    let top = count.div_ceil(2);
    if index < top {
        (index, 0)
    } else {
        (count - 1 - index, 1)
    }
}
