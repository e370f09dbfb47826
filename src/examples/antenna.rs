//! A stand-in for the paper's antenna module of a robot, whose model was never published.

use super::build::{Part, project};
use crate::model::Project;

struct Service {
    name: &'static str,
    /// The shared data that it locks, in order.
    locks: &'static [&'static str],
    work: &'static str,
}

/// Send locks the data in the opposite order to Point and Tune: that is the deadlock.
const SERVICES: [Service; 6] = [
    Service {
        name: "Park",
        locks: &["Params"],
        work: "fold",
    },
    Service {
        name: "Send",
        locks: &["Params", "Status"],
        work: "transmit",
    },
    Service {
        name: "Point",
        locks: &["Status", "Params"],
        work: "steer",
    },
    Service {
        name: "Tune",
        locks: &["Status", "Params"],
        work: "retune",
    },
    Service {
        name: "Receive",
        locks: &["Status"],
        work: "listen",
    },
    Service {
        name: "Report",
        locks: &["Status"],
        work: "measure",
    },
];

pub(super) fn antenna() -> Project {
    let mut project = project(
        "Antenna module",
        "A stand-in for the paper's unpublished case study. Send locks the shared data in the opposite order to \
         Point and Tune, and the module can hang. Prefer the fewest rules, and one is enough: it is safe because \
         the antenna never transmits again. Keep \"transmit\" alive to get rules that leave it working.",
    );
    let corner = |column: usize, row: usize| (column as f32, row as f32);
    for (column, part) in [timer(), scheduler(), inbox(), log()]
        .into_iter()
        .enumerate()
    {
        part.place(&mut project, corner(column + 1, 0));
    }
    for (column, service) in SERVICES.iter().enumerate() {
        controller(service.name).place(&mut project, corner(column, 1));
        activity(service).place(&mut project, corner(column, 2));
    }
    for (column, part) in [battery(), dish(), data("Params"), data("Status")]
        .into_iter()
        .enumerate()
    {
        part.place(&mut project, corner(column + 1, 3));
    }
    project
}

/// A label for each service.
fn each(action: &str) -> impl Iterator<Item = String> {
    SERVICES
        .iter()
        .map(move |service| format!("{action}{}", service.name))
}

fn timer() -> Part {
    let mut timer = Part::ring("Timer", &["armed", "due", "spent"]);
    timer.cycle(["expire", "tick", "rearm"]);
    timer
}

fn scheduler() -> Part {
    let mut scheduler = Part::ring(
        "Scheduler",
        &["asleep", "awake", "reading", "running", "closing"],
    );
    scheduler.cycle(["tick", "open", "dispatch", "collect", "publish"]);
    each("start").for_each(|label| _ = scheduler.step("running", label, "running"));
    scheduler
}

/// It takes at most one request in a period.
fn inbox() -> Part {
    let mut inbox = Part::ring("Inbox", &["shut", "opened", "used", "read"]);
    inbox.step("shut", "open", "opened");
    each("ask").for_each(|label| _ = inbox.step("opened", label, "used"));
    inbox.step("opened", "dispatch", "read");
    inbox.step("used", "dispatch", "read");
    inbox.step("read", "purge", "shut");
    inbox
}

fn log() -> Part {
    let mut log = Part::ring("Log", &["clean", "dirty"]);
    each("reply").for_each(|label| _ = log.step("clean", label, "dirty"));
    log.step("dirty", "flush", "clean");
    log
}

fn controller(name: &str) -> Part {
    let mut controller = Part::ring(
        format!("{name}Control"),
        &["idle", "asked", "running", "over"],
    );
    controller.cycle(["ask", "start", "finish", "reply"].map(|action| format!("{action}{name}")));
    controller.step("asked", format!("reject{name}"), "idle");
    controller
}

fn activity(service: &Service) -> Part {
    let name = service.name;
    let holding = &["oneLock", "twoLocks"][..service.locks.len()];
    let mut activity = Part::ring(
        format!("{name}Activity"),
        &[&["asleep", "awake"], holding, &["worked", "done"]].concat(),
    );
    let locks = service.locks.iter().map(|data| format!("lock{data}{name}"));
    let rest = [
        service.work.to_owned(),
        format!("unlock{name}"),
        format!("finish{name}"),
    ];
    activity.cycle(
        [format!("start{name}")]
            .into_iter()
            .chain(locks)
            .chain(rest),
    );
    activity.step("asleep", "collect", "asleep");
    activity.upright()
}

fn data(name: &str) -> Part {
    let mut data = Part::new(name, [("free", (90.0, 190.0)), ("locked", (380.0, 190.0))]);
    for service in SERVICES
        .iter()
        .filter(|service| service.locks.contains(&name))
    {
        data.step("free", format!("lock{name}{}", service.name), "locked");
        data.step("locked", format!("unlock{}", service.name), "free");
    }
    data
}

fn dish() -> Part {
    let places = [
        ("off", (90.0, 150.0)),
        ("ready", (250.0, 150.0)),
        ("sending", (420.0, 150.0)),
        ("folding", (170.0, 260.0)),
    ];
    let mut dish = Part::new("Antenna", places);
    dish.step("off", "powerOn", "ready");
    dish.step("ready", "transmit", "sending");
    dish.step("sending", "sent", "ready");
    for label in ["steer", "retune", "listen"] {
        dish.step("ready", label, "ready");
    }
    dish.step("ready", "fold", "folding");
    dish.step("folding", "powerOff", "off");
    dish
}

fn battery() -> Part {
    let mut battery = Part::ring("Battery", &["full", "inUse", "low"]);
    battery.cycle(["powerOn", "powerOff", "recharge"]);
    battery
}
