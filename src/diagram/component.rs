//! A component's box in its place.

use std::sync::Arc;

use emath::{Pos2, Rect, vec2};

use super::automaton::{Edge, LABEL_HEIGHT, LABEL_SIZE};
use super::body::{Body, PADDING, TITLE_HEIGHT};
use super::foot::{Duties, Foot, InterlockChip, RuleChip, Tally};
use super::interlocks::free_change;
use super::text::{enlargement, shorten};
use super::wait_chip::WaitChip;
use super::{Curve, Font, Part, text_width};
use crate::model::{ComponentLayout, PriorityList};

/// How much of a component can be seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Open,
    /// Only its title.
    Folded,
    /// This folded group stands for it, and lends it its rectangle.
    InGroup(usize),
    /// An interlock, as sentences at the foot of another box, which lends it its rectangle.
    AtFoot,
    /// Nothing: its rectangle is [`Rect::NOTHING`].
    OutOfFocus,
}

#[derive(Clone, Debug)]
pub(crate) struct ComponentShape {
    pub body: Arc<Body>,
    pub presence: Presence,
    /// What the body and the saved positions are measured from.
    pub origin: Pos2,
    /// The box without its foot.
    pub frame: Rect,
    /// The whole box.
    pub rect: Rect,
    /// The whole box, even while it is hidden.
    pub(super) place: Rect,
    pub interlocks: Vec<InterlockChip>,
    pub rules: Vec<RuleChip>,
    pub waits: Vec<WaitChip>,
    /// Counts the rules and waits that did not fit.
    pub rest: Option<(Rect, String)>,
    pub tally: Tally,
    /// The key of the duties that it shows.
    pub(super) duties: u64,
    /// For each transition, whether no rule may block it.
    pub uncontrollable: Arc<[bool]>,
    /// For each transition, the list that makes it give way.
    pub gives_way: Arc<[Option<PriorityList>]>,
    /// For each transition, whether a wait of this component holds it back.
    pub held: Arc<[bool]>,
}

impl ComponentShape {
    /// With its origin at zero.
    pub(super) fn new(body: Arc<Body>, folded: bool, duties: &Duties<'_>) -> Self {
        let mut frame = body.frame(folded);
        for (_, wait) in duties.waits.iter().filter(|_| !folded) {
            frame.set_width(
                frame
                    .width()
                    .max(WaitChip::least_width(wait) + 2.0 * PADDING),
            );
        }
        let transitions = &body.component.transitions;
        let mut gives_way = vec![None; transitions.len()];
        for (list, rule) in &duties.rules {
            body.transitions_of(&rule.low)
                .for_each(|t| gives_way[t] = Some(*list));
        }
        let foot = Foot::new(&body.component.name, frame, duties, folded);
        let rect = frame.with_max_y(foot.bottom().map_or(frame.bottom(), |bottom| bottom + 8.0));
        Self {
            presence: if folded {
                Presence::Folded
            } else {
                Presence::Open
            },
            rect,
            place: rect,
            interlocks: foot.interlocks,
            rules: foot.rules,
            waits: foot.waits,
            rest: foot.rest,
            tally: Tally {
                interlocks: duties.interlocks.len(),
                rules: duties.rules.len(),
                waits: duties.waits.len(),
            },
            duties: duties.key(),
            uncontrollable: Arc::clone(&duties.uncontrollable),
            held: transitions
                .iter()
                .map(|t| duties.waits.iter().any(|(_, wait)| wait.on == t.on))
                .collect(),
            body,
            origin: Pos2::ZERO,
            frame,
            gives_way: gives_way.into(),
        }
    }

    pub(super) fn at(mut self, origin: Pos2) -> Self {
        let by = origin - std::mem::replace(&mut self.origin, origin);
        let rects = [&mut self.frame, &mut self.rect, &mut self.place]
            .into_iter()
            .chain(self.interlocks.iter_mut().map(|chip| &mut chip.rect))
            .chain(self.rules.iter_mut().map(|chip| &mut chip.rect))
            .chain(self.waits.iter_mut().map(|chip| &mut chip.rect))
            .chain(self.rest.iter_mut().map(|(rect, _)| rect));
        rects.for_each(|rect| *rect = rect.translate(by));
        self
    }

