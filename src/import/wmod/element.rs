//! The XML of a module, and of the modules that it instantiates.

use rustc_hash::FxHashMap;

use crate::import::plant::{Files, Place, Read, Refusal};
use crate::import::xml;
use crate::model::names::quoted;

pub(super) struct Element {
    pub tag: String,
    pub place: Place,
    attributes: Vec<(String, String)>,
    children: Vec<Element>,
}

pub(super) struct Library {
    modules: Vec<Element>,
    /// By the file that names a module, and that name. A failure counts only once the instance is made.
    links: FxHashMap<(usize, String), Read<usize>>,
}

impl Library {
    pub fn load(files: &mut Files) -> Read<Self> {
        let mut library = Self {
            modules: Vec::new(),
            links: FxHashMap::default(),
        };
        while let Some(source) = files.sources.get(library.modules.len()) {
            let file = library.modules.len();
            let document = xml::parse(&source.text).map_err(|fault| Refusal::of(fault, file))?;
            let module = Element::of(document.root_element(), file);
            if module.tag != "Module" {
                return Err(module.place.refuse(format!(
                    "expected a <Module>, but found {}",
                    quoted(&module.tag)
                )));
            }
            let mut pending = vec![&module];
            while let Some(element) = pending.pop() {
                pending.extend(&element.children);
                if let Some(name) = element.attribute("ModuleName") {
                    let open = || files.open(&format!("{name}.wmod"), element.place);
                    library
                        .links
                        .entry((file, name.to_owned()))
                        .or_insert_with(open);
                }
            }
            library.modules.push(module);
        }
        Ok(library)
    }

    pub fn top(&self) -> &Element {
        &self.modules[0]
    }

    pub fn module_of(&self, instance: &Element) -> Read<&Element> {
        let name = instance.required("ModuleName")?.to_owned();
        Ok(&self.modules[self.links[&(instance.place.file, name)].clone()?])
    }
}

impl Element {
    fn of(node: roxmltree::Node<'_, '_>, file: usize) -> Self {
        let attribute = |found: roxmltree::Attribute<'_, '_>| {
            let value = unicode_normalization::UnicodeNormalization::nfc(found.value());
            (found.name().to_owned(), value.collect())
        };
        Self {
            tag: xml::tag(node).to_owned(),
            place: Place {
                file,
                offset: node.range().start,
            },
            attributes: node.attributes().map(attribute).collect(),
            children: node
                .children()
                .filter(roxmltree::Node::is_element)
                .map(|child| Self::of(child, file))
                .collect(),
        }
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

    pub fn lacks(&self, what: &str) -> Refusal {
        self.place
            .refuse(format!("this <{}> lacks {what}", self.tag))
    }

    pub fn unknown(&self) -> Refusal {
        self.place.refuse(format!(
            "the element {} cannot be read here",
            quoted(&self.tag)
        ))
    }
}
