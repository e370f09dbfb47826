//! The model's share of a host's program: its pins, its start, and when its steps are allowed.

use indexmap::IndexMap;

use super::plan::has_several_starts;
use super::program::Storage::{self, Constant, Input, Kept, Output, Scratch};
use super::program::Type::{Int, Truth};
use super::program::{Block, FAULTS, Formula, Statement, Variable, set, when};
use super::{Link, Plan};
use crate::model::expr::terms_in;
use crate::model::{
    Atom, Bounds, ComponentId, Edge, Expr, HostId, Initial, Kind, LabelId, Named, System,
    VariableId,
};

pub(super) struct Behaviour<'a> {
    pub plan: &'a Plan<'a>,
    pub host: HostId,
    /// Events, then the commands that this host leads, then the other commands.
    pub labels: Vec<LabelId>,
    events: usize,
    /// There is no protocol around it.
    is_plain: bool,
    variables: IndexMap<String, Variable>,
}

impl<'a> Behaviour<'a> {
    pub fn new(plan: &'a Plan<'a>, host: HostId, is_plain: bool) -> Self {
        let (system, pins) = (plan.system, &plan.pins);
        let is_event = |label: LabelId| system.interactions[label].uncontrollable;
        let is_here = |&label: &LabelId| plan.agreements[label].shares.contains_key(&host);
        let mut labels = Vec::from_iter(system.labels().filter(is_here));
        labels.sort_by_key(|&label| (!is_event(label), !plan.leads(host, label)));
        let mut this = Self {
            plan,
            host,
            events: labels.iter().filter(|&&label| is_event(label)).count(),
            labels: labels.clone(),
            is_plain,
            variables: IndexMap::new(),
        };
        for (number, &label) in (1..).zip(&labels) {
            let name = &system.interactions[label].name;
            let pin = |prefix, storage| {
                Variable::new(pins.label(prefix, label), storage, Truth).about(system.about(name))
            };
            if !is_event(label) {
                let want = pin("want", Input).starting(1);
                this.declare(want.noted(format!("The command {name} may fire.")));
            } else if this.input_of(label).is_none() {
                let words = format!("A rising edge reports event {number}, {name}.");
                this.declare(pin("ev", Input).noted(words));
            }
            let words = format!("{name} fired in this scan.");
            this.declare(pin("do", Output).noted(words));
        }
        for &component in &system.hosts[host].components {
            let automaton = &system.components[component];
            let locations = automaton
                .locations
                .indices()
                .map(|at| Atom::At(component, at));
            let locations = locations.filter(|_| automaton.locations.len() > 1);
            for atom in locations.chain(automaton.variables.iter().map(|&v| Atom::Variable(v))) {
                let pin = this
                    .holder(atom, Output)
                    .about(system.about(&automaton.name));
                this.declare(pin.noted(format!("{}.", meaning(system, atom))));
            }
        }
        // What it reads of others, and the location of a component that has only one.
        let share = |&label: &LabelId| &plan.agreements[label].shares[&host];
        let read = labels.iter().flat_map(|label| &share(label).reads);
        let start = plan.start_conditions[host].iter().flat_map(|it| it.atoms());
        let shown = plan
            .peers(host)
            .flat_map(|to| &plan.wires[&(host, to)].atoms);
        for &atom in read.chain(start).chain(shown) {
            this.declare(this.holder(atom, Kept));
        }
        this
    }

    /// All that has been declared, and what every host has.
    pub fn variables(&mut self) -> Vec<Variable> {
        let common = [
            Variable::new("clear", Input, Truth)
                .noted("Clears a fault that has not stopped the host."),
            Variable::new("fault", Output, Int).noted("0, or what is wrong."),
            Variable::new("fault_of", Output, Int)
                .noted("The number of the event or the link at fault."),
            Variable::new("started", Kept, Truth),
            Variable::new("way", Scratch, Int).noted("the transition that is taken"),
        ];
        let faults = (1..).zip(FAULTS).map(|(code, (name, words))| {
            let fault = Variable::new(name, Constant, Int);
            fault.starting(code).noted(words)
        });
        let own = std::mem::take(&mut self.variables).into_values();
        own.chain(common).chain(faults).collect()
    }

