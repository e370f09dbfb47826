//! Validating the expressions that stand outside components: definitions, risks, starts, final
//! states and waits.

use rustc_hash::FxHashMap;

use super::report::Report;
use crate::model::names::quoted;
use crate::model::resolver::{Context, Definitions, Resolver, Wanted};
use crate::model::{Atom, Definition, Element, Expr, Hazard, Hold, Problem, Project, System, Wait};

/// How many parts of expressions the search for a first start may look at. Validation runs at
/// every edit; what is still undecided then is left to the engine.
const START_EFFORT: usize = 4_000_000;

pub(super) fn resolve(
    project: &Project,
    resolver: &Resolver<'_>,
    system: &mut System,
    report: &mut Report,
) {
    for (index, mistake) in resolver.definitions.mistakes.iter().cloned() {
        let definition = &project.definitions[index];
        let context = || format!("definition {}", quoted(&definition.name));
        let site = &mut report.at(Element::Definition(index), &context);
        site.mistake(&definition.is, mistake);
    }
    let mut condition = |element, context: &dyn Fn() -> String, text: &str| {
        let site = &mut report.at(element, context);
        site.expression(resolver, text, Context::PROJECT, Wanted::Truth)
    };
    for (index, risk) in project.risks.iter().enumerate() {
        let context = || format!("risk {}", quoted(&risk.name));
        system.risks.push(Hazard {
            name: risk.name.clone(),
            when: condition(Element::Risk(index), &context, &risk.when),
        });
    }
    if !project.initial_when.trim().is_empty() {
        let context = || "initial_when".to_owned();
        system.initial_when = condition(Element::InitialWhen, &context, &project.initial_when);
    }
    if !project.final_when.trim().is_empty() {
        let context = || "final_when".to_owned();
        system.final_when = Some(condition(Element::FinalWhen, &context, &project.final_when));
    }
    system.finality = finality(system);
    let is_sound = !report.problems.iter().any(Problem::is_error);
    if !system.look_for_a_start() && is_sound {
        let message = "initial_when: it holds in none of the initial states, so there is no start";
        report.error(Element::InitialWhen, message.to_owned());
    }
}

pub(in crate::model) fn finality(system: &System) -> Option<Expr<Atom>> {
    let components = system.components.iter_enumerated();
    let each = components
        .filter(|(_, c)| !c.finals.is_empty())
        .map(|(id, c)| {
            let at = c.finals.iter().map(|&at| Expr::Atom(Atom::At(id, at)));
            Expr::Or(at.collect())
        });
    let parts: Vec<_> = each.chain(system.final_when.clone()).collect();
    (!parts.is_empty()).then_some(Expr::And(parts))
}

impl System {
    /// Brings `known_start` up to date; `false` if it is certain that there is no start.
    pub(crate) fn look_for_a_start(&mut self) -> bool {
        let steps = START_EFFORT / self.initial_when.walk().count();
        let mut starts = self.starts();
        let first = starts.by_ref().take(steps).flatten().next();
        let may_exist = first.is_some() || starts.next().is_some();
        self.known_start = first;
        may_exist
    }

    /// What a file would give that had this `initial_when`, and these definitions as well.
    pub(crate) fn starting_when(&self, text: &str, more: &[Definition]) -> Option<Self> {
        let mut resolver = Resolver::of_system(self);
        let defined = resolver.define(more, None);
        let mut system = self.clone();
        system.definitions.extend(defined.ordered);
        resolver.definitions = Definitions::known(&system.definitions);
        system.initial_when = (resolver.expression(text, Context::PROJECT, Wanted::Truth)).ok()?;
        system.initial_text = text.to_owned();
        (defined.mistakes.is_empty() && system.look_for_a_start()).then_some(system)
    }

    /// The waits as they are read from their text, which is then also the text that they print as.
    /// So whoever verifies these verifies what is saved. `None` if there is no such text.
    pub(crate) fn read_back(&self, waits: &[Hold]) -> Option<Vec<Hold>> {
        // A first reading can shed brackets, and a second has none left to shed.
        let spell = |waits: &[Hold]| Vec::from_iter(waits.iter().map(|w| self.spell_wait(w)));
        let mut text = spell(waits);
        for _ in 0..3 {
            let mut read = self.resolve_controller(&[], &text).ok()?.waits;
            // Reading may list the parts in any order in which each follows those that it uses.
            for (read, written) in read.iter_mut().zip(&text) {
                let places =
                    FxHashMap::from_iter(written.parts().map(|part| part.0).zip(0_usize..));
                read.parts
                    .sort_by_key(|part| places.get(&*part.name).copied());
            }
            if std::mem::replace(&mut text, spell(&read)) == text {
                return Some(read);
            }
        }
        None
    }
}

/// Whether a wait is deployable is the verifier's question; here it only has to make sense.
pub(super) fn waits(waits: &[Wait], resolver: &Resolver<'_>, report: &mut Report) -> Vec<Hold> {
    let resolved = waits.iter().enumerate().filter_map(|(index, wait)| {
        let context = || format!("wait of {} on {}", quoted(&wait.by), quoted(&wait.on));
        let site = &mut report.at(Element::Wait(index), &context);
        let on = site.found(resolver.label(&wait.on));
        let by = site.found(resolver.component(&wait.by))?;
        let parts = resolver.define(&wait.parts, Some(by));
        for (place, mut mistake) in parts.mistakes.iter().cloned() {
            let part = &wait.parts[place];
            mistake.message = format!("its part {}: {mistake}", quoted(&part.name));
            site.mistake(&part.is, mistake);
        }
        let context = Context {
            owner: Some(by),
            parts: Some(&parts),
        };
        let condition = site.expression(resolver, &wait.condition, context, Wanted::Truth);
        Some(Hold {
            by,
            on: on?,
            condition,
            parts: parts.ordered,
        })
    });
    resolved.collect()
}
