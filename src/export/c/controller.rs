//! The header and the source of one component's controller.

use super::program::{Program, TOLERANCE};
use crate::deploy::has_several_starts;
use crate::export::dialect::C;
use crate::export::text::{commas, comment, lines, text_if};
use crate::model::expr::{Code, Printer};
use crate::model::identifiers::Identifiers;
use crate::model::{Atom, ComponentId, Initial, LabelId, System, Value, VariableId};

const CHOOSER: &str = "gw_choose choose, void *context";

pub(super) struct Controller<'a> {
    program: &'a Program<'a>,
    system: &'a System,
    names: &'a Identifiers,
    id: ComponentId,
    name: &'a str,
    printer: Printer<'a, Atom>,
}

impl<'a> Controller<'a> {
    pub fn new(program: &'a Program<'a>, id: ComponentId) -> Self {
        let Program { system, names, .. } = program;
        let printer = program.printer(move |owner| match &names.components[owner] {
            _ if owner == id => "self->".to_owned(),
            other => format!("inbox->from_{other}."),
        });
        Self {
            program,
            system,
            names,
            id,
            name: &names.components[id],
            printer,
        }
    }

    /// The declarations of `init`, `start`, `announce`, `enabled` and `step`.
    fn signatures(&self) -> [String; 5] {
        let name = self.name;
        let state = format!("gw_state_{name} *self");
        let inbox = format!("const gw_inbox_{name} *inbox, ");
        let heard = text_if(self.program.steps_read_others(self.id), &inbox);
        [
            format!("void gw_init_{name}({state})"),
            format!("void gw_start_{name}({state}, {CHOOSER})"),
            format!("gw_message_{name} gw_announce_{name}(const {state})"),
            format!("bool gw_enabled_{name}(const {state}, {inbox}gw_interaction interaction)"),
            format!("bool gw_step_{name}({state}, {heard}gw_interaction interaction, {CHOOSER})"),
        ]
    }

    pub fn header(&self) -> String {
        let (component, name) = (&self.system.components[self.id], self.name);
        let title = comment(&component.name);
        let fields = lines(&component.variables, |&v| self.program.field(v));
        let inbox = lines(&self.program.informers[self.id], |&other| {
            format!("    gw_message_{0} from_{0};", self.names.components[other])
        });
        let filler = text_if(inbox.is_empty(), "    char nothing;\n");
        let [init, start, announce, enabled, step] = self.signatures();
        let start =
            format!("/* In its place: the start that the environment chooses. */\n{start};\n\n");
        let start = text_if(has_several_starts(self.system, self.id), start);
        format!(
            "/* The local controller of {title}. */
#ifndef GW_CONTROLLER_{name}_H
#define GW_CONTROLLER_{name}_H

#include \"protocol.h\"

typedef struct {{
    gw_location_{name} at;
{fields}}} gw_state_{name};

/* All that it needs to hear in a cycle. Each sender has an arrow to it. */
typedef struct {{
{inbox}{filler}}} gw_inbox_{name};

{init};

{start}/* 1. Its state and the moves that it intends, for all whom it informs. */
{announce};

/* 2. Does it agree to this interaction of its own? That is enabled if all its participants do. */
{enabled};

/* 3. Takes the step that its participants agreed on; false if it has no transition for it. */
{step};

#endif\n"
        )
    }

    pub fn source(&self) -> String {
        let bodies = [
            Some(self.init()),
            has_several_starts(self.system, self.id).then(|| self.start()),
            Some(self.announce()),
            Some(self.enabled()),
            Some(self.step()),
        ];
        let mut out = format!("#include \"controller_{}.h\"\n\n{TOLERANCE}", self.name);
        for (signature, body) in self.signatures().into_iter().zip(bodies) {
            out.extend(body.map(|body| format!("\n{signature}\n{{\n{body}}}\n")));
        }
        out
    }

    fn init(&self) -> String {
        let Self { system, names, .. } = self;
        let (first, variables) = (&self.program.start, &system.components[self.id].variables);
        let values = Vec::from_iter(variables.iter().map(|&v| system.literal(v, first.value(v))));
        let mut out = self.program.define(&values, &self.printer);
        let location = &names.locations[self.id][first.location(self.id)];
        put!(out, "    self->at = {location};");
        for (&variable, value) in variables.iter().zip(&values) {
            let value = self.printer.print(value);
            put!(out, "    self->{} = {value};", names.variables[variable]);
        }
        out
    }

    fn start(&self) -> String {
        let (component, name) = (&self.system.components[self.id], self.name);
        let mut out = format!("    gw_init_{name}(self);\n");
        if let count @ 2.. = component.initial.len() {
            let locations = &self.names.locations[self.id];
            let places = commas(component.initial.iter().map(|&at| &locations[at]));
            out += &format!("    static const gw_location_{name} starts[] = {{{places}}};\n");
            out += &format!("    self->at = starts[choose(context, {count}) % {count}];\n");
        }
        for &variable in &component.variables {
            if self.system.variables[variable].initial == Initial::Any {
                let name = &self.names.variables[variable];
                put!(out, "    self->{name} = {};", self.choice(variable));
            }
        }
        out
    }

