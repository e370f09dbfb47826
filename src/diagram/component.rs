//! A component's box: title, variables, automaton and, at the foot, its local rules.

use std::sync::Arc;

use emath::{Pos2, Rect, Vec2, pos2, vec2};

use rustc_hash::FxHashSet;

use super::automaton::{Automaton, LABEL_HEIGHT, LABEL_SIZE, Placer};
use super::network::location_in;
use super::text::shorten;
use super::{Curve, Font, GRID, label_of, point, snap, text_width};
use crate::model::{Component, ComponentLayout, Priority, PriorityList};

pub(crate) const TITLE_HEIGHT: f32 = 34.0;
pub(super) const TITLE_SIZE: f32 = 16.0;
pub(super) const CHIP_TEXT_SIZE: f32 = 16.0;
pub(super) const VARIABLE_SIZE: f32 = 12.0;
const CHIP_HEIGHT: f32 = 24.0;
const CHIP_GAP: f32 = 5.0;
const PADDING: f32 = 14.0;
pub(crate) const MIN_BOX: Vec2 = vec2(150.0, 100.0);
const FOLDED_HEIGHT: f32 = 50.0;
/// More rules than fit in these rows are only counted.
const RULE_ROWS: usize = 3;

/// All of a box that does not depend on the rest of the project, measured from its origin.
#[derive(Debug)]
pub(crate) struct Body {
    pub component: Component,
    /// What it was made from, less the position.
    saved: ComponentLayout,
    pub automaton: Automaton,
    pub variables: Vec<Rect>,
    /// The chip that lists the labels under `blocks`.
    pub blocks: Option<(Rect, String)>,
    /// The box when it is not folded. It reaches past the origin if the automaton does.
    open: Rect,
}

impl Body {
    pub(super) fn new(component: &Component, saved: &ComponentLayout, placer: &mut Placer) -> Self {
        let mut automaton = Automaton::new(component, saved, placer);
        let size = saved.size.and_then(point).map(Pos2::to_vec2);
        let blocks = (!component.blocks.is_empty())
            .then(|| shorten(&format!("blocks {}", component.blocks.join(", "))).into_owned());
        let chip_width = |text: &str| text_width(text, Font::Mono, VARIABLE_SIZE) + 14.0;
        let widths: Vec<f32> = component
            .variables
            .iter()
            .map(|v| chip_width(&variable_text(&v.name, false)))
            .chain(blocks.as_deref().map(chip_width))
            .collect();
        let least_width = widths
            .iter()
            .fold(title_width(&component.name), |most, width| {
                most.max(width + 2.0 * PADDING)
            });
        let content = automaton.bounds().map(|bounds| bounds.expand(PADDING));
        let content_size = content.map_or(Vec2::ZERO, |content| content.size());
        let inner_width = content_size.x.max(least_width);
        let chips = flow(widths, inner_width - 2.0 * PADDING);
        let header = TITLE_HEIGHT + chips.last().map_or(0.0, |last| last.bottom() + 8.0);

        let size = size.unwrap_or_else(|| {
            let size = ((vec2(inner_width, content_size.y + header) / GRID).ceil() * GRID
                + Vec2::splat(GRID))
            .max(MIN_BOX);
            if let Some(content) = content {
                automaton.translate(
                    snap(pos2(size.x, size.y + header) / 2.0 - content.center().to_vec2())
                        .to_vec2(),
                );
            }
            size
        });
        let mut open = Rect::from_min_size(
            Pos2::ZERO,
            size.max(MIN_BOX).max(vec2(least_width, header + 40.0)),
        );
        if let Some(content) = automaton
            .bounds()
            .map(|bounds| bounds.expand(PADDING - 0.1))
        {
            open = open.union(content.with_min_y(content.top() - header));
        }
        let mut variables: Vec<Rect> = chips
            .iter()
            .map(|chip| chip.translate(open.min.to_vec2() + vec2(PADDING, TITLE_HEIGHT + 8.0)))
            .collect();
        Self {
            blocks: blocks.and_then(|text| Some((variables.pop()?, text))),
            component: component.clone(),
            saved: ComponentLayout {
                at: None,
                ..saved.clone()
            },
            automaton,
            variables,
            open,
        }
    }

    pub(super) fn shows(&self, component: &Component, saved: &ComponentLayout) -> bool {
        let ComponentLayout {
            at: _,
            size,
            folded,
            locations,
            edges,
        } = &self.saved;
        (size, folded, locations, edges)
            == (&saved.size, &saved.folded, &saved.locations, &saved.edges)
            && self.component == *component
    }

    pub(super) fn frame(&self) -> Rect {
        if self.saved.folded {
            Rect::from_min_size(
                self.open.min,
                vec2(title_width(&self.component.name), FOLDED_HEIGHT),
            )
        } else {
            self.open
        }
    }

    pub(super) fn transitions_of<'a>(&'a self, side: &'a str) -> impl Iterator<Item = usize> + 'a {
        let (label, from) = (label_of(side), location_in(side, &self.component.name));
        let transitions = self.component.transitions.iter().enumerate();
        transitions
            .filter(move |(_, t)| t.on == label && from.is_none_or(|from| t.from == from))
            .map(|(i, _)| i)
    }
}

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
    pub fn curve(&self, transition: usize) -> Option<Curve> {
        Some(
            self.body
                .automaton
                .edges
                .get(transition)?
                .as_ref()?
                .curve
                .translated(self.origin.to_vec2()),
        )
    }

    pub fn label(&self, transition: usize) -> Option<Rect> {
        Some(
            self.body
                .automaton
                .edges
                .get(transition)?
                .as_ref()?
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

    /// Where a transition's mark goes.
    pub fn badge(&self, transition: usize) -> Option<Pos2> {
        self.label_name(transition)
            .map(|(centre, half)| centre + vec2(half + 9.0, 0.0))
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

pub(super) fn variable_text(name: &str, value: bool) -> String {
    format!("{} = {value}", shorten(name))
}

fn title_width(name: &str) -> f32 {
    ((text_width(&shorten(name), Font::Sans, TITLE_SIZE) + 64.0) / GRID)
        .ceil()
        .max(12.0)
        * GRID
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

/// Chips in rows, like words.
fn flow(widths: impl IntoIterator<Item = f32>, room: f32) -> Vec<Rect> {
    let mut next = Pos2::ZERO;
    let place = |width: f32| {
        if next.x > 0.0 && next.x + width > room {
            next = pos2(0.0, next.y + CHIP_HEIGHT + CHIP_GAP);
        }
        let rect = Rect::from_min_size(next, vec2(width, CHIP_HEIGHT));
        next.x += width + CHIP_GAP;
        rect
    };
    widths.into_iter().map(place).collect()
}
