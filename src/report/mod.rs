//! Reports: text for a person, and the same facts as JSON.

mod cause;
mod check;
mod placement;
mod runs;
mod scan;
mod solution;
mod synthesis;
mod trade;

use std::fmt;

use serde::Serialize;
use serde_json::{Map, Value};

use crate::control::Stop;
use crate::model::{Arrow, LabelId, System};
use crate::verify::Counterexample;

const WIDTH: usize = 100;

/// An answer as the command line prints it, so its advice names that program's flags.
///
/// It displays as text, and serialises as the JSON object that `docs/cli.md` describes.
///
/// ```
/// use giveway::{Control, Options, Report, Request, System};
///
/// let system = System::new(&giveway::examples::named("workers", None)?)?;
/// let request = Request::new(&system, Options::default());
/// let report = Report::of_synthesis(&request, &request.synthesise(&Control::default()));
/// assert!(report.to_string().starts_with("Solved with 2 rules"));
/// assert_eq!(serde_json::to_value(&report)?["verdict"], "solved");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    #[serde(skip)]
    text: String,
    #[serde(flatten)]
    json: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Counterexample>,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Report {
    fn empty() -> Self {
        Self {
            text: String::new(),
            json: Map::new(),
            counterexample: None,
        }
    }

    fn new(verdict: &str, headline: impl AsRef<str>) -> Self {
        let mut report = Self::empty();
        report.key("verdict", verdict);
        report.line(headline);
        report
    }

    fn unknown(stop: &Stop) -> Self {
        let mut report = Self::new("unknown", format!("Unknown: {stop}."));
        report.key("reason", stop.to_string());
        report
    }

    fn key(&mut self, name: &str, value: impl Serialize) {
        let value = serde_json::to_value(value).unwrap_or(Value::Null);
        self.json.insert(name.to_owned(), value);
    }

    /// Names such as a risk's are users' text, and must not steer the terminal.
    fn line(&mut self, line: impl AsRef<str>) {
        self.text += &line.as_ref().trim_end().replace(char::is_control, " ");
        self.text.push('\n');
    }

    fn heading(&mut self, line: impl AsRef<str>) {
        self.line("");
        self.line(line);
    }

    /// `lead`, then the items with commas, wrapped under the first.
    fn list(&mut self, lead: &str, items: impl IntoIterator<Item = impl AsRef<str>>) {
        let indent = lead.chars().count();
        let (mut line, mut first) = (lead.to_owned(), true);
        for item in items {
            if !std::mem::take(&mut first) {
                line.push_str(", ");
                if line.chars().count() + item.as_ref().chars().count() > WIDTH {
                    self.line(std::mem::replace(&mut line, " ".repeat(indent)));
                }
            }
            line.push_str(item.as_ref());
        }
        self.line(line);
    }
}

fn names<'a>(system: &System, labels: impl IntoIterator<Item = &'a LabelId>) -> Vec<&str> {
    let name = |&label: &LabelId| &*system.interactions[label].name;
    labels.into_iter().map(name).collect()
}

fn spell_arrow(Arrow { from, to, .. }: &Arrow) -> String {
    format!("{from} -> {to}")
}
