//! A component's box in its place, with its local rules at the foot.

use std::sync::Arc;

use emath::{Pos2, Rect, vec2};
use rustc_hash::FxHashSet;

use super::automaton::{Edge, LABEL_HEIGHT, LABEL_SIZE};
use super::body::{Body, CHIP_GAP, CHIP_HEIGHT, PADDING, TITLE_HEIGHT, flow};
use super::text::{enlargement, shorten};
use super::{Curve, Font, point, text_width};
use crate::model::{ComponentLayout, Priority, PriorityList};

pub(super) const CHIP_TEXT_SIZE: f32 = 16.0;
/// More rules than fit in these rows are only counted.
const RULE_ROWS: usize = 3;

/// A rule at the foot of a box.
#[derive(Clone, Debug)]
pub(crate) struct RuleChip {
    pub rule: Priority,
    pub list: PriorityList,
    pub text: String,
    pub rect: Rect,
}

#[derive(Clone, Debug)]
pub(crate) struct ComponentShape {
    pub body: Arc<Body>,
    /// What the body and the saved positions are measured from.
    pub origin: Pos2,
    /// The box without its rules.
    pub frame: Rect,
    /// The whole box.
    pub rect: Rect,
    pub rules: Vec<RuleChip>,
    /// Where the rules that did not fit are counted, and their number.
    pub more_rules: Option<(Rect, usize)>,
    /// For each transition, whether no rule may block it.
    pub uncontrollable: Vec<bool>,
    /// For each transition, the list that makes it give way.
    pub gives_way: Vec<Option<PriorityList>>,
}

impl ComponentShape {
    pub(super) fn new(
        body: Arc<Body>,
        origin: Pos2,
        rules: Vec<(PriorityList, &Priority)>,
        uncontrollable: &FxHashSet<&String>,
    ) -> Self {
        let frame = body.frame().translate(origin.to_vec2());
        let mut gives_way = vec![None; body.component.transitions.len()];
        for (list, rule) in &rules {
            body.transitions_of(&rule.low)
                .for_each(|t| gives_way[t] = Some(*list));
        }
        let room = frame.width() - 2.0 * PADDING;
        let shown = if body.saved.folded {
            &[]
        } else {
            &rules[..rules.len().min(40)]
        };
        let texts: Vec<String> = shown
            .iter()
            .map(|(list, rule)| rule_text(*list, rule, &body.component.name, room - 14.0))
            .collect();
        let widths = || {
            texts
                .iter()
                .map(|text| text_width(text, Font::Sans, CHIP_TEXT_SIZE) + 14.0)
        };
        let fits = |rects: &[Rect]| {
            rects
                .last()
                .is_none_or(|last| last.top() < RULE_ROWS as f32 * (CHIP_HEIGHT + CHIP_GAP) - 1.0)
        };
        let with_count = |kept: usize| {
            flow(
                widths()
                    .take(kept)
                    .chain((kept < rules.len()).then_some(80.0)),
                room,
            )
        };
        let kept = (0..=shown.len())
            .rev()
            .find(|&kept| fits(&with_count(kept)))
            .unwrap_or(0);

        let corner = frame.left_bottom().to_vec2() + vec2(PADDING, 8.0);
        let rects: Vec<Rect> = with_count(kept)
            .iter()
            .map(|rect| rect.translate(corner))
            .collect();
        let chip = |((&(list, rule), text), &rect): ((&(_, &Priority), &String), &Rect)| RuleChip {
            rule: rule.clone(),
            list,
            text: text.clone(),
            rect,
        };
        Self {
            rect: frame.with_max_y(
                rects
                    .last()
                    .map_or(frame.bottom(), |last| last.bottom() + 8.0),
            ),
            rules: shown
                .iter()
                .zip(&texts)
                .zip(&rects)
                .take(kept)
                .map(chip)
                .collect(),
            more_rules: rects.get(kept).map(|&rect| (rect, rules.len() - kept)),
            uncontrollable: body
                .component
                .transitions
                .iter()
                .map(|t| uncontrollable.contains(&t.on))
                .collect(),
            body,
            origin,
            frame,
            gives_way,
        }
    }

