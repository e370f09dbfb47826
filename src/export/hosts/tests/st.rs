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
    let (pins, mut state) = (Pins::new(system, []), State::blank(system));
    for &component in components {
        let locations = &system.components[component].locations;
        let is_at =
            |&at: &_| locations.len() == 1 || memory.get(&pins.state(Atom::At(component, at))) == 1;
        let [at] = Vec::from_iter(locations.indices().filter(is_at))[..] else {
            panic!("not in one place")
        };
        state.set_location(component, at);
        for &variable in &system.components[component].variables {
            let value = memory.get(&pins.state(Atom::Variable(variable)));
            state.set_value(variable, value as i64);
        }
    }
    state
}

/// Makes the plant's choices at random.
fn shake(system: &System, memory: &mut Memory, rng: &mut Rng) {
    let pins = Pins::new(system, []);
    let mut choose = |pin: String, range| {
        if memory.has(&pin) {
            memory.set(&pin, rng.i64(range));
        }
    };
    for (v, variable) in system.variables.iter_enumerated() {
        let range = variable.bounds();
        choose(pins.atom("new", Atom::Variable(v)), range.low..=range.high);
    }
    for component in system.components.indices() {
        choose(pins.component("pick", component), 0..=3);
    }
}

fn on_one_host(project: Project) -> Project {
    scattered(project, 1, &mut Rng::with_seed(0))
}

