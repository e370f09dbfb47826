//! Structured Text on the small PLC: alone against `explicit`, among other PLCs, and beside a C host.

use std::net::UdpSocket;

use super::plc::{Memory, Plc};
use super::process::{Process, built, free_ports};
use super::*;
use crate::deploy::Pins;
use crate::explicit::Snapshot;
use crate::model::{Atom, ComponentId, HostId, LabelId};

/// Those components' state as the pins show it, and the others' blank.
fn shown(system: &System, memory: &Memory, components: &[ComponentId]) -> State {
    let (pins, mut state) = (Pins::new(system, [].into_iter()), State::blank(system));
    for &component in components {
        let locations = &system.components[component].locations;
        let is_at =
            |&at: &_| locations.len() == 1 || memory.get(&pins.state(Atom::At(component, at))) == 1;
        let [at] = Vec::from_iter(locations.indices().filter(is_at))[..] else {
            panic!("not in one place")
        };
        state.set_location(component, at);
        for &variable in &system.components[component].variables {
            state.set_value(
                variable,
                memory.get(&pins.state(Atom::Variable(variable))) as i64,
            );
        }
    }
    state
}

/// Makes the plant's choices at random.
fn shake(system: &System, memory: &mut Memory, rng: &mut Rng) {
    let pins = Pins::new(system, [].into_iter());
    let values = system.variables.indices().map(|v| {
        (
            pins.atom("new", Atom::Variable(v)),
            system.variables[v].bounds(),
        )
    });
    let values = values.map(|(pin, range)| (pin, range.low..=range.high));
    let picks = system
        .components
        .indices()
        .map(|c| (pins.component("pick", c), 0..=3));
    for (pin, range) in values.chain(picks) {
        if memory.has(&pin) {
            memory.set(&pin, rng.i64(range));
        }
    }
}

fn on_one_host(project: Project) -> Project {
    scattered(project, 1, &mut Rng::with_seed(0))
}

#[test]
fn one_plc_takes_just_the_steps_that_the_model_allows() {
    let (mut rng, mut steps) = (Rng::with_seed(5), 0);
    let chosen = [
        crate::export::tests::arithmetic(),
        crate::export::tests::awkward(),
        small("cell"),
    ];
    for project in chosen
        .into_iter()
        .chain(plants(5).take(150))
        .map(on_one_host)
    {
        let folder = saved(&project, Format::St);
        let mut plc = Plc::load(folder.path(), "H0");
        assert!(!plc.memory.has("frame"));
        with_stepper(&project, |system, stepper| {
            let (pins, all) = (
                Pins::new(system, [].into_iter()),
                &system.hosts[HostId::new(0)].components,
            );
            let pin = |l: LabelId| {
                pins.label(
                    if system.interactions[l].uncontrollable {
                        "ev"
                    } else {
                        "want"
                    },
                    l,
                )
            };
            let labels =
                Vec::from_iter(system.labels().filter(|&label| plc.memory.has(&pin(label))));
            let scan = |plc: &mut Plc, chosen: Option<LabelId>| {
                labels
                    .iter()
                    .for_each(|&label| plc.memory.set(&pin(label), chosen == Some(label)));
                plc.memory.set("clear", true);
                plc.scan(&mut |_| ());
                shown(system, &plc.memory, all)
            };
            assert!(scan(&mut plc, None).is_start(system));
            for _ in 0..if labels.is_empty() { 0 } else { 60 } {
                let (before, label) = (scan(&mut plc, None), labels[rng.usize(..labels.len())]);
                shake(system, &mut plc.memory, &mut rng);
                let (after, is_enabled) = (
                    scan(&mut plc, Some(label)),
                    stepper.is_enabled(&before, label),
                );
                assert_eq!(
                    plc.memory.get(&pins.label("do", label)) == 1,
                    is_enabled,
                    "{}",
                    project.to_ron()
                );
                let fits = stepper.transitions_taken(&before, label, &after).is_some();
                assert!(
                    if is_enabled { fits } else { before == after },
                    "{}",
                    project.to_ron()
                );
                let is_unexpected = !is_enabled && system.interactions[label].uncontrollable;
                let fault = after
                    .out_of_range(system)
                    .map_or(4 * i128::from(is_unexpected), |_| 3);
                assert_eq!(plc.memory.get("fault"), fault);
                steps += usize::from(is_enabled);
                if fault == 3 {
                    break;
                }
            }
        });
    }
    assert!(steps > 1000, "{steps}");
}