    /// The blocks that the protocol calls for.
    pub fn blocks(&mut self, links: &[Link]) -> IndexMap<&'static str, Block> {
        let (plan, labels) = (self.plan, self.labels.clone());
        let mut sense = plan.unpack(self.host, links);
        let evaluated = labels.iter().flat_map(|&l| expressions(plan, self.host, l));
        let mut judge = self.define(evaluated.collect());
        let (mut cases, mut show) = ([Vec::new(), Vec::new()], Block::new());
        for (k, &label) in labels.iter().enumerate() {
            if k < self.events {
                let is_new = format!("waiting[{k}] == 0");
                sense.extend(self.sense(label, format!("raised[{k}]"), Some(is_new)));
            } else {
                sense.push(set(format!("wanted[{k}]"), plan.pins.label("want", label)));
            }
            let name = Statement::Note(plan.system.interactions[label].name.clone());
            judge.push(name.clone());
            judge.push(set(format!("allowed[{k}]"), self.condition(label, None)));
            for (cases, block) in cases.iter_mut().zip(self.effect(label)) {
                if !block.is_empty() {
                    cases.push((k, [vec![name.clone()], block].concat()));
                }
            }
            show.push(set(plan.pins.label("do", label), format!("fired[{k}]")));
        }
        for (k, link) in links.iter().enumerate() {
            let pin = format!("linked_{}", plan.pins.host(link.peer));
            let peer = &plan.system.hosts[link.peer].name;
            let words = format!("Link {}, to {peer}, is up.", k + 1);
            let pin = self.declare(Variable::new(pin, Output, Truth).noted(words));
            show.push(set(pin, format!("up[{k}]")));
        }
        let [prepare, finish] = cases.map(|cases| {
            Block::from_iter((!cases.is_empty()).then(|| Statement::Case("subject".into(), cases)))
        });
        IndexMap::from([
            ("@start", self.start()),
            ("@sense", sense),
            ("@judge", judge),
            ("@prepare", prepare),
            ("@finish", finish),
            ("@pack", plan.pack(self.host, links)),
            ("@show", show),
        ])
    }

    /// A whole scan: the events, in any order that the model allows, and then each command once.
    pub fn plain_scan(&mut self) -> Block {
        let (pins, labels) = (&self.plan.pins, self.labels.clone());
        let (events, commands) = labels.split_at(self.events);
        let mut scan = Block::from_iter(labels.iter().map(|&l| set(pins.label("do", l), "false")));
        let has_stopped = "fault == BAD_START or fault == OUT_OF_RANGE";
        scan.push(when(has_stopped, vec![Statement::Return]));
        scan.push(when("clear", vec![set("fault", "0")]));
        let start = self.start();
        scan.extend((!start.is_empty()).then(|| when("not started", start)));
        let (mut round, mut complaints) = (vec![set("moved", "false")], Block::new());
        for &label in events {
            let due = self.declare(Variable::new(pins.label("due", label), Kept, Truth));
            scan.extend(self.sense(label, due.clone(), None));
            let done = vec![set(&due, "false"), set("moved", "true")];
            round.extend(self.plain_step(label, due.clone(), done));
            complaints.push(when(due, self.complain("UNEXPECTED", label)));
        }
        if !events.is_empty() {
            self.declare(Variable::new("moved", Scratch, Truth));
            self.declare(Variable::new("pass", Scratch, Int));
            round.push(when("not moved", vec![Statement::Leave]));
            scan.extend([
                Statement::Note(
                    "The events of one scan, in an order that the model allows.".into(),
                ),
                Statement::For(["pass".into(), "0".into(), events.len().to_string()], round),
                Statement::Note("A pin that is high from the start need not be an event.".into()),
                when("started", complaints),
            ]);
        }
        scan.push(set("started", "true"));
        for &label in commands {
            scan.extend(self.plain_step(label, pins.label("want", label), Block::new()));
        }
        scan
    }

    fn plain_step(&mut self, label: LabelId, cause: String, done: Block) -> Block {
        let name = &self.plan.system.interactions[label].name;
        let mut block = vec![Statement::Note(match self.plan.system.about(name) {
            Some(about) => format!("{name}: {about}"),
            None => name.clone(),
        })];
        block.extend(self.define(expressions(self.plan, self.host, label)));
        let [prepare, finish] = self.effect(label);
        let fired = vec![set(self.plan.pins.label("do", label), "true")];
        let step = [prepare, fired, done, finish].concat();
        block.push(when(self.condition(label, Some(cause)), step));
        block
    }

    fn condition(&self, label: LabelId, cause: Option<String>) -> Formula {
        let conditions = &self.plan.agreements[label].shares[&self.host].conditions;
        let conditions = conditions
            .iter()
            .cloned()
            .map(|(it, words)| (it.into(), words));
        let cause = cause.map(|cause| (cause.into(), String::new()));
        Formula::All(cause.into_iter().chain(conditions).collect())
    }

    /// Works out the definitions that these expressions use.
    fn define(&mut self, exprs: Vec<&Expr<Atom>>) -> Block {
        let define = |term: &Named<Atom>| {
            let name = self.plan.pins.term(term);
            let name = self.declare(Variable::new(name, Kept, term.kind.into()));
            set(name, Formula::Model(term.expr.clone(), term.kind))
        };
        terms_in(exprs).into_iter().map(define).collect()
    }

    /// Sets `raised` if the plant reports the event in this scan.
    fn sense(&mut self, label: LabelId, raised: String, is_new: Option<String>) -> Block {
        let pins = &self.plan.pins;
        let Some(variable) = self.input_of(label) else {
            let was = Variable::new(pins.label("was", label), Kept, Truth);
            let (pin, was) = (pins.label("ev", label), self.declare(was));
            return vec![set(raised, format!("{pin} and not {was}")), set(was, pin)];
        };
        let (pin, is_in_range) = self.chosen(variable);
        let differs = format!("{pin} != {}", pins.state(Atom::Variable(variable)));
        let tests = [Some(differs), is_new, is_in_range.clone()];
        let has_changed = Vec::from_iter(tests.into_iter().flatten()).join(" and ");
        let complaint = |test| when(format!("not ({test})"), self.complain("BAD_VALUE", label));
        let mut block = vec![set(raised, has_changed)];
        block.extend(is_in_range.map(complaint));
        block
    }

    /// Takes the start that the pins describe.
    fn start(&mut self) -> Block {
        let (plan, system) = (self.plan, self.plan.system);
        let mut block = Block::new();
        for &component in &system.hosts[self.host].components {
            if plan.tied.contains(&component) || !has_several_starts(system, component) {
                continue;
            }
            let automaton = &system.components[component];
            let usual = Atom::At(component, plan.start.location(component));
            let starts = automaton.initial.iter().map(|&at| Atom::At(component, at));
            let branches = starts.filter(|_| automaton.initial.len() > 1).map(|atom| {
                let place = system.spell_atom(atom);
                let words = format!("In the first scan: the plant starts with {place}.");
                let pin = Variable::new(plan.pins.atom("start", atom), Input, Truth);
                let moves = [(usual, "false"), (atom, "true")].into_iter();
                let moves = moves.skip((atom == usual).into());
                let moves = moves.map(|(atom, value)| set(plan.pins.state(atom), value));
                (Some(self.declare(pin.noted(words)).into()), moves.collect())
            });
            let branches = Vec::from_iter(branches);
            block.extend((!branches.is_empty()).then_some(Statement::If(branches)));
            for &variable in &automaton.variables {
                if system.variables[variable].initial == Initial::Any {
                    let state = plan.pins.state(Atom::Variable(variable));
                    block.push(self.take_chosen(variable, state, self.halt("BAD_START")));
                }
            }
        }
        let conditions = &plan.start_conditions[self.host];
        if !conditions.is_empty() {
            block.extend(self.define(conditions.clone()));
            let all = Expr::And(conditions.iter().copied().cloned().collect());
            block.push(when(Expr::Not(Box::new(all)), self.halt("BAD_START")));
        }
        block
    }

    /// The pin for a value that the plant chooses, and the test for it to be in range.
    pub fn chosen(&mut self, variable: VariableId) -> (String, Option<String>) {
        let (system, atom) = (self.plan.system, Atom::Variable(variable));
        let (owner, name) = (system.owner(atom), meaning(system, atom));
        let words = match system.is_input(owner) {
            true => format!("The value of the input {name}."),
            false => format!("The value that {name} takes where the plant chooses it."),
        };
        let about = system.about(&system.components[owner].name);
        let mut pin = self.holder(atom, Input).noted(words).about(about);
        pin.name = self.plan.pins.chosen(variable);
        let pin = self.declare(pin);
        let range = system.range_of(atom);
        let test = range.map(|Bounds { low, high }| format!("{pin} >= {low} and {pin} <= {high}"));
        (pin, test)
    }

    /// The pin by which the plant picks one of these transitions, which have one label.
    pub fn pick(&mut self, component: ComponentId, edges: &[&Edge]) -> String {
        let (system, automaton) = (self.plan.system, &self.plan.system.components[component]);
        let name = self.plan.pins.component("pick", component);
        let owner = &automaton.name;
        let words = format!("Which way {owner} goes if several are open; otherwise the first.");
        let pin = Variable::new(&name, Input, Int).noted(words);
        let pin = self.variables.entry(name.clone()).or_insert(pin);
        let ways = (1..).zip(edges).map(|(k, edge)| {
            let [from, to] = [edge.from, edge.to].map(|at| &automaton.locations[at]);
            format!("{k} from {from} to {to}")
        });
        let label = &system.interactions[edges[0].label].name;
        pin.note += &format!(" On {label}: {}.", Vec::from_iter(ways).join(", "));
        let high = (edges.len() as i64).max(pin.range.map_or(0, |range| range.high));
        pin.range = Some(Bounds { low: 0, high });
        name
    }

    pub fn halt(&self, fault: &str) -> Block {
        match self.is_plain {
            true => vec![set("fault", fault), Statement::Return],
            false => vec![set("halted", fault)],
        }
    }

    pub fn complain(&self, fault: &str, label: LabelId) -> Block {
        let index = self.labels.iter().position(|&other| other == label);
        let number = index.map_or(0, |k| k + 1);
        let target = if self.is_plain { "fault" } else { "trouble" };
        vec![set(target, fault), set("fault_of", number.to_string())]
    }

    /// Gives its name. The first declaration of a name stands.
    pub fn declare(&mut self, variable: Variable) -> String {
        let name = variable.name.clone();
        self.variables.entry(name.clone()).or_insert(variable);
        name
    }

    /// The variable that this interaction changes, if it is an input's.
    fn input_of(&self, label: LabelId) -> Option<VariableId> {
        let system = self.plan.system;
        let owner = system.participants(label)[0];
        (system.input_change(owner) == Some(label)).then(|| system.components[owner].variables[0])
    }

    fn holder(&self, atom: Atom, storage: Storage) -> Variable {
        let range = self.plan.system.range_of(atom);
        let variable = Variable::new(self.plan.pins.state(atom), storage, Kind::of(range).into());
        Variable {
            range,
            ..variable.starting(self.plan.start.evaluate(&Expr::Atom(atom)))
        }
    }
}

/// With the names of its values, if they have any.
fn meaning(system: &System, atom: Atom) -> String {
    let mut words = system.spell_atom(atom);
    if let Atom::Variable(variable) = atom {
        let variable = &system.variables[variable];
        for (number, term) in (variable.bounds().low..).zip(&*variable.values) {
            words += &format!(", {number} for {}", term.name);
        }
    }
    words
}

/// All that a host evaluates for an interaction.
fn expressions<'a>(plan: &'a Plan<'_>, host: HostId, label: LabelId) -> Vec<&'a Expr<Atom>> {
    let own = plan.system.offers(label);
    let own = own.filter(|&(component, _)| plan.system.host_of(component) == host);
    let conditions = plan.agreements[label].shares[&host].conditions.iter();
    let transitions = own.flat_map(|(_, edges)| edges).flat_map(Edge::expressions);
    Vec::from_iter(conditions.map(|(expr, _)| expr).chain(transitions))
}
