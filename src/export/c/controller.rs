//! The header and the source of one component's controller.

use super::program::{Program, TOLERANCE};
use crate::export::comment::comment;
use crate::export::dialect::C;
use crate::model::expr::{Code, Printer};
use crate::model::{Atom, ComponentId, Edge, Initial, LabelId, Value, VariableId};

const CHOOSER: &str = "gw_choose choose, void *context";

pub(super) struct Controller<'a> {
    program: &'a Program<'a>,
    id: ComponentId,
    name: &'a str,
    printer: Printer<'a, Atom>,
}

impl<'a> Controller<'a> {
    pub fn new(program: &'a Program<'a>, id: ComponentId) -> Self {
        let name = &program.names.components[id];
        let printer = program.printer(move |owner| match &program.names.components[owner] {
            _ if owner == id => "self->".to_owned(),
            other => format!("inbox->from_{other}."),
        });
        Self {
            program,
            id,
            name,
            printer,
        }
    }

    /// The declarations of `init`, `start`, `announce`, `enabled` and `step`.
    fn signatures(&self) -> [String; 5] {
        let name = self.name;
        let state = format!("gw_state_{name} *self");
        let inbox = format!("const gw_inbox_{name} *inbox, ");
        let for_step = if self.program.steps_read_others(self.id) {
            &inbox
        } else {
            ""
        };
        [
            format!("void gw_init_{name}({state})"),
            format!("void gw_start_{name}({state}, {CHOOSER})"),
            format!("gw_message_{name} gw_announce_{name}(const {state})"),
            format!("bool gw_enabled_{name}(const {state}, {inbox}gw_interaction interaction)"),
            format!(
                "bool gw_step_{name}({state}, {for_step}gw_interaction interaction, {CHOOSER})"
            ),
        ]
    }

    pub fn header(&self) -> String {
        let Self {
            program, id, name, ..
        } = *self;
        let component = &program.system.components[id];
        let mut out = format!(
            "/* The local controller of {}. */\n",
            comment(&component.name)
        );
        put!(
            out,
            "#ifndef GW_CONTROLLER_{name}_H\n#define GW_CONTROLLER_{name}_H\n"
        );
        put!(
            out,
            "#include \"protocol.h\"\n\ntypedef struct {{\n    gw_location_{name} at;"
        );
        for &variable in &component.variables {
            put!(out, "    {}", program.field(variable));
        }
        put!(out, "}} gw_state_{name};\n");
        put!(
            out,
            "/* All that it needs to hear in a cycle. Each sender has an arrow to it. */\ntypedef struct {{"
        );
        for &other in &program.informers[id] {
            put!(
                out,
                "    gw_message_{0} from_{0};",
                program.names.components[other]
            );
        }
        if program.informers[id].is_empty() {
            put!(out, "    char nothing;");
        }
        let [init, start, announce, enabled, step] = self.signatures();
        put!(out, "}} gw_inbox_{name};\n\n{init};\n");
        if program.has_several_starts(id) {
            put!(
                out,
                "/* In its place: the start that the environment chooses. */\n{start};\n"
            );
        }
        put!(
            out,
            "/* 1. Its state and the moves that it intends, for all whom it informs. */\n{announce};\n"
        );
        put!(
            out,
            "/* 2. Does it agree to this interaction of its own? That is enabled if all its participants do. */\n{enabled};\n"
        );
        put!(
            out,
            "/* 3. Takes the step that its participants agreed on; false if it has no transition for it. */\n{step};\n"
        );
        out + "#endif\n"
    }

    pub fn source(&self) -> String {
        let Self {
            program, id, name, ..
        } = *self;
        let bodies = [
            Some(self.init()),
            program.has_several_starts(id).then(|| self.start()),
            Some(self.announce()),
            Some(self.enabled()),
            Some(self.step()),
        ];
        let mut out = format!("#include \"controller_{name}.h\"\n\n{TOLERANCE}");
        for (signature, body) in self.signatures().into_iter().zip(bodies) {
            if let Some(body) = body {
                put!(out, "\n{signature}\n{{\n{body}}}");
            }
        }
        out
    }

    fn init(&self) -> String {
        let Program { system, names, .. } = self.program;
        let first = &self.program.start;
        let variables = &system.components[self.id].variables;
        let values = Vec::from_iter(variables.iter().map(|&v| system.literal(v, first.value(v))));
        let mut out = String::new();
        self.program.define(&values, &self.printer, &mut out);
        put!(
            out,
            "    self->at = AT_{};",
            names.locations[self.id][first.location(self.id)]
        );
        for (&variable, value) in variables.iter().zip(&values) {
            let value = self.printer.print(value);
            put!(out, "    self->v_{} = {value};", names.variables[variable]);
        }
        out
    }

    fn start(&self) -> String {
        let Self {
            program, id, name, ..
        } = *self;
        let Program { system, names, .. } = program;
        let component = &system.components[id];
        let mut out = format!("    gw_init_{name}(self);\n");
        if let count @ 2.. = component.initial.len() {
            let places = component
                .initial
                .iter()
                .map(|&at| format!("AT_{}", names.locations[id][at]));
            put!(
                out,
                "    static const gw_location_{name} starts[] = {{{}}};",
                Vec::from_iter(places).join(", ")
            );
            put!(
                out,
                "    self->at = starts[choose(context, {count}) % {count}];"
            );
        }
        for &variable in &component.variables {
            if system.variables[variable].initial == Initial::Any {
                put!(
                    out,
                    "    self->v_{} = {};",
                    names.variables[variable],
                    self.choice(variable)
                );
            }
        }
        out
    }

