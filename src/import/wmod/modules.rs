//! The first pass: constants, instances and loops, down to a flat list of automata and variables.

use rustc_hash::FxHashMap;

use super::Reader;
use super::bundle::Bundle;
use super::element::Element;
use super::value::Value;
use crate::import::MAX_NESTING;
use crate::import::plant::{Automaton, Read, Term, check_length, member_name};
use crate::model::names::quoted;

/// One instance of a module, or the module that was opened.
#[derive(Default)]
pub(super) struct Module {
    /// From the top, with dots; empty for the top itself.
    pub name: String,
    depth: usize,
    pub constants: FxHashMap<String, Value>,
    pub events: FxHashMap<String, Bundle>,
}

/// Where an element is read: in which module, and in which turn of the loops around it.
#[derive(Clone)]
pub(super) struct Site<'a> {
    pub module: usize,
    pub bindings: Vec<(&'a str, Value)>,
}

/// An `Instance` element, and where it stands.
pub(super) type Caller<'a, 'b> = Option<(&'a Element, &'b Site<'a>)>;

/// Is given an element, its site, and the conditions around it.
pub(super) type Visit<'a, 'b> =
    dyn FnMut(&mut Reader<'a>, &'a Element, &Site<'a>, &[&'a Element]) -> Read<()> + 'b;

impl<'a> Reader<'a> {
    pub(super) fn module(
        &mut self,
        module: &'a Element,
        name: String,
        caller: Caller<'a, '_>,
    ) -> Read<()> {
        module.allow(&[
            "ConstantAliasList",
            "EventDeclList",
            "EventAliasList",
            "ComponentList",
        ])?;
        let depth = caller.map_or(0, |(_, site)| self.modules[site.module].depth + 1);
        if let Some((instance, _)) = caller.filter(|_| depth > MAX_NESTING) {
            return Err(instance.refuse(format!(
                "instances are nested deeper than the limit of {MAX_NESTING}: does {} instantiate itself?",
                quoted(instance.required("ModuleName")?)
            )));
        }
        let site = Site {
            module: self.modules.len(),
            bindings: Vec::new(),
        };
        self.instances.insert(name.clone(), site.module);
        self.modules.push(Module {
            name,
            depth,
            ..Module::default()
        });
        check_bindings(module, caller)?;

        for list in ["ConstantAliasList", "EventDeclList", "EventAliasList"] {
            self.unfold_fixed(
                module.within(list),
                &site,
                &mut |reader, item, site| match list {
                    "ConstantAliasList" => reader.constant(item, site, caller),
                    "EventDeclList" => reader.declare_event(item, site, caller),
                    _ => reader.event_alias(item, site),
                },
            )?;
        }
        self.unfold_fixed(module.within("ComponentList"), &site, &mut Self::component)
    }

    /// What `name` means in a module's `table`, or as `Instance.name` in that of one of its instances.
    pub(super) fn member<T>(
        &self,
        name: &str,
        site: &Site<'_>,
        table: fn(&Module) -> &FxHashMap<String, T>,
    ) -> Option<&T> {
        let module = &self.modules[site.module];
        table(module).get(name).or_else(|| {
            let (instance, name) = name.rsplit_once('.')?;
            let instance = self.instances.get(&member_name(&module.name, instance))?;
            table(&self.modules[*instance]).get(name)
        })
    }

