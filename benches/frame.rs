//! The editor's own time for a frame, from input to triangles, with 200 components: `cargo bench --bench frame`.

use std::hint::black_box;
use std::process::{Command, ExitCode};
use std::time::Instant;

use egui::{Event, Modifiers, MouseWheelUnit, PointerButton, Pos2, TouchPhase, Vec2, vec2};
use giveway::{Offscreen, Project};

const BUDGET_MS: f64 = 8.0;
const FRAMES: usize = 240;

/// An example with no geometry, as a script would write it.
fn example(name: &str, size: usize) -> Project {
    let output = Command::new(env!("CARGO_BIN_EXE_giveway"))
        .args(["example", name, &size.to_string()])
        .output()
        .expect("the program runs");
    let text = String::from_utf8_lossy(&output.stdout);
    let bare = text
        .split_once("    layout:")
        .map_or(text.to_string(), |(model, _)| format!("{model})"));
    Project::from_ron(&bare).expect("the example loads")
}

/// Prints the median and the 95th percentile, and says whether the latter is within the budget.
fn measure(name: &str, editor: &mut Offscreen, events: impl Fn(Vec2) -> Event) -> bool {
    let frame = |i: usize| {
        let started = Instant::now();
        black_box(editor.frame(vec![events(Vec2::angled(i as f32 / 10.0))]));
        started.elapsed().as_secs_f64() * 1000.0
    };
    let mut times: Vec<f64> = (0..FRAMES).map(frame).collect();
    times.sort_by(f64::total_cmp);
    let (median, high) = (times[FRAMES / 2], times[FRAMES * 95 / 100]);
    println!("{name:<28}{median:>8.2} ms{high:>8.2} ms");
    high < BUDGET_MS
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    }
}

fn main() -> ExitCode {
    println!(
        "{:<28}{:>11}{:>11}",
        "100 CPUs, 100 memories", "median", "95 %"
    );
    let mut editor = Offscreen::new(example("multicore", 100));
    let mut within_budget = true;
    for zoom in [0.08, 0.2, 0.35, 1.0] {
        let title = editor.look_at(50, zoom);
        let name = |gesture: &str| format!("{gesture} at {:.0} %", zoom * 100.0);
        within_budget &= measure(&name("point"), &mut editor, |way| {
            Event::PointerMoved(title + way * 150.0)
        });
        let pan = |way: Vec2| Event::MouseWheel {
            unit: MouseWheelUnit::Point,
            delta: way * 8.0,
            phase: TouchPhase::Move,
            modifiers: Modifiers::NONE,
        };
        within_budget &= measure(&name("pan"), &mut editor, pan);

        let title = editor.look_at(50, zoom);
        editor.frame(vec![Event::PointerMoved(title), button(title, true)]);
        within_budget &= measure(&name("drag a box"), &mut editor, |way| {
            Event::PointerMoved(title + way * 120.0 + vec2(0.0, 20.0))
        });
        editor.frame(vec![Event::PointerMoved(title), button(title, false)]);
    }

    println!("\nLaying out and showing a project with no geometry");
    for components in [500, 1000, 2000] {
        let project = example("multicore", components / 2);
        let started = Instant::now();
        black_box(Offscreen::new(project).frame(Vec::new()));
        println!(
            "{:<28}{:>8.2} s",
            format!("{components} components"),
            started.elapsed().as_secs_f64()
        );
    }
    if within_budget {
        ExitCode::SUCCESS
    } else {
        eprintln!("A frame takes more than {BUDGET_MS} ms.");
        ExitCode::FAILURE
    }
}
