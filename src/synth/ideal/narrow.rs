//! Giving up the starts that even the ideal cannot serve.

use super::study::Study;
use crate::model::{Atom, Definition, Expr, Project, System};
use crate::symbolic::Count;
use crate::symbolic::condition::{Condition, Writer, separate};
use crate::synth::effort::LONGEST_UNNAMED_START;
use crate::work::{Halt, Meter, Metered};

/// What a project has to say in order to start only where it can be served.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NarrowStart {
    /// The whole new condition.
    pub initial_when: String,
    /// Its parts, if it is very long or deep.
    pub definitions: Vec<Definition>,
    pub served: Count,
    pub all: Count,
}

impl NarrowStart {
    pub fn apply(&self, project: &mut Project) {
        project.initial_when.clone_from(&self.initial_when);
        project.definitions.extend_from_slice(&self.definitions);
    }
}

/// `None` if the ideal serves every start, or none.
pub(crate) fn narrowed(
    study: &Study<'_>,
    meter: &Meter<'_>,
) -> Metered<Option<(System, NarrowStart)>> {
    let ideal = &study.outlook(meter)?.ideal;
    if ideal.serves_all || ideal.served.is_empty() {
        return Ok(None);
    }
    let (system, encoding) = (study.system(), study.encoding(meter)?);
    let unserved = encoding.starts().minus(&ideal.served, meter)?;
    let apart = separate(
        system,
        encoding,
        [&ideal.served, &unserved],
        |_| Some(2),
        meter,
    )?;
    let apart = apart.ok_or_else(|| Halt::internal("a start is both served and not"))?;
    let writer = Writer::new(system, encoding, "served", meter)?;
    let condition = writer.write(&apart, meter)?;
    let (served, all) = (ideal.served.count(meter)?, encoding.starts().count(meter)?);
    // The narrowed system is read from the text, so that what is solved is what is saved.
    let read = |(initial_when, definitions): (String, Vec<Definition>)| {
        let narrow = system.starting_when(&initial_when, &definitions)?;
        let (served, all) = (served.clone(), all.clone());
        Some((
            narrow,
            NarrowStart {
                initial_when,
                definitions,
                served,
                all,
            },
        ))
    };
    let found = wordings(system, &condition, writer.spare_name()).find_map(read);
    found
        .map(Some)
        .ok_or_else(|| Halt::internal("the narrowed start cannot be read back"))
}

/// Ways to add a condition to the author's own, the plainest first. Each later one names more,
/// since a file limits how deeply an expression nests.
fn wordings(
    system: &System,
    added: &Condition,
    spare_name: String,
) -> impl Iterator<Item = (String, Vec<Definition>)> {
    let spell = |expr: &Expr<Atom>| system.spell_expr(expr, None);
    let operand = |text: String, expr: &Expr<Atom>| match expr {
        Expr::Or(_) | Expr::Implies(..) | Expr::Iff(..) | Expr::Choice(_) => format!("({text})"),
        _ => text,
    };
    let both = |old: &str, new: &Expr<Atom>| match old {
        "" => spell(new),
        _ => format!("{old} & {}", operand(spell(new), new)),
    };
    let define = |name: String, is: String| Definition::new(name, is);
    let parts = added.parts.iter();
    let parts = Vec::from_iter(parts.map(|part| define(part.name.clone(), spell(&part.expr))));
    let old = operand(system.initial_text.clone(), &system.initial_when);
    let whole = added.unfolded(LONGEST_UNNAMED_START);
    let named = define(spare_name, system.initial_text.clone());
    let plain = whole.map(|whole| (both(&old, &whole), Vec::new()));
    plain.into_iter().chain([
        (both(&old, &added.expr), parts.clone()),
        (
            both(&named.name, &added.expr),
            [vec![named], parts].concat(),
        ),
    ])
}
