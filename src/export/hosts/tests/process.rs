//! The POSIX programs, as processes on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::UdpSocket;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use super::*;

pub(super) struct Process {
    child: Child,
    lines: Receiver<String>,
    log: String,
}

impl Process {
    pub fn start(folder: &Path, name: &str, ports: &[(&str, u16)], more: &[&str]) -> Self {
        let mut command = Command::new(folder.join(format!("host_{name}")));
        for &(host, port) in ports {
            match host == name {
                true => command.args(["--listen", &format!("127.0.0.1:{port}")]),
                false => command.args(["--peer", &format!("{host}=127.0.0.1:{port}")]),
            };
        }
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.args(more).stderr(Stdio::null()).spawn().unwrap();
        let (out, (sender, lines)) = (BufReader::new(child.stdout.take().unwrap()), channel());
        let mut printed = out.lines().map_while(Result::ok);
        std::thread::spawn(move || printed.try_for_each(|line| sender.send(line)));
        Self {
            child,
            lines,
            log: String::new(),
        }
    }

    /// Ends it, and gives all that it has logged.
    pub fn ended(&mut self) -> String {
        self.child.kill().unwrap();
        self.log.extend(self.lines.iter().map(|line| line + "\n"));
        self.log.clone()
    }

    fn tell(&mut self, line: &str) -> &mut Self {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
        self
    }

    /// Reads up to the next line with these words. The limit only keeps a failure from hanging.
    #[track_caller]
    fn logs(&mut self, words: &str) -> &mut Self {
        loop {
            let line = self.lines.recv_timeout(Duration::from_secs(60));
            let line = line.unwrap_or_else(|_| panic!("no {words} after\n{}", self.log));
            self.log += &format!("{line}\n");
            if line.contains(words) {
                return self;
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub(super) fn built(project: &Project) -> tempfile::TempDir {
    let folder = saved(project, Format::Hosts);
    shell(&folder, &format!("make CFLAGS='{STRICT}'"));
    folder
}

pub(super) fn free_ports<const N: usize>(hosts: [&str; N]) -> [(&str, u16); N] {
    let sockets = hosts.map(|host| (host, UdpSocket::bind("127.0.0.1:0").unwrap()));
    sockets.map(|(host, socket)| (host, socket.local_addr().unwrap().port()))
}

#[test]
fn hosts_obey_the_plant_and_say_what_it_does_wrong() {
    let (project, ports) = (model("cell"), free_ports(["Bench", "Tank", "Store"]));
    let folder = built(&project);
    let start = |name, more| Process::start(folder.path(), name, &ports, more);
    let mut bench = start("Bench", &["--set", "start_Tester_bad=true"]);
    // What is local does not wait for hosts that have not begun.
    bench
        .logs("\"bad\"")
        .logs("\"scrap\"")
        .tell("in_Button=1")
        .logs("\"press\"");
    let (mut tank, mut store) = (start("Tank", &[]), start("Store", &[]));
    bench.logs("\"test\"");
    tank.tell("gauge new_Tank_level=-4")
        .logs("\"level\": -4, \"total\": 490000");
    tank.tell("gauge\ngauge").logs("3429996").logs("24009968");
    // Either participant's host can be told of an event.
    store
        .tell("result")
        .logs("\"result\"")
        .logs("\"last\": 968");
    bench
        .logs("\"good\"")
        .logs("\"ship\"")
        .tell("result")
        .logs("result: The model does not allow");
    for (line, problem) in [
        ("test", "a command"),
        ("re\"st", "re\\u0022st"),
        ("in_Button=2", "that value"),
        ("press", "an input"),
    ] {
        bench.tell(line).logs(problem);
    }
    tank.tell("gauge new_Tank_level=0").logs("\"level\": 0");
    bench
        .logs("\"test\"")
        .tell("in_Button=false")
        .tell("result pick_Tester=2")
        .logs("\"bad\"")
        .logs("\"scrap\"");
    let stranger = UdpSocket::bind("127.0.0.1:0").unwrap();
    stranger
        .send_to(b"hello", ("127.0.0.1", ports[0].1))
        .unwrap();
    bench.logs("{\"ignored\": 1}");
    let merged = merged(&project, &[&bench.log, &tank.log, &store.log]).unwrap();
    assert_eq!(merged.end, End::Whole);
    assert_eq!(merged.run.unwrap().labels().len(), 13);
}

#[test]
fn a_host_of_another_model_is_noticed() {
    let (mut other, ports) = (model("workers"), free_ports(["Left", "Right"]));
    other.risks.clear();
    let folders = [built(&model("workers")), built(&other)];
    let mut left = Process::start(folders[0].path(), "Left", &ports, &[]);
    let _right = Process::start(folders[1].path(), "Right", &ports, &[]);
    left.logs("Right: A neighbour was built from another model");
    assert!(!left.log.contains("\"step\""));
}

#[test]
fn bad_arguments_are_named() {
    let folder = built(&model("workers"));
    for (arguments, cause) in [
        ("", "--listen: it is missing"),
        ("--listen 127.0.0.1:1", "Right: its --peer is missing"),
        ("--listen 127.0.0.1:70000", "an address is like"),
        ("--peer Middle=127.0.0.1:1", "the name of a host"),
        ("--set want_rest=1", "no such pin"),
    ] {
        let script = format!("./host_Left {arguments} 2>&1 || echo status $?");
        let said = shell(&folder, &script);
        assert!(said.contains(cause) && said.contains("status 2"), "{said}");
    }
}

#[test]
fn awkward_names_and_numbers_compile_and_replace_only_our_files() {
    let wide = scattered(model("arithmetic"), 2, &mut Rng::with_seed(3));
    for project in [model("awkward"), wide] {
        let folder = built(&project);
        let again = || exported(&project, Format::Hosts).save(folder.path());
        assert_eq!(again().unwrap(), None);
        std::fs::write(folder.path().join("Makefile"), "mine:").unwrap();
        let error = again().unwrap_err().to_string();
        assert!(error.contains("Makefile was not written by Giveway"));
    }
}
