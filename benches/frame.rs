//! The editor's own time for a frame, from input to triangles: `cargo bench --bench frame -- [MODEL...]`.
//!
//! A model is a project or another tool's file. With none, it measures an example of 200 components.

use std::hint::black_box;
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use egui::{
    Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, TouchPhase, Vec2, pos2, vec2,
};
use giveway::import::{Options, import_files};
use giveway::{Control, Offscreen, Project};

const BUDGET_MS: f64 = 8.0;
const FRAMES: usize = 120;
const EDITS: usize = 40;
/// Between the frames of a screen of 60 Hz.
const PERIOD: Duration = Duration::from_micros(16_667);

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

/// Times the frames of one editor, and remembers whether any kind of frame was too slow.
struct Bench {
    editor: Offscreen,
    within_budget: bool,
}

impl Bench {
    /// The time of one frame, in ms. Then it waits for the next, as a window does.
    fn frame(&mut self, events: Vec<Event>) -> f64 {
        let started = Instant::now();
        black_box(self.editor.frame(events));
        let took = started.elapsed();
        std::thread::sleep(PERIOD.saturating_sub(took));
        took.as_secs_f64() * 1000.0
    }

    /// Prints the median, the 95th percentile and the maximum. The budget is for the second, since the machine has stalls of its own.
    fn report(&mut self, name: &str, mut times: Vec<f64>) {
        times.sort_by(f64::total_cmp);
        let [median, high, most] =
            [50, 95, 100].map(|share| times[(times.len() - 1) * share / 100]);
        println!("{name:<28}{median:>8.2} ms{high:>8.2} ms{most:>8.2} ms");
        self.within_budget &= high < BUDGET_MS;
    }

    fn circle(&mut self, name: &str, event: impl Fn(Vec2) -> Event) {
        let times = (0..FRAMES).map(|i| self.frame(vec![event(Vec2::angled(i as f32 / 10.0))]));
        let times = times.collect();
        self.report(name, times);
    }

    /// Five edits a second. The frames between them take in what has been worked out meanwhile.
    fn edits(&mut self, name: &str, events: impl Fn(usize) -> Vec<Event>) {
        let (mut edits, mut between) = (Vec::new(), Vec::new());
        for i in 0..EDITS {
            edits.push(self.frame(events(i)));
            between.extend((0..11).map(|_| self.frame(Vec::new())));
        }
        self.report(name, edits);
        self.report("  the frames between", between);
    }

    fn gestures(&mut self, component: usize, zoom: f32) {
        let name = |gesture: &str| format!("{gesture} at {:.0} %", zoom * 100.0);
        let title = self.editor.look_at(component, zoom);
        self.circle(&name("point"), |way| {
            Event::PointerMoved(title + way * 150.0)
        });
        self.circle(&name("pan"), |way| wheel(way * 8.0));
        self.circle(&name("zoom"), |way| Event::Zoom(1.0 + 0.03 * way.x));

        let title = self.editor.look_at(component, zoom);
        (self.editor).frame(vec![Event::PointerMoved(title), button(title, true)]);
        self.circle(&name("drag a box"), |way| {
            Event::PointerMoved(title + way * 120.0 + vec2(0.0, 20.0))
        });
        (self.editor).frame(vec![Event::PointerMoved(title), button(title, false)]);
    }

    fn model(project: Project, started: Instant) -> Self {
        let mut editor = Offscreen::new(project);
        black_box(editor.frame(Vec::new()));
        println!("{:<28}{:>8.2} s", "open", started.elapsed().as_secs_f64());
        println!("{:<28}{:>11}{:>11}{:>11}", "", "median", "95 %", "most");
        let mut bench = Self {
            editor,
            within_budget: true,
        };
        let centre = pos2(720.0, 450.0);
        bench.circle("point, as opened", |way| {
            Event::PointerMoved(centre + way * 150.0)
        });
        // An import's groups are folded at first.
        bench.editor.frame(key(Key::G, Modifiers::COMMAND));
        for zoom in [0.03, 0.08, 0.2, 0.35, 1.0] {
            bench.gestures(50, zoom);
        }
        bench.edits("nudge a box", |i| {
            key([Key::ArrowLeft, Key::ArrowRight][i % 2], Modifiers::NONE)
        });
        bench.edits("make it a requirement", |_| key(Key::Q, Modifiers::NONE));
        bench.edits("undo that", |_| key(Key::Z, Modifiers::COMMAND));
        let title = bench.editor.look_at(50, 1.0);
        bench.edits("add a location, or go back", |i| {
            let keys = key([Key::L, Key::Escape][i % 2], Modifiers::NONE);
            [vec![Event::PointerMoved(title)], keys].concat()
        });
        bench.editor.frame(key(Key::K, Modifiers::SHIFT));
        (bench.editor).frame(vec![Event::PointerMoved(pos2(720.0, 800.0))]);
        bench.circle("scroll the interlocks", |way| {
            wheel(vec2(0.0, way.x * 20.0 - 10.0))
        });
        bench.editor.frame(key(Key::F8, Modifiers::NONE));
        let title = bench.editor.look_at(50, 0.35);
        bench.circle("point in the simulator", |way| {
            Event::PointerMoved(title + way * 150.0)
        });
        bench
    }
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    }
}

fn wheel(delta: Vec2) -> Event {
    Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta,
        phase: TouchPhase::Move,
        modifiers: Modifiers::NONE,
    }
}

fn key(key: Key, modifiers: Modifiers) -> Vec<Event> {
    let event = |pressed| Event::Key {
        key,
        physical_key: None,
        pressed,
        repeat: false,
        modifiers,
    };
    vec![event(true), event(false)]
}

fn main() -> ExitCode {
    let paths = std::env::args().skip(1).filter(|arg| arg != "--bench");
    let paths = Vec::from_iter(paths.map(PathBuf::from));
    let mut within_budget = true;
    for path in &paths {
        println!("{}", path.display());
        let started = Instant::now();
        let project = match path.extension().is_some_and(|kind| kind == "ron") {
            true => Project::load(path),
            false => import_files(&[path], &Options::default(), &Control::default())
                .map(|imported| imported.project),
        };
        within_budget &= Bench::model(project.expect("the model loads"), started).within_budget;
    }
    if paths.is_empty() {
        println!("100 CPUs, 100 memories");
        within_budget = Bench::model(example("multicore", 100), Instant::now()).within_budget;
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
    }
    if within_budget {
        ExitCode::SUCCESS
    } else {
        eprintln!("A frame takes more than {BUDGET_MS} ms.");
        ExitCode::FAILURE
    }
}
