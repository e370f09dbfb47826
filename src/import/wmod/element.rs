//! The XML of a module, and of the modules that it instantiates.

use rustc_hash::FxHashMap;

use crate::import::plant::{Fault, Files, Place, Read};
use crate::import::xml;
use crate::model::names::quoted;

pub(super) struct Element {
    pub tag: String,
    pub place: Place,
    attributes: Vec<(String, String)>,
    children: Vec<Element>,
    /// The file that an instance names. A failure counts only once the instance is made.
    module: Option<Read<usize>>,
}

/// One for each file, the first of them the one that was opened.
pub(super) fn load(files: &mut Files) -> Read<Vec<Element>> {
    let mut modules = Vec::new();
    while let Some(source) = files.sources.get(modules.len()) {
        let file = modules.len();
        let document = xml::parse(&source.text).map_err(|fault| {
            let offset = fault.place.unwrap_or_default().offset;
            Place { file, offset }.refuse(fault.message)
        })?;
        let mut module = Element::of(document.root_element(), file);
        if module.tag != "Module" {
            return Err(module.place.expected("a <Module>", quoted(&module.tag)));
        }
        let (mut pending, mut opened) = (vec![&mut module], FxHashMap::default());
        while let Some(element) = pending.pop() {
            if let Some(name) = element.attribute("ModuleName") {
                let open = || files.open(&format!("{name}.wmod"), element.place);
                element.module = Some(opened.entry(name.to_owned()).or_insert_with(open).clone());
            }
            pending.extend(&mut element.children);
        }
        modules.push(module);
    }
    Ok(modules)
}

impl Element {
    fn of(node: roxmltree::Node<'_, '_>, file: usize) -> Self {
        let attribute = |found: roxmltree::Attribute<'_, '_>| {
            let value = unicode_normalization::UnicodeNormalization::nfc(found.value());
            (found.name().to_owned(), value.collect())
        };
        let children = node.children().filter(roxmltree::Node::is_element);
        let offset = node.range().start;
        Self {
            tag: xml::tag(node).to_owned(),
            place: Place { file, offset },
            attributes: node.attributes().map(attribute).collect(),
            children: children.map(|child| Self::of(child, file)).collect(),
            module: None,
        }
    }

    pub fn module(&self) -> Read<usize> {
        let unnamed = || Err(self.lacks("the attribute `ModuleName`"));
        self.module.clone().unwrap_or_else(unnamed)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(known, _)| known == name)?;
        Some(value)
    }

    pub fn required(&self, name: &str) -> Read<&str> {
        self.attribute(name)
            .ok_or_else(|| self.lacks(&format!("the attribute `{name}`")))
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        self.attribute(name)
            .map(|value| value.trim() == "1" || value.trim().eq_ignore_ascii_case("true"))
    }

    pub fn child(&self, tag: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.tag == tag)
    }

    /// The children that can bear on behaviour.
    pub fn content(&self) -> impl Iterator<Item = &Self> {
        let is_ornament =
            |tag: &str| tag.ends_with("Geometry") || tag == "Comment" || tag == "AttributeMap";
        self.children
            .iter()
            .filter(move |child| !is_ornament(&child.tag))
    }

    pub fn all(&self, tag: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.tag == tag)
    }

    /// The content of the child `tag`, if there is one.
    pub fn within(&self, tag: &str) -> impl Iterator<Item = &Self> + use<'_> {
        self.child(tag).into_iter().flat_map(Self::content)
    }

    /// The expression in the child `tag`.
    pub fn expression(&self, tag: &str) -> Read<&Self> {
        self.within(tag)
            .next()
            .ok_or_else(|| self.lacks(&format!("a <{tag}>")))
    }

    pub fn is_identifier(&self) -> bool {
        self.tag.ends_with("Identifier")
    }

    /// Refuses any content but identifiers and these, so that nothing is passed over in silence.
    pub fn allow(&self, tags: &[&str]) -> Read<()> {
        let stray = self
            .content()
            .find(|child| !child.is_identifier() && !tags.contains(&child.tag.as_str()));
        stray.map_or(Ok(()), |stray| Err(stray.unknown()))
    }

    pub fn refuse(&self, message: impl Into<String>) -> Fault {
        self.place.refuse(message)
    }

    pub fn lacks(&self, what: &str) -> Fault {
        self.refuse(format!("this <{}> lacks {what}", self.tag))
    }

    pub fn unknown(&self) -> Fault {
        self.place
            .blame_as("element", &self.tag, "cannot be read here")
    }

    /// Refuses the name that it declares, unless that `is_new`.
    pub fn declares(&self, name: &str, is_new: bool) -> Read<()> {
        let twice = || self.place.blame(name, "is declared twice");
        is_new.then_some(()).ok_or_else(twice)
    }
}