#[test]
fn events_of_one_scan_are_all_kept_and_a_high_pin_at_the_start_is_no_fault() {
    let project = Project::from_ron(
        r#"Project(version: 3, name: "", uncontrollable: ["b", "a", "c", "d"], components: [
            (name: "S", locations: ["0", "1", "2", "3"], initial: "0", transitions: [
                (from: "2", on: "c", to: "3"), (from: "1", on: "b", to: "2"), (from: "0", on: "a", to: "1"),
                (from: "3", on: "d", to: "0")]),
            (name: "T", locations: ["on"], initial: "on", transitions: [(from: "on", on: "look", to: "on", guard: "S@3")])])"#,
    );
    // With the protocol, and without.
    for (project, host) in [
        (project.clone().unwrap(), "S"),
        (on_one_host(project.unwrap()), "H0"),
    ] {
        let mut plc = Plc::load(saved(&project, Format::St).path(), host);
        let mut scan = |high: &str| {
            "abcd"
                .chars()
                .for_each(|event| plc.memory.set(&format!("ev_{event}"), high.contains(event)));
            plc.scan(&mut |_| ());
            let at = (0..4).find(|at| plc.memory.get(&format!("at_S_{at}")) == 1);
            (at.unwrap(), plc.memory.get("fault"))
        };
        assert_eq!(
            [scan("ad"), scan("abcd"), scan("c"), scan("cd")],
            [(1, 0), (3, 0), (3, 0), (0, 0)]
        );
        assert_eq!(scan("b"), (0, 4));
    }
}

/// A PLC that keeps a log as a C host does, from what its protocol notes.
struct Station<'a> {
    system: &'a System,
    host: HostId,
    labels: Vec<LabelId>,
    plc: Plc,
    log: String,
}

impl<'a> Station<'a> {
    fn new(system: &'a System, folder: &Path, host: HostId) -> Self {
        let (plc, pins) = (
            Plc::load(folder, &system.hosts[host].name),
            Pins::new(system, [].into_iter()),
        );
        let text = std::fs::read_to_string(folder.join(format!("{}.st", system.hosts[host].name)))
            .unwrap();
        let place =
            |&label: &LabelId| text.find(&format!("\n{} := fired", pins.label("do", label)));
        let mut labels = Vec::from_iter(system.labels().filter(|label| place(label).is_some()));
        labels.sort_by_key(place);
        let mut station = Self {
            system,
            host,
            labels,
            plc,
            log: String::new(),
        };
        station.log = station.line(
            &station.plc.memory,
            "\"clock\": 0",
            &system.hosts[host].components,
        );
        station
    }

    fn line(&self, memory: &Memory, head: &str, components: &[ComponentId]) -> String {
        let system = self.system;
        let own = Vec::from_iter(
            components
                .iter()
                .copied()
                .filter(|&c| system.host_of(c) == self.host),
        );
        let mut state =
            serde_json::to_value(Snapshot::of(system, &shown(system, memory, &own))).unwrap();
        state
            .as_object_mut()
            .unwrap()
            .retain(|name, _| own.iter().any(|&c| system.components[c].name == *name));
        format!("{{{head}, \"state\": {state}}}\n")
    }

    fn scan(&mut self, rng: &mut Rng) {
        for (k, &label) in self.labels.iter().enumerate() {
            if self.system.interactions[label].uncontrollable {
                self.plc.memory.all_mut("wanted")[k] = rng.bool().into();
            }
        }
        let mut seen = Vec::new();
        self.plc.scan(&mut |memory| seen.push(memory.clone()));
        for memory in seen {
            let (job, label) = (
                memory.get("job") as usize,
                self.labels[memory.get("subject") as usize],
            );
            let (clock, by) = (
                memory.all("job_stamp")[job],
                HostId::new(memory.all("job_leader")[job] as usize),
            );
            let (by, name) = (
                &self.system.hosts[by].name,
                &self.system.interactions[label].name,
            );
            let head = format!("\"clock\": {clock}, \"by\": \"{by}\", \"step\": \"{name}\"");
            self.log += &self.line(&memory, &head, self.system.participants(label));
        }
        shake(self.system, &mut self.plc.memory, rng);
    }
}

