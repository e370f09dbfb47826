//! C99 local controllers. Each can read only the messages that its arrows allow, since its inbox holds no others.

mod controller;
mod system;

use index_vec::IndexVec;

use super::identifiers::{Identifiers, comment};
use super::{ExportError, Subject};
use crate::model::{ComponentId, LabelId, Rule, System};

/// The files of the folder, as name and text.
pub(super) fn write(subject: &Subject<'_>) -> Result<Vec<(String, String)>, ExportError> {
    let program = Program::new(subject)?;
    let mut files = vec![
        ("protocol.h".to_owned(), program.protocol()),
        ("system.h".to_owned(), system::header(&program)),
        ("system.c".to_owned(), system::source(&program)),
        ("main.c".to_owned(), include_str!("runner.c").to_owned()),
    ];
    for (id, name) in program.names.components.iter_enumerated() {
        files.push((
            format!("controller_{name}.h"),
            controller::header(&program, id),
        ));
        files.push((
            format!("controller_{name}.c"),
            controller::source(&program, id),
        ));
    }
    let banner = format!("{BANNER} Model: {}. */\n", comment(subject.title()));
    Ok(files
        .into_iter()
        .map(|(name, text)| (name, format!("{banner}{text}")))
        .collect())
}

/// How each of our files starts.
pub(super) const BANNER: &str = "/* Written by Giveway.";

struct Program<'a> {
    system: &'a System,
    names: Identifiers,
    /// The interactions that each component takes part in.
    alphabets: IndexVec<ComponentId, Vec<LabelId>>,
    rules_by_low: IndexVec<LabelId, Vec<&'a Rule>>,
}

impl<'a> Program<'a> {
    fn new(subject: &'a Subject<'a>) -> Result<Self, ExportError> {
        let system = subject.system;
        let mut alphabets = index_vec::index_vec![Vec::new(); system.components.len()];
        for label in system.labels() {
            system
                .participants(label)
                .iter()
                .for_each(|&component| alphabets[component].push(label));
        }
        let mut rules_by_low = index_vec::index_vec![Vec::new(); system.interactions.len()];
        for rule in subject.effective() {
            if let Some(arrow) = system
                .missing_arrows(rule.low.label, rule.high.label)
                .next()
            {
                return Err(ExportError::Undeployable {
                    rule: system.spell_rule(rule),
                    arrow: system.spell_arrow(arrow),
                });
            }
            rules_by_low[rule.low.label].push(rule);
        }
        Ok(Self {
            system,
            names: Identifiers::new(system),
            alphabets,
            rules_by_low,
        })
    }

    /// The other components whose messages `component` needs.
    fn informers(&self, component: ComponentId) -> std::collections::BTreeSet<ComponentId> {
        let own = self.alphabets[component].iter().copied();
        let highs = own
            .clone()
            .flat_map(|label| &self.rules_by_low[label])
            .map(|rule| rule.high.label);
        own.chain(highs)
            .flat_map(|label| self.system.participants(label))
            .copied()
            .filter(|&other| other != component)
            .collect()
    }

    fn protocol(&self) -> String {
        let names = &self.names;
        let mut out = "/* The interactions, and the message that each component sends in every cycle. */\n\
                       #ifndef GW_PROTOCOL_H\n#define GW_PROTOCOL_H\n\n#include <stdbool.h>\n\ntypedef enum {\n"
            .to_owned();
        for label in &names.labels {
            put!(out, "    DO_{label},");
        }
        out += "    GW_INTERACTIONS\n} gw_interaction;\n\n\
                /* The environment: returns one of the choices 0 to count - 1. */\n\
                typedef unsigned (*gw_choose)(void *context, unsigned count);\n\n\
                /* Functions, so that a guard or a risk that is always true draws no warning. */\n\
                static inline bool gw_same(bool a, bool b) { return a == b; }\n\
                static inline bool gw_at(unsigned location, unsigned wanted) { return location == wanted; }\n";
        for (id, name) in names.components.iter_enumerated() {
            put!(out, "\n/* {} */", comment(&self.system.components[id].name));
            put!(
                out,
                "typedef enum {{ AT_{} }} gw_location_{name};",
                names.locations[id].raw.join(", AT_")
            );
            put!(out, "typedef struct {{\n    gw_location_{name} at;");
            for &label in &self.alphabets[id] {
                put!(out, "    bool offers_{};", names.labels[label]);
            }
            put!(out, "}} gw_message_{name};");
        }
        out + "\n#endif\n"
    }
}
