//! What the tests of both readers ask of an imported model.

use std::collections::BTreeSet;

use crate::explicit::Stepper;
use crate::import::tests::space;
use crate::import::{Imported, Options, import_files};
use crate::model::{Component, LoadError, Project, System};

/// Writes the files into a folder, and imports the first.
pub(in crate::import) fn from_files(
    files: &[(&str, impl AsRef<[u8]>)],
) -> Result<Imported, LoadError> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    let first = folder.path().join(files[0].0);
    import_files(&[first], &Options::default(), &Default::default())
}

/// The number of states with no controller, and the kinds of failure among them, blocking aside.
pub(in crate::import) fn behaviour(project: &Project) -> (usize, String) {
    let system = System::new(project).unwrap();
    let stepper = Stepper::new(&system, &[]);
    let space = space(project);
    let failures = space
        .states
        .iter()
        .filter_map(|state| stepper.failure(state));
    let words: BTreeSet<_> = failures.map(|failure| failure.word()).collect();
    (space.count(), Vec::from_iter(words).join(" "))
}

pub(in crate::import) fn component<'a>(project: &'a Project, name: &str) -> &'a Component {
    let found = project
        .components
        .iter()
        .find(|component| component.name == name);
    found.unwrap_or_else(|| panic!("no {name} in {}", project.to_ron()))
}

pub(in crate::import) fn has_note(imported: &Imported, words: &str) -> bool {
    imported.notes.iter().any(|note| note.contains(words))
}
