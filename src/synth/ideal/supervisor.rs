//! What a controller without memory does, and what its parts can see.

use index_vec::IndexVec;

use crate::explicit::{Run, State};
use crate::model::{ComponentId, Controller, LabelId, System};
use crate::symbolic::{Closure, ControlProblem, Count, Encoding, Field, Ideal, Machine, States};
use crate::verify::{self, SymbolicSpace, closed_order};
use crate::work::{Halt, Meter, Metered};

/// The states that are reached, and the moves that are held back in them.
#[derive(Clone)]
pub(crate) struct Supervisor {
    pub states: States,
    /// Within `states`, and only where the given priorities leave the interaction enabled.
    pub held: IndexVec<LabelId, States>,
    /// A move is held if its guard says so, or if it can leave `states`. Guards read few
    /// components, and saturation under them is many times quicker than under `held`.
    pub guards: IndexVec<LabelId, States>,
}

impl Supervisor {
    /// Holds an interaction back in these states too. It is right again after [`Plant::best_within`].
    pub fn hold(&mut self, label: LabelId, views: &States, meter: &Meter<'_>) -> Metered<()> {
        self.held[label] = self.held[label].or(views, meter)?;
        self.guards[label] = self.guards[label].or(views, meter)?;
        Ok(())
    }

    pub fn holding(&self) -> impl Iterator<Item = (LabelId, &States)> {
        self.held
            .iter_enumerated()
            .filter(|(_, held)| !held.is_empty())
    }
}

/// A system under its given priorities, on its arrows.
#[derive(Clone, Copy)]
pub(crate) struct Plant<'a> {
    pub system: &'a System,
    pub encoding: &'a Encoding,
    pub machine: &'a Machine,
}

/// A state in which an interaction may go, and that looks to a participant like one where it must wait.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Twin {
    pub by: ComponentId,
    pub state: State,
    /// The components in which the two differ. None of them informs `by`.
    pub unseen: Vec<ComponentId>,
}

impl Twin {
    /// Any one of these would tell the two apart.
    pub fn arrows(&self, system: &System) -> impl Iterator<Item = (ComponentId, ComponentId)> {
        system.missing_links(self.unseen.iter().map(|&from| (from, self.by)))
    }
}

