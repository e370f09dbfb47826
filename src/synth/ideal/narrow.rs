//! Giving up the starts that even the ideal cannot serve.

use super::study::Study;
use crate::model::{Atom, Definition, Expr, Project, System};
use crate::symbolic::Count;
use crate::symbolic::condition::{Condition, Writer, separate};
use crate::synth::effort::LONGEST_UNNAMED_START;
use crate::work::{Halt, Meter, Metered};

/// What a project has to say in order to start only where it can be served.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NarrowStart {
    pub(crate) initial_when: String,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) served: Count,
    pub(crate) all: Count,
    /// The condition that it adds to, unfolded.
    old: String,
}

impl NarrowStart {
    /// The project keeps its own words for the old condition, which may range over families.
    pub(crate) fn apply(&self, project: &mut Project) {
        let (mut when, mut definitions) = (self.initial_when.clone(), self.definitions.clone());
        let named = definitions.first_mut().filter(|part| part.is == self.old);
        let holder = named.map_or(&mut when, |part| &mut part.is);
        *holder = holder.replacen(&self.old, project.initial_when.trim(), 1);
        project.initial_when = when;
        project.definitions.extend(definitions);
    }

    /// The whole new condition.
    pub fn initial_when(&self) -> &str {
        &self.initial_when
    }

    /// The parts of a very long or deep one: each name, and what it stands for.
    pub fn definitions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.definitions.iter().map(|part| (&*part.name, &*part.is))
    }

    /// The number of starts that are left.
    pub fn served(&self) -> &Count {
        &self.served
    }

    /// The number of starts that there were.
    pub fn all(&self) -> &Count {
        &self.all
    }
}

/// `None` if the ideal serves every start, or none.
pub(crate) fn narrowed(
    study: &Study<'_>,
    meter: &Meter<'_>,
) -> Metered<Option<(Study<'static>, NarrowStart)>> {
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
                old: system.initial_text.clone(),
                served,
                all,
            },
        ))
    };
    let found = wordings(system, &condition, writer.spare_name()).find_map(read);
    let (narrow, start) =
        found.ok_or_else(|| Halt::internal("the narrowed start cannot be read back"))?;
    Ok(Some((study.narrowed(narrow, meter)?, start)))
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
