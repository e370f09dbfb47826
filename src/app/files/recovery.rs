//! Keeps a copy of unsaved work, away from the user's file.
//!
//! Each window has its own copy, and holds a lock on a file beside it. The system drops the lock
//! however the window ends, so a copy whose lock is free has been left behind.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::{Origin, file_name};
use crate::app::document::Version;
use crate::app::workspace::Workspace;
use crate::diagram::Tone;
use crate::files::write_atomically;
use crate::model::Project;

/// Edits that come closer together than this are written together.
const PAUSE: Duration = Duration::from_millis(400);

#[derive(Serialize, Deserialize)]
pub(super) struct Copy {
    name: String,
    pub origin: Option<Origin>,
    pub text: String,
}

/// The right to write and delete one copy.
struct Slot {
    path: PathBuf,
    lock: File,
}

impl Slot {
    fn claim(path: PathBuf) -> io::Result<Self> {
        let lock = File::options()
            .create(true)
            .append(true)
            .read(true)
            .open(path.with_extension("lock"))?;
        lock.try_lock()?;
        Ok(Self { path, lock })
    }

    fn release(self) -> io::Result<()> {
        let removed = fs::remove_file(&self.path);
        drop(self.lock);
        fs::remove_file(self.path.with_extension("lock")).and(removed)
    }
}

/// A copy that a window left behind. While it is held, no other window offers it.
pub(super) struct Orphan {
    pub copy: Copy,
    slot: Slot,
}

impl Orphan {
    pub fn name(&self) -> String {
        match (&self.copy.origin, self.copy.name.as_str()) {
            (Some(origin), _) => file_name(&origin.path),
            (None, "") => "an untitled project".to_owned(),
            (None, name) => format!("“{name}”"),
        }
    }

    pub fn discard(self) -> io::Result<()> {
        self.slot.release()
    }
}

enum Order {
    Keep(Arc<Project>, Option<Origin>),
    Clear,
    /// Carry on in a recovered copy's place, so that the work is never without one.
    Adopt(Slot),
}

pub(in crate::app) struct Recovery {
    folder: PathBuf,
    /// What the copy holds, or will shortly.
    kept: Option<Version>,
    writer: Option<(Sender<Order>, JoinHandle<()>)>,
    failures: Receiver<io::Error>,
}

impl Recovery {
    pub fn new(folder: PathBuf, ctx: egui::Context) -> Self {
        let ((orders, inbox), (report, failures)) = (channel(), channel());
        let place = folder.clone();
        let thread = std::thread::spawn(move || {
            serve(&place, &inbox, |error| {
                report.send(error).map_or((), |()| ctx.request_repaint())
            })
        });
        Self {
            folder,
            kept: None,
            writer: Some((orders, thread)),
            failures,
        }
    }

    fn order(&self, order: Order) {
        // The writer lives as long as this does.
        drop(self.writer.as_ref().map(|(orders, _)| orders.send(order)));
    }

    /// Brings the copy up to date with the document.
    pub(super) fn follow(&mut self, workspace: &mut Workspace, origin: Option<&Origin>) {
        let document = &workspace.document;
        let wanted = document.is_modified().then(|| document.version());
        if !document.is_previewing() && std::mem::replace(&mut self.kept, wanted) != wanted {
            self.order(if wanted.is_some() {
                Order::Keep(document.written(), origin.cloned())
            } else {
                Order::Clear
            });
        }
        if let Ok(error) = self.failures.try_recv() {
            workspace.notices.post(
                Tone::Warning,
                format!("Autosave is not working ({error}). Save your work yourself."),
            );
        }
    }

    /// The latest copy that was left behind.
    pub(super) fn find_orphan(&self) -> Option<Orphan> {
        let paths = fs::read_dir(&self.folder)
            .ok()?
            .flatten()
            .map(|entry| entry.path());
        let mut copies: Vec<PathBuf> = paths
            .filter(|path| {
                path.extension()
                    .is_some_and(|extension| extension == "json")
            })
            .collect();
        copies.sort_by_cached_key(|path| fs::metadata(path).and_then(|data| data.modified()).ok());
        copies.into_iter().rev().find_map(|path| {
            let slot = Slot::claim(path).ok()?;
            Some(Orphan {
                copy: serde_json::from_slice(&fs::read(&slot.path).ok()?).ok()?,
                slot,
            })
        })
    }

    pub(super) fn adopt(&mut self, orphan: Orphan) {
        self.order(Order::Adopt(orphan.slot));
    }
}

impl Drop for Recovery {
    /// Waits for the last order, so that a panic in the window loses nothing either.
    fn drop(&mut self) {
        if let Some((orders, thread)) = self.writer.take() {
            drop(orders);
            drop(thread.join());
        }
    }
}

fn serve(folder: &Path, orders: &Receiver<Order>, report: impl Fn(io::Error)) {
    let (mut slot, mut failing) = (None::<Slot>, false);
    while let Ok(first) = orders.recv() {
        let deadline = Instant::now() + PAUSE;
        let following = std::iter::from_fn(|| {
            orders
                .recv_timeout(deadline.checked_duration_since(Instant::now())?)
                .ok()
        });
        let mut latest = None;
        for order in [first].into_iter().chain(following) {
            latest = match order {
                Order::Keep(project, origin) => Some((project, origin)),
                Order::Clear => slot.take().map(Slot::release).and(None),
                Order::Adopt(adopted) => slot.replace(adopted).map(Slot::release).and(None),
            };
        }
        let Some((project, origin)) = latest else {
            continue;
        };
        // The copy is text, which cannot hold every path.
        let copy = Copy {
            name: project.name.clone(),
            origin: origin.filter(|origin| origin.path.to_str().is_some()),
            text: project.to_ron(),
        };
        let written = write(folder, &mut slot, &copy);
        let was_failing = std::mem::replace(&mut failing, written.is_err());
        written
            .err()
            .filter(|_| !was_failing)
            .into_iter()
            .for_each(&report);
    }
}

fn write(folder: &Path, slot: &mut Option<Slot>, copy: &Copy) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let slot = match slot {
        Some(slot) => slot,
        None => slot.insert(Slot::claim(folder.join(format!(
            "{}-{:08x}.json",
            std::process::id(),
            fastrand::u32(..)
        )))?),
    };
    write_atomically(&slot.path, &serde_json::to_vec(copy)?)
}