    /// Any of a variable's values.
    fn choice(&self, variable: VariableId) -> String {
        let Some(range) = self.system.variables[variable].range else {
            return "choose(context, 2) != 0".to_owned();
        };
        let count = range.high - range.low + 1;
        let offset = format!("choose(context, {count}u) % {count}u");
        match &*self.printer.literal(range.low).enclosed() {
            "0" => format!("(gw_number)({offset})"),
            low => format!("(gw_number)((long long)({offset}) + {low})"),
        }
    }

    fn offer(&self, component: ComponentId, label: LabelId) -> Code {
        let edges = self.program.edges(component, label).map(|(_, edge)| edge);
        self.printer.offers(component, edges)
    }

    fn announce(&self) -> String {
        let (program, names, id) = (self.program, self.names, self.id);
        let edges = program.announced(id).flat_map(|l| program.edges(id, l));
        let mut out = program.define(edges.map(|(_, edge)| &edge.guard), &self.printer);
        put!(out, "    gw_message_{} message;", self.name);
        put!(out, "    message.at = self->at;");
        for name in program.told_variables(id).map(|v| &names.variables[v]) {
            put!(out, "    message.{name} = self->{name};");
        }
        for label in program.announced(id) {
            let offer = self.offer(id, label);
            put!(out, "    message.offers_{} = {offer};", names.labels[label]);
        }
        out + "    return message;\n"
    }

    fn enabled(&self) -> String {
        let (program, name) = (self.program, self.name);
        let definitions = program.define(program.deciding(self.id), &self.printer);
        let cases = lines(&program.alphabets[self.id], |&label| self.decision(label));
        format!(
            "{definitions}    const gw_message_{name} own = gw_announce_{name}(self);
    (void)own;
    (void)inbox;
    switch (interaction) {{
{cases}    default:
        return false;
    }}\n"
        )
    }

    /// The case that says whether the component agrees to one interaction.
    fn decision(&self, label: LabelId) -> String {
        let (program, system, names, id) = (self.program, self.system, self.names, self.id);
        let offers = |from: ComponentId, label: LabelId| {
            let (sender, offer) = (&names.components[from], &names.labels[label]);
            match program.announces(from, label) {
                false => self.offer(from, label),
                true if from == id => Code::operand(format!("own.offers_{offer}")),
                true => Code::operand(format!("inbox->from_{sender}.offers_{offer}")),
            }
        };
        let ready =
            |high| Vec::from_iter(system.participants(high).iter().map(|&c| offers(c, high)));
        let (rules, waits) = (program.stepper.rules_on(label), program.waits(id, label));
        let mut out = format!("    case DO_{}:\n", names.labels[label]);
        for (meaning, condition) in self.printer.restraints(system, rules, waits, ready) {
            put!(out, "        /* {meaning} */");
            put!(out, "        if ({condition}) return false;");
        }
        // A partner whose guard reads others may see what this component does not, and answers for itself.
        let known = system.participants(label).iter();
        let known = known.filter(|&&from| from == id || program.announces(from, label));
        let is_ready = C.all(known.map(|&from| offers(from, label)));
        format!("{out}        return {is_ready};")
    }

    fn step(&self) -> String {
        let (program, names, id, name) = (self.program, self.names, self.id, self.name);
        let (mut openings, mut effects, mut most) = (String::new(), String::new(), 1);
        for &label in &program.alphabets[id] {
            put!(openings, "    case DO_{}:", names.labels[label]);
            for (index, edge) in program.edges(id, label) {
                let is_open = self.printer.offers(id, [edge]);
                put!(openings, "        if ({is_open}) open[count++] = {index};");
            }
            put!(openings, "        break;");
            most = most.max(program.edges(id, label).count());
        }
        for (index, edge) in self.system.components[id].edges.iter().enumerate() {
            put!(effects, "    case {index}:");
            put!(
                effects,
                "        next.at = {};",
                names.locations[id][edge.to]
            );
            for &(v, ref value) in &edge.update {
                let value = match value {
                    Value::Any => self.choice(v),
                    Value::Of(expr) => self.printer.assigned(&Atom::Variable(v), expr).text,
                };
                put!(effects, "        next.{} = {value};", names.variables[v]);
            }
            put!(effects, "        break;");
        }
        let definitions = program.define(program.stepping(id), &self.printer);
        format!(
            "{definitions}    gw_state_{name} next = *self;
    unsigned open[{most}] = {{0}}, count = 0;
    switch (interaction) {{
{openings}    default:
        break;
    }}
    if (count == 0) return false;
    switch (open[count > 1 ? choose(context, count) % count : 0]) {{
{effects}    default:
        break;
    }}
    *self = next;
    return true;\n"
        )
    }
}
