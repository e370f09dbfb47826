//! The pieces of a report: text for a person, and the same facts as JSON.

use serde::Serialize;
use serde_json::{Map, Value};

use super::{Exit, Outcome, output};
use crate::control::Stop;

const WIDTH: usize = 100;

pub(super) struct Report {
    exit: Exit,
    text: String,
    json: Map<String, Value>,
    /// Whether the beginning of the JSON object is printed already.
    is_open: bool,
}

impl Report {
    pub fn new(verdict: &str, exit: Exit, headline: &str) -> Self {
        let mut report = Self {
            exit,
            text: String::new(),
            json: Map::new(),
            is_open: false,
        };
        report.key("verdict", verdict);
        report.line(headline);
        report
    }

    /// An error if the model is to blame.
    pub fn unknown(stop: &Stop) -> Result<Self, String> {
        if *stop == Stop::NoStart {
            return Err(stop.to_string());
        }
        let mut report = Self::new("unknown", Exit::Undecided, &format!("Unknown: {stop}."));
        report.key("reason", stop.to_string());
        Ok(report)
    }

    pub fn key(&mut self, name: &str, value: impl Serialize) {
        self.json.insert(
            name.to_owned(),
            serde_json::to_value(value).unwrap_or(Value::Null),
        );
    }

    /// Names such as a risk's are users' text, and must not steer the terminal.
    pub fn line(&mut self, line: &str) {
        self.text.extend(
            line.trim_end()
                .chars()
                .map(|c| if c.is_control() { ' ' } else { c }),
        );
        self.text.push('\n');
    }

    pub fn heading(&mut self, line: &str) {
        self.line("");
        self.line(line);
    }

    /// `lead`, then the items with commas, wrapped under the first.
    pub fn list(&mut self, lead: &str, items: impl IntoIterator<Item = impl AsRef<str>>) {
        let indent = lead.chars().count();
        let (mut line, mut first) = (lead.to_owned(), true);
        for item in items {
            if !std::mem::take(&mut first) {
                line.push_str(", ");
                if line.chars().count() + item.as_ref().chars().count() > WIDTH {
                    self.line(&std::mem::replace(&mut line, " ".repeat(indent)));
                }
            }
            line.push_str(item.as_ref());
        }
        self.line(&line);
    }

    /// Prints what there is so far, so that a verdict does not wait for what follows it.
    pub fn flush(&mut self, as_json: bool) -> Result<(), String> {
        let (text, json) = (
            std::mem::take(&mut self.text),
            std::mem::take(&mut self.json),
        );
        if !as_json {
            return output::print(&text);
        }
        let object = format!("{:#}", Value::Object(json));
        let Some(fields) = object
            .strip_prefix('{')
            .and_then(|rest| rest.strip_suffix("\n}"))
        else {
            return Ok(());
        };
        let lead = if std::mem::replace(&mut self.is_open, true) {
            ','
        } else {
            '{'
        };
        output::print(&format!("{lead}{fields}"))
    }

    pub fn print(mut self, as_json: bool) -> Outcome {
        self.flush(as_json)?;
        output::print(if as_json { "\n}\n" } else { "" })?;
        Ok(self.exit)
    }

    /// In JSON, the fields of `more` follow the report's own. They are never held in memory whole.
    pub fn print_with(self, as_json: bool, more: impl Serialize) -> Outcome {
        #[derive(Serialize)]
        struct Joined<A, B> {
            #[serde(flatten)]
            own: A,
            #[serde(flatten)]
            more: B,
        }
        if as_json {
            output::print_json(&Joined {
                own: self.json,
                more,
            })?;
        } else {
            output::print(&self.text)?;
        }
        Ok(self.exit)
    }
}