    /// Puts the box out of sight, behind `rect`.
    pub(super) fn hide(&mut self, presence: Presence, rect: Rect) {
        self.presence = presence;
        self.frame = rect;
        self.rect = rect;
        self.interlocks.clear();
        self.rules.clear();
        self.waits.clear();
    }

    pub fn name(&self) -> &str {
        &self.body.component.name
    }

    /// Whether the automaton is out of sight, for whatever reason.
    pub fn folded(&self) -> bool {
        self.presence != Presence::Open
    }

    /// Whether the box itself can be seen.
    pub fn is_shown(&self) -> bool {
        matches!(self.presence, Presence::Open | Presence::Folded)
    }

    /// A folded input.
    pub fn is_chip(&self) -> bool {
        self.presence == Presence::Folded && free_change(&self.body.component).is_some()
    }

    pub fn title(&self) -> Rect {
        if self.folded() {
            self.frame
        } else {
            self.frame.with_max_y(self.frame.top() + TITLE_HEIGHT)
        }
    }

    /// A rectangle of the body, where the box stands.
    fn placed(&self, rect: &Rect) -> Rect {
        rect.translate(self.origin.to_vec2())
    }

    pub fn location(&self, index: usize) -> Option<Rect> {
        Some(self.placed(self.body.automaton.locations.get(index)?))
    }

    pub fn locations(&self) -> impl Iterator<Item = Rect> {
        (0..).map_while(|l| self.location(l))
    }

    /// Its locations and transitions, if it is component `c`.
    pub fn parts(&self, c: usize) -> impl Iterator<Item = Part> + use<> {
        let component = &self.body.component;
        let locations = (0..component.locations.len()).map(move |l| Part::Location(c, l));
        locations.chain((0..component.transitions.len()).map(move |t| Part::Transition(c, t)))
    }

    /// A transition from or to an unknown location has no curve, and no label.
    fn edge(&self, transition: usize) -> Option<&Edge> {
        self.body.automaton.edges.get(transition)?.as_ref()
    }

    pub fn curve(&self, transition: usize) -> Option<Curve> {
        let curve = self.edge(transition)?.curve;
        Some(curve.translated(self.origin.to_vec2()))
    }

    pub fn label(&self, transition: usize) -> Option<Rect> {
        Some(self.placed(&self.edge(transition)?.label))
    }

    /// The centre of a label's first line, and half its width. It moves over for a sign.
    pub(super) fn label_name(&self, t: usize) -> Option<(Pos2, f32)> {
        let (rect, name) = (self.label(t)?, &self.body.component.transitions[t].on);
        let has_sign = self.gives_way[t].is_some() || self.held[t];
        let shift = vec2(if has_sign { 6.0 } else { 0.0 }, LABEL_HEIGHT / 2.0);
        let width = text_width(&shorten(name), Font::Sans, LABEL_SIZE);
        Some((rect.center_top() + shift, width / 2.0))
    }

    /// By what factor a transition's name is enlarged at this zoom.
    pub(super) fn label_scale(&self, transition: usize, zoom: f32) -> Option<f32> {
        let room = self.label(transition)?.width();
        let (_, half) = self.label_name(transition)?;
        let transition = &self.body.component.transitions[transition];
        // The labels of a stack have no room to spare.
        let stacked =
            room - 2.0 * half > 22.0 && transition.guard.is_empty() && transition.update.is_empty();
        let most = if stacked {
            1.1
        } else {
            room / (2.0 * half + 4.0)
        };
        Some(enlargement(zoom, most))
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
        Some(self.placed(self.body.variables.get(index)?))
    }

    pub(super) fn to_layout(&self) -> ComponentLayout {
        ComponentLayout {
            at: Some(self.origin.into()),
            ..self.body.to_layout()
        }
    }
}
