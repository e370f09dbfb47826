//! The foot of a box: its component's interlocks, the rules under which it gives way, and its waits in words.

use std::hash::BuildHasher;
use std::sync::Arc;

use emath::{Pos2, Rect, pos2, vec2};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::body::{CHIP_GAP, CHIP_HEIGHT, PADDING, flow};
use super::text::{shorten, wrap};
use super::wait_chip::WaitChip;
use super::{Font, text_width};
use super::{Interlock, Network, label_of};
use crate::model::{Priority, PriorityList, Project, Transition, Wait};
use crate::words::counted;

pub(super) const CHIP_TEXT_SIZE: f32 = 16.0;
/// More rules than fit in these rows are only counted.
const RULE_ROWS: usize = 3;
pub(super) const INTERLOCK_TEXT_SIZE: f32 = 13.0;
pub(super) const INTERLOCK_PITCH: f32 = 16.0;
const MOST_INTERLOCKS: usize = 4;
const MOST_INTERLOCK_LINES: usize = 3;

/// What one component's controller does.
#[derive(Default, Hash)]
pub(super) struct Duties<'a> {
    /// For each transition, whether no rule may block it.
    pub uncontrollable: Arc<[bool]>,
    /// Those that restrict it and have no box, with their sentences. The requirements come first.
    pub interlocks: Vec<(Interlock, String)>,
    pub rules: Vec<(PriorityList, &'a Priority)>,
    /// With their places in the project's list.
    pub waits: Vec<(usize, &'a Wait)>,
}

impl<'a> Duties<'a> {
    /// For each component. One that has no box leaves its waits to the one that stands in for it.
    pub fn of_all(
        project: &'a Project,
        network: &Network,
        stand_ins: &[Option<usize>],
    ) -> Vec<Self> {
        let listed = FxHashSet::from_iter(&project.uncontrollable);
        let is_listed = |t: &Transition| listed.contains(&t.on);
        let mut all = Vec::from_iter(project.components.iter().map(|component| Self {
            uncontrollable: component.transitions.iter().map(is_listed).collect(),
            ..Self::default()
        }));
        let mut interlocks = network.interlocks.clone();
        interlocks.retain(|one| stand_ins[one.component].is_some());
        interlocks.sort_by_key(|one| !project.components[one.component].requirement);
        for one in interlocks {
            all[one.holder]
                .interlocks
                .push((one, one.sentence(project)));
        }
        for list in [PriorityList::Given, PriorityList::Rules] {
            for rule in project.priority_list(list) {
                for &c in network.participants(label_of(&rule.low)) {
                    all[c].rules.push((list, rule));
                }
            }
        }
        for (w, wait) in project.waits.iter().enumerate() {
            if let Some(c) = network.index_of(&wait.by) {
                all[stand_ins[c].unwrap_or(c)].waits.push((w, wait));
            }
        }
        all
    }

    /// Tells whether a box has to be made anew.
    pub fn key(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }
}

/// How many interlocks, rules and waits something has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub interlocks: usize,
    pub rules: usize,
    pub waits: usize,
}

