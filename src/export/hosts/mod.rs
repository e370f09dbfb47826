//! Controllers that run on separate hosts: `deploy`'s programs, printed as C or as Structured Text.

mod c;
mod plcopen;
mod posix;
mod st;
mod statements;
#[cfg(test)]
mod tests;
mod unit;

use super::output::{MARK, SIGNALS};
use super::subject::{MAX_64, unsayable};
use super::text::{commas, comment, spreadsheet, text_if};
use super::{ExportError, Files, Subject};
use crate::deploy::{Pins, Plan, Storage, Variable};
use crate::model::identifiers::Pool;
use crate::model::names::quoted;
use crate::model::{Host, HostId, Project};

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
        subject.fits(MAX_64, language)?;
        // What only people read does not make it another model.
        let identity = Project {
            description: String::new(),
            about: Default::default(),
            layout: Default::default(),
            ..subject.project.clone()
        };
        let plan = Plan::new(
            Pins::new(system, subject.terms()),
            &subject.effective,
            &subject.stored.waits,
            subject.start()?,
            &identity.to_ron(),
        );
        if let Some([from, to]) = plan.overloaded_link(MOST_WORDS, MOST_LABELS) {
            let [from, to] = [from, to].map(|host| quoted(&system.hosts[host].name));
            let what = format!("all that {from} must tell {to} in one frame; put more on one host");
            return unsayable(language, what);
        }
        let mut stems = Pool::new(|name| name.chars().take(50).collect(), "common");
        Ok(Self {
            plan,
            title: subject.title(),
            is_wide: subject.fits(NARROW, language).is_err(),
            stems: system
                .hosts
                .iter()
                .map(|it| stems.fresh(&it.name))
                .collect(),
        })
    }

    fn banner(&self) -> String {
        format!("{MARK} Model: {}.", comment(self.title))
    }

    /// The names of a host's components.
    fn members(&self, host: HostId) -> String {
        let system = self.plan.system;
        let components = system.hosts[host].components.iter();
        commas(components.map(|&c| &system.components[c].name))
    }

    /// The signal list: every pin among each host's variables, with its type in the language.
    fn signals<'v>(
        &self,
        variables: impl Iterator<Item = &'v Vec<Variable>>,
        type_of: impl Fn(&Variable) -> String,
    ) -> (String, String) {
        let mut rows = vec![SIGNALS.map(str::to_owned)];
        for (host, variables) in self.plan.system.hosts.iter().zip(variables) {
            for pin in variables.iter().filter(|variable| variable.is_pin()) {
                let is_input = pin.storage == Storage::Input;
                let way = if is_input { "in" } else { "out" };
                // A spreadsheet would run text that starts like a formula.
                let is_formula = pin.about.trim_start().starts_with(['=', '+', '-', '@']);
                let about = text_if(is_formula, "'") + &pin.about;
                let row = [&host.name, &pin.name, way, &type_of(pin), &pin.note, &about];
                rows.push(row.map(str::to_owned));
            }
        }
        ("signals.csv".to_owned(), spreadsheet(rows))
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
    let is_alone = |host: &&Host| {
        let mut components = host.components.iter();
        system.hosts.len() > 1 && components.all(|&c| system.components[c].requirement)
    };
    if let Some(host) = system.hosts.iter().find(is_alone) {
        caveats.push(format!(
            "the host {} has only requirements, which are no hardware; `giveway place` puts each with a plant",
            quoted(&host.name)
        ));
    }
    if let Ok(Deployment { plan, .. }) = Deployment::of(subject, "")
        && !plan.tied.is_empty()
    {
        caveats.push(format!(
            "`initial_when` ties several hosts together, so the plant cannot say where {} started: the hosts take the model's first start",
            crate::words::some_of(plan.tied.iter().map(|&c| quoted(&system.components[c].name)))
        ));
    }
    caveats
}
