//! How long a computation goes on after it is cancelled.

use std::path::PathBuf;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use giveway::{Control, Options, Project, System, synthesise};

use crate::process::{Models, name};

const MOMENTS_MS: [u64; 7] = [3, 15, 60, 200, 500, 1200, 2500];

pub fn measure(models: &Models, nets: &[PathBuf]) {
    let examples = [
        ("paper-1.13", None),
        ("paper-1.16", None),
        ("philosophers", Some(1000)),
        ("multicore", Some(20)),
        ("antenna", None),
    ];
    let examples = examples.map(|(name, size)| (models.example(name, size), false));
    let mut delays = Vec::new();
    for (file, connect) in examples
        .into_iter()
        .chain(nets.iter().map(|net| (net.clone(), true)))
    {
        let system =
            System::new(&Project::load(&file).expect("the model loads")).expect("and is valid");
        let system = if connect {
            system.fully_connected()
        } else {
            system
        };
        let own = MOMENTS_MS
            .iter()
            .map_while(|&moment| delay(&system, Duration::from_millis(moment)));
        delays.extend(own.map(|delay| (delay, name(&file))));
    }
    if let Some((delay, model)) = delays.iter().max() {
        println!(
            "\nCancelled {} times; the slowest took {} ms to stop ({model}).",
            delays.len(),
            delay.as_millis()
        );
    }
}

/// `None` if synthesis ends before the moment comes.
fn delay(system: &System, moment: Duration) -> Option<Duration> {
    let (control, (running, ended)) = (&Control::default(), channel::<()>());
    std::thread::scope(|scope| {
        let worker = scope.spawn(move || {
            let _running = running;
            synthesise(system, Options::default(), control)
        });
        (ended.recv_timeout(moment) == Err(RecvTimeoutError::Timeout)).then(|| {
            let start = Instant::now();
            control.cancel();
            worker.join().expect("synthesis does not panic");
            start.elapsed()
        })
    })
}
