//! Exported hosts as processes on loopback: how fast they agree, and how large a core is.

use std::fs::File;
use std::net::UdpSocket;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::header;
use super::process::{GIVEWAY, Models, name, succeed};

const SECONDS: u64 = 3;

pub fn measure(models: &Models, plants: &[PathBuf]) {
    header(
        "Model | Hosts | Steps a second | Of those, agreed between hosts | Frames for each agreed step",
    );
    let workers = deployed(models, &models.example("workers", None), &[], &["synth"]);
    rate("Two workers", &workers);
    for count in [2, 8, 32] {
        let line = models.example("line", Some(count));
        let folder = deployed(
            models,
            &line,
            &["--hosts", &count.to_string()],
            &["synth", "--waits"],
        );
        rate(&format!("A line of {count} machines"), &folder);
    }
    header(
        "Plant | Hosts | Largest core: code and tables, bytes | Memory, bytes | Longest frame, bytes",
    );
    for plant in plants {
        let folder = deployed(
            models,
            &models.imported(plant).0,
            &[],
            &["suggest", "--keep-all"],
        );
        let sizes = Vec::from_iter(hosts_in(&folder).iter().map(|host| size(&folder, host)));
        let [code, memory, frame] =
            [0, 1, 2].map(|k| sizes.iter().map(|size| size[k]).max().unwrap_or(0));
        println!(
            "| {} | {} | {code} | {memory} | {frame} |",
            name(plant),
            sizes.len()
        );
    }
}

/// Places, solves, exports and builds.
fn deployed(models: &Models, project: &Path, placing: &[&str], solving: &[&str]) -> PathBuf {
    let folder = models.folder().join(name(project) + " hosts");
    let giveway = |words: &[&str], out: &Path| {
        succeed(
            Command::new(GIVEWAY)
                .args(words)
                .arg(project)
                .arg("-o")
                .arg(out),
        );
    };
    giveway(&[&["place"], placing].concat(), project);
    giveway(solving, project);
    giveway(&["export", "--format", "hosts"], &folder);
    succeed(Command::new("make").arg("-sC").arg(&folder));
    folder
}

fn hosts_in(folder: &Path) -> Vec<String> {
    let files = std::fs::read_dir(folder)
        .expect("the export is there")
        .flatten();
    let host = |file: &str| Some(file.strip_prefix("host_")?.strip_suffix(".c")?.to_owned());
    files
        .filter_map(|file| host(file.file_name().to_str()?))
        .collect()
}

/// All UDP datagrams that this machine has sent; Linux only.
fn datagrams() -> Option<f64> {
    let counters = std::fs::read_to_string("/proc/net/snmp").ok()?;
    let mut lines = counters.lines().filter(|line| line.starts_with("Udp:"));
    let column = lines
        .next()?
        .split(' ')
        .position(|name| name == "OutDatagrams")?;
    lines.next()?.split(' ').nth(column)?.parse().ok()
}

fn rate(model: &str, folder: &Path) {
    let hosts = hosts_in(folder);
    let sockets = Vec::from_iter(
        hosts
            .iter()
            .map(|_| UdpSocket::bind("127.0.0.1:0").expect("a free port")),
    );
    let addresses = Vec::from_iter(sockets.into_iter().flat_map(|socket| socket.local_addr()));
    let log = |host: &str| folder.join(format!("{host}.log"));
    let before = datagrams();
    let processes = Vec::from_iter(hosts.iter().zip(&addresses).map(|(host, address)| {
        let peers = hosts
            .iter()
            .zip(&addresses)
            .map(|(peer, address)| ["--peer".to_owned(), format!("{peer}={address}")]);
        let mut command = Command::new(folder.join(format!("host_{host}")));
        command
            .args(["--simulate", "1", "--listen", &address.to_string()])
            .args(peers.flatten());
        command
            .stdout(File::create(log(host)).expect("a log"))
            .stderr(Stdio::null())
            .spawn()
    }));
    std::thread::sleep(Duration::from_secs(SECONDS));
    for mut process in processes.into_iter().flatten() {
        _ = process.kill().and_then(|()| process.wait());
    }
    let frames = datagrams()
        .zip(before)
        .map(|(after, before)| after - before);
    // A step that a host leads is in its own log, whoever else has it.
    let (mut steps, mut agreed) = (0_u32, 0_u32);
    for host in &hosts {
        let program =
            std::fs::read_to_string(folder.join(format!("host_{host}.c"))).expect("its program");
        let is_local = |label: &str| {
            program.lines().any(|line| {
                line.contains(&format!("{{\"{label}\", "))
                    && (line.contains("SOON") || line.contains("SLOWLY"))
            })
        };
        let (text, mut counts) = (
            std::fs::read_to_string(log(host)).unwrap_or_default(),
            std::collections::HashMap::new(),
        );
        let led = format!("\"by\": \"{host}\", \"step\": \"");
        for label in text
            .lines()
            .filter_map(|line| line.split_once(&led)?.1.split('"').next())
        {
            *counts.entry(label).or_insert(0) += 1;
        }
        steps += counts.values().sum::<u32>();
        agreed += counts
            .iter()
            .filter(|(label, _)| !is_local(label))
            .map(|(_, count)| count)
            .sum::<u32>();
    }
    let each = frames.map_or(String::new(), |frames| {
        format!("{:.1}", frames / f64::from(agreed))
    });
    let [steps, agreed] = [steps, agreed].map(|count| u64::from(count) / SECONDS);
    println!(
        "| {model} | {} | {steps} | {agreed} | {each} |",
        hosts.len()
    );
}

/// The bytes of a core's code and tables at `-Os`, of its struct, and of its longest frame.
fn size(folder: &Path, host: &str) -> [u64; 3] {
    let script = format!(
        "cc -Os -fno-asynchronous-unwind-tables -c core_{host}.c && size core_{host}.o | awk 'NR == 2 {{ print $4 }}'
         printf '#include <stdio.h>\\n#include \"core_{host}.h\"\\nint main(void) {{ printf(\"%%zu %%d\", sizeof(gw_host_{host}), GW_{host}_FRAME_BYTES); }}' > size.c
         cc size.c -o size && ./size"
    );
    let said = Command::new("sh")
        .args(["-c", &script])
        .current_dir(folder)
        .output()
        .expect("a shell");
    let said = String::from_utf8_lossy(&said.stdout).into_owned();
    let mut numbers = said.split_whitespace().flat_map(str::parse);
    [0; 3].map(|none| numbers.next().unwrap_or(none))
}
