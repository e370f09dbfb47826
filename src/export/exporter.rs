//! The library's way to every format.

use std::sync::OnceLock;

use super::{ExportError, Format, Output, Subject, caveats, export};
use crate::control::Control;
use crate::model::{Controller, InvalidModel, Project, System};

/// Writes a project with its stored rules and waits.
///
/// ```
/// use giveway::export::{Exporter, Format, Output};
/// use giveway::{Control, Options, Synthesis, System, synthesise};
///
/// let (mut project, control) = (giveway::examples::named("workers", None)?, Control::default());
/// assert!(Exporter::new(&project)?.warning(Format::C, &control).is_some());
///
/// let answer = synthesise(&System::new(&project)?, Options::default(), &control);
/// let Synthesis::Solved(solution) = answer else { panic!() };
/// solution.store_in(&mut project)?;
/// let exporter = Exporter::new(&project)?;
/// assert_eq!(exporter.warning(Format::C, &control), None);
/// let Output::Text(table) = exporter.write(Format::Csv, "workers")? else { panic!() };
/// assert!(table.contains("controller,low,high"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Exporter {
    /// Unfolded.
    project: Project,
    system: System,
    stored: Controller,
    /// Set once they are found to be a solution.
    verified: OnceLock<()>,
}

/// Why a project cannot be written in a format. It displays as the reason.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Refusal(ExportError);

impl Exporter {
    /// # Errors
    /// If the project, or one of its stored rules and waits, is not valid.
    pub fn new(project: &Project) -> Result<Self, InvalidModel> {
        let project = project.unfold()?;
        let (system, stored) = project.resolved()?;
        Ok(Self {
            project,
            system,
            stored,
            verified: OnceLock::new(),
        })
    }

    fn subject(&self) -> Subject<'_> {
        let mut subject = Subject::new(&self.project, &self.system, &self.stored);
        subject.is_verified = self.verified.get().is_some();
        subject
    }

    /// `stem` is the name of the file to be written, without its ending. This verifies nothing;
    /// [`warning`](Self::warning) does. Once that has found nothing wrong, CIF is written without
    /// requirements, as ESCET's checker and PLC generator need it.
    ///
    /// # Errors
    /// If the format cannot say what the project does, or code would need an arrow that is missing.
    pub fn write(&self, format: Format, stem: &str) -> Result<Output, Refusal> {
        export(&self.subject(), format, stem).map_err(Refusal)
    }

    /// What the user should know about an export that succeeds, as clauses.
    pub fn caveats(&self, format: Format, stem: &str) -> Vec<String> {
        caveats(&self.subject(), format, stem)
    }

    /// Verifies the rules and waits, and says what is wrong unless they are a solution. A picture
    /// of a model that has none makes no claim, and gets no warning.
    pub fn warning(&self, format: Format, control: &Control) -> Option<String> {
        let claims = !self.stored.is_empty() || !(format.is_picture() || format == Format::Dot);
        let warning = claims.then(|| self.subject().warning(control))?;
        if warning.is_none() {
            self.verified.get_or_init(|| ());
        }
        warning
    }

    /// What a [scan cycle](crate::scan) will do with the exported code, as clauses. There are none
    /// for a format without one. They are of use only if there is no [`warning`](Self::warning).
    pub fn scan_warnings(&self, format: Format, control: &Control) -> Vec<String> {
        match format.has_a_scan_cycle() {
            true => crate::scan::scan(&self.system, &self.stored, control).warnings(),
            false => Vec::new(),
        }
    }
}
