//! Controllers that run on separate hosts: `deploy`'s programs, printed as C or as Structured Text.

mod c;
mod plcopen;
mod posix;
mod signals;
mod st;
mod statements;
#[cfg(test)]
mod tests;
mod unit;

use super::{ExportError, Subject};
use crate::deploy::{Pins, Plan};
use crate::model::identifiers::Pool;
use crate::model::names::quoted;
use crate::model::{HostId, Project};

/// Each file's name and text.
type Files = Vec<(String, String)>;

/// Up to here a model's numbers get 32 bits, which leaves room to pack them into frames.
const NARROW: u64 = 1 << 29;
/// A frame must fit a UDP datagram, and an order's code a word.
const MOST_WORDS: usize = 32_000;
const MOST_LABELS: usize = 8_192;

/// What both languages start from.
struct Deployment<'a> {
    plan: Plan<'a>,
    title: &'a str,
    /// The model's numbers need 64 bits.
    is_wide: bool,
    /// Each host's name, as it stands in the names of files.
    stems: index_vec::IndexVec<HostId, String>,
}

impl<'a> Deployment<'a> {
    fn of(subject: &'a Subject<'a>, language: &'static str) -> Result<Self, ExportError> {
        let system = subject.system;
        subject.refuse_undeployable(language)?;
        subject.fits(i64::MAX.unsigned_abs(), language)?;
        // What only people read does not make it another model.
        let identity = Project {
            description: String::new(),
            about: Default::default(),
            layout: Default::default(),
            ..subject.project.clone()
        };
        let plan = Plan::new(
            Pins::new(system, subject.terms()),
            &Vec::from_iter(subject.effective()),
            &subject.stored.waits,
            subject.start()?,
            &identity.to_ron(),
        );
        if let Some([from, to]) = plan.overloaded_link(MOST_WORDS, MOST_LABELS) {
            let [from, to] = [from, to].map(|host| quoted(&system.hosts[host].name));
            return Err(ExportError::Unsayable {
                format: language,
                what: format!("all that {from} must tell {to} in one frame; put more on one host"),
            });
        }
        let mut stems = Pool::new(|name| name.chars().take(50).collect(), "common");
        Ok(Self {
            plan,
            title: subject.title(),
            is_wide: subject.fits(NARROW, language).is_err(),
            stems: system
                .hosts
                .iter()
                .map(|host| stems.fresh(&host.name))
                .collect(),
        })
    }

    fn banner(&self) -> String {
        format!(
            "{} Model: {}.",
            super::output::MARK,
            super::comment::comment(self.title)
        )
    }
}

pub(super) fn write_c(subject: &Subject<'_>) -> Result<Files, ExportError> {
    Ok(c::files(&Deployment::of(subject, "C")?))
}

pub(super) fn write_st(subject: &Subject<'_>) -> Result<Files, ExportError> {
    Ok(st::files(&Deployment::of(subject, "Structured Text")?))
}

pub(super) fn caveats(subject: &Subject<'_>) -> Vec<String> {
    let (system, mut caveats) = (subject.system, Vec::new());
    let is_alone = |host: &&crate::model::Host| {
        host.components
            .iter()
            .all(|&c| system.components[c].requirement)
    };
    if let Some(host) = system
        .hosts
        .iter()
        .find(is_alone)
        .filter(|_| system.hosts.len() > 1)
    {
        caveats.push(format!(
            "the host {} has only requirements, which are no hardware; `giveway place` puts each with a plant",
            quoted(&host.name)
        ));
    }
    let tied = Deployment::of(subject, "").map(|deployment| deployment.plan.tied);
    let tied = tied
        .unwrap_or_default()
        .into_iter()
        .map(|c| quoted(&system.components[c].name));
    let tied = Vec::from_iter(tied);
    if !tied.is_empty() {
        caveats.push(format!(
            "`initial_when` ties several hosts together, so the plant cannot say where {} started: the hosts take the model's first start",
            crate::words::some_of(tied.iter())
        ));
    }
    caveats
}
