//! Other tools' models as projects. A file is read rightly or refused with the cause, and every change is reported.

mod faudes;
mod names;
mod pnml;
mod source;
#[cfg(test)]
mod tests;
mod xml;

use std::path::{Path, PathBuf};

use source::{Fault, MAX_NESTING, Source};

use crate::control::Control;
use crate::model::{LoadError, Project, System};

/// The endings of the files that can be imported.
pub(crate) const EXTENSIONS: [&str; 3] = ["pnml", "gen", "xml"];

#[derive(Debug)]
pub(crate) struct Imported {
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
pub(crate) struct Options {
    /// The files of generators that are requirements. They are read with the others, once each.
    pub requirements: Vec<PathBuf>,
    /// A net's one sink place is its final state.
    pub workflow: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Offer {
    /// The net has the shape of a workflow, and no final state.
    Workflow,
    /// These files disable events that others call uncontrollable.
    Requirements(Vec<PathBuf>),
}

/// Whether opening this file means importing it.
pub(crate) fn is_foreign(path: &Path) -> bool {
    path.extension().is_some_and(|ending| {
        EXTENSIONS
            .iter()
            .any(|known| ending.eq_ignore_ascii_case(known))
    })
}

/// Whether this file holds libFAUDES generators, and so could be a requirement.
#[cfg(feature = "gui")]
pub(crate) fn is_generator(path: &Path) -> bool {
    Source::read(path, &mut Vec::new())
        .is_ok_and(|source| detect(&source).is_ok_and(|format| format == Format::Faudes))
}

/// Reads files with the default options.
#[cfg(feature = "gui")]
pub(crate) fn import(paths: &[impl AsRef<Path>]) -> Result<Imported, LoadError> {
    import_with(paths, &Options::default(), &Control::default())
}

/// Reads one PNML net, or any number of libFAUDES generators. `control` can stop the proof of a net's bounds.
pub(crate) fn import_with(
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
    let sources: Vec<_> = paths
        .iter()
        .map(|path| Source::read(path, &mut notes))
        .collect::<Result<_, _>>()?;
    let mut imported = convert(&sources, options, control)?;
    imported.notes.splice(..0, notes);
    Ok(imported)
}

#[derive(PartialEq)]
enum Format {
    Pnml,
    Faudes,
}

/// By content, since both formats also go by `.xml`.
fn detect(source: &Source) -> Result<Format, LoadError> {
    let marks = [
        ("<Generator", Format::Faudes),
        ("<pnml", Format::Pnml),
        (":pnml", Format::Pnml),
        ("<net", Format::Pnml),
    ];
    let ending = source
        .path
        .extension()
        .unwrap_or_default()
        .to_ascii_lowercase();
    let found = marks
        .into_iter()
        .filter_map(|(mark, format)| Some((source.text.find(mark)?, format)));
    // A comment may mention the other format, so the file's ending settles a doubt.
    let best = found.min_by_key(|(offset, format)| {
        (
            ending
                != if *format == Format::Pnml {
                    "pnml"
                } else {
                    "gen"
                },
            *offset,
        )
    });
    let neither = || {
        source.locate(Fault::whole("this is neither a PNML net nor a libFAUDES generator: it has no <pnml> and no <Generator>"))
    };
    best.map(|(_, format)| format).ok_or_else(neither)
}

fn convert(
    sources: &[Source],
    options: &Options,
    control: &Control,
) -> Result<Imported, LoadError> {
    let Some(first) = sources.first() else {
        return Err(LoadError {
            path: None,
            position: None,
            message: "there is no file to import".into(),
        });
    };
    let formats: Vec<_> = sources.iter().map(detect).collect::<Result<_, _>>()?;
    for (source, format) in sources.iter().zip(&formats) {
        if options.workflow && *format != Format::Pnml {
            return Err(source.locate(Fault::whole("only a PNML net can be read as a workflow")));
        }
        if options.requirements.contains(&source.path) && *format != Format::Faudes {
            return Err(source.locate(Fault::whole(
                "only libFAUDES generators can be read as requirements",
            )));
        }
    }
    let mut imported = match formats.iter().position(|format| *format == Format::Pnml) {
        None => faudes::import(sources, &options.requirements)?,
        Some(_) if sources.len() == 1 => {
            pnml::import(&first.text, options, control).map_err(|fault| first.locate(fault))?
        }
        Some(net) => {
            return Err(
                sources[net].locate(Fault::whole("a net is a whole system: import it by itself"))
            );
        }
    };
    let project = &mut imported.project;
    let file = first.path.file_name().unwrap_or_default().to_string_lossy();
    project.description = match sources.len() {
        1 => format!("Imported from {file}."),
        count => format!("Imported from {count} files, the first of them {file}."),
    };
    if project.name.is_empty() {
        let folder = first
            .path
            .parent()
            .and_then(Path::file_name)
            .filter(|_| sources.len() > 1);
        project.name =
            folder.map_or_else(|| first.stem(), |name| name.to_string_lossy().into_owned());
    }
    // The project's own limits, on components and locations, apply to what was imported.
    System::new(project).map_err(|invalid| first.locate(Fault::whole(invalid.to_string())))?;
    Ok(imported)
}
