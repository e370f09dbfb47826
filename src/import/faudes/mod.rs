//! libFAUDES generators. Each becomes a component, and they synchronise on the events that they share.

mod compose;
mod generator;
#[cfg(test)]
mod tests;
mod tokens;
mod values;

use std::collections::BTreeSet;
use std::path::PathBuf;

use compose::Member;
use tokens::{Kind, Section};

use super::{Imported, Source};
use crate::model::LoadError;

/// libFAUDES names a computed generator after the whole computation; past this length the file's name is better.
const LONGEST_TITLE: usize = 32;
const MAX_STATES_IN_ALL: usize = 1_000_000;

pub(super) fn import(sources: &[Source], requirements: &[PathBuf]) -> Result<Imported, LoadError> {
    let mut members = Vec::new();
    let mut states = 0;
    for source in sources {
        let file = tokens::parse(&source.text).map_err(|fault| source.locate(fault))?;
        let mut found = Found::default();
        found.search(&file);
        if found.generators.is_empty() {
            return Err(source.refuse("the file holds no <Generator>"));
        }
        for (section, beside) in found.generators {
            let mut generator =
                generator::read(section, &beside).map_err(|fault| source.locate(fault))?;
            generator.dropped.append(&mut found.dropped);
            states += generator.states.len();
            if states > MAX_STATES_IN_ALL {
                let cause = format!(
                    "the generators have more than {MAX_STATES_IN_ALL} states between them, which is the limit"
                );
                return Err(source.locate(section.place.refuse(cause)));
            }
            let telling = |name: &String| {
                (1..=LONGEST_TITLE).contains(&name.chars().count())
                    && !name.eq_ignore_ascii_case("generator")
            };
            let title = generator.name.clone().filter(telling);
            members.push(Member {
                title: title.unwrap_or_else(|| source.stem()),
                generator,
                path: &source.path,
                requirement: requirements.contains(&source.path),
            });
        }
    }
    Ok(compose::compose(&members))
}

/// What a file holds, however deep.
#[derive(Default)]
struct Found<'a> {
    /// Each with the sections that follow it, up to the next.
    generators: Vec<(&'a Section, Vec<&'a Section>)>,
    dropped: BTreeSet<String>,
}

impl<'a> Found<'a> {
    fn search(&mut self, outer: &'a Section) {
        let mut last = None;
        for item in &outer.items {
            match (&item.kind, last) {
                (Kind::Section(section), _) if section.tag == "Generator" => {
                    last = Some(self.generators.len());
                    self.generators.push((section, Vec::new()));
                }
                (Kind::Section(section), _) if holds_generator(section) => self.search(section),
                (Kind::Section(section), Some(last)) => self.generators[last].1.push(section),
                (Kind::Section(section), None) => {
                    _ = self.dropped.insert(format!("<{}>", section.tag))
                }
                _ if outer.tag.is_empty() => {
                    _ = self.dropped.insert("the text outside <Generator>".into())
                }
                // The name of a collection.
                _ => {}
            }
        }
    }
}

fn holds_generator(section: &Section) -> bool {
    section
        .sections()
        .any(|inner| inner.tag == "Generator" || holds_generator(inner))
}
