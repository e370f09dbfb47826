//! Other tools' models as projects. A file is read rightly or refused with the cause, and every change is reported.
//!
//! ```
//! use giveway::import::{Options, import_files};
//!
//! let folder = tempfile::tempdir()?;
//! let file = folder.path().join("lamp.cif");
//! std::fs::write(&file, "plant Lamp: controllable flip; location: initial; marked; edge flip; end")?;
//! let imported = import_files(&[file], &Options::default(), &giveway::Control::default())?;
//! assert!(imported.project.to_ron().contains("flip"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cif;
mod faudes;
mod names;
mod plant;
mod pnml;
mod source;
#[cfg(test)]
mod tests;
mod wmod;
mod xml;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use source::{Fault, Limit, MAX_NESTING, Place, Read, SECTIONS, Source};

use crate::control::Control;
use crate::model::names::listed;
use crate::model::{LoadError, Project, System};

/// The endings of the files that can be imported.
pub(crate) const EXTENSIONS: [&str; 5] = ["cif", "wmod", "pnml", "gen", "xml"];

/// What an import gives.
#[derive(Debug)]
#[non_exhaustive]
pub struct Imported {
    /// Always valid.
    pub project: Project,
    /// What was renamed, dropped or assumed, as sentences.
    pub notes: Vec<String>,
    /// Other readings that the files suggest. A note describes each.
    pub offers: Vec<Offer>,
}

impl Imported {
    fn new(project: Project, notes: Vec<String>) -> Self {
        Self {
            project,
            notes,
            offers: Vec::new(),
        }
    }
}

/// What the files themselves cannot say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub(crate) requirements: Vec<PathBuf>,
    pub(crate) workflow: bool,
}

impl Options {
    /// Sets the files of generators that are requirements. They are read with the others, once each.
    #[must_use]
    pub fn with_requirements(self, requirements: Vec<PathBuf>) -> Self {
        Self {
            requirements,
            ..self
        }
    }

    /// Sets whether a net's one sink place is its final state.
    #[must_use]
    pub fn with_workflow(self, workflow: bool) -> Self {
        Self { workflow, ..self }
    }
}

/// Another reading that the files suggest, and that [`Options`] can ask for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Offer {
    /// The net has the shape of a workflow, and no final state.
    Workflow,
    /// These files disable events that others call uncontrollable.
    Requirements(Vec<PathBuf>),
}

/// Whether opening this file means importing it.
pub fn is_foreign(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    (EXTENSIONS.iter()).any(|known| ending.eq_ignore_ascii_case(known))
}

/// Whether this file holds libFAUDES generators, and so could be a requirement.
#[cfg(feature = "gui")]
pub(crate) fn is_generator(path: &Path) -> bool {
    Source::read(path, &mut Vec::new())
        .is_ok_and(|source| detect(&source).is_ok_and(|format| format == Format::Faudes))
}

/// Reads one PNML net or Supremica module, or any number of CIF files or libFAUDES generators.
/// `control` can stop the proof of a net's bounds.
///
/// # Errors
/// If a file cannot be read, or says something that a project cannot.
pub fn import_files(
    paths: &[impl AsRef<Path>],
    options: &Options,
    control: &Control,
) -> Result<Imported, LoadError> {
    let mut paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
    for requirement in &options.requirements {
        if !paths.contains(&requirement.as_path()) {
            paths.push(requirement);
        }
    }
    let mut notes = Vec::new();
    let sources = paths.iter().map(|path| Source::read(path, &mut notes));
    let sources: Vec<_> = sources.collect::<Result<_, _>>()?;
    let mut imported = convert(&sources, options, control)?;
    imported.notes.splice(..0, notes);
    Ok(imported)
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Cif,
    Waters,
    Pnml,
    Faudes,
}

