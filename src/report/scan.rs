//! Reporting what a scan cycle will do.

use serde_json::{Map, Value, json};

use super::Report;
use crate::scan::{Answer, Finding, Outcome, Question, Scan};

/// So many findings of a question are spelt out in the text.
const MOST_FINDINGS: usize = 5;

impl Report {
    /// The answers with their advice. As JSON it has the one key `scan`.
    pub fn of_scan(scan: &Scan) -> Self {
        let mut report = Self::empty();
        report.heading("In a scan cycle, with every command wanted:");
        for answer in scan.answers() {
            report.heading(format!("{} {}", answer.question(), answer.headline()));
            for (index, finding) in answer.findings().iter().take(MOST_FINDINGS).enumerate() {
                report.line(format!("- {finding}"));
                if let Some(run) = finding.run.as_ref().filter(|_| index == 0) {
                    report.line(format!("  {}", finding.reading()));
                    report.run(&scan.system, run);
                }
                report.line(format!("  {}", finding.advice()));
            }
            if let Some(more @ 1..) = answer.findings().len().checked_sub(MOST_FINDINGS) {
                report.line(format!("- and {more} more; --json lists them all"));
                report.list("All the pins: ", answer.pins());
            }
        }
        let answers = scan.answers().iter().map(|answer| {
            let key = match answer.question() {
                Question::Cycles => "cycles",
                Question::CommandsFirst => "commands_first",
                Question::Order => "order",
            };
            (key.to_owned(), of_answer(answer))
        });
        report.key("scan", Map::from_iter(answers));
        report
    }
}

fn of_answer(answer: &Answer) -> Value {
    let word = match answer.outcome() {
        Outcome::No => "no",
        Outcome::Yes => "yes",
        Outcome::NotAnswered => "not answered",
    };
    json!({
        "answer": word,
        "cut_short": answer.cut_short(),
        "pins": answer.pins(),
        "findings": Vec::from_iter(answer.findings().iter().map(of_finding)),
    })
}

fn of_finding(finding: &Finding) -> Value {
    json!({
        "problem": finding.to_string(),
        "advice": finding.advice(),
        "commands": finding.commands(),
        "pins": finding.pins(),
        "repeats_from": finding.repeats_from(),
        "run": finding.run(),
    })
}
