//! Reading a project file.

use std::path::Path;

use ron::extensions::Extensions;
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

use super::LoadError;
use super::outline::Outline;
use super::version::NEWEST;
use crate::files::read_text;
use crate::model::names::{did_you_mean, quoted};
use crate::model::{
    About, Arrow, Component, Definition, Element, Layout, ListedHost, Position, Priority, Problem,
    Project, Risk, Wait,
};

/// A project together with what only its file knows.
///
/// ```
/// let loaded = giveway::Loaded::parse(r#"(version: 1, name: "", components: [
///     (name: "Lamp", locations: ["off"], initial: "on", transitions: [])])"#)?;
/// let problems = loaded.project.validate().problems;
/// assert!(problems[0].is_error() && loaded.position_of(&problems[0]).line == 2);
/// # Ok::<(), giveway::LoadError>(())
/// ```
#[derive(Debug)]
pub struct Loaded {
    /// The project.
    pub project: Project,
    /// Set when the encoding had to be assumed; the user should be told.
    pub assumption: Option<String>,
    /// The text that positions refer to.
    pub source: String,
    outline: Outline,
}

impl Loaded {
    /// Like [`Project::load`], and fails as that does.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, LoadError> {
        let path = path.as_ref();
        let decoded = read_text(path).map_err(|error| LoadError::new(None, error).in_file(path))?;
        let mut loaded = Self::parse(&decoded.text).map_err(|error| error.in_file(path))?;
        loaded.assumption = decoded.assumption;
        Ok(loaded)
    }

    /// Like [`Project::from_ron`], and fails as that does.
    pub fn parse(text: &str) -> Result<Self, LoadError> {
        // Two spellings of one accented letter look alike, so they must be one name.
        let text: String = text.trim_start_matches('\u{FEFF}').nfc().collect();
        let outline = Outline::of(&text);
        // A newer file may hold fields that we would call typos, so the version comes first.
        if let Some((version, at)) = outline.version.filter(|&(v, _)| v > NEWEST.into()) {
            let message = format!(
                "the file has format version {version}, but this Giveway reads only up to \
                 version {NEWEST}; open it with a newer release"
            );
            return Err(LoadError::new(Some(at), message));
        }
        let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
        let file: ProjectFile = options.from_str(&text).map_err(|e| explain(&e, &outline))?;
        if !(1..=NEWEST).contains(&file.version) {
            let message = format!("there is no format version {}", file.version);
            return Err(LoadError::new(outline.version.map(|(_, at)| at), message));
        }
        Ok(Self {
            project: file.into_project(),
            assumption: None,
            source: text,
            outline,
        })
    }

    /// Where an element of the project, as loaded, stands in the file.
    pub(crate) fn position(&self, element: Element) -> Position {
        self.outline.position(element)
    }

    /// Where the element that a problem is about stands in the file.
    pub fn position_of(&self, problem: &Problem) -> Position {
        self.position(problem.element)
    }

    /// Whether the file has comments. Saving writes the project afresh, without them.
    pub fn has_comments(&self) -> bool {
        self.outline.has_comments
    }
}

#[derive(Deserialize)]
#[serde(rename = "Project", deny_unknown_fields)]
struct ProjectFile {
    version: u32,
    name: String,
    #[serde(default)]
    description: String,
    components: Vec<Component>,
    #[serde(default)]
    informs: Vec<Arrow>,
    #[serde(default)]
    priorities: Vec<Priority>,
    #[serde(default)]
    forbidden: Vec<Priority>,
    #[serde(default)]
    risks: Vec<Risk>,
    #[serde(default)]
    uncontrollable: Vec<String>,
    #[serde(default)]
    keep_alive: Vec<String>,
    #[serde(default)]
    rules: Vec<Priority>,
    #[serde(default)]
    definitions: Vec<Definition>,
    #[serde(default)]
    initial_when: String,
    #[serde(default)]
    final_when: String,
    #[serde(default)]
    everyone_informs: bool,
    #[serde(default)]
    allow_waits: bool,
    #[serde(default)]
    waits: Vec<Wait>,
    #[serde(default)]
    hosts: Vec<ListedHost>,
    #[serde(default, with = "crate::model::pairs")]
    about: Vec<About>,
    #[serde(default)]
    layout: Layout,
}

impl ProjectFile {
    fn into_project(self) -> Project {
        Project {
            name: self.name,
            description: self.description,
            components: self.components,
            informs: self.informs,
            priorities: self.priorities,
            forbidden: self.forbidden,
            risks: self.risks,
            uncontrollable: self.uncontrollable,
            keep_alive: self.keep_alive,
            rules: self.rules,
            definitions: self.definitions,
            initial_when: self.initial_when,
            final_when: self.final_when,
            everyone_informs: self.everyone_informs,
            allow_waits: self.allow_waits,
            waits: self.waits,
            hosts: self.hosts,
            about: self.about,
            layout: self.layout,
        }
    }
}

fn explain(error: &ron::error::SpannedError, outline: &Outline) -> LoadError {
    const LONGEST: usize = 300;
    let at = |place: ron::error::Position| Position {
        line: place.line,
        column: place.col,
    };
    let (start, end) = (at(error.span.start), at(error.span.end));
    let (position, message) = match &error.code {
        ron::Error::NoSuchStructField {
            expected, found, ..
        } => {
            let mut hint = did_you_mean(found, expected.iter().copied());
            if hint.is_empty() {
                hint = format!("; the fields here are {}", expected.join(", "));
            }
            (start, format!("unknown field {}{hint}", quoted(found)))
        }
        ron::Error::MissingStructField { field, .. } => (
            end,
            format!("the field `{field}` is missing from the entry that ends here"),
        ),
        ron::Error::Eof => (end, "the file ends too early".to_owned()),
        code => {
            let mut message: String = code.to_string().chars().take(LONGEST).collect();
            if let Some(first) = message.get_mut(..1) {
                first.make_ascii_lowercase();
            }
            if let Some(odd) = outline.odd_character_in(end.line) {
                let code = u32::from(odd);
                message += &format!(" (the line holds `{odd}`, U+{code:04X}, outside a string)");
            }
            (end, message)
        }
    };
    LoadError::new(Some(position), message)
}
