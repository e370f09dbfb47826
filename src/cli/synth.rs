//! `giveway synth` and `giveway suggest`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use giveway::{Options, Prefer, Refine, Report, Request, Solution, Synthesis};

use super::input::{self, Input, StoredRules};
use super::limits::{Analysis, Limits};
use super::output::{self, Parts};
use super::{Exit, Outcome, undecided};

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    analysis: Analysis,
    /// Save the project with the solution, and with any arrows that it needs
    #[arg(short, long, value_name = "OUT.ron", value_parser = output::path)]
    output: Option<PathBuf>,
    /// Whether rules may name locations
    #[arg(long, value_enum, default_value_t = RefineFlag::Auto)]
    refine: RefineFlag,
    /// Allow waits: conditions under which a component holds an interaction back
    #[arg(long, overrides_with = "no_waits")]
    waits: bool,
    /// Make no waits, even if the project allows them
    #[arg(long, overrides_with = "waits")]
    no_waits: bool,
    /// Give up the starts that no controller can serve
    #[arg(long)]
    narrow_start: bool,
    /// Give up some moves, if the waits are otherwise too long to review
    #[arg(long)]
    short_waits: bool,
    /// Spend this many times the usual effort on a better solution
    #[arg(long, value_name = "TIMES", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    effort: u32,
}

#[derive(clap::Args)]
pub(super) struct SuggestArguments {
    #[command(flatten)]
    common: Common,
    /// Find the arrows with which waits keep every move of the ideal; implies --waits
    #[arg(long, group = "aim", conflicts_with = "no_waits")]
    keep_all: bool,
    /// Find the arrows with which all that is alive in the ideal stays alive
    #[arg(long, group = "aim")]
    keep_alive: bool,
    /// Find the solution that keeps most with at most N more arrows; implies --waits
    #[arg(long, value_name = "N", group = "aim", conflicts_with = "no_waits")]
    arrows: Option<usize>,
}

#[derive(clap::Args)]
pub(super) struct SynthArguments {
    #[command(flatten)]
    common: Common,
    /// Which solution to look for
    #[arg(long, value_enum, default_value_t = PreferFlag::Lively)]
    prefer: PreferFlag,
    /// Let every component inform every other
    #[arg(long)]
    fully_connected: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum RefineFlag {
    /// Plain rules only
    Off,
    /// Name locations where that helps
    Auto,
    /// Split every interaction by location from the start
    Full,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum PreferFlag {
    /// The first one found
    First,
    /// One that keeps as much alive as a bounded effort can
    Lively,
    /// The one with the fewest rules
    Fewest,
}

pub(super) fn synth(arguments: &SynthArguments) -> Outcome {
    let prefer = match arguments.prefer {
        PreferFlag::First => Prefer::First,
        PreferFlag::Lively => Prefer::Lively,
        PreferFlag::Fewest => Prefer::Fewest,
    };
    let job = arguments.common.open(prefer)?;
    let (system, options) = (&job.input.system, job.options);
    let connected = arguments.fully_connected.then(|| system.fully_connected());
    let request = Request::new(connected.as_ref().unwrap_or(system), options);
    let answer = job.limits.run(|control| request.synthesise(control));
    // A hint counts arrows, so it is about those that are drawn.
    let drawn = connected.as_ref().map(|_| Request::new(system, options));
    let hinted = Some(drawn.as_ref().unwrap_or(&request)).filter(|_| prefer != Prefer::First);
    job.deliver(&request, answer, Report::of_synthesis, hinted)
}

pub(super) fn suggest_arrows(arguments: &SuggestArguments) -> Outcome {
    let job = arguments.common.open(Prefer::default())?;
    let options = match arguments.arrows {
        Some(most) => job.options.with_most_arrows(most),
        None => {
            (job.options.with_keep_all(arguments.keep_all)).with_keep_alive(arguments.keep_alive)
        }
    };
    let request = Request::new(&job.input.system, options);
    let answer = job.limits.run(|control| request.suggest(control));
    job.deliver(&request, answer, Report::of_suggestion, Some(&request))
}

struct Job<'a> {
    common: &'a Common,
    limits: Limits,
    input: Input,
    options: Options,
}

impl Common {
    fn open(&self, prefer: Prefer) -> Outcome<Job<'_>> {
        let refine = match self.refine {
            RefineFlag::Off => Refine::Off,
            RefineFlag::Auto => Refine::Auto,
            RefineFlag::Full => Refine::Full,
        };
        let mut options = Options::default()
            .with_refine(refine)
            .with_prefer(prefer)
            .with_effort(self.effort)
            .with_narrow_start(self.narrow_start);
        if self.waits || self.no_waits {
            options = options.with_waits(self.waits);
        }
        Ok(Job {
            common: self,
            limits: self.analysis.begin(),
            input: input::open(&self.analysis.source, StoredRules::Ignored)?,
            options,
        })
    }
}

