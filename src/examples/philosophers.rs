//! Dining philosophers, who all reach for their left fork first.

use super::build::{Part, project, seat, winding};
use crate::model::{Arrow, Project};

/// Which neighbour each philosopher informs.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Telling {
    Nobody,
    /// The paper's "clockwise".
    Left,
    /// The paper's "counter-clockwise".
    Right,
}

const PITCH: (f32, f32) = (400.0, 370.0);

/// `count` philosophers and as many forks; `count` is at least 2.
pub(crate) fn philosophers(count: usize, telling: Telling) -> Project {
    let (whom, outcome, step) = match telling {
        Telling::Nobody => (
            "nobody",
            "Nobody informs anybody, so no rule can be deployed.",
            None,
        ),
        Telling::Left => (
            "the left",
            "Each informs the left neighbour, who can do nothing with the news.",
            Some(count - 1),
        ),
        Telling::Right => (
            "the right",
            "Each informs the right neighbour, who can then leave the shared fork alone.",
            Some(1),
        ),
    };
    let mut project = project(
        format!("{count} philosophers, telling {whom}"),
        format!(
            "Each philosopher takes the left fork, then the right one. If all take the left at once, all starve. {outcome}"
        ),
    );
    for me in 0..count {
        let before = (me + count - 1) % count;
        let mut fork = Part::new(
            format!("Fork{me}"),
            [("free", (80.0, 140.0)), ("used", (240.0, 140.0))],
        );
        fork.step("free", format!("left{me}"), "used");
        fork.step("free", format!("right{before}"), "used");
        fork.step("used", format!("put{me}"), "free");
        fork.step("used", format!("put{before}"), "free");
        fork.place(&mut project, corner(2 * me, 2 * count));

        let places = [
            ("think", (80.0, 90.0)),
            ("hungry", (240.0, 90.0)),
            ("eat", (160.0, 200.0)),
        ];
        let mut philosopher = Part::new(format!("Phil{me}"), places);
        philosopher.step("think", format!("left{me}"), "hungry");
        philosopher.step("hungry", format!("right{me}"), "eat");
        philosopher.step("eat", format!("put{me}"), "think");
        philosopher.place(&mut project, corner(2 * me + 1, 2 * count));

        project.informs.extend(
            step.map(|step| {
                Arrow::new(format!("Phil{me}"), format!("Phil{}", (me + step) % count))
            }),
        );
    }

    project
}

fn corner(index: usize, count: usize) -> (f32, f32) {
    let (column, row) = if count <= 10 {
        seat(index, count)
    } else {
        // A long table would be a thin strip, so it winds, with each fork above its philosopher.
        let (column, row) = winding(index / 2, (count * 4 / 3).isqrt());
        (column, 2 * row + index % 2)
    };
    (column as f32 * PITCH.0, row as f32 * PITCH.1)
}
