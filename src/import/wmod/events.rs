//! Declaring events and propositions, and looking their names up.

use std::rc::Rc;

use indexmap::IndexMap;

use super::Reader;
use super::bundle::{Bundle, Label};
use super::element::Element;
use super::modules::{Caller, Site, argument};
use super::value::Range;
use crate::import::MAX_NESTING;
use crate::import::plant::{Place, Read, member_name};
use crate::model::names::{did_you_mean, quoted};

fn proposition(name: &str) -> Label {
    match name {
        ":accepting" => Label::Accepting,
        ":forbidden" => Label::Forbidden,
        _ => Label::Other(name.to_owned()),
    }
}

impl<'a> Reader<'a> {
    pub(super) fn declare_event(
        &mut self,
        declaration: &'a Element,
        site: &Site<'a>,
        caller: Caller<'a, '_>,
    ) -> Read<()> {
        declaration.allow(&["RangeList"])?;
        let name = self.declared_name(declaration, site)?;
        let bundle = match argument(declaration, &name, caller)? {
            Some((argument, outside)) => self.bundle(argument, outside)?,
            None => {
                let ranges = declaration
                    .within("RangeList")
                    .map(|range| self.evaluate(range, site)?.range(range.place));
                let ranges = ranges.collect::<Read<Vec<_>>>()?;
                if ranges.len() > MAX_NESTING {
                    let complaint = format!("has more indices than the limit of {MAX_NESTING}");
                    return Err(declaration.place.blame(&name, &complaint));
                }
                if declaration.flag("Observable") == Some(false) {
                    self.remarks.unobservable.insert(name.clone());
                }
                let full = match declaration.attribute("Kind") {
                    Some("PROPOSITION") => name.clone(),
                    _ => member_name(&self.modules[site.module].name, &name),
                };
                self.array(declaration, full, &ranges)?
            }
        };
        let events = &mut self.modules[site.module].events;
        declaration.declares(&name, events.insert(name.clone(), bundle).is_none())
    }

    fn array(&mut self, declaration: &Element, name: String, ranges: &[Range]) -> Read<Bundle> {
        let place = declaration.place;
        self.charge(5 + name.len() / 16, place)?;
        let Some((range, inner)) = ranges.split_first() else {
            return Ok(Bundle::One(match declaration.required("Kind")? {
                "PROPOSITION" => proposition(&name),
                kind @ ("CONTROLLABLE" | "UNCONTROLLABLE") => {
                    Label::Event(self.plant.add_event(name, kind == "CONTROLLABLE", place))
                }
                _ => {
                    return Err(declaration
                        .lacks("a `Kind` of CONTROLLABLE, UNCONTROLLABLE or PROPOSITION"));
                }
            }));
        };
        let mut members = IndexMap::new();
        for member in range.members() {
            let index = member.index(place)?;
            let bundle = self.array(declaration, format!("{name}[{index}]"), inner)?;
            members.insert(index, bundle);
        }
        Ok(Bundle::Array(Rc::new(members)))
    }

    pub(super) fn event_alias(&mut self, alias: &'a Element, site: &Site<'a>) -> Read<()> {
        let mut content = alias.content();
        let (name, indices) = match alias.attribute("Name") {
            Some(name) => (name, Vec::new()),
            None => {
                let identifier = content.next().ok_or_else(|| alias.lacks("a name"))?;
                let name = identifier.required("Name")?;
                (name, self.indices(identifier, site)?)
            }
        };
        // Flat, so that aliases of aliases do not nest without end.
        let list = self.list(content, site)?;
        let labels = self.labels_in(&list, alias.place)?;
        let bundle = if indices.is_empty() {
            list
        } else {
            Bundle::List(labels.into_iter().map(Bundle::One).collect())
        };
        let events = &mut self.modules[site.module].events;
        let is_new = match &indices[..] {
            [] => events.insert(name.to_owned(), bundle).is_none(),
            _ if indices.len() > MAX_NESTING => return Err(alias.unknown()),
            _ => events
                .entry(name.to_owned())
                .or_insert_with(|| Bundle::Array(Rc::default()))
                .insert(&indices, bundle),
        };
        alias.declares(name, is_new)
    }

    fn bundle(&mut self, element: &'a Element, site: &Site<'a>) -> Read<Bundle> {
        if element.tag.contains("EventList") {
            return self.list(element.content(), site);
        }
        // In `cell[1].start[2]`, only the last indices are the event's.
        let (mut name, mut last) = (String::new(), element);
        while last.tag == "QualifiedIdentifier" {
            let parts = Vec::from_iter(last.content());
            let (inner, outer) = parts.split_last().ok_or_else(|| last.lacks("a name"))?;
            for part in outer {
                name += &(self.identifier(part, site)? + ".");
            }
            last = inner;
        }
        if !last.is_identifier() {
            return Err(last.unknown());
        }
        let name = &(name + last.required("Name")?);
        let indices = self.indices(last, site)?;
        let events = &self.modules[site.module].events;
        let declared = self.member(name, site, |module| &module.events);
        let mut bundle = match (declared, proposition(name)) {
            (Some(bundle), _) => bundle.clone(),
            // Programs that write modules do not always declare the two standard propositions.
            (None, standard @ (Label::Accepting | Label::Forbidden)) => Bundle::One(standard),
            (None, _) => {
                let hint = did_you_mean(name, events.keys().map(String::as_str));
                let complaint = format!("is not declared{hint}");
                return Err(element.place.blame_as("event", name, &complaint));
            }
        };
        for index in indices {
            let outside =
                || element.refuse(format!("{} has no index {}", quoted(name), quoted(&index)));
            bundle = bundle.at(&index).ok_or_else(outside)?;
        }
        Ok(bundle)
    }

    fn list(
        &mut self,
        elements: impl Iterator<Item = &'a Element>,
        site: &Site<'a>,
    ) -> Read<Bundle> {
        let mut members = Vec::new();
        self.unfold_fixed(elements, site, &mut |reader, element, site| {
            match reader.bundle(element, site)? {
                Bundle::List(inner) => {
                    reader.charge(inner.len(), element.place)?;
                    members.extend_from_slice(&inner);
                }
                single => members.push(single),
            }
            Ok(())
        })?;
        Ok(Bundle::List(members.into()))
    }

    /// All that an identifier stands for.
    pub(super) fn labels(&mut self, element: &'a Element, site: &Site<'a>) -> Read<Vec<Label>> {
        let bundle = self.bundle(element, site)?;
        self.labels_in(&bundle, element.place)
    }

    fn labels_in(&mut self, bundle: &Bundle, place: Place) -> Read<Vec<Label>> {
        let mut labels = Vec::new();
        let mut pending = vec![bundle];
        while let Some(bundle) = pending.pop() {
            self.charge(1, place)?;
            match bundle {
                Bundle::One(label) => labels.push(label.clone()),
                Bundle::Array(members) => pending.extend(members.values().rev()),
                Bundle::List(members) => pending.extend(members.iter().rev()),
            }
        }
        Ok(labels)
    }
}