impl Job<'_> {
    fn shortened(&self, request: &Request<'_>, answer: Synthesis) -> Synthesis {
        let (Synthesis::Solved(long), true) = (&answer, self.common.short_waits) else {
            return answer;
        };
        match self.limits.run(|control| request.shorten(long, control)) {
            Ok(shorter) => shorter.map_or(answer, |shorter| Synthesis::Solved(Box::new(shorter))),
            Err(stop) => {
                output::tell("note", format!("the waits were not shortened: {stop}"));
                answer
            }
        }
    }

    /// What waits and arrows would gain; perhaps nothing.
    fn hint(&self, request: &Request<'_>, present: Option<&Solution>, is_urgent: bool) -> String {
        let trade = self.limits.run(|control| match is_urgent {
            true => request.trade(control).map(Some),
            false => request.trade_briefly(control),
        });
        match trade {
            Ok(Some(trade)) => Report::of_trade(request, &trade, present).to_string(),
            _ => "`giveway suggest --waits --keep-alive` looks for waits and arrows that keep everything alive.\n".to_owned(),
        }
    }

    /// The report comes first, so that a failed save does not lose the result. If the answer leaves
    /// something to gain, `hinted` is asked what waits would keep. That leads if the answer does nothing.
    fn deliver(
        &self,
        request: &Request<'_>,
        answer: Synthesis,
        report: fn(&Request<'_>, &Synthesis) -> Report,
        hinted: Option<&Request<'_>>,
    ) -> Outcome {
        let (answer, limits) = (&self.shortened(request, answer), &self.limits);
        let (exit, present) = match answer {
            Synthesis::Solved(found) => (Exit::Success, Some(&**found)),
            Synthesis::Impossible => (Exit::Negative, None),
            Synthesis::Unknown(stop) => (undecided(stop)?, None),
        };
        let json = self.common.analysis.json;
        let mut out = Parts::new(json);
        // For people only: a program can ask `suggest`, and should not have to wait for this.
        let could_gain = present.map_or(exit == Exit::Negative, Solution::falls_short);
        let mut hinted = hinted.filter(|_| could_gain && !json);
        if let Some(hinted) =
            hinted.take_if(|_| present.is_some_and(|found| found.is_idle(&self.input.system)))
            && let hint = self.hint(hinted, present, true)
            && !hint.is_empty()
        {
            out.remark(&hint)?;
        }
        out.print(&report(request, answer))?;
        if let Some(found) = present.filter(|_| !json) {
            out.print(&Report::of_families(&self.input.project, found))?;
        }
        if exit == Exit::Negative {
            match limits.run(|control| request.explain_briefly(control)) {
                Ok(Some(cause)) => out.print(&Report::of_cause(&cause))?,
                Ok(None) => out.remark(
                    "The cause is too costly to work out here; the editor takes the time.",
                )?,
                Err(stop) => out.remark(&format!("The cause was not worked out: {stop}."))?,
            }
        }
        let saved = match (present, &self.common.output) {
            (Some(found), Some(path)) => save(&self.input, found, path),
            _ => Ok(()),
        };
        if let Some(long) = present.filter(|it| it.is_long() && !json && !self.common.short_waits) {
            let offer = match limits.run(|control| request.shorten_briefly(long, control)) {
                Ok(Some(shorter)) => Report::of_shorter(long, &shorter).to_string(),
                _ => "`--short-waits` looks for shorter ones, which keep less.".to_owned(),
            };
            out.remark(&format!("\n{}", offer.trim_end()))?;
        }
        if let Some(hint) = hinted.map(|hinted| self.hint(hinted, present, false))
            && !hint.is_empty()
        {
            out.remark(&format!("\n{}", hint.trim_end()))?;
        }
        out.finish()?;
        if let (None, Some(path)) = (present, &self.common.output) {
            let path = path.display();
            output::tell("note", format!("with no solution, {path} was not written"));
        }
        saved.map(|()| exit)
    }
}

fn save(input: &Input, found: &Solution, path: &Path) -> Outcome<()> {
    let (mut project, name) = (input.project.clone(), path.display());
    let arrows = found.store_in(&mut project);
    let arrows = arrows.map_err(|error| format!("{name} was not written: {error}"))?;
    if let count @ 1.. = arrows.len() {
        let arrows = if count == 1 { "arrow" } else { "arrows" };
        let change = format!("{name} gets {count} new {arrows} for this solution");
        output::tell("note", change);
    }
    input.save_as(&project, path)
}
