//! The examples that are project files. The size of one with families is its constant `N`.

use crate::model::Project;

/// Stand-ins for the paper's two case studies, whose models were never published.
pub(super) const DPU: &str = include_str!("../../examples/dpu.ron");
pub(super) const ANTENNA: &str = include_str!("../../examples/antenna.ron");

/// Which neighbour each philosopher informs.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Telling {
    Nobody,
    /// The paper's "clockwise".
    Left,
    /// The paper's "counter-clockwise".
    Right,
}

/// What counts as a collision.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Collision {
    /// All robots in one cell, as in the paper.
    All,
    /// Any two robots in one cell.
    Pair,
}

pub(crate) fn philosophers(count: usize, telling: Telling) -> Project {
    let file = match telling {
        Telling::Nobody => include_str!("../../examples/philosophers-silent.ron"),
        Telling::Left => include_str!("../../examples/philosophers-left.ron"),
        Telling::Right => include_str!("../../examples/philosophers.ron"),
    };
    sized(file, count)
}

pub(crate) fn robots(count: usize, collision: Collision) -> Project {
    let file = match collision {
        Collision::All => include_str!("../../examples/robots.ron"),
        Collision::Pair => include_str!("../../examples/robots-apart.ron"),
    };
    sized(file, count)
}

pub(super) fn read(file: &str) -> Project {
    Project::from_ron(file).expect("a test reads every example")
}

pub(super) fn sized(file: &str, size: usize) -> Project {
    let usual = read(file);
    let mut project = usual.clone();
    (project.set_constant("N", &size.to_string())).expect("a test sizes every example");
    if project != usual {
        // The file places the boxes for its own size. Their insides serve any.
        let boxes = &mut project.layout.components;
        boxes.retain(|_, layout| !layout.locations.is_empty());
        boxes.values_mut().for_each(|layout| layout.at = None);
    }
    project
}
