//! Giveway beside clingo and Spin, where they are installed.

use std::path::Path;
use std::process::Command;

use giveway::{Project, System};

use crate::header;
use crate::process::{GIVEWAY, Measured, Models, PATIENCE, giveway, succeed, typical};

fn clingo() -> Command {
    let mut command = Command::new("python3");
    command.args(["-m", "clingo"]);
    command
}

/// The peer's verdict, its time and how many times ours that is.
fn compare(peer: &Measured, verdict: Option<&str>, ours: f64) -> String {
    let ratio = peer.seconds / ours;
    match verdict {
        Some(verdict) => format!("{verdict} | {:.2} | {ratio:.1}", peer.seconds),
        None if peer.seconds >= PATIENCE.as_secs_f64() => {
            format!("stopped | over {:.0} | over {ratio:.0}", peer.seconds)
        }
        None => format!("no answer | {:.2} | ", peer.seconds),
    }
}

/// Both look for plain rules. Building the graph is not counted against clingo.
pub fn beside_clingo(models: &Models) {
    if !typical(clingo().arg("--version")).is_some_and(|run| run.output().contains("clingo")) {
        return println!("\nclingo is not installed (`pip install clingo`).");
    }
    header("Row | Giveway | s | clingo | s | Ratio");
    for row in ["1.1", "1.3", "1.4", "1.7", "2.1", "3.1", "3.3"] {
        let file = models.example(&format!("paper-{row}"), None);
        let system =
            System::new(&Project::load(&file).expect("an example loads")).expect("and is valid");
        let program = file.with_extension("lp");
        let text =
            giveway::answer_set_program(&system, 10_000_000).expect("the graph is small enough");
        std::fs::write(&program, text).expect("a scratch file");
        let ours = giveway("synth", &file, &["--prefer", "first", "--refine", "off"]);
        let peer = typical(clingo().arg(&program)).expect("clingo runs");
        let verdict = peer.output().lines().find_map(|line| match line {
            "SATISFIABLE" => Some("solved"),
            "UNSATISFIABLE" => Some("impossible"),
            _ => None,
        });
        println!(
            "| {row} | {} | {:.2} | {} |",
            ours.verdict(),
            ours.seconds,
            compare(&peer, verdict, ours.seconds)
        );
    }
}

/// A move takes a step of Spin's stack for each participant, and a needlessly large stack costs it
/// time. So the stack grows until it is large enough, and only that run counts.
fn search_deep_enough(folder: &Path, states: u64) -> Measured {
    let mut depth = 4 * states + 10_000;
    loop {
        let mut pan = Command::new(folder.join("pan"));
        let run = typical(pan.arg(format!("-m{depth}")).current_dir(folder)).expect("pan runs");
        if !run.output().contains("depth too small") || depth > 32 * states {
            return run;
        }
        depth *= 2;
    }
}

/// Both verify a solved model, so that both must visit every state. Compiling is not counted.
pub fn beside_spin(models: &Models) {
    if typical(Command::new("spin").arg("-V")).is_none() {
        return println!("\nSpin is not installed (`apt-get install spin`).");
    }
    header("Row | States | Giveway | s | Spin | s | Ratio");
    for row in ["1.3", "1.7", "1.12", "2.2", "3.3"] {
        let (example, folder) = (format!("paper-{row}"), models.folder());
        let file = models.example(&example, None);
        for (program, arguments) in [
            (GIVEWAY, format!("synth {example}.ron -o {example}.ron")),
            (
                GIVEWAY,
                format!("export {example}.ron --format promela -o m.pml"),
            ),
            ("spin", "-a m.pml".to_owned()),
            ("cc", "-O2 -DSAFETY -DNOFAIR -o pan pan.c".to_owned()),
        ] {
            let mut command = Command::new(program);
            succeed(command.args(arguments.split(' ')).current_dir(folder));
        }
        let ours = giveway("check", &file, &[]);
        let peer = search_deep_enough(folder, ours.states().parse().unwrap_or(10_000_000));
        let finished = peer.output().contains("errors: ") && !peer.output().contains("too small");
        let verdict = finished.then(|| {
            if peer.output().contains("errors: 0") {
                "safe"
            } else {
                "unsafe"
            }
        });
        println!(
            "| {row} | {} | {} | {:.2} | {} |",
            ours.states(),
            ours.verdict(),
            ours.seconds,
            compare(&peer, verdict, ours.seconds)
        );
    }
}

/// Prints the number of states of the supremal controllable and nonblocking supervisor.
const SUPCON: &str = "import faudes, sys
def product(files):
    whole = faudes.Generator(files[0])
    for file in files[1:]:
        both = faudes.Generator()
        faudes.Parallel(whole, faudes.Generator(file), both)
        whole = both
    whole.StateNamesEnabled(False)
    return whole
count = (len(sys.argv) - 1) // 2 + 1
plant, wanted, result = product(sys.argv[1:count + 1]), product(sys.argv[count + 1:]), faudes.Generator()
controllable = faudes.EventSet()
for machine in range(count):
    controllable.Insert(f'start{machine}')
faudes.InvProject(wanted, plant.Alphabet())
faudes.SupCon(plant, controllable, wanted, result)
print('states', result.Size())";

/// Both find the most permissive supervisor of a line of machines with buffers of three slots.
pub fn beside_faudes(models: &Models) {
    let python = |script: &str| {
        let mut command = Command::new("python3");
        command.args(["-c", script]);
        command
    };
    if !typical(&mut python("import faudes; print('found')"))
        .is_some_and(|run| run.output().contains("found"))
    {
        return println!("\nlibFAUDES is not installed (`pip install faudes`).");
    }
    header("Machines | States | Giveway, s | libFAUDES's states | s | Ratio");
    for count in [3, 5, 6, 7] {
        let write = |name: String, alphabet: String, transitions: String| {
            let file = models.folder().join(format!("{name}.gen"));
            let text = format!(
                "<Generator> \"{name}\" <Alphabet> {alphabet} </Alphabet> <TransRel> {transitions} </TransRel> <InitStates> s0 </InitStates> <MarkedStates> s0 </MarkedStates> </Generator>"
            );
            std::fs::write(&file, text).expect("a scratch file");
            file
        };
        let machines = (0..count).map(|m| {
            write(
                format!("M{m}"),
                format!("start{m} +C+ finish{m}"),
                format!("s0 start{m} s1 s1 finish{m} s0"),
            )
        });
        let buffers = (1..count).map(|m| {
            let slot = |n: usize| {
                format!(
                    "s{n} finish{} s{full} s{full} start{m} s{n} ",
                    m - 1,
                    full = n + 1
                )
            };
            write(
                format!("B{m}"),
                format!("start{m} +C+ finish{}", m - 1),
                (0..3).map(slot).collect(),
            )
        });
        let (machines, buffers): (Vec<_>, Vec<_>) = (machines.collect(), buffers.collect());
        let file = models.folder().join("faudes.ron");
        let mut import = Command::new(GIVEWAY);
        import
            .arg("import")
            .args(&machines)
            .arg("--requirements")
            .args(&buffers)
            .arg("-o")
            .arg(&file);
        let importing = typical(&mut import).expect("giveway runs").seconds;
        let ours = giveway("synth", &file, &["--waits"]);
        let peer = typical(python(SUPCON).args(&machines).args(&buffers)).expect("python runs");
        let (output, seconds) = (peer.output(), importing + ours.seconds);
        let states = output.lines().find_map(|line| line.strip_prefix("states "));
        println!(
            "| {count} | {} | {seconds:.2} | {} |",
            ours.states(),
            compare(&peer, states, seconds)
        );
    }
}