#[test]
fn one_plc_takes_just_the_steps_that_the_model_allows() {
    let (mut rng, mut steps) = (Rng::with_seed(5), 0);
    let chosen = ["arithmetic", "awkward", "cell"].map(model).into_iter();
    for project in chosen.chain(plants(5).take(150)).map(on_one_host) {
        let mut plc = Plc::load(saved(&project, Format::St).path(), "H0");
        assert!(!plc.memory.has("frame"));
        with_stepper(&project, |system, stepper| {
            let (pins, text) = (Pins::new(system, []), project.to_ron());
            let all = &system.hosts[HostId::new(0)].components;
            let has_a_pin = |&label: &LabelId| plc.memory.has(&pins.trigger(label));
            let labels = Vec::from_iter(system.labels().filter(has_a_pin));
            let scan = |plc: &mut Plc, chosen: Option<LabelId>| {
                for &label in &labels {
                    plc.memory.set(&pins.trigger(label), chosen == Some(label));
                }
                plc.memory.set("clear", true);
                plc.scan(&mut |_| ());
                shown(system, &plc.memory, all)
            };
            assert!(scan(&mut plc, None).is_start(system));
            for _ in 0..if labels.is_empty() { 0 } else { 60 } {
                let (before, label) = (scan(&mut plc, None), labels[rng.usize(..labels.len())]);
                shake(system, &mut plc.memory, &mut rng);
                let after = scan(&mut plc, Some(label));
                let is_enabled = stepper.is_enabled(&before, label);
                let has_fired = plc.memory.get(&pins.label("do", label)) == 1;
                assert_eq!(has_fired, is_enabled, "{text}");
                let fits = stepper.transitions_taken(&before, label, &after).is_some();
                assert!(if is_enabled { fits } else { before == after }, "{text}");
                let is_unexpected = !is_enabled && system.interactions[label].uncontrollable;
                let overflow = after.out_of_range(system);
                let fault = overflow.map_or(4 * i128::from(is_unexpected), |_| 3);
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
    let project = project.unwrap();
    for (project, host) in [(project.clone(), "S"), (on_one_host(project), "H0")] {
        let mut plc = Plc::load(saved(&project, Format::St).path(), host);
        let mut scan = |high: &str| {
            for event in "abcd".chars() {
                plc.memory.set(&format!("ev_{event}"), high.contains(event));
            }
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
        let name = &system.hosts[host].name;
        let (plc, pins) = (Plc::load(folder, name), Pins::new(system, []));
        let text = read(folder, &format!("{name}.st"));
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
        let components = &system.hosts[host].components;
        station.log = station.line(&station.plc.memory, "\"clock\": 0", components);
        station
    }

    fn line(&self, memory: &Memory, head: &str, components: &[ComponentId]) -> String {
        let system = self.system;
        let mut own = components.to_vec();
        own.retain(|&c| system.host_of(c) == self.host);
        let state = serde_json::json!(Snapshot::of(system, &shown(system, memory, &own)));
        let names = own.iter().map(|&c| &*system.components[c].name);
        let state = serde_json::Value::from_iter(names.map(|name| (name, state[name].clone())));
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
            let [job, subject] = ["job", "subject"].map(|name| memory.get(name) as usize);
            let [clock, leader] = ["job_stamp", "job_leader"].map(|name| memory.all(name)[job]);
            let (by, label) = (
                &self.system.hosts[leader as usize].name,
                self.labels[subject],
            );
            let name = &self.system.interactions[label].name;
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
        let Output::Folder(files) = exported(project, Format::St) else {
            panic!()
        };
        let is_block = |name: &str| name.starts_with('H') && name.ends_with(".st");
        files
            .iter()
            .all(|(name, text)| !is_block(name) || text.contains("linked_"))
    };
    let chosen = ["swap", "relay", "cell"].map(model);
    let random = plants(9).filter(is_lively).filter(is_linked).take(8);
    for (k, project) in chosen.into_iter().chain(random).enumerate() {
        let (folder, system) = (saved(&project, Format::St), System::new(&project).unwrap());
        let station = |host| Station::new(&system, folder.path(), host);
        let mut stations = Vec::from_iter(system.hosts.indices().map(station));
        for _ in 0..500 {
            let to = rng.usize(..stations.len());
            for from in 0..stations.len() {
                let [inlet, outlet] = [("from", from), ("to", to)]
                    .map(|(way, k)| format!("{way}_{}", system.hosts[k].name));
                if stations[to].plc.memory.has(&inlet) && rng.u8(..4) > 0 {
                    // Now and then the bus copies only the front of a frame.
                    let mut frame = stations[from].plc.memory.all(&outlet).to_vec();
                    if rng.u8(..8) == 0 {
                        frame.truncate(rng.usize(..frame.len()));
                    }
                    stations[to].plc.memory.all_mut(&inlet)[..frame.len()].copy_from_slice(&frame);
                }
            }
            stations[to].scan(&mut rng);
        }
        let logs = Vec::from_iter(stations.iter().map(|station| &station.log));
        let replay = merged(&project, &logs).unwrap();
        assert_eq!(replay.end, End::Whole, "{}", project.to_ron());
        assert!(k >= 3 || replay.run.unwrap().labels().len() > 20);
    }
}

#[test]
fn a_plc_and_a_c_host_are_neighbours() {
    for (name, names) in [("workers", ["Left", "Right"]), ("swap", ["A", "B"])] {
        let (project, ports) = (model(name), free_ports(names));
        let system = System::new(&project).unwrap();
        let (hosts, blocks) = (built(&project), saved(&project, Format::St));
        let wire = UdpSocket::bind(("127.0.0.1", ports[1].1)).unwrap();
        wire.set_read_timeout(Some(std::time::Duration::from_secs(60)))
            .unwrap();
        let mut process = Process::start(hosts.path(), names[0], &ports, &["--simulate", "1"]);
        let mut station = Station::new(&system, blocks.path(), HostId::new(1));
        let (mut rng, mut bytes) = (Rng::with_seed(1), [0; 512]);
        for _ in 0..400 {
            let count = wire.recv(&mut bytes).unwrap();
            let words = bytes[..count].as_chunks().0.iter();
            let words = Vec::from_iter(words.map(|&pair| u16::from_be_bytes(pair).into()));
            let inlet = station.plc.memory.all_mut(&format!("from_{}", names[0]));
            inlet.copy_from_slice(&words);
            station.scan(&mut rng);
            let frame = station.plc.memory.all(&format!("to_{}", names[0])).iter();
            let frame = Vec::from_iter(frame.flat_map(|&word| (word as u16).to_be_bytes()));
            wire.send_to(&frame, ("127.0.0.1", ports[0].1)).unwrap();
        }
        let replay = merged(&project, &[process.ended(), station.log]).unwrap();
        assert_eq!(replay.end, End::Whole);
        assert_eq!(station.plc.memory.get("ignored"), 0);
        let run = replay.run.unwrap();
        assert!(system.labels().all(|label| run.labels().contains(&label)));
    }
}

#[test]
fn plcopen_holds_the_same_code_and_text_stays_text() {
    let folder = saved(&model("cell"), Format::St);
    let read = |name| read(&folder, name);
    let (xml, text) = (read("Bench.xml"), read("common.st") + &read("Bench.st"));
    let document = roxmltree::Document::parse(&xml).unwrap();
    let named = |name| {
        document
            .descendants()
            .filter(move |it| it.tag_name().name() == name)
    };
    assert_eq!(named("pou").count(), text.matches("\nFUNCTION").count());
    assert!(named("ST").all(|body| text.contains(body.first_child().unwrap().text().unwrap())));
    let is_declaration = |line: &&str| line.starts_with("    ") && line.contains(" : ");
    let declarations = text.lines().filter(is_declaration);
    assert_eq!(named("variable").count(), declarations.count());
    let about = "=Says */ whether (* it passed *) <&>";
    assert!(named("xhtml").any(|note| note.text().unwrap().ends_with(about)));
    let row = "Bench,ev_result,in,BOOL,\"A rising edge reports event 2, result.\",'=Says */";
    assert!(read("signals.csv").contains(row));
    let wait = "AND NOT d_low (* test waits while low *)";
    contains(&on_one_host(model("cell")), Format::St, &[wait]);
}