    pub fn name(&self) -> &str {
        &self.body.component.name
    }

    pub fn folded(&self) -> bool {
        self.body.saved.folded
    }

    pub fn title(&self) -> Rect {
        if self.folded() {
            self.frame
        } else {
            self.frame.with_max_y(self.frame.top() + TITLE_HEIGHT)
        }
    }

    pub fn location(&self, index: usize) -> Option<Rect> {
        self.body
            .automaton
            .locations
            .get(index)
            .map(|rect| rect.translate(self.origin.to_vec2()))
    }

    /// A transition from or to an unknown location has no curve, and no label.
    fn edge(&self, transition: usize) -> Option<&Edge> {
        self.body.automaton.edges.get(transition)?.as_ref()
    }

    pub fn curve(&self, transition: usize) -> Option<Curve> {
        Some(
            self.edge(transition)?
                .curve
                .translated(self.origin.to_vec2()),
        )
    }

    pub fn label(&self, transition: usize) -> Option<Rect> {
        Some(
            self.edge(transition)?
                .label
                .translate(self.origin.to_vec2()),
        )
    }

    /// The centre of a label's first line, and half its width. It moves over for a "give way" sign.
    pub(super) fn label_name(&self, transition: usize) -> Option<(Pos2, f32)> {
        let (rect, name) = (
            self.label(transition)?,
            &self.body.component.transitions[transition].on,
        );
        let shift = if self.gives_way[transition].is_some() {
            6.0
        } else {
            0.0
        };
        Some((
            rect.center_top() + vec2(shift, LABEL_HEIGHT / 2.0),
            text_width(&shorten(name), Font::Sans, LABEL_SIZE) / 2.0,
        ))
    }

    /// By what factor a transition's name is enlarged at this zoom.
    pub(super) fn label_scale(&self, transition: usize, zoom: f32) -> Option<f32> {
        let (room, (_, half)) = (
            self.label(transition)?.width(),
            self.label_name(transition)?,
        );
        let transition = &self.body.component.transitions[transition];
        // The labels of a stack have no room to spare.
        let stacked =
            room - 2.0 * half > 22.0 && transition.guard.is_empty() && transition.update.is_empty();
        Some(enlargement(
            zoom,
            if stacked {
                1.1
            } else {
                room / (2.0 * half + 4.0)
            },
        ))
    }

    /// Where a transition's mark is drawn, and clicked, at this zoom.
    pub fn badge(&self, transition: usize, zoom: f32) -> Option<Pos2> {
        let (centre, half) = self.label_name(transition)?;
        Some(centre + vec2(half * self.label_scale(transition, zoom)? + 9.0, 0.0))
    }

    /// The locations that a transition joins.
    pub fn ends(&self, transition: usize) -> Option<(usize, usize)> {
        let (locations, transition) = (
            &self.body.component.locations,
            self.body.component.transitions.get(transition)?,
        );
        let index = |name| locations.iter().position(|location| location == name);
        index(&transition.from).zip(index(&transition.to))
    }

    pub fn variable(&self, index: usize) -> Option<Rect> {
        self.body
            .variables
            .get(index)
            .map(|rect| rect.translate(self.origin.to_vec2()))
    }

    pub(super) fn to_layout(&self) -> ComponentLayout {
        let body = &*self.body;
        let centres = body
            .automaton
            .locations
            .iter()
            .map(|rect| rect.center().into());
        ComponentLayout {
            at: Some(self.origin.into()),
            size: Some(
                body.saved
                    .size
                    .and_then(point)
                    .unwrap_or(body.open.max.round())
                    .into(),
            ),
            locations: body
                .component
                .locations
                .iter()
                .cloned()
                .zip(centres)
                .rev()
                .collect(),
            ..body.saved.clone()
        }
    }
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