/// By content where there is a mark to go by, since several formats also end in `.xml`.
fn detect(source: &Source) -> Result<Format, LoadError> {
    let marks = [
        ("<Generator", "gen", Format::Faudes),
        ("<Module", "wmod", Format::Waters),
        (":Module", "wmod", Format::Waters),
        ("<pnml", "pnml", Format::Pnml),
        (":pnml", "pnml", Format::Pnml),
        ("<net", "pnml", Format::Pnml),
    ];
    let ending = source.path.extension().unwrap_or_default();
    if ending.eq_ignore_ascii_case("cif") {
        return Ok(Format::Cif);
    }
    // A comment may mention another format, so the file's ending settles a doubt.
    let found = marks.into_iter().filter_map(|(mark, usual, format)| {
        let doubt = (!ending.eq_ignore_ascii_case(usual), source.text.find(mark)?);
        Some((doubt, format))
    });
    let unknown = "this is neither a PNML net nor a libFAUDES generator nor a Supremica module: it has no <pnml>, \
               <Generator> or <Module>. The name of a CIF file must end in `.cif`";
    let best = found.min_by_key(|&(doubt, _)| doubt);
    Ok(best.ok_or_else(|| source.refuse(unknown))?.1)
}

fn convert(
    sources: &[Source],
    options: &Options,
    control: &Control,
) -> Result<Imported, LoadError> {
    let Some(first) = sources.first() else {
        return Err(LoadError::new(None, "there is no file to import"));
    };
    let formats: Vec<_> = sources.iter().map(detect).collect::<Result<_, _>>()?;
    for (source, format) in sources.iter().zip(&formats) {
        if options.workflow && *format != Format::Pnml {
            return Err(source.refuse("only a PNML net can be read as a workflow"));
        }
        if options.requirements.contains(&source.path) && *format != Format::Faudes {
            return Err(source.refuse("only libFAUDES generators can be read as requirements"));
        }
    }
    for (source, format) in sources.iter().zip(&formats).filter(|_| sources.len() > 1) {
        let misfit = match format {
            Format::Pnml => "a net is a whole system: import it by itself",
            Format::Waters => "a module is a whole system: import it by itself",
            Format::Cif if formats.contains(&Format::Faudes) => {
                "CIF files and libFAUDES generators cannot be imported together"
            }
            Format::Cif | Format::Faudes => continue,
        };
        return Err(source.refuse(misfit));
    }
    let mut imported = match formats[0] {
        Format::Cif => cif::import(sources)?,
        Format::Waters => wmod::import(first)?,
        Format::Pnml => {
            pnml::import(&first.text, options, control).map_err(|fault| first.locate(fault))?
        }
        Format::Faudes => faudes::import(sources, &options.requirements)?,
    };
    let project = &mut imported.project;
    let file = first.name();
    project.description = match sources.len() {
        1 => format!("Imported from {file}."),
        count => format!("Imported from {count} files, the first of them {file}."),
    };
    if project.name.is_empty() {
        let folder = first.path.parent().and_then(Path::file_name);
        let folder = folder.filter(|_| sources.len() > 1);
        project.name =
            folder.map_or_else(|| first.stem(), |name| name.to_string_lossy().into_owned());
    }
    fold_crowded_groups(project);
    // The project's own limits, on components and locations, apply to what was imported.
    let system = System::new(project).map_err(|invalid| first.refuse(invalid))?;
    let choices = system.controllable_choices(|edge| (edge.to, &edge.update));
    if !choices.is_empty() {
        imported.notes.push(format!(
            "A controller can stop these events, but the environment picks among their edges, which overlap: {}. \
             To let the controller pick, give each edge an event of its own.",
            listed(&choices)
        ));
    }
    Ok(imported)
}

/// A large model opens as an overview of its groups. One that holds most of it stays open.
fn fold_crowded_groups(project: &mut Project) {
    const MOST_BOXES: usize = 40;
    let (all, groups) = (project.components.len(), &mut project.layout.groups);
    if all <= MOST_BOXES {
        return;
    }
    let places: FxHashMap<&str, usize> = groups.iter().map(|group| &*group.name).zip(0..).collect();
    let parent = |&g: &usize| places.get(groups[g].within.as_deref()?).copied();
    let mut held = vec![0; groups.len()];
    for (g, group) in groups.iter().enumerate() {
        for around in std::iter::successors(Some(g), parent).take(groups.len()) {
            held[around] += group.members.len();
        }
    }
    for (group, held) in groups.iter_mut().zip(held) {
        group.folded = 2 * held <= all;
    }
}