    /// Visits the elements of a list, through its loops and conditionals.
    pub(super) fn unfold(
        &mut self,
        list: &[&'a Element],
        site: &Site<'a>,
        conditions: &[&'a Element],
        visit: &mut Visit<'a, '_>,
    ) -> Read<()> {
        for &element in list {
            self.charge(1, element.place)?;
            let is_loop = element.tag.starts_with("Foreach");
            if !is_loop && !element.tag.starts_with("Conditional") {
                visit(self, element, site, conditions)?;
                continue;
            }
            let (lists, head): (Vec<_>, Vec<_>) = element
                .content()
                .partition(|child| child.tag.ends_with("List"));
            let body: Vec<_> = lists.into_iter().flat_map(Element::content).collect();
            match head[..] {
                [condition] if !is_loop => {
                    self.unfold(&body, site, &[conditions, &[condition]].concat(), visit)?
                }
                [range, ref filter @ ..] if is_loop && filter.len() <= 1 => {
                    let range = self.evaluate(range, site)?.range(range.place)?;
                    self.charge(range.size(), element.place)?;
                    for member in range.members() {
                        let mut turn = site.clone();
                        turn.bindings.push((element.required("Name")?, member));
                        if self.all_hold(filter, &turn)? {
                            self.unfold(&body, &turn, conditions, visit)?;
                        }
                    }
                }
                _ => return Err(element.unknown()),
            }
        }
        Ok(())
    }

    /// As [`Self::unfold`], where no condition may depend on the state.
    pub(super) fn unfold_fixed(
        &mut self,
        list: impl Iterator<Item = &'a Element>,
        site: &Site<'a>,
        visit: &mut dyn FnMut(&mut Self, &'a Element, &Site<'a>) -> Read<()>,
    ) -> Read<()> {
        let list = Vec::from_iter(list);
        self.unfold(&list, site, &[], &mut |reader, element, site, tests| {
            if reader.all_hold(tests, site)? {
                visit(reader, element, site)?;
            }
            Ok(())
        })
    }

    fn all_hold(&mut self, conditions: &[&Element], site: &Site<'a>) -> Read<bool> {
        for condition in conditions {
            if self.evaluate(condition, site)?.constant(condition.place)? == 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The name that a declaration gives: an attribute, or else an identifier with indices.
    pub(super) fn declared_name(&mut self, element: &Element, site: &Site<'a>) -> Read<String> {
        match element.attribute("Name") {
            Some(name) => Ok(name.to_owned()),
            None => {
                let identifier = element.content().find(|child| child.is_identifier());
                self.identifier(identifier.ok_or_else(|| element.lacks("a name"))?, site)
            }
        }
    }

    fn constant(
        &mut self,
        alias: &'a Element,
        site: &Site<'a>,
        caller: Caller<'a, '_>,
    ) -> Read<()> {
        let name = self.declared_name(alias, site)?;
        let value = match argument(alias, &name, caller)? {
            Some((argument, outside)) => self.evaluate(argument, outside)?,
            None => self.evaluate(alias.expression("ConstantAliasExpression")?, site)?,
        };
        let module = &mut self.modules[site.module];
        let value = match value {
            Value::Plain(term) if term.constant().is_some() => {
                Value::Plain(self.plant.define(member_name(&module.name, &name), &term))
            }
            other => other,
        };
        let is_new = module.constants.insert(name.clone(), value).is_none();
        alias.declares(&name, is_new)
    }

    fn component(&mut self, element: &'a Element, site: &Site<'a>) -> Read<()> {
        if !["SimpleComponent", "VariableComponent", "Instance"].contains(&element.tag.as_str()) {
            return Err(element.unknown());
        }
        let group = self.modules[site.module].name.clone();
        let name = member_name(&group, &self.declared_name(element, site)?);
        check_length(&name, element.place)?;
        // A component costs far more memory than a step of any other kind.
        self.charge(50, element.place)?;
        let value = match (element.tag.as_str(), element.attribute("Kind")) {
            ("Instance", _) => {
                let module = &self.library[element.module()?];
                return self.module(module, name, Some((element, site)));
            }
            ("VariableComponent", _) => self.declare_variable(element, &name, site)?,
            (_, Some(kind @ ("PLANT" | "SPEC"))) => {
                let mut automaton = Automaton::new(name.clone(), &group, element.place);
                automaton.requirement = kind == "SPEC";
                self.declare_automaton(automaton, element, site)?
            }
            (_, Some("SUPERVISOR")) => return Ok(_ = self.remarks.supervisors.insert(name)),
            (_, Some("PROPERTY")) => return Ok(_ = self.remarks.properties.insert(name)),
            _ => return Err(element.lacks("a `Kind` of PLANT, SPEC, SUPERVISOR or PROPERTY")),
        };
        let is_new = self.components.insert(name.clone(), value).is_none();
        element.declares(&name, is_new)
    }

    /// All of them, and with them the variables whose next values they speak of.
    pub(super) fn conjunction(&mut self, conditions: &[&Element], site: &Site<'a>) -> Read<Term> {
        self.primed.clear();
        let each = conditions
            .iter()
            .map(|condition| self.condition(condition, site));
        each.collect::<Read<Vec<_>>>().map(Term::all)
    }
}

/// What an instance binds the declared name to, if that is a parameter.
pub(super) fn argument<'a, 'b>(
    declaration: &Element,
    name: &str,
    caller: Caller<'a, 'b>,
) -> Read<Caller<'a, 'b>> {
    let Some((instance, site)) = caller else {
        return Ok(None);
    };
    let mut bindings = instance.all("ParameterBinding");
    match bindings.find(|binding| binding.attribute("Name") == Some(name)) {
        Some(binding) => match binding.content().next() {
            Some(value) => Ok(Some((value, site))),
            None => Err(binding.lacks("a value")),
        },
        None if declaration.attribute("Scope") == Some("REQUIRED_PARAMETER") => {
            Err(instance.lacks(&format!("a value for the parameter {}", quoted(name))))
        }
        None => Ok(None),
    }
}

fn check_bindings(module: &Element, caller: Caller<'_, '_>) -> Read<()> {
    let Some((instance, _)) = caller else {
        return Ok(());
    };
    instance.allow(&["ParameterBinding"])?;
    for binding in instance.all("ParameterBinding") {
        let name = binding.required("Name")?;
        let mut declarations = module
            .within("ConstantAliasList")
            .chain(module.within("EventDeclList"));
        let is_it = |declared: &Element| {
            let named = declared.child("SimpleIdentifier").unwrap_or(declared);
            let scope = declared.attribute("Scope").unwrap_or("LOCAL");
            named.attribute("Name") == Some(name) && scope != "LOCAL"
        };
        if !declarations.any(is_it) {
            return Err(binding
                .place
                .blame(name, "is not a parameter of that module"));
        }
    }
    Ok(())
}
