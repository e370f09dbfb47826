//! Reporting the verdict of a synthesis or a suggestion.

use super::{Report, solution};
use crate::model::family::Families;
use crate::model::{Project, System};
use crate::synth::{Aim, Prefer, Refine, Request, Solution, Synthesis};
use crate::words::{IDLE, counted, tally};

impl Report {
    /// The answer of [`Request::synthesise`], which must come from this request.
    pub fn of_synthesis(request: &Request<'_>, answer: &Synthesis) -> Self {
        let (system, options) = (request.system, request.options);
        let found = match answer {
            Synthesis::Solved(found) => found,
            Synthesis::Unknown(stop) => return Self::unknown(stop),
            Synthesis::Impossible => {
                let claim = match options.refine {
                    _ if options.allows_waits(system) => {
                        "no controller without memory solves this system on these arrows"
                    }
                    Refine::Off => "no plain rules solve this system",
                    _ => "no rules, plain or location-aware, solve this system",
                };
                return Self::impossible(request, claim);
            }
        };
        let (rules, waits, safe) = (found.rules().len(), found.waits().len(), system.by_itself());
        let lead = match (found.controller().is_empty(), &found.narrow_start) {
            (true, Some(_)) => "Solved by narrowing the start, with no rules".to_owned(),
            (true, None) => format!("Solved with no rules: the system is safe {safe}"),
            (false, _) => format!("Solved with {}, verified", tally(rules, waits)),
        };
        let mut report = Self::solved(&lead, system, found);
        if options.prefer == Prefer::Fewest {
            report.say_if_proved(found, "rules");
        }
        solution::describe(&mut report, request, found);
        report
    }

    /// The answer of [`Request::suggest`], which must come from this request.
    pub fn of_suggestion(request: &Request<'_>, answer: &Synthesis) -> Self {
        let (system, noun) = (request.system, request.system.arrow_noun());
        let extra = |count: usize| counted(count, &format!("extra {noun}"));
        let found = match answer {
            Synthesis::Solved(found) => found,
            Synthesis::Unknown(stop) => return Self::unknown(stop),
            Synthesis::Impossible => {
                let claim = match request.options.aim {
                    Aim::Within(0) => format!("the drawn {noun}s allow no solution"),
                    Aim::Within(most) => format!("no solution has at most {}", extra(most)),
                    Aim::Alive if !request.options.allows_waits(system) => {
                        format!("no {noun}s would let rules keep alive all that the ideal does")
                    }
                    _ => "no arrows would give this system a solution".to_owned(),
                };
                let mut report = Self::impossible(request, &claim);
                report.key("arrows", [(); 0]);
                return report;
            }
        };
        let arrows = found.extra_arrows();
        let lead = match arrows.len() {
            0 => "Solved: the drawn arrows are enough".to_owned(),
            count => format!("Solved with {}, verified", extra(count)),
        };
        let mut report = Self::solved(&lead, system, found);
        report.key("arrows", arrows);
        report.key("proved_fewest", found.proved_fewest());
        let links = found.controller().missing_arrows(system).into_iter();
        let links = Vec::from_iter(links.map(|arrow| system.spell_link(arrow)));
        report.key("links", &links);
        let needs = found.needs(system);
        report.key("needed_for", &needs);
        if !arrows.is_empty() {
            if !matches!(request.options.aim, Aim::Within(_)) {
                report.say_if_proved(found, &format!("{noun}s"));
            }
            report.heading("Add:");
            for (link, needs) in links.iter().zip(&needs) {
                report.line(format!("  {} informs {}", link.from, link.to));
                for need in needs {
                    report.line(format!("    so that {need}"));
                }
            }
        }
        solution::describe(&mut report, request, found);
        report
    }

    /// What a solution says alike of the members of a project's families, if anything. It follows
    /// another report, and has no keys.
    ///
    /// ```
    /// use giveway::{Control, Options, Report, Synthesis, System, synthesise};
    ///
    /// let project = giveway::examples::named("philosophers", Some(5))?;
    /// let answer = synthesise(&System::new(&project)?, Options::default(), &Control::default());
    /// let Synthesis::Solved(solution) = answer else { panic!() };
    /// let text = Report::of_families(&project, &solution).to_string();
    /// assert!(text.contains("for each i: left{i} gives way to right{i - 1}"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of_families(project: &Project, solution: &Solution) -> Self {
        let mut report = Self::empty();
        if !project.has_families() {
            return report;
        }
        let (families, _) = Families::of(project.clone());
        let (sentences, others) = families.say_once(solution.rules(), solution.waits());
        if !sentences.is_empty() {
            report.heading("Alike for all members:");
            for sentence in sentences {
                report.line(format!("  {sentence}"));
            }
            if others > 0 {
                report.line(format!("  and {others} more, listed above"));
            }
        }
        report
    }

    fn impossible(request: &Request<'_>, claim: &str) -> Self {
        let headline = format!("Impossible: it is proved that {claim}.");
        let mut report = Self::new("impossible", headline);
        report.key("rules", [(); 0]);
        if request.options.allows_waits(request.system) {
            report.key("waits", [(); 0]);
        }
        report
    }

    fn solved(lead: &str, system: &System, found: &Solution) -> Self {
        let drawbacks = found.drawbacks(system);
        let but = if drawbacks.is_empty() { "" } else { "; but " };
        let headline = match found.is_idle(system) {
            true => format!("{IDLE}: {}.", found.idleness_in_words()),
            false => format!("{lead}{but}{}.", drawbacks.join(", and ")),
        };
        let mut report = Self::new("solved", &headline);
        report.key("idle", found.is_idle(system));
        report.key("drawbacks", drawbacks);
        report
    }

    fn say_if_proved(&mut self, found: &Solution, things: &str) {
        self.key("proved_fewest", found.proved_fewest());
        self.line(match found.proved_fewest() {
            true => format!("It is proved that no fewer {things} will do."),
            false => format!("That is the best found within the budget; fewer {things} may do."),
        });
    }
}
