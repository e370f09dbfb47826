//! Giving up the starts that even the ideal cannot serve.

use super::study::Study;
use crate::model::{Definition, Expr, Project, System};
use crate::symbolic::Count;
use crate::symbolic::condition::{Writer, separate};
use crate::synth::effort::LONGEST_UNNAMED_START;
use crate::work::{Halt, Meter, Metered};

/// What a project has to say in order to start only where it can be served.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NarrowStart {
    /// The whole new condition.
    pub initial_when: String,
    /// Its parts, if it is very long.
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
    let condition = Writer::new(system, encoding, "served", meter)?.write(&apart, meter)?;
    let (added, parts) = match condition.unfolded(LONGEST_UNNAMED_START) {
        Some(whole) => (whole, Vec::new()),
        None => (condition.expr, condition.parts),
    };
    let definitions = parts.iter().map(|part| Definition {
        name: part.name.clone(),
        is: system.spell_expr(&part.expr, None),
    });
    let definitions = definitions.collect();
    let mut narrow = system.clone();
    narrow.definitions.extend(parts);
    narrow.initial_when = match narrow.initial_when {
        Expr::Constant(true) => added,
        Expr::And(old) => Expr::And([old, vec![added]].concat()),
        old => Expr::And(vec![old, added]),
    };
    narrow.find_first_start();
    let start = NarrowStart {
        initial_when: narrow.spell_expr(&narrow.initial_when, None),
        definitions,
        served: ideal.served.count(meter)?,
        all: encoding.starts().count(meter)?,
    };
    Ok(Some((narrow, start)))
}