    /// Any of a variable's values.
    fn choice(&self, variable: VariableId) -> String {
        let Some(range) = self.program.system.variables[variable].range else {
            return "choose(context, 2) != 0".to_owned();
        };
        let count = range.high - range.low + 1;
        let offset = format!("choose(context, {count}u) % {count}u");
        match range.low {
            0 => format!("(gw_number)({offset})"),
            low => format!(
                "(gw_number)((long long)({offset}) + {})",
                self.printer.literal(low).enclosed()
            ),
        }
    }

    fn offer(&self, component: ComponentId, label: LabelId) -> Code {
        self.printer.offers(
            component,
            self.program.edges(component, label).map(|(_, edge)| edge),
        )
    }

    fn announce(&self) -> String {
        let Self {
            program, id, name, ..
        } = *self;
        let names = &program.names;
        let mut out = String::new();
        let edges = program
            .announced(id)
            .flat_map(|label| program.edges(id, label));
        program.define(edges.map(|(_, edge)| &edge.guard), &self.printer, &mut out);
        put!(
            out,
            "    gw_message_{name} message;\n    message.at = self->at;"
        );
        for variable in program.told_variables(id) {
            put!(
                out,
                "    message.v_{0} = self->v_{0};",
                names.variables[variable]
            );
        }
        for label in program.announced(id) {
            put!(
                out,
                "    message.offers_{} = {};",
                names.labels[label],
                self.offer(id, label)
            );
        }
        out + "    return message;\n"
    }

    fn enabled(&self) -> String {
        let Self {
            program, id, name, ..
        } = *self;
        let mut out = String::new();
        program.define(program.deciding(id), &self.printer, &mut out);
        put!(
            out,
            "    const gw_message_{name} own = gw_announce_{name}(self);"
        );
        put!(
            out,
            "    (void)own;\n    (void)inbox;\n    switch (interaction) {{"
        );
        for &label in &program.alphabets[id] {
            self.decision(label, &mut out);
        }
        out + "    default:\n        return false;\n    }\n"
    }

    /// The case that says whether the component agrees to one interaction.
    fn decision(&self, label: LabelId, out: &mut String) {
        let Self { program, id, .. } = *self;
        let Program { system, names, .. } = program;
        let offers = |from: ComponentId, label: LabelId| match &names.labels[label] {
            _ if !program.announces(from, label) => self.offer(from, label),
            offer if from == id => Code::operand(format!("own.offers_{offer}")),
            offer => Code::operand(format!(
                "inbox->from_{}.offers_{offer}",
                names.components[from]
            )),
        };
        put!(out, "    case DO_{}:", names.labels[label]);
        let mut refuse = |meaning: String, condition: Code| {
            put!(
                out,
                "        /* {} */\n        if ({condition}) return false;",
                comment(&meaning)
            );
        };
        for &rule in &program.restraints[label].rules {
            let ready = system
                .participants(rule.high.label)
                .iter()
                .map(|&from| offers(from, rule.high.label));
            refuse(
                system.spell_rule(rule).to_string(),
                self.printer.blocks(rule, ready),
            );
        }
        for wait in program.waits(id, label) {
            refuse(
                system.spell_wait(wait).to_string(),
                self.printer.print(&wait.condition),
            );
        }
        // A partner whose guard reads others may see what this component does not, and answers for itself.
        let known = system.participants(label).iter();
        let known = known.filter(|&&from| from == id || program.announces(from, label));
        put!(
            out,
            "        return {};",
            C.all(known.map(|&from| offers(from, label)))
        );
    }

    fn step(&self) -> String {
        let Self {
            program, id, name, ..
        } = *self;
        let edges = &program.system.components[id].edges;
        let labels = program.alphabets[id].iter();
        let most = labels
            .map(|&label| program.edges(id, label).count())
            .fold(1, usize::max);
        let mut out = String::new();
        program.define(
            edges.iter().flat_map(Edge::expressions),
            &self.printer,
            &mut out,
        );
        put!(
            out,
            "    gw_state_{name} next = *self;\n    unsigned open[{most}] = {{0}}, count = 0;"
        );
        put!(out, "    switch (interaction) {{");
        for &label in &program.alphabets[id] {
            put!(out, "    case DO_{}:", program.names.labels[label]);
            for (index, edge) in program.edges(id, label) {
                put!(
                    out,
                    "        if ({}) open[count++] = {index};",
                    self.printer.offers(id, [edge])
                );
            }
            put!(out, "        break;");
        }
        put!(
            out,
            "    default:\n        break;\n    }}\n    if (count == 0) return false;"
        );
        put!(
            out,
            "    switch (open[count > 1 ? choose(context, count) % count : 0]) {{"
        );
        for (index, edge) in edges.iter().enumerate() {
            put!(out, "    case {index}:");
            self.effect(edge, &mut out);
        }
        out + "    default:\n        break;\n    }\n    *self = next;\n    return true;\n"
    }

    fn effect(&self, edge: &Edge, out: &mut String) {
        let names = &self.program.names;
        put!(
            out,
            "        next.at = AT_{};",
            names.locations[self.id][edge.to]
        );
        for (variable, value) in &edge.update {
            let value = match value {
                Value::Any => self.choice(*variable),
                Value::Of(expr) => self.printer.assigned(&Atom::Variable(*variable), expr).text,
            };
            put!(
                out,
                "        next.v_{} = {value};",
                names.variables[*variable]
            );
        }
        put!(out, "        break;");
    }
}
