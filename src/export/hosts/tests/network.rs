//! The C cores in the seeded network of `tests/protocol/network.c`, held against `explicit`.

use super::*;
use crate::explicit::Run;

const HARNESS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/protocol");

struct Network {
    project: Project,
    folder: tempfile::TempDir,
}

struct Outcome {
    run: Run,
    /// Each host's log; the one of a host that has restarted comes last.
    logs: Vec<String>,
    /// Since the network has been calm for a while.
    late_steps: usize,
}

impl Network {
    fn new(project: Project, flags: &str) -> Self {
        let folder = saved(&project, Format::Hosts);
        let cc = format!("${{CC:-cc}} {STRICT} {flags}");
        let script = format!(
            "(cd '{HARNESS}'; cp nodes.h network.c \"$OLDPWD\"; cp node.h \"$OLDPWD/gw_posix.h\")
            {cc} -c -DCATCH_LOG -include nodes.h host_*.c; {cc} -o network network.c core_*.c host_*.o"
        );
        shell(&folder, &script);
        Self { project, folder }
    }

    fn run(&self, scenario: &str, seed: u64) -> Outcome {
        let out = shell(self.folder.path(), &format!("./network {scenario} {seed}"));
        let mut logs = vec![String::new(); 17];
        for (node, line) in out.lines().filter_map(|line| line.split_once(' ')) {
            logs[node.parse::<usize>().unwrap().min(16)] += &format!("{line}\n");
        }
        let Replay { run, end, .. } = merged(&self.project, &logs[..16]).unwrap();
        assert_eq!(
            end,
            End::Whole,
            "{scenario} {seed} on {}",
            self.project.to_ron()
        );
        let (_, late) = out.split_once("calm\n").unwrap();
        let late_steps = late.matches("\"step\"").count();
        Outcome {
            run: run.unwrap(),
            logs,
            late_steps,
        }
    }

    /// How often each interaction fired in a storm, after which the hosts go on unless the model stops.
    fn weathers(&self, seed: u64) -> Vec<usize> {
        let outcome = self.run("storm", seed);
        let (run, text) = (outcome.run, self.project.to_ron());
        with_stepper(&self.project, |system, stepper| {
            let is_over =
                run.last().out_of_range(system).is_some() || stepper.enabled(run.last()).is_empty();
            let goes_on = is_over || outcome.late_steps > 0;
            assert!(goes_on, "the hosts hang at seed {seed} on {text}");
            let count = |label| run.labels().iter().filter(|&&other| other == label).count();
            system.labels().map(count).collect()
        })
    }
}

#[test]
fn random_plants_on_random_hosts_run_as_the_model_does() {
    let count = crate::testing::mutants::rounds() as usize / 150;
    let mut steps = 0;
    for project in plants(20).filter(is_lively).take(count) {
        let network = Network::new(project, "");
        for seed in 0..2 {
            steps += network.weathers(seed).iter().sum::<usize>();
            network.run("events", seed);
            network.run("restart", seed);
        }
    }
    assert!(steps > 200 * count, "{steps}");
}

#[test]
fn rivals_take_turns() {
    let family = crate::examples::named("philosophers", Some(3)).unwrap();
    let mut philosophers = family.unfold().unwrap();
    let rule = |i| crate::model::Priority::new(format!("left{}", (i + 1) % 3), format!("right{i}"));
    philosophers.rules = (0..3).map(rule).collect();
    let table = scattered(philosophers, 9, &mut Rng::with_seed(1));
    for project in [model("workers"), model("swap"), model("relay"), table] {
        let (text, network) = (project.to_ron(), Network::new(project, ""));
        for seed in 0..3 {
            let counts = network.weathers(seed);
            assert!(counts.iter().all(|&n| n >= 10), "{counts:?} on {text}");
        }
    }
}

#[test]
fn a_dead_host_holds_up_only_what_needs_it_or_what_it_held() {
    // A leads `all` and gives it up. C leads `far`, and may die with Other on hold.
    let project = Project::from_ron(
        r#"Project(version: 3, name: "", components: [
            (name: "A", locations: ["0", "1", "2"], initial: "0", transitions: [
                (from: "0", on: "all", to: "1"), (from: "0", on: "near", to: "1"), (from: "1", on: "near", to: "0")]),
            (name: "B", variables: [(name: "x", initial: false)], locations: ["on"], initial: "on", transitions: [
                (from: "on", on: "all", to: "on", update: {"x": "!x"}), (from: "on", on: "near", to: "on", update: {"x": "!x"})]),
            (name: "Other", variables: [(name: "x", initial: false)], locations: ["on"], initial: "on", transitions: [
                (from: "on", on: "far", to: "on", update: {"x": "!x"})]),
            (name: "C", locations: ["0", "1"], initial: "0", transitions: [
                (from: "0", on: "all", to: "0"), (from: "0", on: "far", to: "1"), (from: "1", on: "far", to: "0")])],
            hosts: [(name: "Middle", components: ["B", "Other"])])"#,
    );
    let network = Network::new(project.unwrap(), "");
    assert!((0..30).all(|seed| network.run("death", seed).late_steps > 20));
}

#[test]
fn a_restart_is_noticed_on_both_sides() {
    let network = Network::new(model("workers"), "");
    for seed in 0..6 {
        let Outcome { logs, .. } = network.run("restart", seed);
        assert!(logs[16].contains("This host has restarted"), "{}", logs[16]);
        assert!(!logs[16].contains("\"step\""), "{}", logs[16]);
        assert!(logs[..16].concat().contains("A neighbour has restarted"));
    }
}

#[test]
fn no_frame_upsets_the_sanitizers() {
    // Without a fixed address, the address sanitizer of older compilers fails on some kernels.
    let fixed = crate::export::text::text_if(cfg!(target_os = "linux"), "-fno-pie -no-pie");
    let flags = format!("-fsanitize=address,undefined -fno-sanitize-recover {fixed}");
    let network = Network::new(model("cell"), &flags);
    let script = "export ASAN_OPTIONS=detect_leaks=0; for seed in 1 2 3 4 5 6; do ./network forge $seed; done; ./network events 1";
    assert!(shell(network.folder.path(), script).contains("\"step\""));
}

#[test]
fn the_plant_chooses_starts_values_and_outcomes() {
    let network = Network::new(model("cell"), "-O2");
    let mut starts = std::collections::BTreeSet::new();
    for seed in 0..10 {
        assert!(network.weathers(seed).iter().all(|&count| count > 0));
        starts.insert(network.run("events", seed).run.states()[0].clone());
    }
    assert!(starts.len() > 2);
}
