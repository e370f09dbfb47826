//! All that is known of one system whatever its arrows. Each part is worked out when it is first needed.

use std::borrow::Cow;
use std::sync::OnceLock;

use index_vec::IndexVec;

use super::supervisor::{Plant, Supervisor};
use crate::control::Phase;
use crate::model::{Controller, LabelId, System};
use crate::symbolic::{ControlProblem, Count, Encoding, Holding, Ideal, Machine};
use crate::synth::effort::Spent;
use crate::verify::{Assessment, Exploration, closed_order, uncontrolled};
use crate::work::{Halt, Meter, Metered};

pub(crate) struct Study<'a> {
    pub exploration: Exploration<'a>,
    outlook: OnceLock<Outlook>,
    holdings: OnceLock<Vec<Holding>>,
    supervisor: OnceLock<Supervisor>,
    uncontrolled: OnceLock<Assessment>,
}

#[derive(Clone)]
pub(crate) struct Outlook {
    machine: Machine,
    pub ideal: Ideal,
    /// Of the ideal's states.
    pub count: Count,
}

pub(crate) fn once<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Metered<T>) -> Metered<&T> {
    if let Some(known) = cell.get() {
        return Ok(known);
    }
    let made = make()?;
    Ok(cell.get_or_init(|| made))
}

impl<'a> Study<'a> {
    pub fn new(system: &'a System) -> Self {
        Self::of(Exploration::for_search(Cow::Borrowed(system)))
    }

    pub fn owning(system: System) -> Self {
        Self::of(Exploration::for_search(Cow::Owned(system)))
    }

    fn of(exploration: Exploration<'a>) -> Self {
        Self {
            exploration,
            outlook: OnceLock::new(),
            holdings: OnceLock::new(),
            supervisor: OnceLock::new(),
            uncontrolled: OnceLock::new(),
        }
    }

    /// The study of a system that has just the starts which this one's ideal serves.
    pub fn narrowed(&self, system: System, meter: &Meter<'_>) -> Metered<Study<'static>> {
        let mut outlook = self.outlook(meter)?.clone();
        let exploration = self.exploration.restarted(system, meter)?;
        if !exploration
            .encoding(meter)?
            .starts()
            .equals(&outlook.ideal.served, meter)?
        {
            return Err(Halt::internal(
                "the narrowed starts are not those that are served",
            ));
        }
        outlook.ideal.serves_all = true;
        Ok(Study {
            outlook: outlook.into(),
            ..Study::of(exploration)
        })
    }

    pub fn system(&self) -> &System {
        self.exploration.system()
    }

    pub fn encoding(&self, meter: &Meter<'_>) -> Metered<&Encoding> {
        self.exploration.encoding(meter)
    }

    pub fn uncontrolled(&self, meter: &Meter<'_>) -> Metered<&Assessment> {
        once(&self.uncontrolled, || {
            uncontrolled(&self.exploration, meter)
        })
    }

    /// Takes note of what the verifier found for the empty controller.
    pub fn know_uncontrolled(&self, assessment: &Assessment) {
        self.uncontrolled.get_or_init(|| assessment.clone());
    }

    pub fn known_uncontrolled(&self) -> Option<&Assessment> {
        self.uncontrolled.get()
    }

    pub fn outlook(&self, meter: &Meter<'_>) -> Metered<&Outlook> {
        once(&self.outlook, || {
            let (system, encoding) = (self.system(), self.encoding(meter)?);
            meter.enter(Phase::Ideal);
            let start = meter.used();
            let (machine, _, reachable) =
                Machine::explored(system, encoding, &system.given, meter)?;
            let problem = ControlProblem {
                system,
                encoding,
                machine: &machine,
                candidates: &reachable,
                forced: &[],
            };
            let ideal = Ideal::within(problem, meter)?;
            let count = ideal.states.count(meter)?;
            log::info!(
                "the ideal has {count} states in {} nodes, for {}",
                ideal.states.size(),
                Spent(meter.used() - start)
            );
            Ok(Outlook {
                machine,
                ideal,
                count,
            })
        })
    }

    pub fn known_outlook(&self) -> Option<&Outlook> {
        self.outlook.get()
    }

    pub fn plant(&self, meter: &Meter<'_>) -> Metered<Plant<'_>> {
        Ok(Plant {
            system: self.system(),
            encoding: self.encoding(meter)?,
            machine: &self.outlook(meter)?.machine,
        })
    }

    /// What the ideal holds back, in the least room.
    pub fn holdings(&self, meter: &Meter<'_>) -> Metered<&[Holding]> {
        let Outlook { machine, ideal, .. } = self.outlook(meter)?;
        let find = || ideal.holdings(self.system(), self.encoding(meter)?, machine, meter);
        Ok(once(&self.holdings, find)?)
    }

    /// The ideal as a supervisor.
    pub fn supervisor(&self, meter: &Meter<'_>) -> Metered<&Supervisor> {
        once(&self.supervisor, || {
            let ideal = &self.outlook(meter)?.ideal;
            let held = ideal.bad_moves(self.holdings(meter)?, self.encoding(meter)?, meter)?;
            let nothing = self.encoding(meter)?.nothing();
            Ok(Supervisor {
                states: ideal.states.clone(),
                guards: held.iter().map(|_| nothing.clone()).collect(),
                held,
            })
        })
    }

    /// Does a solution that reaches so many states keep every move of the ideal? `controlled` is the
    /// system under it, if that is at hand.
    pub fn is_kept_by(
        &self,
        controller: &Controller,
        controlled: Option<&Machine>,
        states: &Count,
        meter: &Meter<'_>,
    ) -> Metered<bool> {
        if *states != self.outlook(meter)?.count {
            return Ok(false);
        }
        if controller.is_empty() {
            return Ok(true);
        }
        let Plant {
            system,
            encoding,
            machine,
        } = self.plant(meter)?;
        let compiled;
        let controlled = match controlled {
            Some(known) => known,
            None => {
                let order = closed_order(system, &controller.rules)
                    .map_err(|_| Halt::internal("a solution has a cycle"))?;
                compiled = Machine::under(system, encoding, &order, &controller.waits, meter)?;
                &compiled
            }
        };
        let mut going = machine.enabled.iter().collect::<IndexVec<LabelId, _>>();
        for holding in self.holdings(meter)? {
            going[holding.label] = &holding.going;
        }
        let mut changed = Vec::from_iter(system.labels());
        changed.retain(|&l| !controlled.enabled[l].is_identical_to(&machine.enabled[l]));
        let stopped = meter.each(&changed, |&label, meter| {
            going[label].minus(&controlled.enabled[label], meter)
        })?;
        let states = &self.outlook(meter)?.ideal.states;
        Ok(!encoding
            .meets_each(states, &stopped, meter)?
            .contains(&true))
    }
}
