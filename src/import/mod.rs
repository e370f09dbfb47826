//! Other tools' models as projects. A file is read rightly or refused with the cause, and every change is reported.

mod faudes;
mod names;
mod pnml;
mod source;
#[cfg(test)]
mod tests;

use std::path::Path;

use source::{Fault, MAX_NESTING, Source};

use crate::model::{LoadError, Project, System};

/// The endings of the files that can be imported.
pub(crate) const EXTENSIONS: [&str; 3] = ["pnml", "gen", "xml"];

#[derive(Debug)]
pub(crate) struct Imported {
    /// Always valid.
    pub project: Project,
    /// What was renamed, dropped or assumed, as sentences.
    pub notes: Vec<String>,
}

/// Whether opening this file means importing it.
pub(crate) fn is_foreign(path: &Path) -> bool {
    path.extension().is_some_and(|ending| {
        EXTENSIONS
            .iter()
            .any(|known| ending.eq_ignore_ascii_case(known))
    })
}

/// Reads one PNML net, or any number of libFAUDES generators.
pub(crate) fn import(paths: &[impl AsRef<Path>]) -> Result<Imported, LoadError> {
    let mut notes = Vec::new();
    let sources: Vec<_> = paths
        .iter()
        .map(|path| Source::read(path.as_ref(), &mut notes))
        .collect::<Result<_, _>>()?;
    let mut imported = convert(&sources)?;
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

fn convert(sources: &[Source]) -> Result<Imported, LoadError> {
    let Some(first) = sources.first() else {
        return Err(LoadError {
            path: None,
            position: None,
            message: "there is no file to import".into(),
        });
    };
    let formats: Vec<_> = sources.iter().map(detect).collect::<Result<_, _>>()?;
    let mut imported = match formats.iter().position(|format| *format == Format::Pnml) {
        None => faudes::import(sources)?,
        Some(_) if sources.len() == 1 => {
            pnml::import(&first.text).map_err(|fault| first.locate(fault))?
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
