//! The library's way to every format.

use std::fmt;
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
/// let mut project = giveway::examples::named("workers", None)?;
/// assert!(Exporter::new(&project)?.warning(Format::C).is_some());
///
/// let answer = synthesise(&System::new(&project)?, Options::default(), &Control::default());
/// let Synthesis::Solved(solution) = answer else { panic!() };
/// solution.store_in(&mut project)?;
/// let exporter = Exporter::new(&project)?;
/// assert_eq!(exporter.warning(Format::C), None);
/// let Output::Text(table) = exporter.write(Format::Csv, "workers")? else { panic!() };
/// assert!(table.contains("controller,low,high"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Exporter {
    /// Unfolded.
    project: Project,
    system: System,
    stored: Controller,
    control: Control,
    /// What is wrong with the rules and waits, once they have been verified.
    fault: OnceLock<Option<String>>,
}

impl fmt::Debug for Exporter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Exporter").field(&self.project).finish()
    }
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
            control: Control::default(),
            fault: OnceLock::new(),
        })
    }

    /// Limits the verification and the questions about the scan cycle.
    #[must_use]
    pub fn with_control(self, control: Control) -> Self {
        let fault = OnceLock::new();
        Self {
            control,
            fault,
            ..self
        }
    }

    fn subject(&self, format: Format) -> Subject<'_> {
        let mut subject = Subject::new(&self.project, &self.system, &self.stored);
        subject.is_verified = format == Format::Cif && self.warning(format).is_none();
        subject
    }

    /// `stem` is the name of the file to be written, without its ending. Only CIF waits for the
    /// verification: unless there is a [`warning`](Self::warning), it is written without
    /// requirements, as ESCET's checker and PLC generator need it.
    ///
    /// # Errors
    /// If the format cannot say what the project does, or code would need an arrow that is missing.
    pub fn write(&self, format: Format, stem: &str) -> Result<Output, Refusal> {
        export(&self.subject(format), format, stem).map_err(Refusal)
    }

    /// What the user should know about an export that succeeds, as clauses.
    pub fn caveats(&self, format: Format, stem: &str) -> Vec<String> {
        caveats(&self.subject(format), format, stem)
    }

    /// Verifies the rules and waits, once for all formats, and says what is wrong unless they are a
    /// solution. A picture of a model that has none makes no claim, and gets no warning.
    pub fn warning(&self, format: Format) -> Option<String> {
        let claims = !self.stored.is_empty() || !(format.is_picture() || format == Format::Dot);
        let subject = || Subject::new(&self.project, &self.system, &self.stored);
        let verify = || subject().warning(&self.control);
        claims.then(|| self.fault.get_or_init(verify).clone())?
    }

    /// What a [scan cycle](crate::scan) will do with the exported code, as clauses. There are none
    /// for a format without one. They are of use only if there is no [`warning`](Self::warning).
    pub fn scan_warnings(&self, format: Format) -> Vec<String> {
        match format.has_a_scan_cycle() {
            true => crate::scan::scan(&self.system, &self.stored, &self.control).warnings(),
            false => Vec::new(),
        }
    }
}