impl Tally {
    /// "2 rules, 1 wait", unless there is nothing.
    pub fn words(self) -> Option<String> {
        let counts = [
            (self.interlocks, "interlock"),
            (self.rules, "rule"),
            (self.waits, "wait"),
        ]
        .into_iter()
        .filter(|&(count, _)| count > 0);
        counts
            .map(|(count, noun)| counted(count, noun))
            .reduce(|a, b| format!("{a}, {b}"))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct InterlockChip {
    pub of: Interlock,
    pub lines: Arc<[String]>,
    pub rect: Rect,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleChip {
    pub rule: Priority,
    pub list: PriorityList,
    pub text: String,
    pub rect: Rect,
}

#[derive(Default)]
pub(super) struct Foot {
    pub interlocks: Vec<InterlockChip>,
    pub rules: Vec<RuleChip>,
    pub waits: Vec<WaitChip>,
    /// Counts what is not shown.
    pub rest: Option<(Rect, String)>,
}

impl Foot {
    /// Under `frame`. A folded box only counts.
    pub fn new(owner: &str, frame: Rect, duties: &Duties<'_>, folded: bool) -> Self {
        let room = frame.width() - 2.0 * PADDING;
        let corner = frame.left_bottom() + vec2(PADDING, 8.0);
        let mut foot = Self::default();
        let next_row = |foot: &Self| {
            foot.bottom()
                .map_or(corner, |bottom| pos2(corner.x, bottom + CHIP_GAP))
        };
        if !folded {
            for (of, sentence) in duties.interlocks.iter().take(MOST_INTERLOCKS) {
                let lines = wrap(
                    sentence,
                    INTERLOCK_TEXT_SIZE,
                    room - 22.0,
                    MOST_INTERLOCK_LINES,
                );
                let size = vec2(room, lines.len() as f32 * INTERLOCK_PITCH + 7.0);
                let rect = Rect::from_min_size(next_row(&foot), size);
                foot.interlocks.push(InterlockChip {
                    of: *of,
                    lines: lines.into(),
                    rect,
                });
            }
            foot.rules = rule_chips(owner, &duties.rules, next_row(&foot), room);
        }
        for &(index, wait) in duties.waits.iter().filter(|_| !folded) {
            let chip = WaitChip::new(index, wait, next_row(&foot), room);
            foot.waits.push(chip);
        }
        let left_out = Tally {
            interlocks: duties.interlocks.len() - foot.interlocks.len(),
            rules: duties.rules.len() - foot.rules.len(),
            waits: duties.waits.len() - foot.waits.len(),
        };
        let plus = if foot.bottom().is_some() { "+ " } else { "" };
        let row = Rect::from_min_size(next_row(&foot), vec2(room, 18.0));
        foot.rest = left_out
            .words()
            .map(|words| (row, format!("{plus}{words}")));
        foot
    }

    pub fn bottom(&self) -> Option<f32> {
        let rest = self.rest.as_ref().map(|(rect, _)| *rect);
        let last = rest
            .or(self.waits.last().map(|chip| chip.rect))
            .or(self.rules.last().map(|chip| chip.rect))
            .or(self.interlocks.last().map(|chip| chip.rect));
        last.map(|rect| rect.bottom())
    }
}

/// As many as fit.
fn rule_chips(
    owner: &str,
    rules: &[(PriorityList, &Priority)],
    corner: Pos2,
    room: f32,
) -> Vec<RuleChip> {
    let texts: Vec<String> = rules
        .iter()
        .take(40)
        .map(|(list, rule)| rule_text(*list, rule, owner, room - 14.0))
        .collect();
    let rects = flow(
        texts
            .iter()
            .map(|text| text_width(text, Font::Sans, CHIP_TEXT_SIZE) + 14.0),
        room,
    );
    let fitting = rects
        .into_iter()
        .take_while(|rect| rect.top() < RULE_ROWS as f32 * (CHIP_HEIGHT + CHIP_GAP) - 1.0);
    let chip = |((&(list, rule), text), rect): ((&(_, &Priority), String), Rect)| RuleChip {
        rule: rule.clone(),
        list,
        text,
        rect: rect.translate(corner.to_vec2()),
    };
    rules.iter().zip(texts).zip(fitting).map(chip).collect()
}

/// A component need not name itself in its own rules.
fn rule_text(list: PriorityList, rule: &Priority, owner: &str, room: f32) -> String {
    let brief = |side: &str| {
        side.replace(&format!("[{owner}@"), "[")
            .replace(&format!(" {owner}@"), " ")
    };
    let given = if list == PriorityList::Given {
        "given: "
    } else {
        ""
    };
    let mut text = format!(
        "{given}{} < {}",
        shorten(&brief(&rule.low)),
        shorten(&brief(&rule.high))
    );
    while text_width(&text, Font::Sans, CHIP_TEXT_SIZE) > room && text.chars().nth(2).is_some() {
        text.pop();
        text.pop();
        text.push('…');
    }
    text
}