#[test]
fn plcs_on_an_uneven_bus_run_as_the_model_does() {
    let mut rng = Rng::with_seed(9);
    let is_linked = |project: &Project| {
        let Ok(Output::Folder(files)) = exported(project, Format::St) else {
            panic!()
        };
        let mut blocks = files
            .iter()
            .filter(|(name, _)| name.starts_with('H') && name.ends_with(".st"));
        blocks.all(|(_, text)| text.contains("linked_"))
    };
    let chosen = [small("swap"), small("relay"), small("cell")];
    for (k, project) in chosen
        .into_iter()
        .chain(plants(9).filter(is_lively).filter(is_linked).take(8))
        .enumerate()
    {
        let (folder, (system, _)) = (saved(&project, Format::St), resolved(&project));
        let mut stations = Vec::from_iter(
            system
                .hosts
                .indices()
                .map(|host| Station::new(&system, folder.path(), host)),
        );
        for _ in 0..500 {
            let to = rng.usize(..stations.len());
            for from in 0..stations.len() {
                let [inlet, outlet] = [("from", from), ("to", to)]
                    .map(|(way, k)| format!("{way}_{}", system.hosts[k].name));
                if stations[to].plc.memory.has(&inlet) && rng.u8(..4) > 0 {
                    // Now and then the bus copies only the front of a frame.
                    let frame = stations[from].plc.memory.all(&outlet).to_vec();
                    let length = if rng.u8(..8) == 0 {
                        rng.usize(..frame.len())
                    } else {
                        frame.len()
                    };
                    stations[to].plc.memory.all_mut(&inlet)[..length]
                        .copy_from_slice(&frame[..length]);
                }
            }
            stations[to].scan(&mut rng);
        }
        let replay = merged(
            &project,
            &Vec::from_iter(stations.iter().map(|station| &station.log)),
        )
        .unwrap();
        assert_eq!(replay.end, End::Whole, "{}", project.to_ron());
        assert!(k >= 3 || replay.run.unwrap().labels().len() > 20);
    }
}

#[test]
fn a_plc_and_a_c_host_are_neighbours() {
    for (name, names) in [("workers", ["Left", "Right"]), ("swap", ["A", "B"])] {
        let (project, ports) = (small(name), free_ports(names));
        let (system, hosts, blocks) = (
            resolved(&project).0,
            built(&project),
            saved(&project, Format::St),
        );
        let wire = UdpSocket::bind(("127.0.0.1", ports[1].1)).unwrap();
        wire.set_read_timeout(Some(std::time::Duration::from_secs(60)))
            .unwrap();
        let mut process = Process::start(hosts.path(), names[0], &ports, &["--simulate", "1"]);
        let (mut station, mut rng) = (
            Station::new(&system, blocks.path(), HostId::new(1)),
            Rng::with_seed(1),
        );
        let mut bytes = [0; 512];
        for _ in 0..400 {
            let count = wire.recv(&mut bytes).unwrap();
            let words = Vec::from_iter(
                bytes[..count]
                    .chunks(2)
                    .map(|pair| i128::from(pair[0]) * 256 + i128::from(pair[1])),
            );
            station
                .plc
                .memory
                .all_mut(&format!("from_{}", names[0]))
                .copy_from_slice(&words);
            station.scan(&mut rng);
            let frame = station.plc.memory.all(&format!("to_{}", names[0])).iter();
            let frame = Vec::from_iter(frame.flat_map(|&word| (word as u16).to_be_bytes()));
            wire.send_to(&frame, ("127.0.0.1", ports[0].1)).unwrap();
        }
        let replay = merged(&project, &[process.ended(), station.log]).unwrap();
        assert_eq!(
            (replay.end, station.plc.memory.get("ignored")),
            (End::Whole, 0)
        );
        let run = replay.run.unwrap();
        assert!(system.labels().all(|label| run.labels().contains(&label)));
    }
}

#[test]
fn plcopen_holds_the_same_code_and_text_stays_text() {
    let folder = saved(&small("cell"), Format::St);
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let (xml, text) = (read("Bench.xml"), read("common.st") + &read("Bench.st"));
    let document = roxmltree::Document::parse(&xml).unwrap();
    let named = |name: &'static str| {
        document
            .descendants()
            .filter(move |node| node.has_tag_name(name))
    };
    assert_eq!(named("pou").count(), text.matches("\nFUNCTION").count());
    assert!(named("ST").all(|body| text.contains(body.first_child().unwrap().text().unwrap())));
    assert_eq!(
        named("variable").count(),
        text.lines()
            .filter(|line| line.starts_with("    ") && line.contains(" : "))
            .count()
    );
    assert!(named("xhtml").any(|note| {
        note.text()
            .unwrap()
            .ends_with("=Says */ whether (* it passed *) <&>")
    }));
    assert!(
        read("signals.csv").contains(
            "Bench,ev_result,in,BOOL,\"A rising edge reports event 2, result.\",'=Says */"
        )
    );
    let plain = saved(&on_one_host(small("cell")), Format::St);
    assert!(
        std::fs::read_to_string(plain.path().join("H0.st"))
            .unwrap()
            .contains("AND NOT d_low (* test waits while low *)")
    );
}
