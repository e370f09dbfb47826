//! What a scan cycle will do with a controller.
//!
//! A verified controller says what *may* fire. A PLC fires all of that at once, and so it can
//! chatter, never rest, or depend on the order of its code. [`Check::scan`] asks three
//! [`Question`]s about that. The answers are warnings, and change no verdict.
//!
//! A *command* is a controllable interaction, and an *event* an uncontrollable one. Every command is
//! taken to be wanted, as it is while its `want_` pin is not wired.

mod answer;
mod commands_first;
mod controlled;
mod cycles;
mod footprint;
mod order;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use self::answer::{Answer, Finding, Outcome, Question, Scan};
use self::commands_first::Goal;
use self::controlled::Controlled;
use self::footprint::Footprints;
use crate::control::{Control, Phase, Stop};
use crate::explicit::{Run, Stepper};
use crate::model::{Controller, LabelId, System};
use crate::verify::{Check, Exploration, closed_order};
use crate::work::{Meter, Metered, SECOND, Work, on_a_deep_stack};

/// What each question may cost, once the reachable states are known.
const EFFORT: Work = 60 * SECOND;
/// The dearest comes last, so that it cannot use up the time of the others.
const BY_COST: [Question; 3] = [Question::Cycles, Question::Order, Question::CommandsFirst];

enum Trouble {
    /// The run goes round from the state with this index.
    Cycle {
        commands: Vec<LabelId>,
        from: usize,
    },
    /// The event would keep the first of these within reach. With none, the commands go round.
    Loss {
        lost: Vec<Goal>,
        event: Option<LabelId>,
    },
    Fork([LabelId; 2]),
}

/// A [`Finding`] before it is put into words.
struct Found {
    trouble: Trouble,
    /// The commands whose `want_` pins can mend it.
    wire: Vec<LabelId>,
    run: Option<Run>,
}

/// All that was found for one question, and why the search ended early if it did.
#[derive(Default)]
struct Search {
    found: Vec<Found>,
    cut_short: Option<String>,
}

impl Check<'_> {
    /// Asks what a scan cycle will do under the given priorities, the rules and the waits.
    ///
    /// ```
    /// use giveway::scan::{Outcome, Question};
    /// use giveway::{Check, Control, Project, System};
    ///
    /// let project = Project::from_ron(
    ///     r#"Project(version: 1, name: "Lamp", components: [
    ///         (name: "Lamp", locations: ["dark", "lit"], initial: "dark", transitions: [
    ///             (from: "dark", on: "on", to: "lit"), (from: "lit", on: "off", to: "dark")])])"#,
    /// )?;
    /// let system = System::new(&project)?;
    /// let scan = Check::new(&system, &[], &[])?.scan(&Control::default());
    /// assert_eq!(scan.answer(Question::Order).outcome(), Outcome::No);
    ///
    /// let chatter = &scan.answer(Question::Cycles).findings()[0];
    /// assert_eq!(chatter.run().unwrap().interactions, ["on", "off"]);
    /// assert_eq!(chatter.pins(), ["want_on"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn scan(&self, control: &Control) -> Scan {
        scan(self.system, &self.controller, control)
    }
}

pub(crate) fn scan(system: &System, controller: &Controller, control: &Control) -> Scan {
    let meter = Meter::new(control);
    let searches = on_a_deep_stack(|| search(system, controller, EFFORT, &meter));
    Scan::new(&Arc::new(system.clone()), searches)
}

/// In the order of [`Question::ALL`].
fn search(
    system: &System,
    controller: &Controller,
    effort: Work,
    meter: &Meter<'_>,
) -> [Search; 3] {
    let none_because = |reason: String| {
        Question::ALL.map(|_| Search {
            found: Vec::new(),
            cut_short: Some(reason.clone()),
        })
    };
    let order = match closed_order(system, &controller.rules) {
        Ok(order) => order,
        Err(cycle) => return none_because(cycle.describe(system)),
    };
    let stepper = Stepper::new(system, &order).with_waits(&controller.waits);
    let is_command = |&label: &LabelId| !system.interactions[label].uncontrollable;
    let commands = Vec::from_iter(system.labels().filter(is_command));
    let footprints = match Footprints::of(&stepper, &commands, meter) {
        Ok(footprints) => footprints,
        Err(halt) => return none_because(Stop::from(halt).to_string()),
    };
    let structure_leaves_open = |question: &Question| match question {
        Question::Cycles => !footprints.cycling_groups(&commands).is_empty(),
        Question::Order => footprints.dependent_pairs().next().is_some(),
        Question::CommandsFirst => {
            (1..system.interactions.len()).contains(&commands.len())
                && !commands_first::goals(system).is_empty()
        }
    };
    let exploration = Exploration::new(system);
    let explore = || -> Metered<_> {
        let space = exploration.closed(&order, &controller.waits, meter)?;
        Ok(Controlled {
            system,
            stepper: &stepper,
            commands: &commands,
            encoding: space.encoding,
            machine: space.machine,
            reachable: space.reachable,
        })
    };
    let (mut searches, mut explored) = (<[Search; 3]>::default(), None);
    for question in BY_COST.into_iter().filter(structure_leaves_open) {
        let cycles = &searches[Question::Cycles as usize].found;
        let paced = Vec::from_iter(cycles.iter().flat_map(|it| &it.wire).copied());
        let Search { found, cut_short } = &mut searches[question as usize];
        let plant = explored.get_or_insert_with(explore).as_ref();
        meter.enter(Phase::Scanning);
        let before = meter.used();
        let ended = plant.map_err(Clone::clone).and_then(|plant| {
            meter.within(effort, || match question {
                Question::Cycles => cycles::find(plant, &footprints, found, meter).map(|()| true),
                Question::CommandsFirst => commands_first::find(plant, &paced, found, meter),
                Question::Order => order::find(plant, &footprints, found, meter).map(|()| true),
            })
        });
        log::info!("{question:?} took {} work", meter.used() - before);
        *cut_short = match ended {
            Ok(Some(true)) => None,
            Ok(_) => Some("the effort for this question was used up".to_owned()),
            Err(halt) => Some(Stop::from(halt).to_string()),
        };
    }
    searches
}
