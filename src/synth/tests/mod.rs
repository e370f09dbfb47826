//! Every search, held against brute force on seeded models, "impossible" included.

mod faults;
mod hosts;
mod preferences;
mod requests;
mod searches;
mod trade;
mod waits;

use super::problem::{Arena, Setting};
use super::*;
use crate::model::Project;
use crate::testing::shrink::for_all;
use crate::testing::{self, demanding, exhaustive, random};
use crate::verify::Exploration;
use crate::work::Meter;

fn systems(projects: impl Iterator<Item = Project>) -> impl Iterator<Item = System> {
    projects.map(|project| System::new(&project).unwrap())
}

fn solution(answer: Synthesis) -> Option<Solution> {
    match answer {
        Synthesis::Solved(solution) => {
            assert_eq!(solution.cut_short, None);
            Some(*solution)
        }
        Synthesis::Impossible => None,
        Synthesis::Unknown(stop) => panic!("{stop}"),
    }
}

fn solved(system: &System, refine: Refine, prefer: Prefer) -> Option<Solution> {
    solution(synthesise(
        system,
        Options::default().with_refine(refine).with_prefer(prefer),
        &Control::default(),
    ))
}

fn with_setting(system: &System, refine: Refine, test: impl FnOnce(&Setting<'_>, &Meter<'_>)) {
    let (control, exploration) = (Control::default(), Exploration::new(system));
    let meter = Meter::new(&control);
    let arena = Arena::new(system, exploration.encoding(&meter).unwrap(), &meter).unwrap();
    test(&Setting::new(&arena, refine), &meter);
}

fn is_plain(rule: &crate::model::Rule) -> bool {
    rule.low.at.is_empty() && rule.high.at.is_empty()
}
