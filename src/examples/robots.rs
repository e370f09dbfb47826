//! Robots that wander over one grid of cells.

use super::build::{Part, project, risk, winding};
use crate::model::{Arrow, Project};

/// What counts as a collision.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Collision {
    /// All robots in one cell, as in the paper.
    All,
    /// Any two robots in one cell.
    Pair,
}

const WIDTH: usize = 4;
const HEIGHT: usize = 3;
pub(super) const CELLS: usize = WIDTH * HEIGHT;
const MOVES: [(&str, isize, isize); 4] = [
    ("east", 1, 0),
    ("west", -1, 0),
    ("south", 0, 1),
    ("north", 0, -1),
];

/// `count` robots, each of which informs the next; `count` is at least 2.
pub(crate) fn robots(count: usize, collision: Collision) -> Project {
    let (groups, title, demand): (Vec<Vec<usize>>, _, _) = match collision {
        Collision::All => (
            vec![(0..count).collect()],
            "",
            "They must never all stand in one cell.",
        ),
        Collision::Pair => (
            (0..count)
                .flat_map(|i| (0..i).map(move |j| vec![i, j]))
                .collect(),
            ", no two in one cell",
            "No two may ever stand in one cell.",
        ),
    };
    let mut project = project(
        format!("{count} robots{title}"),
        format!(
            "A reconstruction of the paper's robots. Each wanders over the same {CELLS} cells and informs the next robot. {demand}"
        ),
    );
    for me in 0..count {
        let (column, row) = winding(me, (count - 1).isqrt() + 1);
        robot(me, me * CELLS / count)
            .place(&mut project, (column as f32 * 760.0, row as f32 * 560.0));
        project.informs.push(Arrow::new(
            format!("Robot{me}"),
            format!("Robot{}", (me + 1) % count),
        ));
    }

    let together = |group: &[usize], (x, y)| {
        let atoms: Vec<_> = group
            .iter()
            .map(|robot| format!("Robot{robot}@{}", cell(x, y)))
            .collect();
        format!("({})", atoms.join(" & "))
    };
    let cases: Vec<_> = groups
        .iter()
        .flat_map(|group| cells().map(|at| together(group, at)))
        .collect();
    project.risks.push(risk("collision", cases.join(" | ")));
    project
}

fn robot(me: usize, start: usize) -> Part {
    let mut order: Vec<_> = cells().collect();
    order[..=start].rotate_right(1);
    let places = order.into_iter().map(|(x, y)| {
        (
            cell(x, y),
            (90.0 + 160.0 * x as f32, 100.0 + 120.0 * y as f32),
        )
    });
    let mut part = Part::new(format!("Robot{me}"), places);
    for (x, y) in cells() {
        for (direction, dx, dy) in MOVES {
            if let (Some(to_x @ 0..WIDTH), Some(to_y @ 0..HEIGHT)) =
                (x.checked_add_signed(dx), y.checked_add_signed(dy))
            {
                part.step(cell(x, y), format!("{direction}{me}"), cell(to_x, to_y));
            }
        }
    }
    part
}

fn cells() -> impl Iterator<Item = (usize, usize)> {
    (0..CELLS).map(|index| (index % WIDTH, index / WIDTH))
}

fn cell(x: usize, y: usize) -> String {
    format!("c{x}_{y}")
}