impl<'a> Plant<'a> {
    /// The same on the arrows of `system`, which may differ besides only in what it keeps alive.
    pub fn on<'b>(self, system: &'b System) -> Plant<'b>
    where
        'a: 'b,
    {
        Plant { system, ..self }
    }

    pub fn informed<'b>(
        self,
        arrows: impl IntoIterator<Item = &'b (ComponentId, ComponentId)>,
        meter: &Meter<'_>,
    ) -> Metered<System> {
        meter.charge(
            self.system
                .components
                .iter()
                .map(|c| 10 + 4 * c.edges.len())
                .sum(),
        )?;
        Ok(self.system.with_arrows(arrows.into_iter().copied()))
    }

    /// The components that can make an interaction wait.
    pub fn holders(self, label: LabelId) -> &'a [ComponentId] {
        match self.system.interactions[label].uncontrollable {
            true => &[],
            false => self.system.participants(label),
        }
    }

    /// Where the supervisor lets an interaction go.
    pub fn going(
        self,
        supervisor: &Supervisor,
        label: LabelId,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        supervisor
            .states
            .and(&self.machine.enabled[label], meter)?
            .minus(&supervisor.held[label], meter)
    }

    /// The number of moves that it lets go.
    pub fn moves(self, supervisor: &Supervisor, meter: &Meter<'_>) -> Metered<Count> {
        let count = |label| self.going(supervisor, label, meter)?.count(meter);
        let counts: Vec<Count> = self.system.labels().map(count).collect::<Metered<_>>()?;
        Ok(Count::total(&Vec::from_iter(&counts)))
    }

    /// The interactions that never fire under it.
    pub fn silent(self, supervisor: &Supervisor, meter: &Meter<'_>) -> Metered<Vec<LabelId>> {
        let free = self.machine.enabled.iter().zip(&supervisor.held);
        let free = free.map(|(enabled, held)| enabled.minus(held, meter));
        let free: Vec<States> = free.collect::<Metered<_>>()?;
        let fires = self.encoding.meets_each(&supervisor.states, &free, meter)?;
        Ok(self
            .system
            .labels()
            .filter(|label| !fires[label.index()])
            .collect())
    }

    /// The interactions that can die under a supervisor that solves the system.
    pub fn dying(self, supervisor: &Supervisor, meter: &Meter<'_>) -> Metered<Vec<LabelId>> {
        let mut dying = self.silent(supervisor, meter)?;
        let is_open = |label: &LabelId| {
            !self.system.interactions[*label].keep_alive && dying.binary_search(label).is_err()
        };
        let open = Vec::from_iter(self.system.labels().filter(is_open));
        if !open.is_empty() {
            // A move that can leave the states may also stay among them, if it has several outcomes.
            let guard = |label| match self.encoding.branches(label) {
                true => supervisor.held[label].clone(),
                false => supervisor.guards[label].clone(),
            };
            let guarded = self.without(&self.system.labels().map(guard).collect(), meter)?;
            let mut space = SymbolicSpace {
                encoding: self.encoding,
                machine: self.without(&supervisor.held, meter)?,
                saturator: guarded.saturator(meter)?,
                reachable: supervisor.states.clone(),
            };
            dying.extend(verify::dying(self.system, &mut space, &open, meter)?);
        }
        Ok(dying)
    }

    /// The system that must keep alive all that this supervisor does.
    pub fn keeping_alive(self, supervisor: &Supervisor, meter: &Meter<'_>) -> Metered<System> {
        let mut system = self.system.clone();
        system
            .interactions
            .iter_mut()
            .for_each(|interaction| interaction.keep_alive = true);
        for label in self.dying(supervisor, meter)? {
            system.interactions[label].keep_alive = false;
        }
        Ok(system)
    }

    /// The states that look to `by` like one of `set`.
    pub fn observed(self, set: &States, by: ComponentId, meter: &Meter<'_>) -> Metered<States> {
        self.encoding
            .project(set, self.system.architecture.informers(by), meter)
    }

    pub fn view(self, state: &State, by: ComponentId, meter: &Meter<'_>) -> Metered<States> {
        self.observed(&self.encoding.singleton(state), by, meter)
    }

    /// The states of `held` that no participant can tell from all of `going`.
    pub fn unobservable(
        self,
        label: LabelId,
        held: &States,
        going: &States,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        let mut unobservable = held.clone();
        for &by in self.holders(label) {
            if !unobservable.is_empty() {
                unobservable = unobservable.and(&self.observed(going, by, meter)?, meter)?;
            }
        }
        Ok(unobservable)
    }

    /// For an unobservable state, each participant's nearest twin in `going`.
    pub fn twins(
        self,
        label: LabelId,
        state: &State,
        going: &States,
        meter: &Meter<'_>,
    ) -> Metered<Vec<Twin>> {
        let system = self.system;
        let twin = |&by: &ComponentId| {
            let price =
                |field: Field| (!system.architecture.informs(field.owner(system), by)).then_some(1);
            let twin = self.encoding.nearest(going, state, price, meter)?;
            let twin = twin.ok_or_else(|| Halt::internal("a look-alike has no twin"))?;
            let unseen = system
                .components
                .indices()
                .filter(|&id| !state.agrees_on(&twin, id, system));
            Ok(Twin {
                by,
                unseen: unseen.collect(),
                state: twin,
            })
        };
        self.holders(label).iter().map(twin).collect()
    }

    /// A shortest run under the supervisor into one of these sets, and that set's interaction.
    pub fn run_to_any(
        self,
        supervisor: &Supervisor,
        goals: &[(LabelId, States)],
        meter: &Meter<'_>,
    ) -> Metered<Option<(Run, LabelId)>> {
        let encoding = self.encoding;
        let any = encoding.any_of(goals.iter().map(|(_, set)| set.clone()).collect(), meter)?;
        if any.is_empty() {
            return Ok(None);
        }
        let model = (self.system, encoding);
        let run = self.without(&supervisor.held, meter)?.shortest_run(
            model,
            encoding.starts(),
            &any,
            &supervisor.states,
            meter,
        )?;
        Ok(run.and_then(|run| {
            let &(label, _) = goals
                .iter()
                .find(|(_, set)| encoding.contains(set, run.last()))?;
            Some((run, label))
        }))
    }

    fn without(self, waiting: &IndexVec<LabelId, States>, meter: &Meter<'_>) -> Metered<Machine> {
        self.machine.avoiding(self.encoding, waiting, meter)
    }

    fn supervisor(
        self,
        states: States,
        waiting: &IndexVec<LabelId, States>,
        meter: &Meter<'_>,
    ) -> Metered<Supervisor> {
        let held =
            waiting
                .iter()
                .zip(&self.machine.enabled)
                .map(|(waiting, enabled)| match waiting.is_empty() {
                    true => Ok(waiting.clone()),
                    false => waiting.and(enabled, meter)?.and(&states, meter),
                });
        Ok(Supervisor {
            held: held.collect::<Metered<_>>()?,
            guards: waiting.clone(),
            states,
        })
    }

    /// What comes of making each interaction wait in these states.
    pub fn supervisor_with(
        self,
        waiting: &IndexVec<LabelId, States>,
        meter: &Meter<'_>,
    ) -> Metered<Supervisor> {
        let states = self
            .without(waiting, meter)?
            .reachable(self.encoding, meter)?;
        self.supervisor(states, waiting, meter)
    }

    /// What is reached `within` some states, if each interaction waits in these.
    pub fn reached(
        self,
        within: &States,
        waiting: &IndexVec<LabelId, States>,
        meter: &Meter<'_>,
    ) -> Metered<States> {
        let inside = Closure {
            within: Some(within),
            ..Closure::FORWARD
        };
        let mut saturator = self.without(waiting, meter)?.saturator(meter)?;
        saturator.close(self.encoding.starts().clone(), inside, meter)
    }

    /// The part of a supervisor that is reached if each interaction waits in these states too. It
    /// need not be a solution.
    pub fn restricted(
        self,
        supervisor: &Supervisor,
        waiting: &IndexVec<LabelId, States>,
        meter: &Meter<'_>,
    ) -> Metered<Supervisor> {
        let states = self.reached(&supervisor.states, waiting, meter)?;
        let mut part = self.supervisor(states, waiting, meter)?;
        for (label, held) in supervisor.holding() {
            part.held[label] = held
                .and(&part.states, meter)?
                .or(&part.held[label], meter)?;
        }
        for (own, other) in part.guards.iter_mut().zip(&supervisor.guards) {
            *own = own.or(other, meter)?;
        }
        Ok(part)
    }

    /// What comes of a solution.
    pub fn supervisor_of(self, solution: &Controller, meter: &Meter<'_>) -> Metered<Supervisor> {
        self.supervisor_with(&self.blocked_by(solution, meter)?, meter)
    }

    /// Where it holds each interaction back.
    pub fn blocked_by(
        self,
        solution: &Controller,
        meter: &Meter<'_>,
    ) -> Metered<IndexVec<LabelId, States>> {
        let order = closed_order(self.system, &solution.rules);
        let order = order.map_err(|_| Halt::internal("a solution has a cycle"))?;
        let ruled = Machine::under(self.system, self.encoding, &order, &solution.waits, meter)?;
        let blocked = self
            .machine
            .enabled
            .iter()
            .zip(&ruled.enabled)
            .map(|(all, left)| all.minus(left, meter));
        blocked.collect()
    }

    /// The most that can be kept of a supervisor if the `forced` moves cannot be held back; `None` if
    /// that loses a start.
    pub fn best_within(
        self,
        supervisor: &Supervisor,
        forced: &[(LabelId, States)],
        meter: &Meter<'_>,
    ) -> Metered<Option<Supervisor>> {
        let mut candidates = supervisor.states.clone();
        for (label, at) in forced {
            candidates = candidates.minus(&supervisor.held[*label].and(at, meter)?, meter)?;
        }
        let machine = self.without(&supervisor.guards, meter)?;
        let problem = ControlProblem {
            system: self.system,
            encoding: self.encoding,
            machine: &machine,
            candidates: &candidates,
            forced,
        };
        let best = Ideal::within(problem, meter)?;
        if !best.serves_all {
            return Ok(None);
        }
        let holdings = best.holdings(self.system, self.encoding, &machine, meter)?;
        let bad = best.bad_moves(&holdings, self.encoding, meter)?;
        let mut best = self.supervisor(best.states, &supervisor.guards, meter)?;
        for (held, bad) in best.held.iter_mut().zip(&bad) {
            *held = held.or(bad, meter)?;
        }
        Ok(Some(best))
    }
}
