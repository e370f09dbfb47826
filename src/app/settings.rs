//! What the window remembers from one run to the next.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::control::{Control, DEFAULT_MEMORY_LIMIT};

const MOST_RECENT: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    /// The latest first.
    pub recent: Vec<PathBuf>,
    pub implied_arrows: bool,
    pub minimap: bool,
    pub snap: bool,
    pub left_panel: bool,
    pub right_panel: bool,
    /// Otherwise the system's file dialog is tried first.
    pub built_in_file_dialog: bool,
    /// In MiB.
    pub memory_limit: u64,
    /// In seconds.
    pub time_limit: Option<u64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            recent: Vec::new(),
            implied_arrows: true,
            minimap: true,
            snap: true,
            left_panel: true,
            right_panel: true,
            built_in_file_dialog: false,
            memory_limit: DEFAULT_MEMORY_LIMIT,
            time_limit: None,
        }
    }
}

impl Settings {
    pub fn remember(&mut self, path: &Path) {
        self.recent.retain(|other| other != path);
        // The settings are stored as text, which cannot hold every path.
        if path.to_str().is_some() {
            self.recent.insert(0, path.to_owned());
        }
        self.recent.truncate(MOST_RECENT);
    }

    /// The user's limits, for a job that starts now.
    pub fn control(&self) -> Control {
        let control = Control::default().with_memory_limit(self.memory_limit);
        match self.time_limit {
            Some(seconds) => control.with_time_limit(Duration::from_secs(seconds)),
            None => control,
        }
    }
}
